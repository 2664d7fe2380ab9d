"""A planner's sheets as lines of cells by role, and all the mistakes that are found in them."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple, TypeVar

from jspga.formats.shops.common.columns import Table, header_of
from jspga.formats.shops.common.draft import Source
from jspga.formats.shops.common.headers import is_a_rate, unit_of
from jspga.formats.shops.common.job_rows import BLANK
from jspga.formats.shops.common.side_rows import is_total
from jspga.formats.shops.planner.sheets import KINDS, TERMS, by_kind, resembled
from jspga.formats.source.cells import Row, Sheet, label, readable
from jspga.formats.source.dates import Dates
from jspga.formats.source.numbers import Numbers, seconds_of
from jspga.model import times
from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.model.times import Time

T = TypeVar("T")
Seconds = int | Fraction

_MOST_SHOWN = 100
_WORDS = {"job": "order", "piece": "time per piece"}


class Book:
    def __init__(self, source: Source) -> None:
        self.hints, self.draft = source.hints, source.draft()
        self._has_cells = source.content.kind.startswith(("xls", "ods"))
        self._mistakes: dict[InputError, tuple[int, int]] = {}  # with its sheet's and row's number
        self._order = [sheet.name for sheet in source.sheets]
        self.sheets = by_kind(source)
        if not self.sheets["routings"]:
            what = "file Routings.csv" if source.content.kind == "folder" else "sheet Routings"
            remedy = "Add one with Product, Step, Machine and Duration. See `jspga template`."
            raise InputError(f"it cannot be read without a {what}", remedy)
        self.draft.sheets += [sheet for found in self.sheets.values() for sheet in found]
        self.pages = {
            kind: [page for sheet in found if (page := self._page(sheet, kind))]
            for kind, found in self.sheets.items()
            if kind != "settings"
        }
        for sheet in source.sheets:
            unread = not any(sheet is used for used in self.draft.sheets)
            if unread and (kind := resembled(sheet, self.hints)):
                remedy = f"If it is, rename it {kind.title()}. If not, hide it."
                self.blame(InputError(f"it looks like a sheet of {kind}", remedy), sheet)
        headers = {
            str(c).casefold() for one in self.pages.values() for p in one for c in p.header.cells
        }
        for name in self.hints.column.values():
            if name and name.casefold() not in headers and not self._mistakes:
                raise InputError(f"no sheet has a column {quoted(name)}", "Check --column.")
        self.require_no_mistakes()  # with a column lacking, all else would only follow from that
        dated = [page for pages in self.pages.values() for page in pages]
        cells = [c for p in dated for r in ("release", "due", "from", "to") for c in p.column(r)]
        cells += [row.cell(1) for sheet in self.sheets["settings"] for row in sheet.rows]
        self.dates = Dates(cells, self.hints.dates)

    def lines(self, kind: str) -> Iterator["Line"]:
        for page in self.pages[kind]:
            cells = [cell for role in page.columns for cell in page.column(role)]
            numbers = Numbers(cells, self.hints.decimal, page.sheet.point_is_decimal)
            yield from (Line(self, page, row, numbers) for row in page.rows)

    def blame(
        self, error: InputError, sheet: Sheet, row: Row | None = None, column: int | None = None
    ) -> None:
        place = row.where if row else error.where
        number = int(found[0]) if (found := re.search(r"\d{1,9}", place)) else 0
        if column is not None:
            letters = _letters(column)
            place = f"cell {letters}{number}" if self._has_cells else f"{place}, column {letters}"
        placed = InputError(
            error.cause, error.remedy, ", ".join(filter(None, [sheet.place, place]))
        )
        self._mistakes[placed] = self._order.index(sheet.name), number

    def require_no_mistakes(self) -> None:
        found = list(
            {str(e): e for e in sorted(self._mistakes, key=self._mistakes.__getitem__)}.values()
        )
        if len(found) == 1:
            raise found[0]
        if found:
            more = [f"and {len(found) - _MOST_SHOWN:,} more."] * (len(found) > _MOST_SHOWN)
            lines = "\n  ".join(
                [f"{len(found):,} mistakes:", *map(str, found[:_MOST_SHOWN]), *more]
            )
            raise InputError(lines.removesuffix("."))

    def _page(self, sheet: Sheet, kind: str) -> Table | None:
        roles = KINDS[kind].roles + TERMS * (kind == "routings" and not self.sheets["orders"])
        header = header_of(sheet, roles, self.hints)
        at = sheet.rows.index(header)
        named = {str(cell).casefold() for cell in header.cells} | {""}
        own = {role: name for role, name in self.hints.column.items() if name.casefold() in named}
        rows = [row for row in sheet.rows[at + 1 :] if row.cells != header.cells]
        page = Table(sheet, header, sheet.rows[:at], rows, replace(self.hints, column=own))
        try:
            for role in sorted(roles, key=lambda role: role not in own):
                if role == "machine" and kind == "machines" and not page.offers(role):
                    _claim_the_name(page)
                if role == "duration" and "piece" in page.columns and not _is_plain(page, own):
                    continue
                if role not in page.columns:
                    page.claim(role, required=role in KINDS[kind].required and bool(rows))
            page.spell_out_dittos()
        except InputError as error:
            self.blame(error, sheet)
            return None
        self._account_for(page)
        return page

    def _account_for(self, page: Table) -> None:
        sheet, draft, used = page.sheet, self.draft, set(page.columns.values())
        of = f" of {sheet.place}" * bool(sheet.name)
        draft.used += [sheet.place] if sheet.name else page.used()
        draft.decoration += [f"{row.where}{of}, above the header" for row in page.above]
        width = max((len(row.cells) for row in page.rows), default=0)
        filled = (i for i in range(width) if any(row.cell(i) != "" for row in page.rows))
        left = [quoted(page.header.cell(i) or _letters(i)) for i in filled if i not in used]
        if left:
            draft.notes.append(f"ignored the column{'s' * bool(left[1:])} {listed(left, 12)}{of}")
        kept = []
        for row in page.rows:
            cells = [row.cell(index) for index in used]
            if len(row.cells) > len(page.header.cells) and row.where.startswith("line"):
                cause = "the row has more cells than the header"
                self.blame(
                    InputError(cause, "Put quotes round any value with a comma."), sheet, row
                )
            elif all(cell in BLANK for cell in cells) or (
                is_total(row.cell(0)) and row is page.rows[-1] and "" in cells
            ):
                draft.notes.append(f"ignored {row.where}{of}")
            else:
                kept.append(row)
        page.rows = kept


class Line(NamedTuple):
    """A row. What cannot be read is noted as a mistake, and comes back as None."""

    book: Book
    page: Table
    row: Row
    numbers: Numbers

    def cell(self, role: str) -> Any:
        cell = self.row.cell(self.page.columns[role]) if role in self.page.columns else ""
        return "" if cell in BLANK else cell

    def blame(self, role: str, cause: str, remedy: str) -> None:
        where = self.page.sheet, self.row, self.page.columns.get(role)
        self.book.blame(InputError(cause, remedy), *where)

    def read(self, role: str, parse: Callable[[Any], T], required: bool = False) -> T | None:
        try:
            if readable(cell := self.cell(role)) != "":
                return parse(cell)
            if required:
                word = _WORDS.get(role, role)
                word = (
                    f"cell under {self.page.heading(role)}"
                    if role in ("from", "to", "days")
                    else word
                )
                raise InputError(f"the {word} is missing", "Fill it in, or remove the row.")
        except InputError as error:
            self.blame(role, error.cause, error.remedy)
        return None

    def name(self, role: str, required: bool = False) -> str | None:
        return self.read(role, lambda cell: label(cell, _WORDS.get(role, role)), required)

    def amount(self, role: str) -> Time | None:
        return self.read(role, lambda cell: times.amount(self.numbers(cell), role))

    def seconds(self, role: str, cell: Any, unit: int) -> Seconds:
        """A cell's h:mm, or its number in the header's unit, or else in the workbook's."""
        if (clock := seconds_of(cell)) is not None:
            return clock
        number = times.amount(self.numbers(cell), _WORDS.get(role, role))
        return plain(Fraction(number) * (_unit_in(self.page.heading(role)) or unit))

    def length(self, role: str, unit: int, required: bool = False) -> Seconds | None:
        return self.read(role, lambda cell: self.seconds(role, cell, unit), required)


def plain(number: Seconds) -> Seconds:
    """As an int where it is whole, which is far quicker."""
    return number.numerator if number.denominator == 1 else number


def unknown(what: str, name: str, known: Collection[str], sheet: str) -> tuple[str, str]:
    """A cause and a remedy."""
    remedy = f"{suggestion(name, known)}The sheet {sheet} has {listed(known, 8) or 'none'}."
    return f"there is no {what} {quoted(name)}", remedy


@cache
def _unit_in(header: str) -> int | None:
    if is_a_rate(header):
        raise InputError(f"{quoted(header)} is a rate", "Give the time for one piece.")
    return unit_of(header)


def _is_plain(page: Table, own: dict[str, str]) -> bool:
    """Beside a time per piece, only a column that is surely the duration is one."""
    return "duration" in own or any(group == 0 for group, _ in page.offers("duration").values())


def _claim_the_name(page: Table) -> None:
    for index, cell in enumerate(page.header.cells):
        if str(cell).casefold() in ("name", "id"):
            page.columns.setdefault("machine", index)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
