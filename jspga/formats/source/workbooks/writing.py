"""Writes xlsx, through openpyxl."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell

from jspga.formats.source.limits import require_small_unpacked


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
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_small_unpacked(sum(member.file_size for member in archive.infolist()))
            sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
            if len(sheets) != 1 or b"<dimension" in archive.read(sheets[0]):
                return False
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
        first = next(book[title].iter_rows(values_only=True))
    except Exception:  # whatever zip, zlib and XML raise
        return False
    return first == tuple(header)
