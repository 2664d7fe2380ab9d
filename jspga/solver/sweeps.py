"""Annealing in sweeps through time, with which both engines may begin a search."""

from typing import NamedTuple

import numpy as np

from jspga.kernels.any_shop import Shop
from jspga.kernels.local_search import Incumbent
from jspga.kernels.sequences import ENDLESS, Improved
from jspga.solver.engine import Effort, Start

_SECONDS_A_TURN = 4e-8


class Sweeps(NamedTuple):
    """The temperatures are in mean durations."""

    share: float  # of a search
    hot: float
    reheated: float  # where a child starts instead
    cold: float
    by_job: bool = False  # whether they keep a tail to each job
    recombines: bool = False  # whether they move whole jobs towards the guide, again and again

    def improve(
        self,
        shop: Shop,
        start: Start,
        limits: tuple[int, float],
        effort: Effort,
        bound: float,
        incumbent: Incumbent,
    ) -> Improved:
        """Takes its share of the iterations and seconds, and counts in the engine's iterations."""
        assert start.sequence is not None
        iterations, seconds = (self.share * limit for limit in limits)
        turns_each = effort.seconds_an_iteration / _SECONDS_A_TURN
        limits = min(int(iterations * turns_each), ENDLESS), seconds
        temperatures = self.hot if start.guide is None else self.reheated, self.cold
        best = np.empty_like(start.sequence)
        given = start.sequence, *limits, *temperatures, bound, start.seed, incumbent, best
        if self.recombines and start.guide is not None:
            value, turns = shop.recombine(start.guide, *given)
        else:
            value, turns = (shop.sweep_by_job if self.by_job else shop.sweep)(*given)
        return Improved(best, value, int(min(turns / turns_each, iterations)))
