"""Reads the sheet Progress, which says which steps have begun or finished, and how far they are."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from jspga.formats.source.dates import is_time_of_day, time_of_day
from jspga.formats.tables import statuses
from jspga.formats.tables.table import Table, step_number
from jspga.model import times
from jspga.model.errors import InputError, listed, quoted
from jspga.model.shop import OtherWork
from jspga.model.times import Time
from jspga.planner.workbook import lots, terms
from jspga.planner.workbook.machines import Machines, members_of, unknown
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.pins import places_of
from jspga.planner.workbook.progress import Progress, Work
from jspga.planner.workbook.routings import Key, Route
from jspga.planner.workbook.units import Lengths
from jspga.planner.workbook.workbook import Workbook

_STATED = ("machine", "started", "stopped", "finished", "done", "scrap", "remaining", "people")


def is_in_use(book: Workbook) -> bool:
    """Say whether there is a sheet Progress with more than a remark, which the template has."""
    return any(table.rows or not table.above for table in book.tables["progress"])


def read(
    book: Workbook, machines: Machines, jobs: list[Order], routes: dict[Key, Route]
) -> tuple[Work, list[OtherWork]]:
    """Give each step's rows, merged, and the work on orders that are no longer planned."""
    by_name, work, others, gone = {job.name: job for job in jobs}, Work(), [], []
    stated = defaultdict[tuple[str, Time | None], list[Progress]](list)
    tables = [table for table in book.tables["progress"] if table.rows]
    by_letters = {_letters(job.name) for job in jobs} if tables else set()
    for table in tables:
        for order, step, row in _rows(table, book, machines):
            with book.problems.catching(table.sheet, row.where):
                if job := by_name.get(order):
                    if job.is_routed:
                        stated[order, job.steps[places_of(job, step)[0]].number].append(row)
                    continue
                is_deleted = row.finished is not None and _letters(order) not in by_letters
                if order not in book.closed_orders and not is_deleted and order not in gone:
                    error = unknown("order", order, by_name, "Orders")
                    if row.stopped is None or _letters(order) in by_letters:
                        remedy = f"{error.remedy} If it is gone, say when this finished."
                        raise InputError(error.cause, remedy)
                gone.append(order)
                ends = (at for at in (row.finished, row.stopped, row.started) if at is not None)
                if row.machine and (end := next(ends, None)) is not None:
                    product = book.closed_orders.get(order)
                    others.append(
                        OtherWork(row.machine, end, family_of(routes, order, product, step))
                    )
    for (order, step), rows in stated.items():
        if merged := _merged(book, by_name[order], step, rows):
            work[order, step] = merged
    if deleted := [name for name in dict.fromkeys(gone) if name not in book.closed_orders]:
        names = listed(deleted, 8)
        book.draft.notes.append(f"progress is reported for orders that are gone: {names}")
    return work, others


def _rows(
    table: Table, book: Workbook, machines: Machines
) -> Iterator[tuple[str, Time | None, Progress]]:
    """Yield each row that says something, with its order and its step."""
    columns: tuple[list[Any], ...] = (
        table.names("job", required=True),
        table.read("step", step_number),
        machines.read(table),
        *(_moments(table, role, book) for role in ("started", "stopped", "finished")),
        *map(table.amounts, ("done", "scrap")),
        Lengths(book, table, "remaining").read(),
        table.read("people", str),
    )
    for line, status, *cells in zip(table.rows, table.column("status"), *columns, strict=True):
        order, step, groups, *stated = cells
        named = members_of(groups)
        row = Progress(table, line.where, named[0] if len(named) == 1 else None, *stated)
        row = row if row.finished is None else row._replace(stopped=None)
        meaning = statuses.status_of("status", status)
        moments = {row.started, row.stopped, row.finished, row.remaining}
        if meaning not in (None, statuses.OPEN) and row.is_running:
            remedy = "Say when it finished, or clear the status."
            table.blame("status", line, f"the step is {quoted(status)}, with no end", remedy)
        elif order and (row.done or row.scrap or moments != {None}):
            yield order, step, row


def _moments(table: Table, role: str, book: Workbook) -> list[Time | None]:
    """Read a column of moments as seconds. A time of day takes its day from a column Date."""
    cells = table.column(role)
    if book.start and any(map(is_time_of_day, cells)):

        def on_its_day(cell: Any, day: datetime | None) -> datetime:
            if is_time_of_day(cell) and not day:
                raise InputError(f"{cell} is a time with no day", "Write it like 2027-03-01 14:30.")
            return day + time_of_day(cell) if day and is_time_of_day(cell) else book.dates(cell)

        found: list[Any] = table.read(role, on_its_day, table.read("date", book.dates))
    else:
        found = terms.moments(table, role, book)
    rows = zip(table.rows, found, strict=True)
    dates = [(row, moment) for row, moment in rows if isinstance(moment, datetime)]
    if dates[1:] and all(moment.time() == time() for _, moment in dates):
        cause = f"{quoted(table.heading(role))} has days with no time of day"
        table.blame(role, dates[0][0], cause, "Add the times, if only roughly.")
    return [None if moment is None else book.seconds(moment) for moment in found]


