"""The solver's kernels for a classic shop: dispatching, and tabu search."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jspga.kernels import _tabu
from jspga.kernels.sequences import ENDLESS, Improved, Sequence
from jspga.kernels.sources import require_current

require_current("tabu", _tabu.SOURCE_DIGEST)

Incumbent = _tabu.Incumbent


class Search(NamedTuple):
    """One tabu search, after a walk of up to `steps` swaps towards a guide, if there is one."""

    sequence: Sequence
    seed: int
    guide: Sequence | None = None
    steps: int = 0
    iterations: int = ENDLESS
    seconds: float = math.inf
    tenure: int = 0  # the least iterations that a reversed pair stays so
    patience: int = 3000  # the idle iterations after which it goes back to its best
    lower_bound: int = 0
    window: int = 0  # the operations, next to each other in time, that are searched at once
    stay: int = 0  # the iterations in each window


class LocalSearch:
    """For one shop, whose operations are numbered job after job. Threads may share it."""

    def __init__(
        self, job: NDArray[np.int32], machine: NDArray[np.int32], duration: NDArray[np.int64]
    ) -> None:
        self._shop = _tabu.Shop(job, machine, duration)
        self._operations = len(job)

    def dispatch(self, priority: NDArray[np.float64]) -> Sequence:
        """The non-delay schedule in which the operation of the highest priority goes first."""
        sequence = np.empty(self._operations, np.int32)
        self._shop.dispatch(priority, sequence)
        return sequence

    def improve(self, search: Search, incumbent: Incumbent) -> Improved:
        """Releases the GIL. The incumbent stops it, and is told each better makespan."""
        best = np.empty(self._operations, np.int32)
        makespan, iterations = self._shop.improve(**search._asdict(), incumbent=incumbent, out=best)
        return Improved(best, (makespan, 0), iterations)

    def distance(self, one: Sequence, other: Sequence) -> int:
        """The pairs of operations that the two have in different orders on their machines."""
        return self._shop.distance(one, other)

    def starts(self, sequence: Sequence) -> NDArray[np.int64]:
        """By operation number, each as early as the machine orders allow."""
        starts = np.empty(self._operations, np.int64)
        self._shop.starts(sequence, starts)
        return starts
