"""Puts a plan's times, steps and orders into the words that stand on paper."""

from datetime import date, datetime, time, timedelta

from jspga.model import times
from jspga.model.instance import Operation, clock_of, shop_of, step_number
from jspga.model.past import PLANNED, RUNNING
from jspga.model.people import names_of
from jspga.model.schedule import Schedule, past_of, setups_of, slot_of, timeline_of
from jspga.model.times import Time


def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


class Wording:
    def __init__(self, plan: Schedule) -> None:
        self._plan, self._instance, self._details = (
            plan,
            plan.instance,
            shop_of(plan.instance).details,
        )
        self.clock, self._setups = clock_of(plan.instance), setups_of(plan)

    def day(self, moment: Time) -> str:
        """Give the heading of a moment's day, or nothing if the shop has no dates."""
        return f"{(day := self.clock.date(moment)):%A} {day.day} {day:%B %Y}" if self.clock else ""

    def moment(self, moment: Time, on_the_day_of: Time | None = None) -> str:
        """Write a moment, without its day if that is the day of another."""
        if not self.clock:
            return times.text(moment)
        at = self.clock.date(moment)
        is_that_day = (
            on_the_day_of is not None and self.clock.date(on_the_day_of).date() == at.date()
        )
        return f"{at:%H:%M}" if is_that_day else f"{day_text(at)} {at:%H:%M}"

    def end(self, moment: Time) -> str:
        """Write the end of a span, or a due date. Midnight is written as the day that it ends."""
        at: datetime | None = self.clock and self.clock.date(moment)
        if at and at.time() == time():
            return f"{day_text(at := at - timedelta(1))} {at.year}"
        return self.moment(moment)

    def span(self, begin: Time, end: Time) -> str:
        at = self.clock and self.clock.date(begin)
        first = f"{day_text(at)} {at.year}" if at and at.time() == time() else self.moment(begin)
        last = self.end(end)
        if at and last == f"{day_text(at)} {at.year}":  # and so it ends with that day
            return last if first == last else f"{first} to 24:00"
        return f"{first} to {last}"

    def step(self, op: Operation) -> str:
        return times.text(step_number(self._instance, op))

    def pieces(self, op: Operation) -> str:
        own = self._details.pieces[op.number] if self._details.pieces else None
        return times.text(own) if own else self.about(op.job, "quantity")

    def about(self, job: int, key: str) -> str:
        return str(self._details.orders[job].get(key, "")) if self._details.orders else ""

    def due(self, job: int) -> str:
        if (due := self._instance.dues[job]) is None:
            return ""
        return f"due {self.end(due)}" + ", LATE" * (self._plan.completions[job] > due)

    def status(self, op: Operation) -> str:
        status = past_of(self._plan).status(op.number)
        return {PLANNED: "", RUNNING: "under way"}.get(status, status)

    def people(self, op: Operation) -> str:
        return names_of(timeline_of(self._plan), op, slot_of(self._plan, op))

    def changeover(self, op: Operation) -> str:
        if op not in self._setups:
            return ""
        begin = self.moment(self._setups[op][0], self._plan.start(op))
        return f"First change over to {self._instance.families[op.number]}, from {begin}."
