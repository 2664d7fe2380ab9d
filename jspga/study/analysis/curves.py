"""The lines and bands of the figures, as numbers."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from jspga.model.instance import Instance
from jspga.study.analysis.contests.plan import Contest
from jspga.study.analysis.contests.standings import gap
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.statistics.estimates import t_quantile


class Band(NamedTuple):
    x: NDArray[Any]
    middle: NDArray[Any]
    low: NDArray[Any]
    high: NDArray[Any]


def at_best_populations(findings: Findings, instance: Instance, budget: int) -> pd.DataFrame:
    """For each variant, the cell with the lowest mean makespan."""
    cells = findings.cells_on(instance)
    cells = cells[cells["evaluations"] == budget]
    by_population = cells.sort_values("population").groupby("variant")
    return cells.loc[list(by_population["mean_makespan"].idxmin()[cells["variant"].unique()])]


def papers_best_populations(findings: Findings, instance: Instance, budget: int) -> pd.DataFrame:
    """For each crossover, the cell with the lowest printed makespan."""
    cells = findings.cells_on(instance)
    printed = cells[cells["evaluations"] == budget].dropna(subset="paper_makespan")
    return printed.sort_values("paper_makespan").drop_duplicates("crossover").sort_index()


def by_generation(findings: Findings, cell: str) -> Band:
    """The mean and range of the trials' best makespans, wherever any of them improved."""
    history, last = findings.history.loc[[cell]], findings.cells["generations"][cell]
    table = history.pivot(index="generation", columns="trial", values="makespan")
    table = table.reindex(np.union1d(table.index, [last])).ffill()
    trials = table.to_numpy().T
    return Band(table.index.to_numpy(), trials.mean(0), trials.min(0), trials.max(0))


def by_population(cells: pd.DataFrame) -> Band:
    """Each cell's mean makespan, with its confidence interval."""
    cells = cells.sort_values("population")
    mean, trials = cells["mean_makespan"].to_numpy(), cells["trials"].to_numpy()
    margin = t_quantile(trials - 1) * cells["sd_makespan"].to_numpy(float) / np.sqrt(trials)
    return Band(cells["population"].to_numpy(), mean, mean - margin, mean + margin)


def mean_by_population(cells: pd.DataFrame, column: str) -> pd.Series:
    return cells.groupby("population")[column].mean()


def gaps_so_far(findings: Findings, contest: Contest, clock: str) -> Iterator[Band]:
    """By contender, from when every trial has a schedule. One that has ended keeps its last gap."""
    for cells in _at_the_largest(findings, contest, "evaluations"):
        history = findings.history.loc[cells]
        trials = history.assign(gap=gap(findings, history)).groupby(["cell", "trial"])
        begin = max(trials[clock].first().max(), 1e-6)
        x = np.geomspace(begin, max(findings.trials.loc[cells, clock].max(), begin), 100)
        times = np.maximum(x, begin)  # whatever the rounding
        curves = [
            one["gap"].to_numpy()[one[clock].searchsorted(times, side="right") - 1]
            for _, one in trials
        ]
        yield spread(x, np.array(curves), findings.experiment.trials)


def spread(x: NDArray[Any], curves: NDArray[Any], trials: int) -> Band:
    """The mean of the curves, which are a row a trial and come cell after cell.

    The band is the mean over the cells of each one's best and worst trial. So it shows how trials
    vary, and not how instances do.
    """
    by_cell = curves.reshape(-1, trials, len(x))
    return Band(x, curves.mean(0), by_cell.min(1).mean(0), by_cell.max(1).mean(0))


def diversities(findings: Findings, contest: Contest) -> Iterator[pd.Series]:
    """By contender: the mean diversity by generation, in percent."""
    for cells in _at_the_largest(findings, contest, "evaluations", "population"):
        yield 100 * findings.diversity.loc[cells].groupby("generation")["diversity"].mean()


def _at_the_largest(findings: Findings, contest: Contest, *keys: str) -> Iterator[pd.Index]:
    """By contender. Runs of different lengths would put a step into a mean curve."""
    for row in zip(*contest.blocks, strict=True):
        cells = findings.cells.loc[[cell.folder for cell in row]]
        for key in keys:
            cells = cells[cells[key] == cells[key].max()]
        yield cells.index
