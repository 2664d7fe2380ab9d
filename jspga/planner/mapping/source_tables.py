"""Reads one of a user's tables, and gives each of its columns as text, numbers or dates."""

import copy
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from jspga.formats.source import files
from jspga.formats.source.cells import BLANK, Row, Sheet, is_ditto, is_numeric, readable, text_of
from jspga.formats.source.content import tables_in
from jspga.formats.source.dates import Dates, looks_like_a_date
from jspga.formats.source.limits import HEADER_WITHIN
from jspga.formats.source.numbers import Numbers, seconds_of
from jspga.formats.tables.headers import with_its_unit
from jspga.model.errors import InputError, listed, located, quoted, suggestion
from jspga.planner.mapping.database import sql_text

TEXT, NUMBER, DURATION, DATE = KINDS = "text", "number", "duration", "date"
MIXED = "mixed"  # is a column whose cells are mostly numbers or mostly dates, but not all
FLAG_KEYS = "encoding", "decimal", "dates"  # the keys of a table that a flag can also give

_LOSES_DIGITS = re.compile(r"0\d+|\d{16,}|\d+E\d+")  # as a number
_ENDS_IN_ZEROS = re.compile(r"(\d+\.\d*[1-9])0+")
_PLAIN = re.compile(r"-?[0-9]+\.[0-9]+")
_NO_DATE = re.compile(r"0+([./-])0+\1+0+|0{8}")  # as SAP and MySQL write it
_FLAG = re.compile(r"--(decimal|dates|encoding)( [a-z]+(?:-first)?\b)?")

Value = str | float | None


class TableSource(NamedTuple):
    """Says where a table is, and holds the answers that the command line's flags would give."""

    path: Path
    kinds: Mapping[str, str] = {}  # by column
    values: Mapping[str, list[str]] = {}  # by column, all that it may hold
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    dates: str | None = None
    header: str | None = None  # a cell of the row that names the columns


class Table:
    """Holds the rows below a header. A column is read only once it is needed."""

    def __init__(self, source: TableSource) -> None:
        self.source, self._values = source, dict[str, list[Value]]()
        self._cells, self._kinds = dict[str, list[Any]](), dict[str, str]()
        with located(source.path.name):
            try:
                self.sheet = _sheet_of(source)
            except InputError as error:
                raise in_a_mappings_words(error) from None
            self.header = _header_in(self.sheet.rows[:HEADER_WITHIN], source.header)
        self.rows = self.sheet.rows[self.sheet.rows.index(self.header) + 1 :]
        self.names: list[str] = []
        for index in range(max(len(row.cells) for row in (self.header, *self.rows))):
            name = text_of(self.header.cell(index)) or f"column {index + 1}"
            is_taken = name.lower() in map(str.lower, self.names)
            self.names.append(f"{name} ({index + 1})" if is_taken else name)
        self.require_keys_to_fit()

    def with_keys(self, **keys: Any) -> "Table":
        """Give the same rows with other keys of the source, such as `kinds`.

        The copy shares the cells that were found so far, and its keys are not yet checked.
        """
        other = copy.copy(self)
        other.source, other._values = self.source._replace(**keys), {}
        return other

    def require_keys_to_fit(self) -> None:
        """Stop at a cell that is not of its column's stated kind, or not among its values."""
        for name in self.source.kinds:
            self.values(name)
        for name, listed_values in self.source.values.items():
            known = set(listed_values)
            if self.kind(name) == NUMBER:  # so that 1.50 is 1.5
                known |= {f"{float(text):.15g}" for text in known if _PLAIN.fullmatch(text)}
            for row, value in zip(self.rows, self.values(name), strict=True):
                if (text := sql_text(value) or "") not in known:
                    raise InputError(
                        f"{quoted(text) if text else 'a blank'} is new in this column",
                        "Say whether such rows count: open the mapping with `jspga import`, or "
                        "add it to the table's key values and check the query.",
                        f"{self.place}, {row.where}, column {quoted(name)}",
                    )

    @property
    def place(self) -> str:
        return ", ".join(filter(None, [self.source.path.name, self.sheet.place]))

    def cells(self, name: str) -> list[Any]:
        """Give a column's cells. A ditto mark or a merged cell repeats the one above it."""
        if name not in self.names:
            remedy = f"{suggestion(name, self.names)}It has {listed(self.names, 30)}."
            raise InputError(f"there is no column {quoted(name)}", remedy, self.place)
        if name not in self._cells:
            index = self.names.index(name)
            found = self._cells[name] = [row.cell(index) for row in self.rows]
            for number in range(1, len(found)) if any(map(is_ditto, set(found))) else ():
                found[number] = found[number - 1] if is_ditto(found[number]) else found[number]
        return self._cells[name]

    def kind(self, name: str) -> str:
        """Give the kind that the mapping states for a column, or else that of its cells."""
        if name not in self.source.kinds and name not in self._kinds:
            self._kinds[name] = _kind_of(self.cells(name))
        return self.source.kinds.get(name) or self._kinds[name]

    def values(self, name: str) -> list[Value]:
        """Give a column as a query sees it. A blank cell is None, and a date is ISO text."""
        if name not in self._values:
            cells = self.cells(name)
            convert = self._converter(name, set(cells).difference(BLANK), self.kind(name))
            found: dict[Any, Value] = dict.fromkeys(BLANK)
            for row, cell in zip(self.rows, cells, strict=True):
                if cell not in found:
                    try:
                        found[cell] = convert(readable(cell))
                    except InputError as error:
                        with located(f"{self.place}, {row.where}, column {quoted(name)}"):
                            raise in_a_mappings_words(error) from None
            self._values[name] = [found[cell] for cell in cells]
        return self._values[name]

    def readable_values(self, name: str) -> list[Any]:
        """Give a column's values. Of a mixed column, the odd cells stay for the reader to judge."""
        if self.kind(name) != MIXED:
            return self.values(name)
        cells, marks = self.cells(name), (self.source.decimal, self.sheet.point_is_decimal)
        numbers = Numbers(set(cells), *marks)
        dates = self._converter(name, set(filter(looks_like_a_date, cells)), DATE)
        with located(f"{self.place}, column {quoted(name)}"):
            return [
                numbers(own) if _is_a_number(own) else dates(own) if looks_like_a_date(own) else own
                for own in cells
            ]

    def _converter(self, name: str, cells: set[Any], kind: str) -> Callable[[Any], Value]:
        source = self.source
        amounts = [
            found[0] for found in map(with_its_unit, cells if kind == DURATION else ()) if found
        ]
        numbers = Numbers([*cells, *amounts], source.decimal, self.sheet.point_is_decimal)
        dates = Dates(cells if kind == DATE else (), source.dates, self.sheet.epoch)

        def as_a_number(cell: Any) -> float:
            if not _is_a_number(cell):
                remedy = "Mend the cell. If the column holds names, call it text under kinds."
                raise InputError(f"{quoted(str(cell))} is not a number", remedy)
            return float(numbers(cell))

        def as_minutes(cell: Any) -> float:
            if (seconds := seconds_of(cell)) is not None:
                return float(seconds / 60)
            if amount := with_its_unit(cell):
                return float(numbers(amount[0])) * float(amount[1]) / 60
            if _is_a_number(cell) and not numbers(cell):
                return 0.0
            remedy = "Write it as hours and minutes, such as 1:30, or with a unit, such as 90 min."
            raise InputError(f"{quoted(str(cell))} is not a duration", remedy)

        def as_a_date(cell: Any) -> str | None:
            if _NO_DATE.fullmatch(str(cell)):
                return None
            moment = dates(cell)
            return str(
                moment.date() if dates(cell, True) != moment else moment.replace(microsecond=0)
            )

        def refusing_the_odd(cell: Any) -> Value:
            if not is_usual(cell):
                what = "numbers" if are_numbers else "dates"
                remedy = f"Mend the cell, or give the table kinds: {{{name}: text}}."
                raise InputError(f"{quoted(str(cell))} stands among {what}", remedy)
            return None

        ways: dict[str, Callable[[Any], Value]] = {
            NUMBER: as_a_number,
            DURATION: as_minutes,
            DATE: as_a_date,
            TEXT: _as_text,
        }
        if kind != MIXED:
            return ways[kind]
        filled = [cell for cell in self.cells(name) if cell not in BLANK]
        are_numbers = 2 * sum(map(_is_a_number, filled)) > len(filled)
        is_usual = _is_a_number if are_numbers else looks_like_a_date
        return refusing_the_odd


