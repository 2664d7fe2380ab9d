"""xlsx workbooks, through openpyxl."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell

from jspga.formats.source.cells import Sheet, tidy_rows
from jspga.formats.source.delimited import HEADER_WITHIN
from jspga.model.errors import InputError, listed, located, quoted
from jspga.model.instance import require_size

LARGEST_UNPACKED = 250_000_000
MOST_CELLS = 10_000_000  # empty ones before a filled one count too

_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>\s*</(?:\w+:)?c>(?:<[^<>]*/>)*\s*</(?:\w+:)?row>")


def read(data: bytes, wanted: Sequence[str]) -> list[Sheet]:
    """The wanted sheets, or all that are not empty."""
    try:
        _require_small(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            for name in wanted:
                if name not in sheets:
                    raise InputError(f"it has no sheet {quoted(name)}", f"It has {listed(sheets)}.")
            found = [
                Sheet(tidy_rows(_rows(sheets[name])), name, point_is_decimal=False)
                for name in wanted or sheets
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever zip, zlib and XML raise
        cause = "this is not an xlsx workbook, or it is damaged or cut short"
        raise InputError(cause, "Save it again as xlsx or CSV.") from error
    if not (found := [sheet for sheet in found if sheet.rows]):
        raise InputError("the workbook is empty", "If it holds formulas, open and save it once.")
    return found


def _require_small(data: bytes) -> None:
    """Judged from the zip's directory and the raw XML, because parsing would take minutes."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > LARGEST_UNPACKED:
            raise InputError(
                f"the workbook unpacks to {unpacked // 10**6:,} MB, past the limit of "
                f"{LARGEST_UNPACKED // 10**6} MB",
                "Save only the shop's sheet, or save it as CSV.",
            )
        for name in archive.namelist():
            if "worksheets/" in name:
                xml = archive.read(name)
                require_size(len(_FILLED_ROW.findall(xml)) - HEADER_WITHIN, "or more rows")
                _require_few_cells(xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/"))


def _require_few_cells(count: int) -> None:
    if count > MOST_CELLS:
        remedy = "Delete stray rows and columns, or save the shop as CSV."
        raise InputError(f"a sheet passes the limit of {MOST_CELLS:,} cells", remedy)


def _rows(sheet: Any) -> Iterator[tuple[str, Sequence[Any]]]:
    sheet.reset_dimensions()  # the stated size is often wrong
    cells = 0
    with located(f"sheet {quoted(sheet.title)}"):
        for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
            cells += len(row) or 1
            _require_few_cells(cells)
            if row:
                yield f"row {number}", row


def render(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for column in "ABCDEF"[: len(header)]:
        sheet.column_dimensions[column].width = 16

    def as_text(value: str) -> Any:
        cell = WriteOnlyCell(sheet, value)
        cell.data_type = "s"  # or =1+1 would be a formula, and #N/A an error
        return cell

    for row in (header, *rows):
        sheet.append([as_text(value) if isinstance(value, str) else value for value in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def is_as_rendered(data: bytes, title: str, header: Sequence[str]) -> bool:
    """Whether `render` made it. Any program that saves it again states the sheet's dimension."""
    try:
        _require_small(data)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
            if len(sheets) != 1 or b"<dimension" in archive.read(sheets[0]):
                return False
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
        first = next(book[title].iter_rows(values_only=True))
    except Exception:  # whatever zip, zlib and XML raise
        return False
    return first == tuple(header)
