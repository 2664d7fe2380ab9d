"""Reads the sheet Settings, which has a name and a value in each row, or names above values.

Besides its own four settings it may hold the answers that flags would give, such as a row
with Column and due=Promised. A flag that is given overrules its row.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import takewhile
from typing import Any

from jspga.formats.source.cells import Row, Sheet, readable
from jspga.formats.tables.headers import folded, unit_of
from jspga.formats.tables.hints import Hints, as_list, columns_in
from jspga.formats.tables.problems import Problems
from jspga.model import clock
from jspga.model.errors import InputError, quoted, suggestion
from jspga.model.terms import TERMS, objective_name

_NAMES = {
    "start": "start startdate starttime planstart begin beginn inicio debut inizio 开始",
    "unit": "unit units timeunit einheit unidad unite unita unidade 单位",
    "objective": "objective goal minimise minimize ziel objetivo objectif obiettivo 目标",
    "office calendar": "officecalendar",
}
_ANSWERS = ("column", "ignore", "sheet", "dates", "decimal", "choice", "cannot", "zero", "form")
_HEADERS = ("setting", "settings", "name", "key", "parameter", "option")
_TERMS = {term.replace("_", ""): term for term in TERMS} | {"changeovertime": "setup_time"}
UNIT_NAMES: dict[Any, str] = {size: name for name, size in clock.UNITS.items()}


class Settings:
    def __init__(self, sheets: list[Sheet], hints: Hints, problems: Problems) -> None:
        self.start: tuple[Sheet, str, Any] | None = None  # its sheet, its place and its cell
        self.unit: str | None = None
        self.objective: str | None = None
        self.office_calendar: tuple[Sheet, str, Any] | None = None  # as for the start
        self.hints = hints
        self.others: list[tuple[Sheet, Row, str]] = []  # the rows that are no setting, with names
        for sheet in sheets:
            for name, row, column in _entries(sheet):
                where = f"{row.where}, cell {chr(65 + column % 26)}{row.where.split()[-1]}"
                with problems.catching(sheet, where := where if sheet.epoch else row.where):
                    value, rest = readable(row.cell(column)), map(str, row.cells[column + 1 :])
                    if value != "" and name.casefold() not in _HEADERS:
                        if _key(name) == "objective":  # of which a comma in CSV makes several cells
                            value = ",".join([str(value), *takewhile(_is_a_term, rest)])
                        self._take(name, value, sheet, row, where)

    def _take(self, name: str, value: Any, sheet: Sheet, row: Row, where: str) -> None:
        key, word = _key(name), name.lower().removeprefix("--")
        if word in _ANSWERS:
            unquoted = re.sub(r'(^|=)"(.*)"$', r"\1\2", str(value))
            self.hints = _with_answer(self.hints, word, unquoted)
        elif not key:
            if meant := suggestion(name, map(str.title, _NAMES)):
                raise InputError(f"{quoted(name)} is not a setting", meant.strip())
            self.others.append((sheet, row, name))
        elif getattr(self, key.replace(" ", "_")):
            raise InputError(f"the {key} is set twice", "Remove one.")
        elif key == "start":
            self.start = sheet, where, value
        elif key == "office calendar":
            self.office_calendar = sheet, where, value
        elif key == "unit":
            self.unit = clock.unit_of(UNIT_NAMES.get(unit_of(str(value), is_time=True), value))
        else:
            self.objective = objective_name(_in_terms(str(value)))


def _in_terms(text: str) -> str:
    """Spell an objective such as "Flow time" or "10 x tardiness + setup time" as the flag does."""
    terms = []
    for part in re.split(r"[+;]|,(?!\d+(?![\d.]| ?[x×*a-z]))", text.lower()):
        part = re.sub(r"^([\d.]+) ?[x×*]? ?(.+)", r"\2=\1", part.strip())
        words, sign, factor = re.sub(r"^(total |weighted |number of )+", "", part).partition("=")
        joined = re.sub(r"[\W_]", "", words).replace("maximum", "max").replace("orders", "jobs")
        term = _TERMS.get(joined.replace("late", "tardy") if "jobs" in joined else joined, words)
        terms.append(term + sign + factor.replace(",", "."))
    return ",".join(terms)


def _is_a_term(cell: str) -> bool:
    return _in_terms(cell).partition("=")[0] in TERMS


def _with_answer(hints: Hints, key: str, value: str) -> Hints:
    given: Any = getattr(hints, key)
    if key == "column":
        ((role, header),) = columns_in([value]).items()
        given = given if role.partition(":")[0] in hints.headers else {**given, role: header}
    elif key in ("ignore", "sheet"):
        given = [value, *as_list(given)]
    changes: dict[str, Any] = {key: given or value.lower()}
    return replace(hints, **changes)


def _key(name: Any) -> str:
    word = re.sub(r"\W", "", folded(str(name)))
    return next((key for key, names in _NAMES.items() if word in names.split()), "")


def _entries(sheet: Sheet) -> Iterator[tuple[str, Row, int]]:
    """Yield each name, with the row and the column of its value."""
    first, *rest = sheet.rows
    if len(rest) == 1 and all(map(_key, first.cells)):
        yield from ((str(name), rest[0], column) for column, name in enumerate(first.cells))
        return
    for row in sheet.rows:
        column = next(index for index, cell in enumerate(row.cells) if cell != "")
        name, beside = row.cells[column], row.cell(column + 1)
        if _key(beside) and not (_key(name) or str(name).lower().removeprefix("--") in _ANSWERS):
            yield str(beside), row, column  # The two columns are swapped.
        elif str(beside).casefold() not in _HEADERS or str(name).casefold() != "value":
            yield str(name), row, column + 1
