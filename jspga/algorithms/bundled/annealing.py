"""Simulated annealing with swaps on a critical path (van Laarhoven, Aarts and Lenstra 1992).

The search starts from a random sequence, and cools geometrically over its budget. An iteration is a
move that was tried. In a real shop a move may also change an operation's machine.
"""

import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

from jspga.dispatch.evaluator import kernel_for, schedule_of
from jspga.kernels.any_shop import TextbookAnnealing
from jspga.model.arrays import arrays_of
from jspga.model.instance import Instance
from jspga.model.objective import require_critical_paths
from jspga.model.schedule import Schedule
from jspga.model.terms import Costs

_HOT, _COLD = 0.25, 0.08  # in mean durations
_FOR_A_SUM = 4  # times as hot, and in mean weights


def search(
    instance: Instance, rng: np.random.Generator, seconds: float, iterations: int | None = None
) -> Iterator[Schedule]:
    require_critical_paths(instance, "annealing")
    began, seed = time.perf_counter(), int(rng.integers(2**63))
    annealer = TextbookAnnealing(kernel_for(instance), rng.permutation(instance.job_of), seed)
    stretch = min(100 + 1_000_000 // len(instance.operations), 1 + (iterations or 10**9) // 100)
    objective, unit = arrays_of(instance).objective, instance.ticks.mean()
    if objective.is_sum:
        factors: Any = Costs(*objective.factors)
        slopes = factors.tardiness * objective.weight + factors.flow_time * objective.flow_weight
        unit *= _FOR_A_SUM * (slopes.mean() or 1)
    best, done, spent = (math.inf, math.inf), 0, 0.0
    while spent < 1:
        moves = min(stretch, iterations - done) if iterations else stretch
        can_move = annealer.run(moves, unit * _HOT * (_COLD / _HOT) ** spent)
        if annealer.best < best:
            best = annealer.best
            starts, options = np.array(annealer.best_starts), np.array(annealer.best_options)
            yield schedule_of(instance, starts, options)
        if not can_move:
            return
        done += moves
        spent = done / iterations if iterations else (time.perf_counter() - began) / seconds
