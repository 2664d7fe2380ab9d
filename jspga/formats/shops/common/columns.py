"""Finds a table's header, and the role of each column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from jspga.formats.shops.common.headers import names_an_order, rank
from jspga.formats.shops.common.hints import Hints
from jspga.formats.source.cells import MERGED, Row, Sheet, is_ditto, is_numeric, label
from jspga.formats.source.limits import HEADER_WITHIN
from jspga.formats.source.numbers import Numbers, seconds_of
from jspga.model.errors import InputError, listed, located, quoted
from jspga.model.times import Time

_NAMED_STEP = re.compile(
    r"(?i)(?:(?:op|step)\W{0,2})?(\d{1,9})(?:[ \-–.:)_]+)(?!(mm|cm|in|inch|axis|d)\b)[^\d\W].*"
)


@dataclass
class Table:
    sheet: Sheet
    header: Row
    above: list[Row]
    rows: list[Row]  # below the header
    hints: Hints
    columns: dict[str, int] = field(default_factory=dict)  # by role

    def column(self, role: str) -> list[Any]:
        return [row.cell(self.columns[role]) for row in self.rows] if role in self.columns else []

    def heading(self, role: str) -> str:
        return str(self.header.cells[self.columns[role]])

    def used(self) -> list[str]:
        """Each role, with its header where that is another word."""
        headings = {
            role: self.heading(role) for role in sorted(self.columns, key=self.columns.__getitem__)
        }
        return [
            role if text.casefold() == role else f"{role} {quoted(text)}"
            for role, text in headings.items()
        ]

    def offers(self, role: str) -> dict[int, tuple[int, int]]:
        """The free columns that could have this role, and how surely."""
        found = _candidates(self.header, role, self.hints).items()
        return {index: surely for index, surely in found if index not in self.columns.values()}

    def claim(self, role: str, required: bool = False) -> bool:
        found = self.offers(role)
        if role == "step" and role not in self.hints.column:
            found = {
                i: surely for i, surely in found.items() if surely[0] < 2 or self._is_ordinal(i)
            }
        best = [index for index in found if found[index] == min(found.values())]
        if role == "job" and len(best) > 1:  # an order and its part, unless the "order" is a step
            orders = [index for index in best if names_an_order(self.header.cells[index])]
            best = orders if len(orders) == 1 and not self._counts_up(orders[0]) else best
        with located(self.header.where):
            if len(best) > 1:
                names = " and ".join(quoted(self.header.cells[index]) for index in best[:5])
                raise InputError(f"{names} could be the {role}", f"Say --column {role}=HEADER.")
            if not best and (required or self.hints.column.get(role)):
                cause = f"no {role} column among {listed(map(quoted, self.header.cells), 12)}"
                raise InputError(cause, f"Head one '{role}', or name it: --column {role}=HEADER.")
        if best:
            self.columns[role] = best[0]
        return bool(best)

    def spell_out_dittos(self) -> None:
        """In the columns that have a role. A time that is merged over rows may be their sum."""
        above: dict[int, Any] = {}
        for number, row in enumerate(self.rows):
            for role, index in self.columns.items():
                if not is_ditto(cell := row.cell(index)):
                    above[index] = cell
                    continue
                if index not in above or (cell is MERGED and role in ("duration", "start", "end")):
                    cause = (
                        f"the {role} is merged with the cell above, or "
                        "a ditto mark with nothing above"
                    )
                    raise InputError(cause, "Write it out.", row.where)
                row = self.rows[number] = with_cell(row, index, above[index])

    def _is_ordinal(self, index: int) -> bool:
        """By most of its cells, so that one slip does not turn the steps into names."""
        cells = [cell for row in self.rows if (cell := row.cell(index)) != ""]
        texts = [str(cell) for cell in cells if not is_numeric(cell)]
        prefixes = [re.sub(r"\d+$", "", text) for text in texts if text[-1].isdigit()]
        alike = prefixes.count(prefixes[len(prefixes) // 2]) if prefixes else 0
        named = sum(bool(_NAMED_STEP.fullmatch(text)) for text in texts)
        counted = max(len(cells) - len(texts), alike, named)
        return counted > 0 and (counted == len(cells) or counted >= 0.75 * len(cells) > 2)

    def _counts_up(self, index: int) -> bool:
        cells = {str(row.cell(index)) for row in self.rows} - {""}
        return all(cell.isdecimal() and len(cell) < 3 for cell in cells)


def with_cell(row: Row, index: int, cell: Any) -> Row:
    cells = [*row.cells, *[""] * (index + 1 - len(row.cells))]
    cells[index] = cell
    return Row(row.where, cells)


def roles_found(row: Row, roles: Sequence[str], hints: Hints) -> int:
    return sum(bool(_candidates(row, role, hints)) for role in roles)


def header_of(sheet: Sheet, roles: Sequence[str], hints: Hints) -> Row:
    return max(sheet.rows[:HEADER_WITHIN], key=lambda row: roles_found(row, roles, hints))


def header_score(sheet: Sheet, roles: Sequence[str], hints: Hints) -> int:
    return roles_found(header_of(sheet, roles, hints), roles, hints)


def table_of(
    sheet: Sheet, required: Sequence[str], hints: Hints, header: Row | None = None
) -> Table:
    header = header or header_of(sheet, required, hints)
    at = sheet.rows.index(header)
    # A header that comes again is where two exports were joined.
    rows = [row for row in sheet.rows[at:] if row.cells != header.cells]
    table = Table(sheet, header, sheet.rows[:at], rows, hints)
    for role in required:
        table.claim(role, required=True)
    if not rows:
        raise InputError(
            "there is nothing below the header", "Add a row an operation.", header.where
        )
    _require_aligned(header, rows)
    _require_no_data(table)
    return table


def step_number(cell: Any) -> Time:
    """From 10, "010", 1.5, "Op 10" "10 Paint" or "Paint (10)"."""
    if is_numeric(cell):
        return Numbers([cell])(cell)
    if named := _NAMED_STEP.fullmatch(text := label(cell, "step")):
        return int(named[1])
    if found := re.findall(r"[0-9]{1,18}", text):
        return int(found[-1])
    remedy = "Number the steps, or go by the order of the rows with --column step=."
    raise InputError(f"the step {quoted(cell)} is not a number", remedy)


def _candidates(row: Row, role: str, hints: Hints) -> dict[int, tuple[int, int]]:
    cells = list(enumerate(row.cells[:500]))
    if role in hints.column:
        wanted = " ".join(hints.column[role].casefold().split())
        named = {i: (0, 0) for i, cell in cells if wanted and str(cell).casefold() == wanted}
        if named or not wanted or len(hints.sheets) < 2:  # each sheet may have its own headers
            return named
    return {i: found for i, cell in cells if (found := rank(cell, role))}


def _require_aligned(header: Row, rows: list[Row]) -> None:
    """An unquoted 1,5 between commas would otherwise be read as 1."""
    width = len(header.cells)
    for row in rows:
        if len(row.cells) > width and row.where.startswith("line"):
            raise InputError(
                f"the row has {len(row.cells)} cells and the header {width}",
                "Give each column a header, and put quotes round any value with a comma in it.",
                row.where,
            )


def _require_no_data(table: Table) -> None:
    """Above the header, as when it was sorted in with the rows."""
    *names, time = table.columns.values() or [0]
    below = (
        [{row.cell(index) for row in table.rows} - {""} for index in names] if table.above else []
    )
    for row in table.above:
        timed = is_numeric(row.cell(time)) or seconds_of(row.cell(time)) is not None
        if (
            timed
            and all(row.cell(i) != "" for i in names)
            and any(row.cell(i) in seen for i, seen in zip(names, below, strict=True))
        ):
            cause = (
                "this looks like a row of the table, whose header is "
                f"further down, in {table.header.where}"
            )
            raise InputError(cause, "Move the header to the top, or delete the row.", row.where)
