"""Tells the reader of progress when a machine and its people were there."""

from jspga.formats.shops.common.draft import Step
from jspga.model import times
from jspga.model.calendar import Calendar, Span
from jspga.model.times import Time
from jspga.model.work_done import Attendance, work_done
from jspga.planner.workbook import calendars
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.workbook import Workbook


class WorkingHours:
    """Answers in seconds from the plan's start, and makes each calendar only once it is needed."""

    def __init__(
        self,
        book: Workbook,
        machines: Machines,
        hours: dict[str, calendars.Hours],
        jobs: list[Order],
    ) -> None:
        self._book, self._machines, self._hours = book, machines, hours
        self._jobs = jobs[:1]  # They only set how many weeks are listed before one repeats.
        self._calendars: dict[str, Calendar] = {}

    def work_done(self, step: Step, machine: str, done: Time, begin: Time, end: Time) -> Time:
        """Give the work on a step that is done by `end`, if `done` was done by `begin`."""
        if machine in self._machines.loads:  # since a load runs through breaks
            return times.add(done, times.subtract(end, begin))
        needs = [
            Attendance(list(map(self._calendar, need["one_of"])), need["for"])
            for need in step.terms.get("needs", ())
        ]
        return work_done(self._calendar(machine), needs, done, begin, end)

    def closed(self, machine: str) -> list[Span]:
        """List the spans in which a machine is closed by name, as for a breakdown."""
        spans = self._hours[machine].closed if machine in self._hours else []
        return list(Calendar(calendars.in_seconds(self._book, spans)).breaks)

    def _calendar(self, name: str) -> Calendar:
        if name not in self._calendars:
            breaks = calendars.breaks_of(self._book, [name], self._hours, self._jobs)
            self._calendars[name] = Calendar(*breaks[name])
        return self._calendars[name]
