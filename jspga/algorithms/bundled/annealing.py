"""Simulated annealing with swaps on a critical path (van Laarhoven, Aarts and Lenstra 1992).

It starts from a random sequence, and cools geometrically over its budget. An iteration is a swap
that was tried.
"""

import time
from collections.abc import Iterator

import numpy as np

from jspga.algorithms.decoding import kernel_for
from jspga.kernels.timetables import Annealer
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, from_ticks

_HOT, _COLD = 0.25, 0.08  # in mean durations


def search(
    instance: Instance, rng: np.random.Generator, seconds: float, iterations: int | None = None
) -> Iterator[Schedule]:
    began, seed = time.perf_counter(), int(rng.integers(2**63))
    annealer = Annealer(kernel_for(instance), rng.permutation(instance.job_of), seed)
    starts = np.empty(len(instance.operations), np.int64)
    stretch = min(100 + 1_000_000 // len(starts), 1 + (iterations or 10**9) // 100)
    best, done, spent = 2**63, 0, 0.0
    while spent < 1:
        moves = min(stretch, iterations - done) if iterations else stretch
        can_move = annealer.run(moves, instance.ticks.mean() * _HOT * (_COLD / _HOT) ** spent)
        if annealer.best < best:
            best = annealer.best
            annealer.best_starts(starts)
            yield from_ticks(instance, starts.tolist())
        if not can_move:
            return
        done += moves
        spent = done / iterations if iterations else (time.perf_counter() - began) / seconds
