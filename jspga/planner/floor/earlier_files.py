"""Reads NAME.floor.xlsx, in which earlier releases kept the floor's entries, as entries of the log.

Each entry's id is made from what it tells, so that the same row is never taken over twice.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from jspga.formats.source import files
from jspga.formats.source.cells import BLANK, Sheet, label, text_of
from jspga.formats.source.dates import Dates
from jspga.formats.source.numbers import Numbers, seconds_of
from jspga.formats.source.workbooks import reading as workbooks
from jspga.formats.tables.headers import with_its_unit
from jspga.formats.tables.table import step_number
from jspga.model import times
from jspga.model.errors import InputError, listed, located, quoted
from jspga.planner.floor import entries
from jspga.planner.floor.entries import Entry, moment_text

_SHEETS = ("Progress", "Pins", "Closed", "Overtime", "Orders")

Cells = dict[str, Any]  # a row's filled cells, by their headers in small letters


def entries_in(path: Path) -> list[Entry]:
    found, seen = [], Counter[str]()
    with located(path.name):
        for sheet in workbooks.read(files.read_bytes(path), "xlsx", (), list)[0]:
            if sheet.name not in _SHEETS:
                remedy = f"It may have {listed(_SHEETS)}. Move that one to the workbook."
                raise InputError(f"it has a sheet {quoted(sheet.name)}", remedy)
            for entry in _of_a_sheet(sheet):
                seen[fact := files.digest(repr(tuple(entry[:10])))[:24]] += 1
                found.append(entry._replace(by=path.name, id=f"floor.xlsx {fact} {seen[fact]}"))
    return found


def _of_a_sheet(sheet: Sheet) -> Iterator[Entry]:
    dates = Dates((cell for row in sheet.rows for cell in row.cells), None, sheet.epoch)
    for row in sheet.rows[1:]:
        pairs = zip(sheet.rows[0].cells, row.cells, strict=False)
        cells = {text_of(name).casefold(): cell for name, cell in pairs if cell not in BLANK}
        with located(sheet.place_of(row.where)):
            yield from list(_of_a_row(sheet.name, cells, dates))


def _of_a_row(sheet: str, cells: Cells, dates: Dates) -> Iterator[Entry]:
    def moment(key: str, at_its_end: bool = False) -> str:
        return moment_text(dates(cells[key], at_its_end)) if key in cells else ""

    machine = label(cells["machine"], "machine") if "machine" in cells else ""
    if sheet in ("Closed", "Overtime"):
        kind = entries.DOWN if sheet == "Closed" else entries.OVERTIME
        until = moment("to" if "to" in cells else "from", at_its_end=True)
        span = Entry(kind, moment_text(dates(cells.get("from", ""))), machine=machine, until=until)
        yield span.with_more(is_planned=True)
        return
    order = label(cells.get("order", ""), "order")
    if sheet == "Orders":
        terms = {key: _as_text(cell) for key, cell in cells.items() if key != "order"}
        yield Entry(entries.ORDER, "", order).with_more(**terms)
        return
    step = times.text(step_number(cells["step"])) if "step" in cells else ""
    of_it = Entry(entries.PIN, "", order, step, machine)
    if sheet == "Pins":
        yield of_it.with_more(start=moment("start"))
        return
    of_it = of_it.with_more(people=str(cells["people"])) if "people" in cells else of_it
    good, scrap = (_amount(cells[key]) if key in cells else "" for key in ("pieces done", "scrap"))
    if "started" in cells:
        yield of_it._replace(kind=entries.START, at=moment("started"))
    if "finished" in cells:
        done = of_it._replace(kind=entries.DONE, at=moment("finished"), good=good, scrap=scrap)
        yield done.with_more(is_whole=True)
    elif good or scrap or "remaining" in cells:
        count = of_it._replace(kind=entries.COUNT, at=moment("started"), good=good, scrap=scrap)
        yield count.with_more(has_no_time=True, **_remaining(cells.get("remaining")))


def _amount(cell: Any) -> str:
    return times.text(times.amount(Numbers([cell])(cell), "amount"))


def _remaining(cell: Any) -> dict[str, Any]:
    """Give a length of time, with the seconds in its unit if the cell has its own."""
    if cell is None:
        return {}
    if (seconds := seconds_of(cell)) is not None:
        return {"remaining": times.text(times.exact(seconds)), "unit": 1}
    number, unit = with_its_unit(cell) or (cell, 0)
    return {"remaining": _amount(number), "unit": int(unit)}


def _as_text(cell: Any) -> str:
    """Write a cell as it would be typed. A date cell at midnight is a whole day."""
    if isinstance(cell, datetime):
        return str(cell.date()) if cell.time() == time() else moment_text(cell)
    return str(cell) if isinstance(cell, date) else text_of(cell)
