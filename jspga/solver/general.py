"""The engine for any shop: annealing on a general graph. A sequence holds options."""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import Beacon, Shop
from jspga.kernels.local_search import Improved, Sequence, Value
from jspga.model import times
from jspga.model.arrays import arrays_of, value_decimals
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, from_ticks
from jspga.model.times import Time
from jspga.solver.engine import Effort, Start
from jspga.solver.priorities import Rules
from jspga.solver.real_bounds import bounds_of
from jspga.solver.routes import Routes


def P(name, v):
    return float(os.environ.get(name, v))


class General:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._arrays = instance, arrays_of(instance)
        self._kernel, operations = Shop(self._arrays), len(instance.operations)
        routes = Routes(instance)
        self._rules = Rules(self._arrays, routes, self._kernel)
        self.effort = Effort(operations, 3e-7 + 7e-10 * operations, P("SWEEP", 2000))
        self.bound = bounds_of(instance, routes)
        # With no lateness left, the rest of the time goes to the makespan.
        self._settles_ties = self._arrays.for_tardiness and self.bound[0] == 0

    def is_met(self, value: Value) -> bool:
        return value <= self.bound if self._settles_ties else value[0] <= self.bound[0]

    def first(self, seed: int, iterations: float) -> Sequence:
        tries = np.clip(iterations / (P("DRAW", 30) * self.effort.operations), 1, 300)
        return self._rules.best_of(int(tries), np.random.default_rng(seed))

    def beacon(self) -> Beacon:
        return Beacon()

    def improve(self, start: Start, iterations: int, seconds: float, beacon: Beacon) -> Improved:
        sequence = start.sequence if start.guide is None else self._blend(start)
        moves = min(iterations, seconds / self.effort.seconds_an_iteration) / len(sequence)
        hot, cold = (
            (P("HOT", 3), P("COLD", 0.1))
            if self._arrays.for_tardiness
            else (P("MHOT", 0.5), P("MCOLD", 0.02))
        )
        hot *= min(max(moves, 1) / 20000, 1) ** P("POW", 0.3) * (
            1 if start.guide is None else P("REHEAT", 0.5)
        )
        best, limits = np.empty_like(sequence), (iterations, seconds, max(hot, cold), cold)
        goal = self.bound, self._settles_ties
        return Improved(
            best, *self._kernel.improve(sequence, *limits, *goal, start.seed, beacon, best)
        )

    def settle_ties(
        self, sequence: Sequence, seed: int, iterations: int, seconds: float
    ) -> Improved:
        """Improve the other objective, at no cost to the first."""
        value, best = self.value_of(sequence), np.empty_like(sequence)
        limits, goal = (iterations, seconds, 0.5, 0.02), ((value[0], self.bound[1]), True)
        return Improved(best, *self._kernel.improve(sequence, *limits, *goal, seed, Beacon(), best))

    def _blend(self, start: Start) -> Sequence:
        """Part of the way to the guide. A mean of two orders keeps each precedence of both."""
        assert start.guide is not None
        parents = np.array([start.sequence, start.guide])
        places = self._arrays.operation[parents].argsort()
        options = np.take_along_axis(parents, places, axis=1)
        share = P("BLEND", 0.4)
        from_guide = np.random.default_rng(start.seed).random(places.shape[1]) < share
        chosen = np.where(from_guide, options[1], options[0])
        return np.ascontiguousarray(chosen[np.argsort([1 - share, share] @ places, kind="stable")])

    def places(self, sequences: NDArray[np.int32]) -> NDArray[np.int64]:
        by_machine = self._arrays.machine[sequences].argsort(kind="stable")
        return np.take_along_axis(self._arrays.operation[sequences], by_machine, axis=1).argsort()

    def sequence_of(self, schedule: Schedule) -> Sequence:
        instance, first = self._instance, self._arrays.first_option.tolist()
        depth = Routes(instance).depth

        def when(op: Any) -> tuple[Time, Time, int]:
            return schedule.start(op), schedule.end(op), depth[op.job]

        options = (
            first[op.number] + list(instance.options(op)).index(schedule.machine(op))
            for op in sorted(instance.operations, key=when)
        )
        return np.fromiter(options, np.int32)

    def value_of(self, sequence: Sequence) -> Value:
        return self._kernel.starts(sequence, np.empty(len(sequence), np.int64))

    def schedule(self, sequence: Sequence) -> Schedule:
        self._kernel.starts(sequence, starts := np.empty(len(sequence), np.int64))
        machines = self._arrays.machine[np.sort(sequence)]
        return from_ticks(self._instance, starts.tolist(), machines.tolist())

    def in_units(self, objective: float) -> Time:
        return times.from_ticks(round(objective), value_decimals(self._instance))
