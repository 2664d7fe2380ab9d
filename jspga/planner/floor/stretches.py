"""Folds the reports of one step, in the order of time, into its stretches of work."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from jspga.model import times
from jspga.model.times import Time
from jspga.planner.floor.entries import DONE, PAUSE, SET_UP, START, Entry
from jspga.planner.floor.history import Turn, turn_of
from jspga.planner.workbook.progress import Progress


class Reported(NamedTuple):
    """Holds an entry with what the workbook makes of it."""

    entry: Entry
    where: str
    at: Time  # in seconds from the plan's start
    machine: str | None
    people: str | None
    remaining: Time | None = None


# This is given a machine and a turn. It finds when, and in which turn, other work next began there.
NextStart = Callable[[str | None, Turn], tuple[Time, Turn] | None]


class Stretches:
    """Holds a step's stretches, and takes any report at any point, since each is a fact.

    A machine does one thing at a time. So a stretch stops when other work starts there, unless the
    next that is heard of it is that it was done.
    """

    def __init__(
        self, rows: list[tuple[Progress, Turn]], is_split: bool, has_loads: bool, after: NextStart
    ) -> None:
        self.rows, self._began = [row for row, _ in rows], [turn for _, turn in rows]
        self._is_split, self._has_loads, self._after = is_split, has_loads, after
        self._of_the_sheet = list(self.rows)
        self._last_done = 0  # the number of the entry
        self.displaced: Turn | None = None  # the start that stopped the last stretch, if one did
        self.is_reopened = False  # whether the step was started again after it was done

    def add(self, report: Reported) -> None:
        entry = report.entry
        if self._of_the_sheet and self._is_told_by_the_sheet(report):
            return
        own = [n for n, row in enumerate(self.rows) if self._is_its_own(row, report)]
        if own and entry.kind != DONE:
            self._stop_if_displaced(own[-1], turn_of(entry))
        if entry.kind == START:
            self._start(own[-1] if own else None, report)
            return
        row = self.rows[own[-1]] if own else None
        goes_on = row and (row.stopped is not None or (self._has_loads and not row.is_running))
        if not row or (goes_on and entry.kind == DONE):
            own.append(self._begin(report, None, row))
        self.rows[own[-1]] = _with(self.rows[own[-1]], report)
        self._last_done = entry.number if entry.kind == DONE else self._last_done

    def close(self) -> None:
        """Stop each stretch that is still running although other work has started since."""
        for place in range(len(self.rows)):
            self._stop_if_displaced(place, None)

    def _is_told_by_the_sheet(self, report: Reported) -> bool:
        """Tell whether the sheet Progress has the work up to a report, or beyond a start."""
        rows = (row for row in self._of_the_sheet if self._is_its_own(row, report))
        ends = (at for row in rows for at in (row.stopped, row.finished) if at is not None)
        is_a_start = report.entry.kind == START
        return any(report.at < end if is_a_start else report.at <= end for end in ends)

    def _is_its_own(self, row: Progress, report: Reported) -> bool:
        return not self._is_split or report.machine in (row.machine, None)

    def _start(self, place: int | None, report: Reported) -> None:
        row = None if place is None else self.rows[place]
        if row and place is not None:
            is_there = row.is_running and row.machine in (report.machine, None)
            if is_there and not (self._has_loads and row.made):  # and so it is told twice
                self.rows[place] = row._replace(people=report.people or row.people)
                return
            is_ended = row.finished is not None and report.entry.number < self._last_done
            if is_ended and row.started is None:  # by a Done that came later, with an earlier time
                return
            if row.is_running:
                stopped = row.counted if is_there and row.counted is not None else report.at
                self.rows[place] = row._replace(stopped=stopped, table=None)
            elif row.finished is not None and not (self._is_split or self._has_loads):
                self.rows[place] = row._replace(stopped=row.finished, finished=None, table=None)
                self.is_reopened = True
        new = self._begin(report, report.at, row)
        if place is not None and (other := self._after(report.machine, self._began[place])):
            self.rows[new] = self.rows[new]._replace(follows_other_work=other[1] < self._began[new])

    def _begin(self, report: Reported, started: Time | None, before: Progress | None) -> int:
        is_a_new_lot = self._is_split and before and before.finished is not None
        scrap = before.scrap if before and not is_a_new_lot else None
        row = Progress(None, report.where, report.machine, started, scrap=scrap)
        self.rows.append(row._replace(people=report.people))
        self._began.append(turn_of(report.entry))
        self.displaced = None
        return len(self.rows) - 1

    def _stop_if_displaced(self, place: int, before: Turn | None) -> None:
        row = self.rows[place]
        other = self._after(row.machine, self._began[place]) if row.is_running else None
        if other and (before is None or other[1] < before):
            self.rows[place], self.displaced = row._replace(stopped=other[0], table=None), other[1]


def _with(row: Progress, report: Reported) -> Progress:
    """Add to a stretch what a report other than a start says."""
    entry, at, is_running = report.entry, report.at, row.is_running
    row = row._replace(table=None, where=report.where, people=row.people or report.people)
    if entry.good or report.remaining is not None:
        is_timed = is_running and not entry.details.get("has_no_time")
        good = _amount(entry.good) if entry.good else row.done
        row = row._replace(done=good, remaining=report.remaining, counted=at if is_timed else None)
    if entry.scrap:
        row = row._replace(scrap=_amount(entry.scrap))
    if not is_running:
        return row
    if entry.kind == DONE:
        good = row.done if entry.good or row.counted is not None else None
        is_partial = not entry.details.get("is_whole")
        return row._replace(finished=at, done=good, remaining=None, is_partial=is_partial)
    if entry.kind == SET_UP:
        return row._replace(set_up=at)
    return row._replace(stopped=at) if entry.kind == PAUSE else row


def _amount(text: str) -> Time:
    return int(text) if text.isdecimal() else times.exact(Decimal(text))
