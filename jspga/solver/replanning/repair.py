"""Finds places in the old plan for the operations that it does not have."""

from bisect import bisect_left, insort

from jspga.model.instance import Operation
from jspga.model.precedence import in_order, predecessors
from jspga.model.timeline import Slot, Timeline, with_its_past
from jspga.model.times import Time
from jspga.solver.replanning.pinning import Pinned

_MOST_GAPS = 200  # that are tried on a machine, before the end of its queue

Queue = list[tuple[Slot, Operation]]


def repaired(pinned: Pinned, in_gaps: bool) -> dict[Operation, Slot]:
    """Give what is left, in order. New work goes into gaps, or else ahead of all."""
    instance, (timeline, pins) = pinned.instance, with_its_past(pinned.instance, pinned.now)
    slots, queues = pinned.old | pins, [Queue() for _ in instance.machine_names]
    for slot, op in sorted((slot, op) for op, slot in slots.items()):
        timeline.place(op, slot)
        if in_gaps:
            queues[slot.machine].append((slot, op))

    keys: dict[Operation, tuple[Time, int]] = {}
    for op in (op for op in in_order(instance) if op not in pins):
        if op not in slots:
            fits = (
                _first_fit(timeline, op, machine, queues[machine])
                for machine in instance.options(op)
            )
            slot = slots[op] = timeline.place(op, min(fits, key=lambda slot: slot.end))
            insort(queues[slot.machine], (slot, op))
        start, _, machine, _ = slots[op]
        own = start, machine if timeline.is_oven(machine) else -1  # so that a load stays together
        keys[op] = max([own, *(keys[one] for one in predecessors(instance, op) if one in keys)])
    return {op: slots[op] for op in sorted(keys, key=keys.__getitem__)}


def _first_fit(timeline: Timeline, op: Operation, machine: int, queue: Queue) -> Slot:
    ready = timeline.ready(op)
    first = bisect_left(queue, ready, key=lambda entry: entry[0].start)
    for gap in (*range(first, min(first + _MOST_GAPS, len(queue))), len(queue)):
        slot = timeline.earliest_after(queue[gap - 1][1] if gap else None, op, machine, ready)
        timeline.ends[op.number] = slot.end
        if (
            gap < len(queue)
            and timeline.setup_slot(op, queue[gap][1], machine).end <= queue[gap][0].start
        ):
            break
    return slot
