"""The engine for the rest of a plan. Its schedules and values are those of the whole shop."""

from functools import reduce

from jspga.kernels.any_shop import Incumbent
from jspga.kernels.sequences import Sequence, Value
from jspga.model import times
from jspga.model.conflicts import require_pins_in_reach
from jspga.model.instance import OVERLAP, PINS, Instance, needs_resource_plan, shop_of
from jspga.model.resource_arrays import resource_arrays
from jspga.model.schedule import Schedule, from_slots, slots_of
from jspga.model.timeline import Timeline
from jspga.model.times import Time
from jspga.solver.encodings import Encoding, ResourceEncoding
from jspga.solver.general import General
from jspga.solver.replanning.repair import repairs
from jspga.solver.replanning.situation import Situation, remaining

_LARGE = 2000  # operations


class Replanner(General):
    def __init__(self, situation: Situation) -> None:
        instance, past = situation[:2]
        timeline = Timeline(instance, past)
        self._facts, self.left = situation.facts(), situation.left()
        super().__init__(self._encoding_of(instance, remaining(instance, past)))
        self._whole, self.situation = instance, situation
        self._settles_ties &= not situation.old
        if PINS in self._instance.features:
            require_pins_in_reach(self._instance)

        ends = [
            timeline.completion(j) if job[-1] in self._facts else None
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
            self.bound = max(self.bound[0], self.ticks(self._floor)), self.bound[1]

        numbers = {op: number for number, op in enumerate(self.left)}
        orders = [{numbers[op]: slot for op, slot in one.items()} for one in repairs(situation)]
        self.repairs = list(map(self.encoding.sequence, orders))
        self.as_before: Sequence = min(self.repairs, key=lambda one: self.value_of(one)[0])
        self.old = {
            n: situation.old[self.left[n]] for n in orders[0] if self.left[n] in situation.old
        }

    def _encoding_of(self, whole: Instance, rest: Instance) -> Encoding:
        if not (needs_resource_plan(rest) or OVERLAP in whole.features):
            return Encoding(rest)
        more = resource_arrays(rest, pooled=False)  # so that people can keep their work
        for number, op in enumerate(self.left):
            before, task = whole.operations[op.number - 1], shop_of(whole).tasks[op.number - 1]
            if op.step and task.overlap and before in self._facts:
                moments = task.overlap.behind, times.add(self._facts[before].end, task.wait)
                more.terms[number, 3:5] = [times.to_ticks(one, rest.decimals) for one in moments]
        return ResourceEncoding(rest, more)

    def _first(self, seed: int, iterations: int, seconds: float, incumbent: Incumbent) -> Sequence:
        """A large shop has no time to come back from a fresh start, unless that is better."""
        if len(self.as_before) > _LARGE:
            fresh = super()._first(seed, 0, seconds, incumbent)
            if self.value_of(self.as_before) <= self.value_of(fresh):
                return self.as_before
        return super()._first(seed, iterations, seconds, incumbent)

    def schedule(self, sequence: Sequence) -> Schedule:
        rest = slots_of(super().schedule(sequence)).values()
        return from_slots(
            self._whole,
            self._facts | dict(zip(self.left, rest, strict=True)),
            self.situation.past,
        )

    def measures(self, value: Value) -> dict[str, Time]:
        makespan, tardiness = super().measures(value).values()
        return {
            "makespan": max(makespan, self._floor),
            "tardiness": times.add(tardiness, self._sunk),
        }

    def ticks(self, moment: Time) -> int:
        return times.to_ticks(moment, self._instance.decimals)
