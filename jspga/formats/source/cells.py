"""Rows of cells, from any source, and the names and numbers in them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from jspga.model import times
from jspga.model.errors import InputError, quoted
from jspga.model.names import name_of
from jspga.model.times import Time

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_LOOKS_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'’ ]*([eE][-+]?\d+)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)([1-9]\d{{0,2}}([{group}'’ ]\d{{3}})+|\d*)([{mark}]\d*)?"
        r"([eE][-+]?\d{1,3})?"
    )
    for mark, group in (".,", ",.")
}


class Row(NamedTuple):
    where: str  # "line 7", "row 7" …
    cells: Sequence[Any]  # tidy; an empty one is ""

    def cell(self, index: int) -> Any:
        return self.cells[index] if index < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty."""

    rows: list[Row]
    name: str = ""
    point_is_decimal: bool = True  # False where 1.250 could well mean 1250


def tidy(cell: Any) -> Any:
    """Without stray, no-break and invisible spaces. Nothing at all becomes ""."""
    if isinstance(cell, str):
        return " ".join((cell if cell.isascii() else cell.translate(_INVISIBLE)).split())
    return "" if cell is None or (isinstance(cell, float) and math.isnan(cell)) else cell


def tidy_rows(rows: Iterable[tuple[str, Sequence[Any]]]) -> list[Row]:
    kept = []
    for where, raw in rows:
        cells = [tidy(cell) for cell in raw]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept.append(Row(where, cells))
    return kept


def is_numeric(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(_LOOKS_NUMERIC.fullmatch(cell))
    return isinstance(cell, int | float | Decimal)


def label(cell: Any, what: str, prefix: str = "") -> str:
    """A cell as a name. A spreadsheet's 3.0 is 3, and a bare number gets the prefix."""
    if cell == "":
        raise InputError(f"the {what} is missing", "Fill it in, or remove the row.")
    if prefix and isinstance(cell, str) and cell.isdecimal() and len(cell) < 19:
        cell = int(cell)
    elif isinstance(cell, float | Decimal):
        number = times.exact(cell)
        cell = number if isinstance(number, int) else times.text(number)
    return name_of(cell, prefix)


class Numbers:
    """Reads the numbers of one column or file, which between them settle the decimal mark."""

    def __init__(
        self, cells: Iterable[Any], decimal: str | None = None, point_is_decimal: bool = True
    ) -> None:
        self._point_is_decimal = point_is_decimal
        self._mark = DECIMAL_MARKS.get(decimal or "")
        if self._mark is None:
            texts = {_ascii(cell) for cell in cells if isinstance(cell, str) and not cell.isdigit()}
            shown = {marks[0] for marks in map(_possible_marks, texts) if len(marks) == 1}
            self._mark = shown.pop() if len(shown) == 1 else None

    def __call__(self, cell: Any) -> Time:
        if not isinstance(cell, str):
            if not is_numeric(cell):
                remedy = "Write times as plain numbers in one unit, such as 90 or 1.5."
                raise InputError(f"{quoted(str(cell))} is not a number", remedy)
            return times.exact(cell)
        if cell.isdecimal() and len(cell) < 20:
            return int(cell)
        text = _ascii(cell)
        marks = _possible_marks(text)
        if not marks or len(text) > 100:
            remedy = "Write times as plain numbers in one unit, such as 90 or 1.5."
            raise InputError(f"{quoted(cell)} is not a number", remedy)
        if self._mark and self._mark not in marks:
            remedy = "Mend it, or say which mark is right with --decimal point or --decimal comma."
            raise InputError(f"{quoted(cell)} does not fit the decimal mark {self._mark!r}", remedy)
        unsure = not self._mark and not (self._point_is_decimal and "." in text)
        if unsure and _EITHER_WAY.fullmatch(text):
            raise InputError(
                f"the mark in {quoted(cell)} could set off decimals or thousands",
                "Say which mark is the decimal one: --decimal point or --decimal comma.",
            )
        mark = self._mark or marks[0]
        return times.exact(Decimal(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(mark, ".")))

    def duration(self, cell: Any) -> Time:
        return times.duration(cell if cell == "" else self(cell))


def _ascii(text: str) -> str:
    """Full-width digits and the typographic minus, as plain ones."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).replace("−", "-")


def _possible_marks(text: str) -> list[str]:
    return [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]
