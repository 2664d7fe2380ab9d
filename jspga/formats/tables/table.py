"""Reads a sheet as a table: its header, the role of each column, and the values in them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import repeat
from typing import Any, TypeVar

from jspga.formats.source.cells import (
    BLANK,
    MERGED,
    Row,
    Sheet,
    is_ditto,
    is_numeric,
    label,
    readable,
)
from jspga.formats.source.limits import HEADER_WITHIN
from jspga.formats.source.numbers import Numbers, seconds_of
from jspga.formats.tables.headers import names_an_order, rank, unit_of
from jspga.formats.tables.hints import Hints, plain
from jspga.formats.tables.problems import Problems, column_flag, flag
from jspga.formats.tables.roles.catalogue import ROLES
from jspga.model import times
from jspga.model.clock import UNITS
from jspga.model.errors import InputError, listed, quoted
from jspga.model.times import Time

T = TypeVar("T")


_MOST_HEADERS = 500  # in a row
_STAND_INS = {"duration": ("piece", "rate"), "job": ("product",)}
_NAMED_STEP = re.compile(
    r"(?i)(?:(?:op|step)\W{0,2})?(\d{1,9})(?:[ \-–.:)_]+)(?!(mm|cm|in|inch|axis|d)\b)[^\d\W].*"
)


@dataclass
class Table:
    """Holds a sheet's rows below their header.

    A column is *claimed* once it has a role, and *free* while nothing explains it.
    """

    sheet: Sheet
    header: Row
    above: list[Row]
    rows: list[Row]  # below the header
    hints: Hints
    problems: Problems
    columns: dict[str, int] = field(default_factory=dict)  # by role
    explained: set[int] = field(default_factory=set)  # columns that are unused for a known reason
    further: set[str] = field(default_factory=set)  # the roles that it has as further columns

    def name(self, index: int) -> str:
        return _column_name(self.header, index)

    def heading(self, role: str) -> str:
        return self.name(self.columns[role])

    def cells(self, index: int) -> list[Any]:
        return [row.cells[index] if index < len(row.cells) else "" for row in self.rows]

    def filled(self, index: int) -> list[Any]:
        return [cell for cell in self.cells(index) if cell not in BLANK]

    def column(self, role: str) -> list[Any]:
        return self.cells(self.columns[role]) if role in self.columns else [""] * len(self.rows)

    def figures(self, index: int | None) -> list[float]:
        """Give a column's rough numbers, with 0 for a blank, or none unless most are numbers."""
        cells = [] if index is None else self.cells(index)
        found = [0.0 if cell in BLANK else _roughly(cell) for cell in cells]
        mostly = 2 * found.count(None) < sum(cell not in BLANK for cell in cells)
        return [number or 0.0 for number in found] if mostly else []

    def unused(self) -> list[int]:
        """List the columns that hold something and have no role."""
        width = max((len(row.cells) for row in self.rows), default=0)
        return [i for i in range(width) if i not in self.columns.values() and self.filled(i)]

    def free(self) -> list[int]:
        dismissed = [role for role, header in self.hints.headers.items() if not header]
        return [
            index
            for index in self.unused()
            if index not in self.explained
            and not self.hints.ignores(self.name(index))
            and not any(rank(self.name(index), role) for role in dismissed)
        ]

    def used(self) -> list[str]:
        """List each role, with its header where that is another word."""
        roles = sorted(self.columns, key=self.columns.__getitem__)
        return [
            r if plain(self.heading(r)) == r else f"{r} {quoted(self.heading(r))}" for r in roles
        ]

    def is_named(self, role: str) -> bool:
        """Say whether the user has given the role to a column here, or said that none has it."""
        names = map(self.name, range(len(self.header.cells) + 20))
        return self.hints.headers.get(role) in ("", *map(plain, names))

    def offers(self, role: str) -> dict[int, tuple[int, int]]:
        """Find the unclaimed columns whose headers could mean this role, and how surely."""
        taken = {*self.columns.values(), *self.explained}
        found = _candidates(self.header, role, self.hints).items()
        return {index: surely for index, surely in found if index not in taken}

    def claim(self, role: str, required: bool = False) -> bool:
        if role in self.columns:
            return True
        found = self.offers(role)
        if role == "step" and not self.is_named(role):
            found = {
                i: surely for i, surely in found.items() if surely[0] < 2 or self._is_ordinal(i)
            }
        best = [index for index in found if found[index] == min(found.values())]
        if role == "job" and best[1:]:  # an order and its part, unless the "order" is a step
            orders = [index for index in best if names_an_order(self.name(index))]
            if len(orders) == 1:
                counts_up = all(re.fullmatch(r"\d\d?", str(c)) for c in self.filled(orders[0]))
                best = best if counts_up else orders
        if best[1:]:
            cause = f"{' and '.join(quoted(self.name(i)) for i in best[:5])} could be the {role}"
            raise InputError(cause, f"Say {column_flag(role)}HEADER.", self.header.where)
        if not best and required:
            raise self.lacking(role)
        if best:
            self.columns[role] = best[0]
        return bool(best)

    def claim_each(self, *roles: str) -> None:
        for role in roles:
            self.claim(role)

    def lacking(self, *roles: str) -> InputError:
        """Make the error for roles that no column has. It does not guess which columns might."""
        what = " or ".join(filter(None, [", ".join(roles[:-1]), roles[-1]]))
        cause = f"no {what} column among {listed(map(quoted, self.header.cells), 12)}"
        flags = " ".join(f"{column_flag(role)}HEADER" for role in roles)
        return InputError(cause, f"If the table has such columns, say {flags}.", self.header.where)

    def columns_with(self, test: Callable[[Any], object]) -> list[int]:
        """List the free columns in which most cells pass the test."""
        return [index for index in self.free() if most_of(self.filled(index), test)]

    def claim_by_content(self, role: str, test: Callable[[Any], object]) -> bool:
        """Claim a role by its header, or else for the first column that holds the right cells."""
        if not self.claim(role) and not self.is_named(role) and (found := self.columns_with(test)):
            self.columns[role] = found[0]
        return role in self.columns

    def dismiss(self, role: str) -> None:
        if role in self.columns:
            self.explained.add(self.columns.pop(role))

    def spell_out_dittos(self) -> None:
        """Copy the cell above into each ditto mark. A time that is merged may be a sum of rows."""
        for role, index in self.columns.items():
            if not any(map(is_ditto, set(self.cells(index)))):
                continue
            for number, row in enumerate(self.rows):
                if is_ditto(cell := row.cell(index)):
                    is_time = role in ("duration", "piece", "start", "end")
                    if not number or (cell is MERGED and is_time):
                        cause = f"the {role} is merged with the cell above, or repeats nothing"
                        raise InputError(cause, "Write it out.", row.where)
                    self.rows[number] = with_cell(row, index, self.rows[number - 1].cell(index))

    def unit(self, role: str) -> Time | None:
        """Give the seconds in one unit of the column, if the user or its header says so."""
        if role in self.hints.units and self.is_named(role):
            return UNITS.get(self.hints.units[role])
        return unit_of(self.heading(role), is_time=True) if role in self.columns else None

    def numbers(self) -> Numbers:
        """Make a reader of the table's numbers, which settle the decimal mark between them."""
        roles = (role for role in self.columns if role in ROLES and ROLES[role].holds_numbers)
        cells = {cell for role in roles for cell in self.column(role)}
        return Numbers(cells, self.hints.decimal, self.sheet.point_is_decimal)

    def read(
        self, role: str, parse: Callable[..., T], *along: Iterable[Any], required: bool = False
    ) -> list[T | None]:
        """Parse each cell, with its value from each of `along`. A blank or a mistake gives None."""
        if role not in self.columns:
            return [None] * len(self.rows)
        parsed, values = lru_cache(maxsize=None, typed=True)(parse), list[T | None]()
        for row, cell, *more in zip(self.rows, self.column(role), *along, strict=False):
            try:
                if cell in BLANK and required:
                    cause = f"the {ROLES[role].in_words or role} is missing"
                    if role in ("from", "to", "days"):
                        cause = f"the cell under {self.heading(role)} is empty"
                    raise InputError(cause, "Fill it in, or remove the row.")
                values.append(None if cell in BLANK else parsed(readable(cell), *more))
            except InputError as error:
                self.blame(role, row, error.cause, error.remedy)
                values.append(None)
        return values

    def names(self, role: str, required: bool = False, prefix: str = "") -> list[str | None]:
        return self.read(role, label, repeat(role), repeat(prefix), required=required)

    def amounts(self, role: str) -> list[Time | None]:
        numbers = self.numbers()
        return self.read(role, lambda cell: times.amount(numbers(cell), role))

    def blame(self, role: str, row: Row, cause: str, remedy: str) -> None:
        where = row.where
        if role in self.columns and self.sheet.name:
            letters, number = column_letters(self.columns[role]), where.removeprefix("row ")
            where += f", cell {letters}{number}" if self.sheet.epoch else f", column {letters}"
        self.problems.add(self.sheet, where, cause, remedy)

    def ask(self, index: int, cause: str, *roles: str, to_ignore: str = "") -> None:
        """Stop at a column that may have one of these roles. The cause follows its name."""
        name = self.name(index)
        answers = {flag("column", name, role): _meaning(role) for role in roles}
        answers[flag("ignore", name)] = to_ignore or "the plan is to be made without it"
        self.problems.ask(self.sheet, self.header.where, f"{quoted(name)} {cause}", answers)
        self.explained.add(index)

    def _is_ordinal(self, index: int) -> bool:
        """Say whether most cells count steps, so that one slip does not turn them into names."""
        cells = self.filled(index)
        texts = [str(cell) for cell in cells if not is_numeric(cell)]
        prefixes = [re.sub(r"\d+$", "", text) for text in texts if text[-1].isdigit()]
        alike = prefixes.count(prefixes[len(prefixes) // 2]) if prefixes else 0
        named = sum(bool(_NAMED_STEP.fullmatch(text)) for text in texts)
        counted = max(len(cells) - len(texts), alike, named)
        return counted > 0 and (counted == len(cells) or counted >= 0.75 * len(cells) > 2)


def table_of(
    sheet: Sheet,
    roles: Sequence[str],
    hints: Hints,
    problems: Problems | None = None,
    header: Row | None = None,
) -> Table:
    """Make a table with no claims yet. Its header is the early row with most of these roles."""
    header = header or header_of(sheet, roles, hints)
    at = sheet.rows.index(header)
    # A header that comes again is where two exports were joined.
    rows = [row for row in sheet.rows[at:] if row.cells != header.cells]
    problems = Problems([sheet]) if problems is None else problems
    return Table(sheet, header, sheet.rows[:at], rows, hints, problems)


def require_aligned(table: Table) -> None:
    """Stop at a line with more cells than the header, as when 1,5 stands unquoted in a CSV file."""
    width = len(table.header.cells)
    for row in table.rows:
        if len(row.cells) > width and row.where.startswith("line"):
            remedy = "Give each column a header, and put quotes round any value with a comma in it."
            cause = f"the row has {len(row.cells)} cells and the header {width}"
            raise InputError(cause, remedy, row.where)


def require_named_columns(sheets: list[Sheet], hints: Hints) -> None:
    cells = {plain(c) for sheet in sheets for row in sheet.rows[:HEADER_WITHIN] for c in row.cells}
    for header in hints.column.values():
        if header and plain(header) not in cells and not plain(header).startswith("column "):
            raise InputError(f"no sheet has a column {quoted(header)}", "Check --column.")


def roles_found(row: Row, roles: Sequence[str], hints: Hints) -> int:
    if not (hints.column or hints.ignore):
        wanted = tuple(roles)
        return len(
            {role for cell in row.cells[:_MOST_HEADERS] for role in _roles_named(cell, wanted)}
        )
    return sum(
        any(_candidates(row, meant, hints) for meant in (role, *_STAND_INS.get(role, ())))
        for role in roles
    )


@lru_cache(maxsize=20_000, typed=True)
def _roles_named(cell: Any, roles: tuple[str, ...]) -> list[str]:
    return [r for r in roles if any(rank(cell, meant) for meant in (r, *_STAND_INS.get(r, ())))]


def header_of(sheet: Sheet, roles: Sequence[str], hints: Hints) -> Row:
    """Find the row that names the most roles, or else the first that is more than a title."""
    rows = sheet.rows[:HEADER_WITHIN]
    return max(rows, key=lambda row: (roles_found(row, roles, hints), row.cells[1:] != []))


def header_score(sheet: Sheet, roles: Sequence[str], hints: Hints) -> int:
    return roles_found(header_of(sheet, roles, hints), roles, hints)


def rows_by_job(table: Table) -> dict[Any, list[int]]:
    """Give the numbers of the rows of each routing."""
    found = defaultdict(list)
    keys = zip(*map(table.column, ("job", "part", "product")), strict=True)
    for number, key in enumerate(keys):
        found[key[:2] if key[0] != "" else key].append(number)
    return found


def most_of(cells: Sequence[Any], test: Callable[[Any], object]) -> bool:
    passed = {cell for cell in set(cells) if test(cell)}
    return 2 * sum(cell in passed for cell in cells) > len(cells)


def with_cell(row: Row, index: int, cell: Any) -> Row:
    cells = [*row.cells, *[""] * (index + 1 - len(row.cells))]
    cells[index] = cell
    return Row(row.where, cells)


def step_number(cell: Any) -> Time:
    """Read 10, "010", 1.5, "Op 10", "10 Paint" or "Paint (10)"."""
    if is_numeric(cell):
        return Numbers([cell])(cell)
    if named := _NAMED_STEP.fullmatch(text := label(cell, "step")):
        return int(named[1])
    if found := re.findall(r"[0-9]{1,18}", text):
        return int(found[-1])
    remedy = "Number the steps, or go by the order of the rows with --column step=."
    raise InputError(f"the step {quoted(cell)} is not a number", remedy)


def _meaning(answer: str) -> str:
    """Say when the answer ROLE or ROLE:UNIT is right."""
    role, _, unit = answer.partition(":")
    if not unit:
        return ROLES[role].meaning
    return "they are dates" if unit == "date" else f"it is in {unit}"


def _candidates(row: Row, role: str, hints: Hints) -> dict[int, tuple[int, int]]:
    """Find the cells that could head a role. --column counts only in a row with its header."""
    cells = dict(enumerate(row.cells[:_MOST_HEADERS]))
    if hints.column or hints.ignore:
        names = {i: plain(_column_name(row, i)) for i in cells}
        wanted = hints.headers.get(role)
        if wanted == "" or wanted in names.values():
            return {index: (0, 0) for index, name in names.items() if name == wanted}
        for index, name in names.items():
            if name in hints.headers.values() or hints.ignores(name):
                del cells[index]
    return {index: found for index, cell in cells.items() if (found := rank(cell, role))}


@lru_cache(maxsize=100_000, typed=True)
def _roughly(cell: Any) -> float | None:
    """Read a cell as a float, in which a time such as 1:30 counts in minutes."""
    if (seconds := seconds_of(cell)) is not None:
        return float(seconds / 60)
    try:
        return float(Numbers([cell], "comma" if re.search(r",\d*$", str(cell)) else "point")(cell))
    except InputError:
        return None


def _column_name(header: Row, index: int) -> str:
    cell = header.cell(index)
    return f"column {column_letters(index)}" if cell == "" else str(cell)


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)