def _merged(book: Workbook, job: Order, step: Time | None, rows: list[Progress]) -> list[Progress]:
    """Merge the rows of one step. Those that have stopped come first, in the order of time."""
    places = places_of(job, step)
    has_lots = lots.count_of(job.steps[places[0]]) > 1
    stopped = sorted((row for row in rows if row.stopped is not None), key=lambda r: r.stopped or 0)
    others: list[Progress] = []
    for row in (row for row in rows if row.stopped is None):
        with book.problems.catching(row.table.sheet if row.table else job.table.sheet, row.where):
            if (at := _stretch_of(row, stopped)) is not None:
                stopped[at] = _joined(stopped[at], row)
            elif places[1:] and not has_lots:
                _add_to_loads(others, row, len(places))
            else:
                _add(others, row, has_lots)
    others = [row._replace(is_partial=bool(others[1:])) for row in others]
    if has_lots or not stopped:
        return [*stopped, *others]
    found = [*stopped, *others]
    if places[1:]:  # where a pause may lie between two loads
        found.sort(key=lambda row: row.stopped or row.finished or float("inf"))
    for at, row in enumerate(found[1:], start=1):
        with book.problems.catching(row.table.sheet if row.table else job.table.sheet, row.where):
            _require_a_later_stretch(found[at - 1], row)
        found[at] = row if row.scrap is not None else row._replace(scrap=found[at - 1].scrap)
    return found


def _stretch_of(row: Progress, stopped: list[Progress]) -> int | None:
    """Find the stopped stretch of which a row tells only the start, or only the count."""
    for at, other in enumerate(stopped if row.finished is None else ()):
        is_alike = None in (row.machine, other.machine) or row.machine == other.machine
        if row.started is None:
            is_its_own = other is stopped[-1] and other.done in (None, row.done)
        else:
            is_its_own = other.started in (None, row.started) and row.started < (other.stopped or 0)
        if is_alike and is_its_own:
            return at
    return None


def _require_a_later_stretch(earlier: Progress, row: Progress) -> None:
    if earlier.stopped is None:
        return
    if any(at < earlier.stopped for at in (row.started, row.finished) if at is not None):
        cause = f"the step goes on before it has stopped in {earlier.where}"
        raise InputError(cause, "Check the times of both rows.")
    if row.done is not None and row.done < (earlier.done or 0):
        cause = f"the step has {times.text(row.done)} pieces done, and had more in {earlier.where}"
        raise InputError(cause, "Give the step's total so far in each row.")


def _add(rows: list[Progress], row: Progress, has_lots: bool) -> None:
    """Merge a row with the others of its step. Of a split step, each lot has rows of its own."""
    for at, other in reversed(list(enumerate(rows))):
        pairs = (other.machine, row.machine), (other.started, row.started)
        is_the_next = other.finished is not None and other.done is not None
        is_alike = all(None in pair or pair[0] == pair[1] for pair in pairs)
        if not has_lots or (is_alike and not is_the_next):
            if has_lots and not row.machine and rows[1:]:
                raise InputError("it is not clear which lot this is", "Name its machine.")
            rows[at] = _joined(other, row)
            return
    rows.append(row)


def _add_to_loads(rows: list[Progress], row: Progress, loads: int) -> None:
    """Keep a step's rows in the order of time. One that starts after another's end is a load."""
    before = [other for other in rows if _follows(row, other)]
    after = [other for other in rows if _follows(other, row)]
    same = [other for other in rows if other not in before + after]
    if not same and len(rows) == loads:
        cause = f"the step takes {loads} loads, and has more rows than that"
        raise InputError(cause, "Give each load one row.")
    if not same:
        rows.insert(len(before), row)
        return
    other = next((other for other in same if other.started == row.started), same[-1])
    remedy = "If they are two loads, let the later start once the earlier has finished. "
    rows[rows.index(other)] = _joined(other, row, f"{remedy}If not, mend one row.")


def _follows(later: Progress, earlier: Progress) -> bool:
    if later.started is None or earlier.finished is None or later.started == earlier.started:
        return False
    return later.started >= earlier.finished


def _joined(
    earlier: Progress, other: Progress, remedy: str = "Mend or remove one row."
) -> Progress:
    """Merge two rows for one step. Once the step is finished, earlier counts are void."""
    where = earlier.place
    if (earlier.finished is None) != (other.finished is None):
        has_scrap = any(each.scrap is not None for each in (earlier, other) if not each.is_running)
        void: dict[str, Any] = dict.fromkeys(["done", "remaining", *["scrap"] * has_scrap])
        earlier, other = (
            each._replace(**void) if each.finished is None else each for each in (earlier, other)
        )
    for key in _STATED:
        value = getattr(other, key)
        if value is not None and getattr(earlier, key) not in (None, value):
            assert other.table
            raise InputError(f"{where} says otherwise under {other.table.heading(key)}", remedy)
        earlier = earlier if value is None else earlier._replace(**{key: value})
    return earlier


def family_of(
    routes: dict[Key, Route], order: str, product: str | None, step: Time | None
) -> str | None:
    """Find the family of a step whose order is no longer planned, if the routings still tell."""
    keys = Key("job", order), Key("product", product or order)
    for route in filter(None, map(routes.get, keys)):
        for (number, _), own in route.steps.items():
            if number == step and "family" in route.table.columns:
                return str(own.stated.get("family", ""))
    return None


def _letters(name: str) -> str:
    """Reduce a name to what a slip of the hand leaves as it is."""
    return re.sub(r"[\W_]", "", name.casefold()).translate(str.maketrans("oil", "011"))
