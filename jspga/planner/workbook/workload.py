"""Sums up how each machine, person and tool spends its time, from a plan's making to its end."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from jspga.model.calendar import Calendar
from jspga.model.duties import Duty
from jspga.model.instance import TEARDOWNS, Operation, shop_of
from jspga.model.past import FINISHED
from jspga.model.schedule import (
    Schedule,
    loads_of,
    past_of,
    queues_of,
    setups_of,
    slot_of,
    timeline_of,
)
from jspga.model.shop import Resource
from jspga.model.timeline import Slot, Timeline
from jspga.model.times import Time, add, multiply, subtract
from jspga.model.work_done import Attendance, work_done


class Workload(NamedTuple):
    operations: int
    working: Time
    setup: Time
    idle: Time
    closed: Time

    @property
    def busy(self) -> float:
        """Give the share of the open time that goes into work and set-ups."""
        used = float(add(self.working, self.setup))
        return used / (used + float(self.idle)) if used else 0.0


def workloads(schedule: Schedule) -> list[Workload]:
    """Give each machine's workload. Tear-downs count with the set-ups.

    Of an oven's loads, only what lies in its own hours counts. A supplier works while it has any.
    """
    setups, past, found = setups_of(schedule), past_of(schedule), []
    resources, teardowns = shop_of(schedule.instance).resources, teardowns_of(schedule)
    for queue, machine in zip(queues_of(schedule), resources, strict=False):
        calendar, now = machine.calendar, past.setups_from
        spans = (teardowns[op] for op in queue if op in teardowns)
        changes = [_worked_since(now, calendar, a, min(b, schedule.makespan)) for a, b, _ in spans]
        queue = [op for op in queue if past.status(op.number) != FINISHED]
        working = [work_left(timeline_of(schedule), op, slot_of(schedule, op)) for op in queue]
        if machine.capacity or machine.is_unlimited:
            loads = Calendar((schedule.start(op), schedule.end(op)) for op in queue).breaks
            working = [_worked_since(past.now, calendar, *load) for load in loads]
        changes += (setups[op][2] for op in queue if op in setups)
        found.append(_workload(schedule, calendar, len(queue), working, changes))
    return found


def work_left(timeline: Timeline, op: Operation, slot: Slot) -> Time:
    """Give an operation's working time from now on. Waiting for its people is no work."""
    if op.number not in timeline.past.begun:
        return timeline.work(op, slot)
    now, whole = max(timeline.past.now, slot.start), shop_of(timeline.instance).tasks[op.number]
    if timeline.is_oven(slot.machine):
        return max(subtract(slot.end, now), 0)
    needs = (need for need in whole.needs if need.length is None)
    there = [Attendance(list(map(timeline.calendar, need.one_of))) for need in needs]
    left = work_done(timeline.calendar(slot.machine), there, 0, now, max(slot.end, now))
    return min(left, timeline.work(op, slot))


def teardowns_of(schedule: Schedule) -> dict[Operation, tuple[Time, Time, Time]]:
    """Give the begin, end and working time of each tear-down, under the last of its load."""
    found = {}
    if TEARDOWNS in schedule.instance.features:
        timeline = timeline_of(schedule)
        for *_, op in loads_of(schedule):
            machine = schedule.machine(op)
            if work := timeline.teardown(op, machine):
                begin = timeline.opening(machine, timeline.left(op, machine))
                found[op] = begin, timeline.cleared(op, machine), work
    return found


def workload_of(schedule: Schedule, person: Resource, duties: list[Duty]) -> Workload:
    past = past_of(schedule)
    duties = [duty for duty in duties if past.status(duty.op.number) != FINISHED]
    working, setups = list[Time](), list[Time]()
    for start, end, work, _, is_setup, share in duties:
        if start < past.now:
            work = _worked_since(past.now, person.calendar, start, end)
        (setups if is_setup else working).append(multiply(work, share))
    return _workload(schedule, person.calendar, len({duty.op for duty in duties}), working, setups)


def _worked_since(now: Time, calendar: Calendar, begin: Time, end: Time) -> Time:
    return calendar.worked_between(max(begin, now), max(end, now))


def _workload(
    schedule: Schedule, calendar: Calendar, count: int, *parts: Iterable[Time]
) -> Workload:
    working, setup = (reduce(add, [0, *part]) for part in parts)
    now = past_of(schedule).setups_from
    open_ = _worked_since(now, calendar, now, schedule.makespan)
    span = max(subtract(schedule.makespan, now), 0)
    idle, closed = subtract(open_, add(working, setup)), subtract(span, open_)
    return Workload(count, working, setup, idle, closed)
