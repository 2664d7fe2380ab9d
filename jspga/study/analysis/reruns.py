"""Whether a second run of an experiment agrees with the first."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from jspga.model.errors import InputError, listed, plural
from jspga.study.analysis.contests.plan import labels_of
from jspga.study.analysis.statistics import ALPHA, significance
from jspga.study.analysis.statistics.estimates import MARGIN, Estimate, contrast
from jspga.study.analysis.wording import interval, number, p_value
from jspga.study.experiment.cells import Cell
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.records import UNNAMED, value_of

Record = dict[str, Any]

_EXACT = ("makespan", "starts", "machines", "resources", "objective", "history", "diversity")


class Run(NamedTuple):
    experiment: Experiment
    records: dict[str, list[Record]]  # by cell


class Finding(NamedTuple):
    text: str
    differs: bool = False


class _Pair(NamedTuple):
    cell: Cell
    first: list[Record]
    second: list[Record]

    @property
    def is_exact(self) -> bool:
        """Then the two must be the same, bit for bit."""
        one, other = self.first[0], self.second[0]
        is_same = all(one[key] == other[key] for key in ("seed", "settings"))
        return is_same and not self.cell.values.get("time_limit")


@dataclass
class _Samples:
    """One algorithm's results on each instance, in percent of the two runs' mean there."""

    pairs: list[_Pair] = field(default_factory=list)

    def values(self) -> Iterator[list[significance.Values]]:
        for pair in self.pairs:
            both = [np.array([value_of(one) for one in run], float) for run in pair[1:]]
            scale = (
                np.nanmean([*both[0], *both[1]]) if np.isfinite([*both[0], *both[1]]).any() else 1
            )
            yield [100 * one / (scale or 1) for one in both]

    def difference(self) -> Estimate:
        count = len(self.pairs)
        return contrast(
            [one for both in self.values() for one in both], [-1 / count, 1 / count] * count
        )

    def p(self) -> float:
        """Welch's test, or the rank test where trials failed or do not vary."""
        if (found := self.difference()).error > 0:
            return float(2 * stats.t.sf(abs(found.value) / found.error, found.freedom))
        trials = min(len(run) for pair in self.pairs for run in pair[1:])
        ranked = np.nan_to_num([[one[:trials] for one in both] for both in self.values()], nan=1e16)
        return significance.rank_test(ranked[:, 0], ranked[:, 1]).p


def compare(first: Run, second: Run) -> list[Finding]:
    theirs = {cell.folder: cell.instance.sha256 for cell in second.experiment.cells}
    pairs = [
        _Pair(cell, first.records[cell.folder], second.records[cell.folder])
        for cell in first.experiment.cells
        if theirs.get(cell.folder) == cell.instance.sha256
    ]
    if not pairs:
        cause = "no algorithm ran with the same settings on the same instance in both"
        raise InputError(cause, "Compare two runs of one experiment.")
    found = list(_exactly([pair for pair in pairs if pair.is_exact]))
    found += _by_tests([pair for pair in pairs if not pair.is_exact])
    for which, run in ("first", first), ("second", second):
        if alone := sorted(run.records.keys() - {pair.cell.folder for pair in pairs}):
            cells = f"{plural(len(alone), 'cell')} that only the {which} has"
            found.append(Finding(f"not compared: {cells}, such as {listed(alone, 3)}"))
    return found


def _exactly(pairs: list[_Pair]) -> Iterator[Finding]:
    count, faults = 0, []
    for cell, *runs in pairs:
        for trial, (one, other) in enumerate(zip(*runs, strict=False), start=1):
            count += 1
            if keys := [key for key in _EXACT if one.get(key) != other.get(key)]:
                values = f"{value_of(one)} and {value_of(other)}"
                faults.append(f"{cell.folder}, trial {trial} ({values}): other {listed(keys)}")
    if faults:
        opening = f"without a clock: {len(faults):,} of {plural(count, 'trial')} differ"
        yield Finding("\n  ".join([opening + _causes(pairs), *faults[:10]]), differs=True)
    elif count:
        yield Finding(f"without a clock: all {plural(count, 'trial')} are the same, bit for bit")


def _by_tests(pairs: list[_Pair]) -> Iterator[Finding]:
    samples: dict[str, _Samples] = defaultdict(_Samples)
    label = labels_of([pair.cell for pair in pairs], with_limits=True)
    for pair in pairs:
        samples[label(pair.cell)].pairs.append(pair)
    adjusted = significance.holm([one.p() for one in samples.values()])
    for (name, one), p in zip(samples.items(), adjusted, strict=True):
        found, margin = one.difference(), 100 * MARGIN
        if p < ALPHA:
            verdict = "they differ"
        elif found.error > 0 and -margin < found.low and found.high < margin:
            verdict = f"they agree to within {MARGIN:.0%}"
        elif found.has_interval or math.isnan(found.value):
            verdict = "no difference is shown"
        else:
            verdict = "one trial a cell is too few for an interval"
        if math.isnan(found.value):
            failed = (sum(np.isnan(both[run]).sum() for both in one.values()) for run in (0, 1))
            size = "{} and {} trials gave no result".format(*failed)
        else:
            ends = interval(found.low, found.high, 2, signed=True)
            size = f"second less first is {number(found.value, 2, signed=True)}%"
            size += f", 95% interval {ends}" if ends else ""
        text = f"{name}: {verdict} ({size}; corrected p {p_value(p)}){_causes(one.pairs)}"
        yield Finding(text, bool(p < ALPHA))


def _causes(pairs: list[_Pair]) -> str:
    """What is known to differ between the two runs."""
    firsts = [(pair.first[0], pair.second[0]) for pair in pairs]
    words = {"code_sha256": "code", "crossover_sha256": "code", "own_files": "code"}
    words |= {"seed": "seeds", "settings": "tuned settings"}
    found = {word for key, word in words.items() for a, b in firsts if a.get(key) != b.get(key)}
    if pairs[0].cell.values.get("time_limit"):
        names = {one["timing"].get("processor", UNNAMED) for both in firsts for one in both}
        found |= {f"processors ({listed(sorted(names))})"} if len(names) > 1 else set()
    return f"; the runs had other {' and '.join(sorted(found))}" if found else ""
