"""How near each reading of the method comes to the paper's tables."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from jspga.model.errors import listed
from jspga.study.analysis.paper import claims, printed
from jspga.study.analysis.paper.agreement import cell_noise
from jspga.study.analysis.statistics.significance import ALPHA, holm

# A population has collapsed when its diversity is under this share of the random generation's.
COLLAPSED = 0.1
EARLY = 20  # generations


class Trait(NamedTuple):
    """One contrast of the cells. `shown` if chance explains the difference from the paper's."""

    ours: float
    paper: float
    shown: bool | None


class Reading(NamedTuple):
    name: str
    distance: float  # root mean square over the cells, without our own trials' noise
    noise: float  # the distance that the paper's five trials would have from the true means
    traits: dict[str, Trait]
    collapse: float  # the generation, or infinity
    squares: pd.Series  # by cell: an unbiased estimate of the squared distance


def readings(cells: pd.DataFrame, diversity: pd.DataFrame) -> list[Reading]:
    """Over the cells that the paper and all the readings have."""
    shared = cells.dropna(subset="paper_makespan").sort_values(claims.AXES, kind="stable")
    shared = shared[shared["instance"] == shared["instance"].iloc[0]]
    names = [name for name in cells["reading"].unique() if name in set(shared["reading"])]
    everywhere = shared.groupby(claims.AXES)["reading"].transform("size") == len(names)
    shared = shared[everywhere] if everywhere.any() else shared
    return [_reading(name, shared[shared["reading"] == name], diversity) for name in names]


def _reading(name: str, cells: pd.DataFrame, diversity: pd.DataFrame) -> Reading:
    variance = cells["sd_makespan"] ** 2
    squares = (cells["mean_makespan"] - cells["paper_makespan"]) ** 2
    squares -= (variance / cells["trials"]).fillna(0)
    weights = dict(
        level=np.full(len(cells), 1 / len(cells)),
        trend=claims.population_trend(cells),
        budget=claims.budget_difference(cells),
    )
    noise, t = cell_noise(cells)
    traits = {}
    for trait, weight in weights.items():
        traits[trait] = Trait(math.nan, math.nan, None)
        if weight is not None:
            ours, paper = weight @ cells[["mean_makespan", "paper_makespan"]].to_numpy(float)
            margin = t * noise * float(np.linalg.norm(weight))
            shown = None if math.isnan(margin) else bool(abs(ours - paper) <= margin)
            traits[trait] = Trait(ours, paper, shown)
    return Reading(
        name,
        distance=math.sqrt(max(squares.mean(), 0)),
        noise=math.sqrt(variance.mean() / printed.TRIALS),
        traits=traits,
        collapse=_collapse(diversity.loc[cells.index]),
        squares=squares.set_axis(pd.MultiIndex.from_frame(cells[claims.AXES])),
    )


def _collapse(diversity: pd.DataFrame) -> float:
    """The median over the cells."""
    start = diversity.groupby("cell")["diversity"].transform("first")
    low = diversity["generation"].where(diversity["diversity"] < COLLAPSED * start, math.inf)
    return float(np.quantile(low.groupby("cell").min(), 0.5, method="lower"))


def verdicts(found: list[Reading]) -> Iterator[str]:
    """The first reading is the one that the others challenge."""
    first, *others = found
    if math.isnan(first.noise):
        yield "One trial a cell is too few to tell which reading is nearest."
        return
    nearest = min(found, key=lambda one: one.distance)
    yield (
        f"The nearest is “{nearest.name}”, at {nearest.distance:.1f}, where the noise of five "
        f"trials alone would give {nearest.noise:.1f}."
    )
    chances = holm([_chance_if_no_nearer(one, first) for one in others])
    nearer = [one.name for one, chance in zip(others, chances, strict=True) if chance < ALPHA]
    yield (
        f"Clearly nearer than “{first.name}”: {_quoted(nearer)}."
        if nearer
        else f"None is clearly nearer than “{first.name}”."
    ) + " (One-sided paired t tests over the cells, with Holm’s correction.)"

    if all(trait.shown is not None for trait in first.traits.values()):
        whole = [one.name for one in found if all(trait.shown for trait in one.traits.values())]
        yield (
            f"{_quoted(whole) or 'No reading'} can show the paper’s level, its trend with "
            "population and its indifference to the budget all at once."
        )
    early = [one.distance for one in found if one.collapse <= EARLY]
    late = [one.distance for one in found if one.collapse > EARLY]
    if early and late:
        agrees = "agrees with" if min(early) < min(late) else "speaks against"
        yield (
            f"Readings whose population collapses within {EARLY} generations ({len(early)}) lie "
            f"{_span(early)} from the paper, and the others ({len(late)}) {_span(late)}. That "
            f"{agrees} the explanation that the paper’s population collapsed early."
        )


def _chance_if_no_nearer(one: Reading, first: Reading) -> float:
    gains = (one.squares - first.squares).dropna()
    if gains.nunique() < 2:
        return 1.0
    return float(stats.ttest_1samp(gains, 0, alternative="less").pvalue)


def _quoted(names: list[str]) -> str:
    return listed(f"“{name}”" for name in names)


def _span(values: list[float]) -> str:
    return " to ".join(dict.fromkeys([f"{min(values):.1f}", f"{max(values):.1f}"]))
