"""Reads the sheets that say when machines and people work, and finds each one's breaks."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta

from jspga.formats.source.cells import BLANK, Row, text_of
from jspga.formats.source.dates import DAY, days_of_the_week, time_of_day
from jspga.formats.tables.table import Table
from jspga.model.calendar import Calendar, Span
from jspga.model.errors import listed, quoted
from jspga.planner.workbook.machines import Machines, Roster, members_of, unknown
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.workbook import Workbook

Dated = tuple[datetime, datetime]
Breaks = dict[str, tuple[list[Span], Span | None]]  # by machine, with the stretch that repeats
Change = tuple[str, str, Dated]  # "closed" or "overtime"; whose it is, or nobody's for all; when
Shifts = list[tuple[int, int]]  # in seconds from a Monday's midnight

WEEK, _HOUR, _NOON = 7 * 86400, timedelta(hours=1), timedelta(hours=12)
_OFFICE = [(86400 * day + 9 * 3600, 86400 * day + 17 * 3600) for day in range(5)]
_SPARE_WEEKS, _MOST_WEEKS = 12, 160  # that are listed beyond the work. After those, a week repeats.


@dataclass
class Hours:
    """Holds what the sheets say of the hours of one machine, person or tool."""

    shifts: Shifts = field(default_factory=list)
    hours: list[Dated] = field(default_factory=list)
    overtime: list[Dated] = field(default_factory=list)
    closed: list[Dated] = field(default_factory=list)  # by name, which is final
    holidays: list[Dated] = field(default_factory=list)  # closed for all, which overtime opens


def read(
    book: Workbook,
    machines: Machines,
    people: Roster,
    from_the_floor: Callable[[Mapping[str, list[str]]], Iterable[Change]],
) -> dict[str, Hours]:
    found: dict[str, Hours] = defaultdict(Hours)
    by_calendar: dict[str, Shifts] = defaultdict(list)
    outside, office = machines.suppliers, book.settings.office_calendar
    given = machines.calendars | people.calendars
    inside = [name for name in machines.names if name not in outside]
    others = {name: [name] for name in people.names} | people.groups
    for table in book.tables["shifts"]:
        names = {"", *machines.names, *machines.groups, *others}
        if not (given or office) and set(table.column("calendar")) <= names:
            table.columns.pop("calendar", None)  # it holds the machines themselves
        by_name = "calendar" in table.columns and "machine" not in table.columns
        groups = [None] * len(table.rows) if by_name else machines.read(table, others)
        calendars = table.names("calendar", required=by_name)
        for some, name, shifts in zip(groups, calendars, _shifts(table), strict=True):
            if name and not some:
                by_calendar[name] += shifts
            elif some or not by_name:
                for machine in members_of(some) if some else inside:
                    found[machine].shifts += shifts
    _assign_calendars(book, given, by_calendar, found)
    on_calendar = {name: [who for who in given if given[who][0] == name] for name in by_calendar}
    for name in (name for name in outside if not found[name].shifts):
        found[name].shifts += by_calendar.get(text_of(office[2]), []) if office else _OFFICE
        if office:
            on_calendar.get(text_of(office[2]), []).append(name)
    others = on_calendar | others

    def add(kind: str, meant: list[str] | None, span: Dated) -> None:
        if meant is None:
            meant = [*(machines.names if kind == "closed" else inside), *people.names]
            kind = "holidays" if kind == "closed" else kind
        for machine in meant:
            getattr(found[machine], kind).append(span)

    for kind in ("hours", "overtime", "closed"):
        for table in book.tables[kind]:
            named = (machines.read(table, others, role) for role in ("machine", "name"))
            for some, more, span in zip(*named, _spans(table, book), strict=True):
                if span and kind == "overtime" and _runs_through_a_further_day(span):
                    cause = (
                        f"the overtime from {span[0]:%Y-%m-%d %H:%M} lasts to the end of its To day"
                    )
                    book.draft.notes.append(
                        f"{cause}; to end it at midnight, write its day and 24:00"
                    )
                if span:
                    add(kind, members_of(some) + members_of(more) if some or more else None, span)
    for name, like in machines.like.items():
        if like in found:
            found[name].shifts, found[name].hours = found[like].shifts, found[like].hours
    members = others | {name: [name] for name in machines.names} | machines.groups
    for kind, name, span in from_the_floor(members):
        add(kind, [name] if name else None, span)
    for name in outside:
        found[name] = _in_whole_days(found[name])
    timed = {
        name for name, own in found.items() if (own.shifts or own.hours) and name not in outside
    }
    if timed and not machines.calendars and (always := set(inside) - timed):
        listing = listed(sorted(always), 8)
        book.draft.notes.append(f"with no hours given, these always work: {listing}")
    return found


def _runs_through_a_further_day(span: Dated) -> bool:
    """Tell whether a span may have been meant to end at 00:00, which reads as that day's end."""
    begin, end = span
    return begin.time() != time() == end.time() and DAY < end - begin < 2 * DAY


