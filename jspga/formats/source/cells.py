"""Defines rows of cells, from any source, and reads the names in them."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from jspga.model import times
from jspga.model.errors import InputError, quoted
from jspga.model.names import name_of

BLANK = ("", "-", "–", "—")

_ESCAPED = re.compile(r"_x00[01][0-9A-Fa-f]_")  # as Excel stores a line break
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_LOOKS_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'’ ]*([eE][-+]?\d+)?")


class Unreadable(NamedTuple):
    """Stands for a cell with no value to trust, such as #N/A, which matters only if it is used."""

    cause: str
    remedy: str

    def __str__(self) -> str:
        return "(no value)"


class Merged(str):
    """Marks a cell that is merged with the one above it."""


MERGED = Merged("〃")
_DITTO = {*'"〃”“„″', "''", '""', ",,", '-"-', '- " -', "-„-"}
_DITTO |= {"ditto", "dito", "do.", "idem", "同上"}


class Row(NamedTuple):
    where: str  # "line 7", "row 7" …
    cells: Sequence[Any]  # tidy; an empty one is ""

    def cell(self, index: int) -> Any:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True, eq=False)
class Sheet:
    """Holds the rows of a sheet that are not empty."""

    rows: list[Row]
    name: str = ""
    point_is_decimal: bool = True  # False where 1.250 could well mean 1250
    hidden: bool = False
    hidden_rows: int = 0
    struck: list[Row] = field(default_factory=list)  # struck through, and so not in `rows`
    epoch: datetime.datetime | None = None  # a workbook's day 0
    file: str = ""  # its name, unless that is the file being read

    @property
    def place(self) -> str:
        of = f" of {self.file}" if self.file else ""
        return f"sheet {quoted(self.name)}{of}" if self.name else ""

    def place_of(self, where: str) -> str:
        """Put the sheet's name, if it has one, before a place within it."""
        return ", ".join(filter(None, [self.place, where]))


def tidy(cell: Any) -> Any:
    """Strip a cell of stray, no-break and invisible spaces. A missing value becomes empty text."""
    if isinstance(cell, str) and cell is not MERGED:
        cell = _ESCAPED.sub(" ", cell) if "_x00" in cell else cell
        return " ".join((cell if cell.isascii() else cell.translate(_INVISIBLE)).split())
    if type(cell).__hash__ is None or type(cell) is tuple:  # in a DataFrame
        return f"[{', '.join(map(str, cell))}]"
    return "" if cell is None or (isinstance(cell, float) and math.isnan(cell)) else cell


def tidy_rows(rows: Iterable[tuple[str, Sequence[Any]]]) -> list[Row]:
    kept, tidy_text = [], cache(tidy)  # Most texts of a long table come again and again.
    for where, raw in rows:
        cells = [tidy_text(own) if type(own) is str else tidy(own) for own in raw]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept.append(Row(where, cells))
    return kept


def is_numeric(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_LOOKS_NUMERIC.fullmatch(cell))
    return isinstance(cell, int | float | Decimal) and not isinstance(cell, bool)


def text_of(cell: Any) -> str:
    """Give a cell as it would be typed, so that a spreadsheet's 3.0 is "3"."""
    return str(cell).removesuffix(".0")


def is_ditto(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) < 6 and cell.lower() in _DITTO


def failed(error: object) -> Unreadable:
    return Unreadable(f"a cell holds the error {error}", "Mend its formula, or type the value.")


def readable(cell: Any) -> Any:
    if isinstance(cell, Unreadable):
        raise InputError(*cell)
    return cell


def label(cell: Any, what: str, prefix: str = "") -> str:
    """Read a cell as a name. A spreadsheet's 3.0 is 3, and a bare number gets the prefix."""
    if readable(cell) == "" or is_ditto(cell):
        raise InputError(f"the {what} is missing", "Fill it in, or remove the row.")
    if prefix and isinstance(cell, str) and cell.isdecimal() and len(cell) < 19:
        cell = int(cell)
    elif isinstance(cell, float | Decimal):
        number = times.exact(cell)
        cell = number if isinstance(number, int) else times.text(number)
    elif isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        cause = f"the {what} is the date or time {cell}, as a spreadsheet makes of 1/2 or 1-2"
        raise InputError(cause, "Format the cell as text, and type it again.")
    return name_of(cell, prefix)
