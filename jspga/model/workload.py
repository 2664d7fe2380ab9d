"""How each machine spends its time, from the start to the end of a plan."""

from functools import reduce
from typing import NamedTuple

from jspga.model.instance import calendars
from jspga.model.schedule import Schedule, queues_of, setups_of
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
    setups, found = setups_of(schedule), []
    for queue, calendar in zip(queues_of(schedule), calendars(schedule.instance), strict=True):
        working = reduce(add, [0, *map(schedule.duration, queue)])
        setup = reduce(add, [0, *(setups[op][2] for op in queue if op in setups)])
        open_ = calendar.worked_by(schedule.makespan)
        idle, closed = subtract(open_, add(working, setup)), subtract(schedule.makespan, open_)
        found.append(Workload(len(queue), working, setup, idle, closed))
    return found