def _in_whole_days(own: Hours) -> Hours:
    """Give a supplier all 24 hours of each day on which a shift begins, unless all of it is closed.

    What goes out at eight then comes back at eight.
    """

    def days_of(spans: list[Dated]) -> list[datetime]:
        firsts = ((datetime.combine(begin.date(), time()), end) for begin, end in spans)
        return [day + n * DAY for day, end in firsts for n in range(-((day - end) // DAY))]

    def closed_days(spans: list[Dated]) -> list[Dated]:
        def is_closed(day: datetime) -> bool:
            monday = day - day.weekday() * DAY
            shifts = (shift for shift in own.shifts if shift[0] // 86400 == day.weekday())
            hours = ([monday + timedelta(seconds=edge) for edge in shift] for shift in shifts)
            return all(any(a <= c and min(d, day + DAY) <= b for a, b in spans) for c, d in hours)

        return [(day, day + DAY) for day in days_of(spans) if is_closed(day)]

    days = sorted({begin // 86400 for begin, _ in own.shifts})
    shifts = [(86400 * day, 86400 * (day + 1)) for day in days]
    extra = [(day, day + DAY) for day in days_of(own.hours + own.overtime)]
    return Hours(shifts, [], extra, closed_days(own.closed), closed_days(own.holidays))


def _assign_calendars(
    book: Workbook,
    given: dict[str, tuple[str, Table, Row]],
    shifts: dict[str, Shifts],
    found: dict[str, Hours],
) -> None:
    for machine, (name, table, row) in given.items():
        found[machine].shifts += shifts.get(name, [])
        if name not in shifts and not found[machine].shifts:
            remedy = unknown("calendar", name, shifts, "Shifts").remedy
            cause = f"the calendar {quoted(name)} has no shifts"
            table.blame("calendar", row, cause, f"{remedy} One with none always works.")
    in_use = {name for name, *_ in given.values()}
    if office := book.settings.office_calendar:
        in_use.add(name := text_of(office[2]))
        if name not in shifts:
            error = unknown("calendar", name, shifts, "Shifts")
            book.problems.add(office[0], office[1], error.cause, error.remedy)
    if shifts.keys() - in_use and not given:
        table, cause = book.tables["shifts"][0], "names calendars that no sheet Machines gives out"
        table.ask(table.columns["calendar"], cause, to_ignore="every machine works all the shifts")
    elif unused := shifts.keys() - in_use:
        book.draft.notes.append(f"no machine has the calendar {listed(sorted(unused), 8)}")


def _shifts(table: Table) -> Iterator[Shifts]:
    weekdays = table.read("days", days_of_the_week, required=True)
    pauses = (table.read(role, time_of_day) for role in ("break from", "break to"))
    for row, days, span, *pause in zip(
        table.rows, weekdays, _times_of_day(table), *pauses, strict=True
    ):
        edges = (
            [round(edge.total_seconds()) for edge in _edges(table, row, span, pause)]
            if span
            else []
        )
        parts = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]
        yield [(86400 * day + a, 86400 * day + b) for day in days or () for a, b in parts]


def _edges(
    table: Table, row: Row, shift: tuple[timedelta, timedelta], pause: list[timedelta | None]
) -> list[timedelta]:
    """List when the work of a shift begins and ends, before and after any pause."""
    begin, end = pause
    if begin is None or end is None:
        cells = [
            row.cell(table.columns[r]) if r in table.columns else ""
            for r in ("break from", "break to")
        ]
        if sum(cell in BLANK for cell in cells) == 1:
            role, remedy = "break to" if end else "break from", "Fill in Break from and Break to."
            table.blame(role, row, "the break has only one of its two times", remedy)
        return list(shift)
    if begin == end:  # as in a table that has 00:00 for none
        return list(shift)
    begin, end = (edge + DAY if edge < shift[0] else edge for edge in (begin, end))
    if not begin < end <= shift[1]:
        remedy = "Check its times, and write them like 13:00."
        table.blame("break from", row, "the break does not lie within the shift", remedy)
    return [shift[0], begin, end, shift[1]]


def _times_of_day(table: Table) -> Iterator[tuple[timedelta, timedelta] | None]:
    """Yield each row's span in a day. One that ends before it begins runs into the next day.

    A span such as 7 to 3, which may mean the afternoon, is a mistake.
    """
    columns = (table.read(role, time_of_day, required=True) for role in ("from", "to"))
    for row, begin, end, cell in zip(table.rows, *columns, table.column("to"), strict=True):
        if begin is None or end is None:
            yield None
            continue
        if _HOUR <= end <= begin - _HOUR < _NOON and "a" not in str(cell).lower():
            night, afternoon = (f"{datetime.min + reading:%H:%M}" for reading in (end, end + _NOON))
            cause = f"a shift that ends at {night} would last {(end + DAY - begin) / _HOUR:g} hours"
            table.blame("to", row, cause, f"Write {afternoon}, or if it ends at night, {night} am.")
        yield begin, end + DAY if end <= begin else end


def _spans(table: Table, book: Workbook) -> Iterator[Dated | None]:
    if "date" in table.columns:
        days = table.read("date", book.dates, required=True)
        for day, span in zip(days, _times_of_day(table), strict=True):
            yield (day + span[0], day + span[1]) if day and span else None
        return
    begins = table.read("from", book.dates, required=True)
    ends = table.read("to", lambda cell: book.dates(cell, at_its_end=True))
    for row, begin, end, cell in zip(table.rows, begins, ends, table.column("to"), strict=True):
        if begin and cell == "" and begin.time() != time():
            table.blame("to", row, "the span has no end", "Say until when, if only roughly.")
        elif begin and end and end <= begin:
            table.blame("to", row, "the span ends before it begins", "Check both dates.")
        yield (begin, end or begin + DAY) if begin else None


def breaks_of(
    book: Workbook, names: list[str], hours: dict[str, Hours], jobs: list[Order]
) -> Breaks:
    """Give each machine's breaks in seconds from the start, and the stretch that repeats."""
    load: dict[str, int] = defaultdict(int)
    for step in (step for job in jobs if hours for step in job.steps):
        for machine, length in step.options:
            load[machine] += int(length // len(step.options))
    weeks = {name: _week(own.shifts, book) for name, own in hours.items() if own.shifts}
    weekly = {name: int(sum(b - a for a, b in week)) for name, week in weeks.items()}
    busy = max((load[name] // seconds for name, seconds in weekly.items()), default=0)
    last = max(int(book.seconds(job.release or 0)) for job in jobs) if hours else 0
    ahead = min(max(last, 0) // WEEK + 2 * busy + _SPARE_WEEKS, _MOST_WEEKS)

    found: Breaks = {}
    for machine in names:
        own = hours.get(machine, Hours())
        dated, extra, holidays = (
            in_seconds(book, spans) for spans in (own.hours, own.overtime, own.holidays)
        )
        closed = closed_spans(book, own)
        period, pattern = WEEK, weeks.get(machine)
        if pattern:
            extra += dated
        elif dated:
            pattern, period = _repeating(dated, machine, book)
        if not pattern:
            found[machine] = closed, None
            continue
        to_cover = (int(end) // period + 2 for _, end in closed + holidays + extra)
        count = max([-(-ahead * WEEK // period), *to_cover])
        work = [(a + n * period, b + n * period) for n in range(count) for a, b in pattern] + extra
        until = count * period
        found[machine] = closed + gaps(work, until), (until - period, until)
    return found


def closed_spans(book: Workbook, own: Hours) -> list[Span]:
    """Give the spans that are closed by name, and those closed for all that no overtime opens."""
    holidays, extra = in_seconds(book, own.holidays), in_seconds(book, own.overtime)
    return in_seconds(book, own.closed) + _without(holidays, extra)


def in_seconds(book: Workbook, spans: list[Dated]) -> list[Span]:
    return [(max(book.seconds(a), 0), max(book.seconds(b), 0)) for a, b in spans]


def _without(spans: list[Span], others: list[Span]) -> list[Span]:
    if not (spans and others):
        return spans
    until = int(max(end for _, end in spans + others))
    return [(a, b) for a, b in gaps(gaps(spans, until) + others, until) if a < b]


def _week(shifts: Shifts, book: Workbook) -> list[Span]:
    """Give the working time in the seven days from the start."""
    assert book.start
    midnight = datetime.combine(book.start.date(), time())
    monday = book.seconds(midnight - timedelta(book.start.weekday()))
    spans = ((a + monday + n * WEEK, b + monday + n * WEEK) for a, b in shifts for n in (-1, 0, 1))
    return list(Calendar((min(max(a, 0), WEEK), min(max(b, 0), WEEK)) for a, b in spans).breaks)


def _repeating(spans: list[Span], machine: str, book: Workbook) -> tuple[list[Span], int]:
    """Repeat dated hours after whole weeks, since a plan may run past their last date."""
    if not (pattern := list(Calendar(spans).breaks)):
        cause = f"{machine} has no working hours after the plan's start"
        remedy = "Give it later ones, or set an earlier Start in a sheet Settings."
        book.problems.add(book.tables["hours"][0].sheet, "", cause, remedy)
        book.problems.raise_any()
    weeks = -(-int(pattern[-1][1]) // WEEK)
    book.draft.notes.append(
        f"beyond their last date, the working hours are taken to repeat every {weeks * 7} days"
    )
    return pattern, weeks * WEEK


def gaps(work: list[Span], until: int) -> list[Span]:
    edges = [0, *(edge for span in Calendar(work).breaks for edge in span), until]
    return list(zip(edges[::2], edges[1::2], strict=True))
