"""The statistical tests. A sample is an array with a row a block and a column a trial."""

import math
from functools import cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from jspga.study.analysis.statistics import ALPHA
from jspga.study.analysis.statistics.estimates import Estimate

_MOST_EXACT_TRIALS, _MOST_EXACT_PAIRS = 30, 4000

Values = NDArray[np.float64]


class RankTest(NamedTuple):
    lower: float  # Vargha and Delaney's A: the chance that the first is lower, with ties as half
    p: float


class SignedRanks(NamedTuple):
    wins: int  # the instances on which the first is lower
    losses: int
    p: float


def rank_test(first: Values, second: Values, approximate: bool = False) -> RankTest:
    """Mann–Whitney, two-sided. Several blocks are ranked apart and summed, as van Elteren does.

    It is exact, ties included, unless the samples are so large that the normal curve serves.
    `approximate` gives the p that archives of format 1 hold.
    """
    blocks, n = first.shape
    ranks = stats.rankdata(np.hstack([first, second]), axis=1) - (n + 0.5)
    excess = ranks[:, n:].sum()
    lower = 0.5 + excess / (blocks * n * n)
    if not ranks.any():
        return RankTest(lower, 1.0)
    if approximate and blocks == 1:
        return RankTest(lower, float(stats.mannwhitneyu(first[0], second[0]).pvalue))
    if approximate or n > _MOST_EXACT_TRIALS or blocks * n * n > _MOST_EXACT_PAIRS:
        deviation = math.sqrt(n / (4 * n - 2) * (ranks**2).sum())
        return RankTest(lower, float(2 * stats.norm.sf(max(abs(excess) - 0.5, 0) / deviation)))
    doubled = np.sort(2 * ranks + 2 * n - 1).astype(int).tolist()  # whole numbers from 0
    chances = reduce(np.convolve, (_sums_of_half(tuple(row)) for row in doubled))
    return RankTest(lower, _as_far_out(chances, blocks * n * (2 * n - 1), 2 * excess))


@cache
def _sums_of_half(values: tuple[int, ...]) -> Values:
    """The chance of each sum, for a random half of the values."""
    half = len(values) // 2
    ways = np.zeros((half + 1, sum(values) + 1))
    ways[0, 0] = 1
    for value in values:
        ways[1:, value:] += ways[:-1, : ways.shape[1] - value].copy()
    return np.asarray(np.trim_zeros(ways[half], "b") / ways[half].sum())


def _as_far_out(chances: Values, middle: float, distance: float) -> float:
    return min(1.0, float(chances[np.abs(np.arange(len(chances)) - middle) >= abs(distance)].sum()))


def signed_rank_test(differences: Values) -> SignedRanks:
    """Wilcoxon's, two-sided and exact, ties included. Differences of 0 are left out."""
    signed = differences[differences != 0]
    doubled = (2 * stats.rankdata(np.abs(signed))).astype(int)
    chances = np.ones(1)
    for rank in doubled:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    middle = doubled.sum() / 2
    p = _as_far_out(chances, middle, doubled[signed > 0].sum() - middle)
    return SignedRanks(int((signed < 0).sum()), int((signed > 0).sum()), p)


def can_tell(blocks: int, trials: int, pairs: int) -> bool:
    """Whether even samples that do not overlap would pass the test, among so many pairs."""
    low = np.tile(np.arange(float(trials)), (blocks, 1))
    return rank_test(low, low + trials).p * pairs < ALPHA


def holm(p: ArrayLike) -> Values:
    raw = np.asarray(p, float)
    order = raw.argsort()
    adjusted = np.empty_like(raw)
    adjusted[order] = np.maximum.accumulate(raw[order] * np.arange(len(raw), 0, -1))
    return adjusted.clip(max=1)


def mean_ranks(means: Values) -> Values:
    """A row an instance and a column a contender."""
    return np.asarray(stats.rankdata(means, axis=1).mean(axis=0))


def equivalence_p(difference: Estimate, margin: float) -> float:
    """Two one-sided Welch tests. Under ALPHA / 2 just if the interval lies within the margin."""
    room = margin - abs(difference.value)
    if difference.error == 0:
        return float(room <= 0)
    return float(stats.t.sf(room / difference.error, difference.freedom))


def cliques(count: int, apart: set[tuple[int, int]]) -> list[tuple[int, int]]:
    """The longest runs of places, first to last, in which no pair was told apart."""
    runs: list[tuple[int, int]] = []
    for first in range(count):
        last = first
        while last + 1 < count and not any(
            (at, last + 1) in apart for at in range(first, last + 1)
        ):
            last += 1
        if last > first and not (runs and last <= runs[-1][1]):
            runs.append((first, last))
    return runs
