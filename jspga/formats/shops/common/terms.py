"""A table's columns for each job's release date, due date and weight."""

from jspga.formats.shops.common.columns import Table
from jspga.formats.shops.common.draft import Draft
from jspga.formats.shops.common.job_rows import BLANK
from jspga.formats.shops.common.steps import Entry
from jspga.formats.source.cells import is_ditto, is_numeric
from jspga.formats.source.numbers import Durations, Numbers, seconds_of
from jspga.model import times
from jspga.model.errors import InputError, located, quoted
from jspga.model.times import Time

_WORDS = {"release": "release date", "due": "due date", "weight": "weight"}


def read(table: Table, by_job: dict[str, list[Entry]], draft: Draft) -> None:
    """A column that cannot be read is left with a note, unless the plan depends on it."""
    for role in _WORDS:
        asked = role in table.hints.column
        if role == "weight" and "due" not in table.columns and not asked:
            continue
        needed = asked or (role != "release" and table.hints.objective == "tardiness")
        try:
            if not table.claim(role):
                continue
            stated = [cell for cell in table.column(role) if cell not in BLANK]
            needed |= role == "release" and any(map(is_numeric, stated))
            found = _by_job(table, role, by_job)
        except InputError as error:
            if needed:
                remedy = f"{error.remedy} To leave the column out, say --column {role}=."
                raise InputError(error.cause, remedy, error.where) from None
            table.columns.pop(role, None)
            draft.notes.append(f"{error.where}: {error.cause}, so no {_WORDS[role]} was read")
            continue
        for job, value in found.items():
            draft.terms.setdefault(job, {})[role] = value


def _by_job(table: Table, role: str, by_job: dict[str, list[Entry]]) -> dict[str, Time]:
    """A job may state it once, or in each of its rows."""
    cells = [cell for cell in table.column(role) if cell not in BLANK]
    marks = table.hints.decimal, table.sheet.point_is_decimal
    numbers, unit = Numbers(cells, *marks), Durations(table.column("duration"), *marks).unit
    rows = {id(row): place for place, row in enumerate(table.rows)}
    column, found = table.column(role), dict[str, Time]()
    for place, cell in enumerate(column):
        column[place] = column[place - 1] if place and is_ditto(cell) else cell
    for job, entries in by_job.items():
        for entry in entries:
            if (cell := column[rows[id(entry.row)]]) in BLANK:
                continue
            with located(entry.row.where):
                seconds = seconds_of(cell) if unit and role != "weight" else None
                value = numbers(cell) if seconds is None or not unit else seconds / unit
                if found.setdefault(job, value := times.amount(value, _WORDS[role])) != value:
                    both = f"{times.text(found[job])} and {times.text(value)}"
                    cause = f"job {job} has two values under {quoted(table.heading(role))}: {both}"
                    raise InputError(cause, "Give each job one.")
    return found
