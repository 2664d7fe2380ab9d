"""Makes the planner's sheets from a mapping and its tables."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from jspga.formats.source import cells
from jspga.formats.source.cells import tidy_rows
from jspga.formats.source.content import Content
from jspga.formats.tables.hints import Hints
from jspga.model.errors import InputError, located
from jspga.planner.mapping.description import Check, Description, Renaming, Sheet, mapping_in
from jspga.planner.mapping.queries import Query
from jspga.planner.mapping.source_tables import FLAG_KEYS, Table, TableSource

_MOST_SHOWN = 20
# This finds the sheets and the rows that `_sheet_for` has named, in the message of an error.
_PLACES = re.compile(r"sheet '(?P<sheet>\w+)'|row (?P<row>\d+) of its query(, column [A-Z]+\b)?")


def content_of(data: bytes, folder: Path, hints: Hints) -> Content:
    """Read a mapping. A flag such as --dates counts for each table that has no such key."""
    if (mapping := mapping_in(text_in(data), folder)).is_a_draft:
        remedy = "Check each of them, and then delete the line `draft: true`."
        raise InputError("this mapping is a draft, which holds guesses", remedy)

    def read(source: TableSource) -> Table:
        keys = {key: getattr(source, key) or getattr(hints, key) for key in FLAG_KEYS}
        return Table(source._replace(**keys))

    return sheets_of(mapping, read)


def text_in(data: bytes) -> str:
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(
            "a mapping must be in UTF-8", "Save it again with that encoding."
        ) from None


def sheets_of(mapping: Description, read: Callable[[TableSource], Table]) -> Content:
    tables = {name: read(source) for name, source in mapping.tables.items()}
    for check in mapping.checks:
        _require_to_pass(check, tables)
    queries: dict[str, Query] = {}
    sheets = [_sheet_for(sheet, tables, queries) for sheet in mapping.sheets]
    for sheet, made in zip(mapping.sheets, sheets, strict=True):
        if not made.rows[1:] and re.fullmatch("(?i)routings|orders", sheet.name):
            raise InputError(
                f"the sheet {sheet.name} gets no rows",
                "Check its tables and its conditions.",
                sheet.where,
            )
    inputs = tuple(dict.fromkeys(source.path for source in mapping.tables.values()))
    filled = [sheet for sheet in sheets if sheet.rows]
    return Content("mapping", filled, inputs=inputs, traced=partial(_traced, queries))


def _require_to_pass(check: Check, tables: dict[str, Table]) -> None:
    with located(check.where):
        query = Query(check.query, tables)
    if not (count := len(query.rows)):
        return
    lines = [
        ": ".join(filter(None, [query.origin_of(index, with_gaps=False), cells.text_of(row[0])]))
        for index, row in enumerate(query.rows[:_MOST_SHOWN])
    ]
    lines += [f"and {count - _MOST_SHOWN:,} more"] * (count > _MOST_SHOWN)
    cause = "\n  ".join([f"{count:,} mistakes:", *lines] if count > 1 else lines)
    remedy = "Mend the table. If it is right, change the answer in `jspga import`, or the check."
    raise InputError(cause, remedy)


def _traced(queries: dict[str, Query], message: str) -> str:
    """Add to each row of a query that a message names the user's own rows behind it."""
    sheet = ""

    def with_origin(found: re.Match[str]) -> str:
        nonlocal sheet
        if not (query := queries.get(sheet := found["sheet"] or sheet)) or not found["row"]:
            return found[0]
        if not 0 <= (index := int(found["row"]) - 1) < len(query.rows):
            return found[0]
        origin, beginning = query.origin_of(index), _beginning(query.rows[index])
        detail = f"from {origin}" if origin else f"which begins {beginning}"
        return f"row {found['row']} of its query ({detail})"

    return _PLACES.sub(with_origin, message)


def _sheet_for(sheet: Sheet, tables: dict[str, Table], queries: dict[str, Query]) -> cells.Sheet:
    """Make a sheet. If it is a query, add that to `queries` under the sheet's name."""
    if isinstance(how := sheet.made_by, Renaming):
        return _renamed(sheet.name, tables[how.table], how.columns)
    if isinstance(how, list):
        return cells.Sheet(tidy_rows((sheet.where, row) for row in how), sheet.name)
    with located(f"{sheet.where}, sheet {sheet.name}"):
        query = queries[sheet.name] = Query(how, tables)
    named = ((f"row {n} of its query", row) for n, row in enumerate(query.rows, 1))
    return cells.Sheet(tidy_rows([("the query's columns", query.headers), *named]), sheet.name)


def _renamed(name: str, table: Table, columns: dict[str, str]) -> cells.Sheet:
    """Give a table's rows under new headers. Each row keeps its place in the user's own file."""
    source, header = table.source, list(columns)
    if not columns and (source.decimal or source.dates or source.kinds or source.header):
        columns = {own: own for own in table.names}
        header = [table.header.cell(index) for index in range(len(columns))]
    if not columns:
        return replace(table.sheet, name=name, file=table.place)
    by_column = map(table.readable_values, columns.values())
    rows = zip((row.where for row in table.rows), zip(*by_column, strict=True), strict=True)
    return cells.Sheet(tidy_rows([(table.header.where, header), *rows]), name, file=table.place)


def _beginning(row: tuple[object, ...]) -> str:
    return " | ".join("" if cell is None else cells.text_of(cell)[:40] for cell in row[:2])
