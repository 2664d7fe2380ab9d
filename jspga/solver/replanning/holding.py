"""Lets operations wait for their old starts, wherever that costs nothing."""

import math
from typing import Any

from jspga.model.instance import Operation, calendars
from jspga.model.schedule import Schedule, setup_between
from jspga.model.times import Time, add, subtract
from jspga.solver.replanning.begun import Begun


def held(schedule: Schedule, order: list[Operation], begun: Begun) -> Schedule:
    """`order` has the operations that may move, each after all that it waits for."""
    instance, latest = schedule.instance, _latest_starts(schedule, order, begun)
    starts = list(map(list, schedule.starts))
    ends: dict[Operation, Time] = {}
    lasts: dict[int, Operation] = {}
    for op in order:
        machine, start = schedule.machine(op), schedule.start(op)
        calendar = calendars(instance)[machine]
        for other in _before(op, schedule):
            start = max(start, add(ends.get(other, 0), instance.waits[other.number]))
        if last := lasts.get(machine):
            start = max(start, calendar.finish(ends[last], setup_between(schedule, last, op)))
        at_home = op in begun.homes and begun.homes[op][::2] == (latest[op], machine)
        start = starts[op.job][op.step] = latest[op] if at_home else calendar.opening(start)
        ends[op], lasts[machine] = calendar.finish(start, schedule.duration(op)), op
    return Schedule(instance, starts, schedule.machines)


def _latest_starts(
    schedule: Schedule, order: list[Operation], begun: Begun
) -> dict[Operation, Time]:
    """Backwards. One that can have its old start claims it, and so limits those before it."""
    instance = schedule.instance
    limits: dict[Operation, Any] = {}  # by when each must be done, with its wait
    for job, done, due in zip(instance.jobs, schedule.completions, instance.dues, strict=True):
        by_due = math.inf if due is None else max(done, due)
        limits[job[-1]] = schedule.makespan if instance.objective == "makespan" else by_due
    last_home = max((home.end for home in begun.homes.values()), default=0)
    far = add(max(schedule.makespan, last_home), max(instance.waits))

    latest: dict[Operation, Time] = {}
    nexts: dict[int, Operation] = {}
    for op in reversed(order):
        machine, length = schedule.machine(op), schedule.duration(op)
        calendar = calendars(instance)[machine]
        end = subtract(min(limits[op], far), instance.waits[op.number])
        if after := nexts.get(machine):
            end = min(end, calendar.latest_start(latest[after], setup_between(schedule, op, after)))
        start = calendar.latest_start(end, length)
        if not length and start > end:  # which then lies in a break
            start = schedule.start(op)
        home = begun.homes.get(op)
        if home and home.machine == machine and schedule.start(op) <= home.start <= start:
            start = start if calendar.break_at(home.start) else home.start
        latest[op], nexts[machine] = start, op
        for other in _before(op, schedule):
            limits[other] = min(limits.get(other, start), start)
    return latest


def _before(op: Operation, schedule: Schedule) -> list[Operation]:
    instance = schedule.instance
    parts = [instance.jobs[part][-1] for part in instance.after[op.job]]
    return [instance.operations[op.number - 1]] if op.step else parts
