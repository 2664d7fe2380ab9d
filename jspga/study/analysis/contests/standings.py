"""A contest's numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from jspga.study.analysis.contests.plan import Contest
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.statistics import significance
from jspga.study.analysis.statistics.estimates import Estimate, contrast
from jspga.study.analysis.statistics.significance import ALPHA, Values


class Pair(NamedTuple):
    first: str
    second: str
    difference: float  # in mean gap
    lower: float
    p: float
    adjusted: float


@dataclass(frozen=True)
class Standings:
    """The arrays are by contender, block and trial."""

    contest: Contest
    makespans: Values
    gaps: Values  # in percent of each instance's reference
    seconds: Values

    @classmethod
    def of(cls, findings: Findings, contest: Contest) -> "Standings":
        cells = [cell.folder for row in zip(*contest.blocks, strict=True) for cell in row]
        trials, shape = findings.trials.loc[cells], (len(contest.contenders), len(contest.blocks))
        columns = trials["makespan"], gap(findings, trials), trials["seconds"]
        return cls(contest, *(column.to_numpy(float).reshape(*shape, -1) for column in columns))

    def blocks_on(self, instance: str | None) -> list[int]:
        """All of them for None."""
        blocks = enumerate(self.contest.blocks)
        return [index for index, block in blocks if instance in (None, block[0].instance.name)]

    def mean_gaps(self, instance: str | None = None) -> dict[str, Estimate]:
        blocks = self.blocks_on(instance)
        weights = np.full(len(blocks), 1 / len(blocks))
        samples = zip(self.contest.contenders, self.gaps[:, blocks], strict=True)
        return {name: contrast(list(gaps), weights) for name, gaps in samples}

    def mean_seconds(self, instance: str | None = None) -> dict[str, float]:
        means = self.seconds[:, self.blocks_on(instance)].mean(axis=(1, 2))
        return dict(zip(self.contest.contenders, means, strict=True))

    @cached_property
    def order(self) -> list[str]:
        """The contenders, from the lowest mean gap."""
        means = self.gaps.mean(axis=(1, 2))
        return [self.contest.contenders[index] for index in means.argsort(kind="stable")]

    @cached_property
    def pairs(self) -> dict[str | None, list[Pair]]:
        """Over all instances, and on each if there are several. Each list is corrected apart."""
        instances = self.contest.instances
        return {one: list(self._pairs(one)) for one in (None, *instances * (len(instances) > 1))}

    def beaten_by(self, name: str, instance: str | None = None) -> set[str]:
        clear = (pair for pair in self.pairs[instance] if pair.adjusted < ALPHA)
        results = ((p.first, p.second) if p.lower > 0.5 else (p.second, p.first) for p in clear)
        return {loser for winner, loser in results if winner == name}

    @cached_property
    def friedman(self) -> significance.Friedman:
        by_instance = (self.makespans[:, self.blocks_on(one)] for one in self.contest.instances)
        # Rounded, so that the order of a sum cannot break a tie.
        means = np.array([values.mean(axis=(1, 2)) for values in by_instance]).round(9)
        return significance.friedman(means)

    def difference(self, first: str, second: str) -> Estimate:
        """In percent of the two's mean makespan on each instance."""
        both = self.makespans[[self.contest.contenders.index(name) for name in (first, second)]]
        for blocks in map(self.blocks_on, self.contest.instances):
            both[:, blocks] *= 100 / (both[:, blocks].mean() or 1)
        count = both.shape[1]
        return contrast([*both[0], *both[1]], np.repeat([1 / count, -1 / count], count))

    def _pairs(self, instance: str | None) -> Iterator[Pair]:
        gaps = dict(
            zip(self.contest.contenders, self.gaps[:, self.blocks_on(instance)], strict=True)
        )
        names = list(combinations(self.order, 2))
        tests = [significance.rank_test(gaps[first], gaps[second]) for first, second in names]
        adjusted = significance.holm([test.p for test in tests])
        for (first, second), test, p in zip(names, tests, adjusted, strict=True):
            yield Pair(first, second, gaps[first].mean() - gaps[second].mean(), *test, p)


def gap(findings: Findings, rows: pd.DataFrame) -> pd.Series:
    """For rows that have a makespan and are indexed by cell."""
    reference = findings.cells["reference"].loc[rows.index].to_numpy(float)
    return 100 * (rows["makespan"] - reference) / np.where(reference, reference, 1)
