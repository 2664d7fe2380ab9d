"""The statistical tests. A sample is an array with a row a block and a column a trial."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from jspga.study.analysis.statistics.estimates import Estimate

ALPHA = 0.05

Values = NDArray[np.float64]


class RankTest(NamedTuple):
    lower: float  # Vargha and Delaney's A: the chance that the first is lower, with ties as half
    p: float


class Friedman(NamedTuple):
    mean_ranks: Values
    p: float
    critical_difference: float  # Nemenyi's


def rank_test(first: Values, second: Values) -> RankTest:
    """Mann–Whitney, two-sided. Several blocks are ranked apart and summed, as van Elteren does."""
    blocks, n = first.shape
    ranks = stats.rankdata(np.hstack([first, second]), axis=1) - (n + 0.5)
    excess = ranks[:, n:].sum()
    lower = 0.5 + excess / (blocks * n * n)
    if not ranks.any():
        return RankTest(lower, 1.0)
    if blocks == 1:
        return RankTest(lower, float(stats.mannwhitneyu(first[0], second[0]).pvalue))
    deviation = math.sqrt(n / (4 * n - 2) * (ranks**2).sum())
    return RankTest(lower, float(2 * stats.norm.sf(max(abs(excess) - 0.5, 0) / deviation)))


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


def friedman(means: Values) -> Friedman:
    """A row an instance and a column a contender. For two, that is the sign test."""
    instances, contenders = means.shape
    ranks = stats.rankdata(means, axis=1)
    if (ranks == ranks[0, 0]).all():
        p = 1.0
    elif contenders == 2:
        p = stats.binomtest(int((ranks[:, 0] == 1).sum()), int((ranks[:, 0] != 1.5).sum())).pvalue
    else:
        p = stats.friedmanchisquare(*means.T).pvalue
    q = stats.studentized_range.ppf(1 - ALPHA, contenders, np.inf)
    difference = q * math.sqrt(contenders * (contenders + 1) / (12 * instances))
    return Friedman(ranks.mean(axis=0), float(p), float(difference))


def equivalence_p(difference: Estimate, margin: float) -> float:
    """Two one-sided Welch tests. Under ALPHA / 2 just if the interval lies within the margin."""
    room = margin - abs(difference.value)
    if difference.error == 0:
        return float(room <= 0)
    return float(stats.t.sf(room / difference.error, difference.freedom))


def cliques(ranks: list[float], reach: float) -> list[tuple[float, float]]:
    """The longest runs of sorted ranks that span less than the critical difference."""
    spans: list[tuple[float, float]] = []
    for index, low in enumerate(ranks):
        near = [rank for rank in ranks[index + 1 :] if rank - low < reach]
        if near and not (spans and near[-1] <= spans[-1][1]):
            spans.append((low, near[-1]))
    return spans
