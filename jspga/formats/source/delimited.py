"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from jspga.formats.source.cells import Row, Sheet, tidy_rows
from jspga.model import times
from jspga.model.errors import InputError
from jspga.model.instance import require_size

HEADER_WITHIN = 50  # rows

# A spreadsheet would run such a cell as a formula. A leading apostrophe keeps it text.
_FORMULA = re.compile(r"'*[=+\-@]")


def read(text: str, header_score: Callable[[Row], int]) -> Sheet | None:
    """Split by the delimiter that gives the best header. None if none gives one."""

    def best_header(delimiter: str) -> int:
        try:
            start = tidy_rows(islice(_records(text[:200_000], delimiter, False), 4 * HEADER_WITHIN))
        except InputError:
            return 0
        return max(map(header_score, start[:HEADER_WITHIN]), default=0)

    delimiter = max(",;\t|", key=best_header)
    if best_header(delimiter) < 2:
        return None
    filled = re.finditer(rf'(?m)^[{delimiter} "]*[^{delimiter}\s"]', text)
    require_size(sum(1 for _ in filled) - HEADER_WITHIN, "or more rows")
    return Sheet(tidy_rows(_records(text, delimiter, True)), point_is_decimal=delimiter == ",")


def _records(text: str, delimiter: str, whole: bool) -> Iterator[tuple[str, list[str]]]:
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=delimiter, skipinitialspace=True)
    line, beyond = 1, text.count("\n") + 1
    remedy = "Close it, or save the file again if it was cut short."
    try:
        for record in reader:
            if whole and record and reader.line_num > beyond:
                raise InputError("a quotation mark is never closed", remedy, f"line {line}")
            yield f"line {line}", [_unguarded(cell) for cell in record]
            line = reader.line_num + 1
    except csv.Error:
        raise InputError("a cell or a quotation runs on too long", remedy, f"line {line}") from None


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def render(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows(map(_written, row) for row in (header, *rows))
    return out.getvalue()


def as_rendered(text: str) -> list[list[str]]:
    """The rows that `render` was given, as text."""
    return [cells for _, cells in _records(text, ",", whole=True) if cells]


def for_spreadsheets(text: str) -> bytes:
    """UTF-8, with the mark that Excel needs before it shows anything but ASCII rightly."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _written(cell: Any) -> Any:
    if isinstance(cell, Decimal):
        return times.text(cell)
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
