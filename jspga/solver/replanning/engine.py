"""The engine for the rest of a plan. Its schedules and values are those of the whole shop."""

import math
import time
from functools import reduce

import numpy as np

from jspga.kernels.any_shop import Incumbent
from jspga.kernels.sequences import Improved, Sequence
from jspga.model import times
from jspga.model.instance import Instance, needs_resource_plan, shop_of
from jspga.model.resource_arrays import resource_arrays
from jspga.model.schedule import Schedule, from_slots, slots_of
from jspga.model.timeline import with_its_past
from jspga.model.times import Time
from jspga.solver.encodings import Encoding, ResourceEncoding
from jspga.solver.general import General
from jspga.solver.replanning.old_starts import at_old_starts
from jspga.solver.replanning.pinning import Pinned, remaining
from jspga.solver.replanning.repair import repaired
from jspga.solver.replanning.splicing import spliced

_MOVES_A_SPLICE = 50
_LARGE = 2000  # operations


class Replanner(General):
    def __init__(self, instance: Instance, pinned: Pinned) -> None:
        timeline, self._pins = with_its_past(pinned.instance, pinned.now)
        self._left = [op for op in instance.operations if op not in self._pins]
        super().__init__(self._encoding_of(instance, remaining(pinned.instance, pinned.now)))
        self._whole, self._pinned, self._settles_ties = instance, pinned, False

        ends = [
            timeline.completion(j) if job[-1] in self._pins else None
            for j, job in enumerate(instance.jobs)
        ]
        self._floor = max(filter(None, ends), default=0)
        costs = (
            times.multiply(weight, times.subtract(end, due))
            for end, due, weight in zip(ends, instance.dues, instance.weights, strict=True)
            if end is not None and due is not None and end > due
        )
        self._sunk = reduce(times.add, [0, *costs])
        if self._arrays.for_tardiness:
            self.lower_bound = times.add(self.lower_bound, self._sunk)
        else:
            self.lower_bound = max(self.lower_bound, self._floor)
            self.bound = max(self.bound[0], self._ticks(self._floor)), self.bound[1]

        numbers, encoding = {op: n for n, op in enumerate(self._left)}, self._encoding
        orders = (repaired(pinned, in_gaps) for in_gaps in (True, False))
        orders_by_number = [{numbers[op]: slot for op, slot in one.items()} for one in orders]
        sequences = map(encoding.sequence, orders_by_number)
        self.as_before: Sequence = min(sequences, key=lambda one: self.value_of(one)[0])
        old = {n: slot for n, slot in orders_by_number[0].items() if self._left[n] in pinned.old}
        self._old_starts = np.zeros(len(self._left), np.int64)
        self._old_options = np.concatenate(
            [np.full(len(self._left), -1, np.int32), encoding.choices(old)]
        )
        for number, slot in old.items():
            self._old_options[number] = encoding.option(number, slot.machine)
            self._old_starts[number] = min(self._ticks(slot.start), 10**times.DIGITS)

    def _encoding_of(self, whole: Instance, rest: Instance) -> Encoding:
        if not needs_resource_plan(whole):
            return Encoding(rest)
        more = resource_arrays(rest, pooled=False)  # so that people can keep their work
        for number, op in enumerate(self._left):
            before, task = whole.operations[op.number - 1], shop_of(whole).tasks[op.number - 1]
            if op.step and task.overlap and before in self._pins:
                moments = task.overlap.behind, times.add(self._pins[before].end, task.wait)
                more.terms[number, 3:5] = [times.to_ticks(one, rest.decimals) for one in moments]
        return ResourceEncoding(rest, more)

    def _first(self, seed: int, iterations: int, seconds: float, incumbent: Incumbent) -> Sequence:
        """A large shop has no time to come back from a fresh start, unless that is better."""
        if len(self.as_before) > _LARGE:
            fresh = super()._first(seed, 0, seconds, incumbent)
            if self.value_of(self.as_before) <= self.value_of(fresh):
                return self.as_before
        return super()._first(seed, iterations, seconds, incumbent)

    def approach(
        self,
        sequence: Sequence,
        goal: float,
        seed: int,
        moves: int,
        seconds: float,
        incumbent: Incumbent,
    ) -> Improved:
        """Towards the old plan, and down to the goal. The value ends with the distance."""
        end, goal = time.perf_counter() + seconds, max(goal, self.bound[0])
        limits = (
            0 if self._arrays.for_tardiness else goal,
            moves // _MOVES_A_SPLICE,
            end - seconds / 2 if seconds < math.inf else end,
        )
        sequence = spliced(self._encoding, sequence, self.as_before, *limits)
        best, old = np.empty_like(sequence), (self._old_starts, self._old_options)
        found = self._kernel.approach(
            sequence, *old, goal, moves, end - time.perf_counter(), seed, incumbent, best
        )
        return Improved(best, *found)

    def schedule(self, sequence: Sequence) -> Schedule:
        rest = slots_of(super().schedule(sequence)).values()
        return from_slots(self._whole, self._pins | dict(zip(self._left, rest, strict=True)))

    def schedule_near_the_old(self, sequence: Sequence) -> Schedule:
        order = [
            self._left[number] for number in self._encoding.places(sequence).argsort().tolist()
        ]
        return at_old_starts(
            self.schedule(sequence), [*self._pins, *order], self._pinned.old, self._pinned.now
        )

    def in_units(self, objective: float) -> Time:
        own = super().in_units(objective)
        return times.add(own, self._sunk) if self._arrays.for_tardiness else max(own, self._floor)

    def _ticks(self, moment: Time) -> int:
        return times.to_ticks(moment, self._instance.decimals)
