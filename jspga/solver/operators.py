"""The engine for the job shop with operators, where each operation needs one of so many people."""

import math
import time

import numpy as np

from jspga.kernels.any_shop import MOST_OPERATORS
from jspga.kernels.local_search import Incumbent
from jspga.kernels.sequences import Improved, Sequence
from jspga.model.instance import NEEDS, without_needs
from jspga.solver.classic import Classic
from jspga.solver.encodings import Encoding, ResourceEncoding
from jspga.solver.engine import Effort, Start
from jspga.solver.general import General

_PROBE = 2000  # iterations of tabu search, which show whether operators are often short
_MOVES_AN_ITERATION = 4
_SELDOM_SHORT = 1.15  # times the makespan that the same order has with no lack of operators
_FOR_TABU_SEARCH = 0.6  # of a search, where they are seldom short
_HOT, _REHEATED, _COLD = 0.3, 0.1, 0.03  # in mean durations


def has_only_operators(encoding: Encoding) -> bool:
    if encoding.instance.features != (NEEDS,) or encoding.arrays.for_tardiness:
        return False
    assert isinstance(encoding, ResourceEncoding)
    needs, pools = encoding.more.needs, encoding.more.pools
    is_one_each = np.array_equal(needs[:, 0], np.arange(encoding.size)) and (needs[:, 1] < 0).all()
    return bool(is_one_each and len(pools) == 1 and pools[0, 1] <= MOST_OPERATORS)


class Operators(General):
    """Annealing in a sweeping window. Where operators are seldom short, tabu search goes first."""

    encoding: ResourceEncoding

    def __init__(self, encoding: Encoding) -> None:
        super().__init__(encoding)
        self._classic = Classic(without_needs(self._instance))
        self._choices = np.zeros(2 * encoding.size, np.int32)
        self.effort = Effort(encoding.size, 3e-7, 30)
        sequence, unhindered, _ = self._without_operators(Start(None, 0), _PROBE, math.inf)
        self._are_seldom_short = self.value_of(sequence)[0] <= _SELDOM_SHORT * unhindered[0]

    def prepare(self, start: Start, seconds: float, incumbent: Incumbent) -> Start:
        order = self._classic.prepare(start, seconds, Incumbent()).sequence
        return start if order is None else start._replace(sequence=self._with_choices(order))

    def improve(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        end, hot, done = time.perf_counter() + seconds, _HOT, 0
        if self._are_seldom_short:
            share = _FOR_TABU_SEARCH
            limits = int(share * iterations / _MOVES_AN_ITERATION), share * seconds
            sequence, _, done = self._without_operators(start, *limits)
            hot, done = _REHEATED, done * _MOVES_AN_ITERATION
            if start.sequence is not None and start.guide is None:
                sequence = min(sequence, start.sequence, key=self.value_of)
        elif start.sequence is None:
            sequence = self._first(start.seed, 0, 0, incumbent)
        elif start.guide is None:
            sequence = start.sequence
        else:
            sequence, hot = self._blend(start), _REHEATED
        order, left = sequence[: self.encoding.size].copy(), end - time.perf_counter()
        settings = iterations - done, left, hot, _COLD, self.bound[0], start.seed
        done += self.encoding.kernel.search_with_operators(order, *settings, incumbent)
        found = min(sequence, self._with_choices(order), key=self.value_of)
        return Improved(found, self.value_of(found), done)

    def _without_operators(self, start: Start, iterations: int, seconds: float) -> Improved:
        """Tabu search in the classic shop, with the value that its result has there."""
        mother, father = (
            None if one is None else one[: self.encoding.size].copy() for one in start[::2]
        )
        classic, start = self._classic, Start(mother, start.seed, father)
        order, value, done = classic.tabu_search(start, iterations, seconds, Incumbent())
        order = order[classic.starts(order)[order].argsort(kind="stable")]
        return Improved(self._with_choices(order), value, done)

    def _with_choices(self, order: Sequence) -> Sequence:
        return np.concatenate([order, self._choices])