def in_a_mappings_words(error: InputError) -> InputError:
    """Reword a remedy that names flags, since a mapping has a table's keys in their place."""
    remedy = _FLAG.sub(lambda flag: f"`{flag[1]}:{flag[2] or ''}`", error.remedy)
    where = " Those are keys of a mapping's table, and the last questions of `jspga import`."
    return InputError(error.cause, remedy + where * (remedy != error.remedy), error.where)


def _sheet_of(source: TableSource) -> Sheet:
    wanted = [source.sheet] if source.sheet else []
    content = tables_in(files.read_bytes(source.path), source.encoding, wanted)
    if content.sheets[1:]:
        names = listed(sheet.name for sheet in content.sheets)
        raise InputError(f"it has several sheets: {names}", "Give the table a key sheet.")
    if content.decoded.doubt or content.decoded.guess:
        content.vouch_for(str(cell) for row in content.sheets[0].rows for cell in row.cells)
    return content.sheets[0]


def _header_in(rows: list[Row], named: str | None) -> Row:
    """Find the row with a given cell, or else the first that is more than a title."""
    if named:
        if found := next((row for row in rows if named in map(text_of, row.cells)), None):
            return found
        raise InputError(f"no row has the header {quoted(named)}", "Check the table's key header.")
    counts = [sum(cell != "" for cell in row.cells) for row in rows]
    return next(row for row, count in zip(rows, counts, strict=True) if 3 * count > 2 * max(counts))


def _kind_of(column: list[Any]) -> str:
    cells = Counter({cell: times for cell, times in Counter(column).items() if cell not in BLANK})
    if not cells or _are_names(set(map(text_of, cells))):
        return TEXT
    for kind, test in (NUMBER, _is_a_number), (DATE, looks_like_a_date):
        count = sum(times for cell, times in cells.items() if test(cell))
        if 2 * count > cells.total():
            return kind if count == cells.total() else MIXED
    return TEXT


def _are_names(texts: set[str]) -> bool:
    """Tell whether some texts would lose digits as numbers, or become equal as 1.1 and 1.10 do."""
    shortened = (found[1] for found in map(_ENDS_IN_ZEROS.fullmatch, texts) if found)
    return any(map(_LOSES_DIGITS.fullmatch, texts)) or not texts.isdisjoint(shortened)


def _is_a_number(cell: Any) -> bool:
    """Tell a number from all else, also from a date such as 1.3.2027."""
    cell = unicodedata.normalize("NFKC", cell) if isinstance(cell, str) else cell
    return is_numeric(cell) and not (str(cell).count(".") == 2 and looks_like_a_date(cell))


def _as_text(cell: Any) -> str:
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, datetime) and cell.time() == time():
        return str(cell.date())
    return cell if isinstance(cell, str) else str(cell) if isinstance(cell, date) else text_of(cell)
