"""A contest's numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from jspga.study.analysis.contests.conditions import caution
from jspga.study.analysis.contests.plan import Contest
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.quotes import Quoted, quoted_in
from jspga.study.analysis.statistics import ALPHA, significance
from jspga.study.analysis.statistics.estimates import Estimate, contrast
from jspga.study.analysis.statistics.significance import Values


class Pair(NamedTuple):
    first: str
    second: str
    difference: float  # in mean gap
    lower: float
    p: float
    adjusted: float


class Duel(NamedTuple):
    wins: int
    losses: int
    p: float
    adjusted: float

    @property
    def won(self) -> bool:
        return self.adjusted < ALPHA and self.wins > self.losses


@dataclass(frozen=True)
class Standings:
    """The arrays are by contender, block and trial. A trial with no schedule is NaN."""

    contest: Contest
    makespans: Values  # or whatever the objective is
    gaps: Values  # in percent of each instance's reference
    seconds: Values
    approximate: bool = False  # as rank_test takes it
    objective: str = "makespan"
    caution: str = ""  # for captions
    quoted: Sequence[Quoted] = ()  # which stand beside the contenders, and enter no test

    @classmethod
    def of(cls, findings: Findings, contest: Contest, approximate: bool = False) -> "Standings":
        cells = [cell.folder for row in zip(*contest.blocks, strict=True) for cell in row]
        trials, shape = findings.trials.loc[cells], (len(contest.contenders), len(contest.blocks))
        columns = trials["value"], gap(findings, trials), trials["seconds"]
        makespans, gaps, seconds = (
            column.to_numpy(float).reshape(*shape, -1) for column in columns
        )
        in_words = findings.objective, caution(findings.cells.loc[cells])
        return cls(contest, makespans, gaps, seconds, approximate, *in_words, quoted_in(findings))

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
        """The contenders, from the lowest mean gap. Trials with no schedule count first."""
        means = np.nan_to_num(self.gaps).mean(axis=(1, 2))
        places = np.lexsort((means, np.isnan(self.gaps).sum(axis=(1, 2))))
        return [self.contest.contenders[index] for index in places]

    @cached_property
    def pairs(self) -> dict[str | None, list[Pair]]:
        """Over all instances, and on each if there are several. Each list is corrected apart."""
        instances = self.contest.instances
        scopes = [None, *instances] if len(instances) > 1 else [None]
        return {one: list(self._pairs(one)) for one in scopes}

    def beaten_by(self, name: str, instance: str | None = None) -> set[str]:
        clear = (pair for pair in self.pairs[instance] if pair.adjusted < ALPHA)
        results = ((p.first, p.second) if p.lower > 0.5 else (p.second, p.first) for p in clear)
        return {loser for winner, loser in results if winner == name}

    @cached_property
    def mean_ranks(self) -> dict[str, float]:
        ranks = significance.mean_ranks(self._by_instance(self.makespans))
        return dict(zip(self.contest.contenders, ranks, strict=True))

    @cached_property
    def duels(self) -> dict[tuple[str, str], Duel]:
        """Each pair over the instances, with the lower mean gap first."""
        gaps = dict(zip(self.contest.contenders, self._by_instance(self.gaps).T, strict=True))
        names = list(combinations(self.order, 2))
        tests = [significance.signed_rank_test((gaps[a] - gaps[b]).round(8)) for a, b in names]
        adjusted = significance.holm([test.p for test in tests])
        return {pair: Duel(*test, p) for pair, test, p in zip(names, tests, adjusted, strict=True)}

    def duel(self, first: str, second: str) -> Duel:
        if found := self.duels.get((first, second)):
            return found
        found = self.duels[second, first]
        return found._replace(wins=found.losses, losses=found.wins)

    def diagram(self) -> tuple[list[tuple[float, str]], list[tuple[float, float]]]:
        """The mean ranks in order, and the spans of those that no duel tells apart."""
        ranked = sorted((rank, name) for name, rank in self.mean_ranks.items())
        places = combinations(range(len(ranked)), 2)
        apart = {
            (a, b) for a, b in places if self.duel(ranked[a][1], ranked[b][1]).adjusted < ALPHA
        }
        return ranked, [
            (ranked[a][0], ranked[b][0]) for a, b in significance.cliques(len(ranked), apart)
        ]

    def _by_instance(self, values: Values) -> Values:
        """A row an instance. Rounded, so that the order of a sum cannot break a tie."""
        means = [
            _ranked(values[:, self.blocks_on(one)]).mean(axis=(1, 2))
            for one in self.contest.instances
        ]
        return np.array(means).round(9)

    def difference(self, first: str, second: str) -> Estimate:
        """In percent of the two's mean makespan on each instance."""
        both = self.makespans[[self.contest.contenders.index(name) for name in (first, second)]]
        for blocks in map(self.blocks_on, self.contest.instances):
            both[:, blocks] *= 100 / (both[:, blocks].mean() or 1)
        count = both.shape[1]
        return contrast([*both[0], *both[1]], np.repeat([1 / count, -1 / count], count))

    def lead(self, first: str, second: str) -> Estimate:
        """How much lower the first's mean gap is."""
        one, other = self.gaps[[self.contest.contenders.index(name) for name in (first, second)]]
        return contrast([*one, *other], np.repeat([-1 / len(one), 1 / len(one)], len(one)))

    def _pairs(self, instance: str | None) -> Iterator[Pair]:
        gaps = dict(
            zip(self.contest.contenders, self.gaps[:, self.blocks_on(instance)], strict=True)
        )
        names = list(combinations(self.order, 2))
        tests = [
            significance.rank_test(_ranked(gaps[first]), _ranked(gaps[second]), self.approximate)
            for first, second in names
        ]
        adjusted = significance.holm([test.p for test in tests])
        for (first, second), test, p in zip(names, tests, adjusted, strict=True):
            yield Pair(first, second, gaps[first].mean() - gaps[second].mean(), *test, p)


def _ranked(values: Values) -> Values:
    """A trial with no schedule ranks below all that have one."""
    return np.where(np.isnan(values), 1e16, values)


def gap(findings: Findings, rows: pd.DataFrame) -> pd.Series:
    """For rows that have a value and are indexed by cell."""
    reference, scale = findings.cells[["reference", "gap_scale"]].loc[rows.index].to_numpy(float).T
    gaps: pd.Series = 100 * (rows["value"] - reference) / scale
    return gaps
