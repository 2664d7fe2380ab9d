"""Lets operations wait for their old starts, wherever that costs nothing."""

from jspga.model.instance import Operation
from jspga.model.precedence import arc_to_completion, arcs_into
from jspga.model.schedule import Schedule, from_slots, slots_of
from jspga.model.timeline import Slot, Timeline
from jspga.model.times import Time, add, subtract


def at_old_starts(
    schedule: Schedule, order: list[Operation], old: dict[Operation, Slot]
) -> Schedule:
    """`order` has the operations that may move, each after all that it waits for."""
    timeline, slots = Timeline(schedule.instance), slots_of(schedule)
    latest = _latest_starts(schedule, timeline, order, old)
    for op in order:
        start, _, machine = slots[op]
        is_as_before = op in old and (old[op].start, old[op].machine) == (latest[op], machine)
        slots[op] = timeline.place(
            op, old[op] if is_as_before else timeline.earliest(op, machine, start)
        )
    return from_slots(schedule.instance, slots)


def _latest_starts(
    schedule: Schedule, timeline: Timeline, order: list[Operation], old: dict[Operation, Slot]
) -> dict[Operation, Time]:
    """Going backwards, one that can have its old start claims it, and so limits those before it."""
    instance, last_old = schedule.instance, max((slot.end for slot in old.values()), default=0)
    far = add(max(schedule.makespan, last_old), max(instance.waits))
    limits: dict[Operation | None, Time] = {}  # by when each must end
    for job, (done, due) in enumerate(zip(schedule.completions, instance.dues, strict=True)):
        by_due, arc = (
            far if due is None else min(max(done, due), far),
            arc_to_completion(instance, job),
        )
        limits[arc.source] = subtract(
            schedule.makespan if instance.objective == "makespan" else by_due, arc.lag
        )

    latest: dict[Operation, Time] = {}
    following: dict[int, tuple[Operation, Time]] = {}  # by machine, with its latest start
    for op in reversed(order):
        machine, planned = schedule.machine(op), schedule.start(op)
        start = timeline.latest_start(op, machine, limits[op], following.get(machine))
        start, was = planned if start is None else start, old.get(op)
        if (
            was
            and was.machine == machine
            and planned <= was.start == timeline.opening(machine, was.start)
        ):
            start = min(start, was.start)
        latest[op], following[machine] = start, (op, start)
        for source, lag in arcs_into(instance, op):
            limits[source] = min(limits.get(source, start), subtract(start, lag))
    return latest
