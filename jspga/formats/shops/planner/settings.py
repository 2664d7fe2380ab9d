"""The sheet Settings: a name and a value in each row, or names above values."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from jspga.formats.shops.common.headers import folded, unit_of
from jspga.formats.shops.planner.book import Book
from jspga.formats.source.cells import Row, Sheet, readable
from jspga.model import clock, description
from jspga.model.errors import InputError, quoted, suggestion

_NAMES = {
    "start": "start startdate starttime planstart begin beginn inicio debut inizio 开始",
    "unit": "unit units timeunit einheit unidad unite unita unidade 单位",
    "objective": "objective goal minimise minimize ziel objetivo objectif obiettivo 目标",
}
_HEADERS = ("setting", "settings", "name", "key", "parameter", "option")


class Settings:
    def __init__(self, book: Book) -> None:
        self.start: datetime | None = None
        self.unit = "minutes"
        self.objective: str | None = None
        self._book, self._stated = book, set[str]()
        for sheet in book.sheets["settings"]:
            book.draft.used.append(sheet.place)
            for name, row, column in _entries(sheet):
                try:
                    self._take(name, readable(row.cell(column)), sheet)
                except InputError as error:
                    book.blame(error, sheet, row, column)
        self.seconds = clock.UNITS[self.unit]

    def _take(self, name: str, value: Any, sheet: Sheet) -> None:
        if value == "" or name.casefold() in _HEADERS:
            return
        if not (key := _key(name)):
            if meant := suggestion(name, map(str.title, _NAMES)):
                raise InputError(f"{quoted(name)} is not a setting", meant.strip())
            self._book.draft.notes.append(f"ignored the setting {quoted(name)} of {sheet.place}")
        elif key in self._stated:
            raise InputError(f"the {key} is set twice", "Remove one.")
        elif key == "start":
            self.start = self._book.dates(value)
        elif key == "unit":
            by_size = {size: unit for unit, size in clock.UNITS.items()}
            text = re.sub(r"^(d|day)$", "days", str(value).lower())
            self.unit = clock.unit_of(by_size.get(unit_of(text) or 0, value)) or self.unit
        else:
            self.objective = description.objective_of(
                re.sub(r"^(total |weighted )+", "", str(value).lower())
            )
        self._stated.add(key)


def _key(name: Any) -> str:
    word = re.sub(r"\W", "", folded(str(name)))
    return next((key for key, names in _NAMES.items() if word in names.split()), "")


def _entries(sheet: Sheet) -> Iterator[tuple[str, Row, int]]:
    """Each name, and where its value stands."""
    first, *rest = sheet.rows
    if len(rest) == 1 and all(map(_key, first.cells)):
        yield from ((str(name), rest[0], column) for column, name in enumerate(first.cells))
        return
    for row in sheet.rows:
        column = next(index for index, cell in enumerate(row.cells) if cell != "")
        yield str(row.cells[column]), row, column + 1
