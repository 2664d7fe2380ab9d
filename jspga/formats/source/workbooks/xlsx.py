"""xlsx, through openpyxl. What its fast mode leaves out is taken from the XML."""

import datetime
import io
import re
import zipfile
from functools import cache, partial
from typing import Any

import openpyxl
from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple

from jspga.formats.source.cells import failed
from jspga.formats.source.limits import require_few_cells, require_few_rows
from jspga.formats.source.workbooks import formulas
from jspga.formats.source.workbooks.grid import Book, Grid

_FILLED_ROW = re.compile(rb"</(?:\w+:)?(?:v|is)>\s*</(?:\w+:)?c>(?:<[^<>]*/>)*\s*</(?:\w+:)?row>")
_MERGE = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^<>]*hidden="(?:1|true)"[^<>/]*>')
_FORMULA = re.compile(
    rb'<(?:\w+:)?c (?=[^<>]*\br="([A-Z]+\d+)")([^<>]*)>'
    rb"\s*<(?:\w+:)?f\b(?:[^<>]*/>|[^<>]*>[^<]*<[^<>]*>)"
    rb"\s*(?:<(?:\w+:)?v>([^<]*))?"
)


def open_book(data: bytes, archive: zipfile.ZipFile) -> Book:
    asks_to_calculate, saved = False, set()
    for name in archive.namelist():
        if name.endswith("workbook.xml"):
            asks_to_calculate = bool(re.search(rb'fullCalcOnLoad="(1|true)"', archive.read(name)))
        elif "worksheets/" in name:
            xml = archive.read(name)
            require_few_rows(len(_FILLED_ROW.findall(xml)))
            require_few_cells(xml.count(b"<c ") + xml.count(b"<c>") + xml.count(b"<c/"))
            saved |= {value in (b"", b"0") for _, _, value in _FORMULA.findall(xml)}
    # A script that writes formulas saves no value for them, or 0 and a request to calculate.
    unsaved = (b"", b"0") if asks_to_calculate and saved == {True} else (b"",)

    load = cache(partial(openpyxl.load_workbook, io.BytesIO(data), read_only=True))

    def read(sheet: Any) -> Grid:
        xml = archive.read(sheet._worksheet_path)
        grid = Grid(hidden=sheet.sheet_state != "visible")
        grid.hidden_rows = len(_HIDDEN_ROW.findall(xml))
        grid.merges = [
            (int(top), int(bottom), column_index_from_string(column.decode()) - 1)
            for column, top, bottom in _MERGE.findall(xml)
        ]
        pending = {
            coordinate_to_tuple(cell.decode())
            for cell, attributes, value in _FORMULA.findall(xml)
            if value in unsaved and (asks_to_calculate or b't="str"' not in attributes)
        }
        sheet.reset_dimensions()  # the stated size is often wrong
        for number, row in enumerate(sheet.iter_rows(), start=1):
            grid.add(number, list(map(_value, row)))
        if pending:
            written = load(data_only=False)[sheet.title]
            written.reset_dimensions()
            cells = (cell for row in written.iter_rows() for cell in row if cell.data_type == "f")
            formulas.calculate(
                grid, {at: c.value for c in cells if (at := (c.row, c.column)) in pending}
            )
        return grid

    return {sheet.title: partial(read, sheet) for sheet in load(data_only=True).worksheets}


def _value(cell: Any) -> Any:
    value = cell.value
    if cell.data_type == "e":
        return failed(value)
    if isinstance(value, datetime.datetime) and value.year in (1900, 1904) and value.month < 3:
        # 24 hours or more, under a format that shows them as a time of day.
        first = (
            datetime.datetime(1899, 12, 31) if value.year == 1900 else datetime.datetime(1904, 1, 1)
        )
        return value - first
    return value
