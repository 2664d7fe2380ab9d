"""Reads and writes CSV and TSV."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any

from jspga.formats.source.cells import Row, Sheet, failed, tidy_rows
from jspga.formats.source.limits import HEADER_WITHIN, require_few_rows
from jspga.model import times
from jspga.model.errors import InputError

# A spreadsheet would run such a cell as a formula, or take it for the error that it exports so.
# A leading apostrophe keeps it text.
_ERROR = (
    r"#(N/A|NV|REF!|BEZUG!|VALUE!|WERT!|DIV/0!|NAME\?|NOM\?|NUM!|NULL!|SPILL!|N/D|[¡¿]\w+[!?])$"
)
_FORMULA = re.compile(rf"'*([=+\-@]|{_ERROR})")


def read(
    text: str, header_score: Callable[[Row], int], marks: str = ",;\t| "
) -> tuple[Sheet, int] | None:
    """Split text by the delimiter that gives the best header, and give that header's score too.

    Blanks part words as well, so they need a score of 3, and a row as wide below.
    """

    def best_header(delimiter: str) -> int:
        try:
            start = tidy_rows(islice(_records(text[:200_000], delimiter, False), 4 * HEADER_WITHIN))
        except InputError:
            return 0
        scores = [0]
        for row, below in zip(start[:HEADER_WITHIN], [*start[1:], None], strict=False):
            score = header_score(row)
            aligned = below and len(below.cells) == len(row.cells) and row.cells[0][:1] != "#"
            scores += [score] if delimiter != " " or (aligned and score >= 3) else []
        return max(scores)

    scores = {delimiter: best_header(delimiter) for delimiter in marks}
    if not scores[delimiter := max(scores, key=scores.__getitem__)]:
        return None
    filled = re.finditer(rf'(?m)^[{delimiter} "]*+[^{delimiter}\s"]', text)
    require_few_rows(sum(1 for _ in filled))
    records, value = _records(text, delimiter, True), cache(_value)
    rows = tidy_rows((where, list(map(value, cells))) for where, cells in records)
    return Sheet(rows, point_is_decimal=delimiter in ", "), scores[delimiter]


def _records(text: str, delimiter: str, whole: bool) -> Iterator[tuple[str, list[str]]]:
    # A ditto mark that was typed into the text is no quotation.
    text = re.sub(rf'(?m)^ *+"(?=[{delimiter}][^"\n]*$)', '""""', text)
    reader = csv.reader(io.StringIO(text + "\n\n"), delimiter=delimiter, skipinitialspace=True)
    line, beyond, width = 1, text.count("\n") + 1, 0
    remedy = "Close it, or save the file again if it was cut short."
    try:
        for record in reader:
            if whole and record and reader.line_num > beyond:
                raise InputError("a quotation mark is never closed", remedy, f"line {line}")
            if whole and reader.line_num > line and _swallows_a_row(record, delimiter, width):
                cause = "a quotation mark runs on into the next row"
                remedy = 'If it is a ditto mark, write it as 〃 or """".'
                raise InputError(cause, remedy, f"line {line}")
            yield f"line {line}", record
            line, width = reader.line_num + 1, max(width, len(record))
    except csv.Error:
        raise InputError("a cell or a quotation runs on too long", remedy, f"line {line}") from None


def _swallows_a_row(record: list[str], delimiter: str, width: int) -> bool:
    broken = (cell for cell in record if "\n" in cell)
    return width > 2 and any(
        cell.count(delimiter) >= width - 1
        and (cell.startswith(delimiter) or f"{delimiter} " not in cell)
        for cell in broken
    )


def _value(cell: str) -> Any:
    return failed(cell) if cell.startswith("#") and re.match(_ERROR, cell) else _unguarded(cell)


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def render(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerows(map(_written, row) for row in (header, *rows))
    return out.getvalue()


def as_rendered(text: str) -> list[list[str]]:
    """Give back, as text, the rows that `render` was given."""
    return [list(map(_unguarded, cells)) for _, cells in _records(text, ",", whole=True) if cells]


def for_spreadsheets(text: str) -> bytes:
    """Encode text as UTF-8, with the mark that Excel needs for anything but ASCII."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _written(cell: Any) -> Any:
    if isinstance(cell, datetime):
        return cell.isoformat(" ")
    if isinstance(cell, Decimal):
        return times.text(cell)
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
