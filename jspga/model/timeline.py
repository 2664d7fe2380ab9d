"""Says when an operation can run and when it ends. No other Python works that out.

The kernels have a timeline of their own, and the checker shares code with neither.
"""

from collections.abc import Sequence
from typing import NamedTuple

from jspga.model.instance import (
    Instance,
    Operation,
    calendars,
    duration_on,
    kept_on_instance,
    shop_of,
)
from jspga.model.precedence import Arc, arc_to_completion, arcs_into, depths, in_order
from jspga.model.times import Time, add


class Slot(NamedTuple):
    start: Time
    end: Time
    machine: int


class Timeline:
    """The operations that have been placed so far. One that is not placed holds nothing up."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self._shop, self._calendars = (
            instance,
            shop_of(instance),
            calendars(instance),
        )
        self.ends: list[Time | None] = [None] * len(instance.operations)  # by operation
        self.last: dict[int, Operation] = {}  # the one that was placed last on each machine

    @classmethod
    def of(cls, instance: Instance, starts: Sequence[Time], machines: Sequence[int]) -> "Timeline":
        """Place all the operations at once, wherever they are said to be."""
        timeline, of = cls(instance), calendars(instance)
        timeline.ends = [
            of[machine].finish(start, duration_on(instance, op, machine))
            for op, start, machine in zip(instance.operations, starts, machines, strict=True)
        ]
        return timeline

    def place(self, op: Operation, slot: Slot) -> Slot:
        self.ends[op.number], self.last[slot.machine] = slot.end, op
        return slot

    def met(self, arc: Arc) -> Time:
        """The moment from which the arc allows its target."""
        end = self.ends[arc.source.number] if arc.source else 0
        return 0 if end is None else add(end, arc.lag)

    def ready(self, op: Operation) -> Time:
        """The moment from which all its arcs allow it."""
        return max(map(self.met, arcs_into(self.instance, op)), default=0)

    def completion(self, job: int) -> Time:
        return self.met(arc_to_completion(self.instance, job))

    def setup(self, before: Operation | None, op: Operation, machine: int) -> Time:
        """The working time that the machine needs between two operations, or before its first."""
        shop = self._shop
        family = shop.tasks[before.number].family if before else shop.resources[machine].set_up_for
        return shop.setups.get((machine, family, shop.tasks[op.number].family), 0)

    def setup_slot(self, before: Operation | None, op: Operation, machine: int) -> Slot:
        """When that set-up runs, if it is done as soon as the machine is free."""
        calendar, free = self._calendars[machine], before and self.ends[before.number]
        end = calendar.finish(free or 0, self.setup(before, op, machine))
        return Slot(min(calendar.opening(free or 0), end), end, machine)

    def opening(self, machine: int, moment: Time) -> Time:
        """The first moment from then on at which the machine may start an operation."""
        return self._calendars[machine].opening(moment)

    def slot(self, op: Operation, machine: int, start: Time) -> Slot:
        """Where an operation ends if it starts then. It pauses over breaks."""
        work = duration_on(self.instance, op, machine)
        return Slot(start, self._calendars[machine].finish(start, work), machine)

    def earliest_after(
        self, before: Operation | None, op: Operation, machine: int, ready: Time
    ) -> Slot:
        """Its first slot from `ready` on, as the machine's next operation after `before`."""
        start = max(ready, self.setup_slot(before, op, machine).end)
        return self.slot(op, machine, self.opening(machine, start))

    def earliest(self, op: Operation, machine: int, not_before: Time = 0) -> Slot:
        """Its first slot behind all that is placed."""
        ready = max(self.ready(op), not_before)
        return self.earliest_after(self.last.get(machine), op, machine, ready)

    def latest_start(
        self, op: Operation, machine: int, end: Time, following: tuple[Operation, Time] | None
    ) -> Time | None:
        """The last start from which it ends by `end` and does not delay the machine's next one.

        It must fit before then. With no duration and `end` in a break, the answer is None.
        """
        calendar = self._calendars[machine]
        if following:
            end = min(
                end, calendar.latest_start(following[1], self.setup(op, following[0], machine))
            )
        start = calendar.latest_start(end, duration_on(self.instance, op, machine))
        return start if start <= end else None


@kept_on_instance
def in_an_empty_shop(instance: Instance) -> tuple[list[Time], list[Time]]:
    """When each operation could be ready and each job complete, with no other job in the way."""
    timeline, tasks = Timeline(instance), shop_of(instance).tasks
    heads: list[Time] = [0] * len(tasks)
    for op in in_order(instance):
        ready = heads[op.number] = timeline.ready(op)
        machines = (option.resources[0] for option in tasks[op.number].options)
        timeline.ends[op.number] = min(
            timeline.slot(op, m, timeline.opening(m, ready)).end for m in machines
        )
    return heads, list(map(timeline.completion, range(len(instance.jobs))))


def with_its_pins(instance: Instance) -> tuple[Timeline, dict[Operation, Slot]]:
    """A timeline on which just the pinned operations are placed, and their slots."""
    timeline, tasks, depth = Timeline(instance), shop_of(instance).tasks, depths(instance)
    pins = ((op, pin) for op in instance.operations if (pin := tasks[op.number].pin))
    slots = {op: timeline.slot(op, pin.machine, pin.start) for op, pin in pins}
    for op in sorted(slots, key=lambda op: (slots[op][:2], depth[op.job])):
        timeline.place(op, slots[op])
    return timeline, slots
