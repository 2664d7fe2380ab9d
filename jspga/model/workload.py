"""How each machine, person and tool spends its time, from the start to the end of a plan."""

from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from jspga.model.calendar import Calendar
from jspga.model.duties import Duty
from jspga.model.instance import shop_of
from jspga.model.schedule import Schedule, queues_of, setups_of
from jspga.model.shop import Resource
from jspga.model.times import Time, add, subtract


class Workload(NamedTuple):
    operations: int
    working: Time
    setup: Time
    idle: Time
    closed: Time

    @property
    def busy(self) -> float:
        """The share of its open time."""
        used = float(add(self.working, self.setup))
        return used / (used + float(self.idle)) if used else 0.0


def workloads(schedule: Schedule) -> list[Workload]:
    """By machine. Of an oven's loads, only what lies in its own hours counts."""
    setups, found = setups_of(schedule), []
    for queue, machine in zip(
        queues_of(schedule), shop_of(schedule.instance).resources, strict=False
    ):
        calendar, working = machine.calendar, list(map(schedule.duration, queue))
        if machine.capacity:
            loads = {(schedule.end(op), schedule.start(op)) for op in queue}
            working = [subtract(*map(calendar.worked_by, load)) for load in loads]
        own_setups = (setups[op][2] for op in queue if op in setups)
        found.append(_workload(schedule, calendar, len(queue), working, own_setups))
    return found


def workload_of(schedule: Schedule, person: Resource, duties: list[Duty]) -> Workload:
    working, setups = (
        [one.work for one in duties if one.is_setup == kind] for kind in (False, True)
    )
    return _workload(schedule, person.calendar, len({one.op for one in duties}), working, setups)


def _workload(
    schedule: Schedule, calendar: Calendar, count: int, *parts: Iterable[Time]
) -> Workload:
    working, setup = (reduce(add, [0, *part]) for part in parts)
    open_ = calendar.worked_by(schedule.makespan)
    idle, closed = subtract(open_, add(working, setup)), subtract(schedule.makespan, open_)
    return Workload(count, working, setup, idle, closed)
