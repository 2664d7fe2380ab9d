"""Algorithms by instance, and against time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from jspga.study.analysis.contests.plan import Contest
from jspga.study.analysis.contests.standings import gap
from jspga.study.analysis.curves import Band, spread
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.statistics.significance import Values

TARGETS = (0, 1, 5)  # gaps in percent
ALL_TARGETS = (0, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50)

_MOMENTS = 200


class Line(NamedTuple):
    """An instance's results, by contender. There is no mean where a trial gave no schedule."""

    instance: str
    lower_bound: float
    reference: float
    best: dict[str, float]
    means: dict[str, float]
    gaps: dict[str, float]

    @property
    def winners(self) -> list[str]:
        lowest = pd.Series(self.means).min()
        return [name for name, mean in self.means.items() if mean == lowest]


def lines(findings: Findings, contest: Contest) -> Iterator[Line]:
    for block in contest.blocks:
        cells = findings.cells.loc[[cell.folder for cell in block]]
        columns = (cells[key] for key in ("best_value", "mean_value", "mean_gap_percent"))
        best, mean, gaps = (dict(zip(contest.contenders, one, strict=True)) for one in columns)
        first = cells.iloc[0]
        yield Line(first["instance"], first["lower_bound"], first["reference"], best, mean, gaps)


def gap_against_time(findings: Findings, contest: Contest) -> Iterator[Band]:
    """By contender. It is NaN until every trial has a schedule."""
    moments, by_contender = _gaps_so_far(findings, contest)
    return (spread(moments, gaps, findings.experiment.trials) for gaps in by_contender)


def share_at_target(findings: Findings, contest: Contest, target: float) -> Iterator[pd.Series]:
    """By contender: the percentage of its trials whose gap is at most the target by then."""
    moments, by_contender = _gaps_so_far(findings, contest)
    return (pd.Series(100 * (gaps <= target).mean(axis=0), moments) for gaps in by_contender)


def share_of_targets(findings: Findings, contest: Contest) -> Iterator[pd.Series]:
    """By contender: the percentage of all pairs of a trial and a target that are met by then."""
    moments, by_contender = _gaps_so_far(findings, contest)
    met = (gaps[..., np.newaxis] <= ALL_TARGETS for gaps in by_contender)
    return (pd.Series(100 * one.mean(axis=(0, 2)), moments) for one in met)


def _gaps_so_far(findings: Findings, contest: Contest) -> tuple[Values, list[Values]]:
    """The moments, and for each contender a row a trial and a column a moment."""
    folders = [cell.folder for block in contest.blocks for cell in block]
    history = findings.history[findings.history.index.isin(folders)].astype({"seconds": float})
    end = max([contest.time_limit or 1e-4, *history["seconds"]])
    begin = np.clip(history["seconds"].min() if len(history) else 0, end / 1e4, end / 10)
    moments = np.geomspace(begin, end, _MOMENTS)
    moments[-1] = end  # whatever the rounding

    curves = {}
    for key, one in history.assign(gap=gap(findings, history)).groupby(["cell", "trial"]):
        gaps = np.concatenate([[np.nan], one["gap"]])
        curves[key] = gaps[one["seconds"].searchsorted(moments, side="right")]
    never, trials = np.full(_MOMENTS, np.nan), range(1, findings.experiment.trials + 1)
    return moments, [
        np.array([curves.get((cell.folder, trial), never) for cell in row for trial in trials])
        for row in zip(*contest.blocks, strict=True)
    ]
