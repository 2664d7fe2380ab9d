"""The engine for the rest of a plan. Its schedules and values are those of the whole shop."""

import math
import time
from functools import reduce

import numpy as np

from jspga.kernels.any_shop import Beacon
from jspga.kernels.local_search import Improved, Sequence
from jspga.model import times
from jspga.model.arrays import resumed_arrays
from jspga.model.instance import Operation
from jspga.model.schedule import Schedule
from jspga.model.times import Time
from jspga.solver.general import General
from jspga.solver.replanning.begun import Begun
from jspga.solver.replanning.holding import held
from jspga.solver.replanning.repair import repaired
from jspga.solver.replanning.splicing import spliced

_MOVES_A_SPLICE = 50
_LARGE = 2000  # operations


class Resumed(General):
    def __init__(self, begun: Begun) -> None:
        whole, rest = begun.instance, begun.rest()
        # A rest with no feature keeps only the machines that it uses.
        self._machines = [whole.machine_names.index(name) for name in rest.machine_names]
        families = {
            m: begun.families[was] for m, was in enumerate(self._machines) if was in begun.families
        }
        super().__init__(rest, resumed_arrays(rest, families))
        self._begun, self._settles_ties = begun, False

        ends = [begun.done(job[-1]) for job in whole.jobs]
        self._floor = max(filter(None, ends), default=0)
        costs = (
            times.multiply(weight, times.subtract(end, due))
            for end, due, weight in zip(ends, whole.dues, whole.weights, strict=True)
            if end is not None and due is not None and end > due
        )
        self._sunk = reduce(times.add, [0, *costs])
        if self._arrays.for_tardiness:
            self.lower_bound = times.add(self.lower_bound, self._sunk)
        else:
            self.lower_bound = max(self.lower_bound, self._floor)
            self.bound = max(self.bound[0], self._ticks(self._floor)), self.bound[1]

        self._numbers = {op: number for number, op in enumerate(begun.left)}
        self._first_option: list[int] = self._arrays.first_option.tolist()
        self._home_starts = np.zeros(len(begun.left), np.int64)
        self._home_options = np.full(len(begun.left), -1, np.int32)
        for op, number in self._numbers.items():
            if home := begun.homes.get(op):
                self._home_options[number] = self._option(op, home.machine)
                self._home_starts[number] = min(self._ticks(home.start), 10**times.DIGITS)
        orders = (repaired(begun, in_gaps) for in_gaps in (True, False))
        sequences = (np.array([self._option(*one) for one in order], np.int32) for order in orders)
        self.as_before: Sequence = min(sequences, key=lambda one: self.value_of(one)[0])

    def _first(self, seed: int, iterations: int, seconds: float, beacon: Beacon) -> Sequence:
        """A large shop has no time to come back from a fresh start, unless that is better."""
        if len(self.as_before) > _LARGE:
            fresh = super()._first(seed, 0, seconds, beacon)
            if self.value_of(self.as_before) <= self.value_of(fresh):
                return self.as_before
        return super()._first(seed, iterations, seconds, beacon)

    def approach(
        self, sequence: Sequence, goal: float, seed: int, moves: int, seconds: float, beacon: Beacon
    ) -> Improved:
        """Towards the old plan, and down to the goal. The value ends with the distance."""
        end, goal = time.perf_counter() + seconds, max(goal, self.bound[0])
        limits = (
            goal * (not self._arrays.for_tardiness),
            moves // _MOVES_A_SPLICE,
            end - seconds / 2 if seconds < math.inf else end,
        )
        sequence = spliced(self._kernel, self._arrays, sequence, self.as_before, *limits)
        best, homes = np.empty_like(sequence), (self._home_starts, self._home_options)
        found = self._kernel.approach(
            sequence, *homes, goal, moves, end - time.perf_counter(), seed, beacon, best
        )
        return Improved(best, *found)

    def schedule(self, sequence: Sequence) -> Schedule:
        begun, rest = self._begun, super().schedule(sequence)
        places = {op: (place.start, place.machine) for op, place in begun.kept.items()}
        for op, was in zip(rest.instance.operations, begun.left, strict=True):
            places[was] = rest.start(op), self._machines[rest.machine(op)]
        return schedule_of(begun, places)

    def held_schedule(self, sequence: Sequence) -> Schedule:
        order = [self._begun.left[number] for number in self._arrays.operation[sequence].tolist()]
        return held(self.schedule(sequence), order, self._begun)

    def in_units(self, objective: float) -> Time:
        own = super().in_units(objective)
        return times.add(own, self._sunk) if self._arrays.for_tardiness else max(own, self._floor)

    def _ticks(self, moment: Time) -> int:
        return times.to_ticks(moment, self._instance.decimals)

    def _option(self, op: Operation, machine: int) -> int:
        """From an operation and a machine of the whole shop."""
        own = self._instance.operations[self._numbers[op]]
        able = [self._machines[one] for one in self._instance.options(own)]
        return self._first_option[own.number] + able.index(machine)


def schedule_of(begun: Begun, places: dict[Operation, tuple[Time, int]]) -> Schedule:
    """From each operation's start and machine."""
    jobs = begun.instance.jobs
    starts = [[places[op][0] for op in job] for job in jobs]
    return Schedule(begun.instance, starts, [[places[op][1] for op in job] for job in jobs])
