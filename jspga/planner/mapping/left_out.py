"""Says which tables, rows and columns take no part in the mapping for some answers."""

from collections.abc import Iterator, Mapping

from jspga.formats.source.cells import text_of
from jspga.model.errors import listed, plural
from jspga.planner.mapping.answered_sheets import AnsweredSheets
from jspga.planner.mapping.queries import Query
from jspga.planner.mapping.source_tables import Table
from jspga.planner.mapping.step_rows import row_of

_MOST_NAMED = 5


def left_out(answered: AnsweredSheets, tables: Mapping[str, Table]) -> Iterator[str]:
    """Yield a sentence for each thing that is left out. The tables have their stated kinds."""
    sheets = (sheet for sheet in answered.sheets.values() if isinstance(sheet, dict))
    whole, joined = (
        {sheet["from"] for sheet in sheets if list(sheet) == ["from"]},
        answered.rows.tables,
    )
    numbers = ", ".join(map(row_of, joined))
    rows = Query("\n".join([f"SELECT {numbers}", *answered.rows.clauses()]), tables).rows
    taken = {name: [row[index] for row in rows] for index, name in enumerate(joined)}
    for name, table in tables.items():
        used = {column.header for column in answered.answers.kinds if column.table == name}
        if name in taken:
            yield from _rows_left_out(name, table, taken[name])
        if name in whole:
            continue
        if not used:
            yield f"All of {name}."
        elif unused := [header for header in table.names if header not in used]:
            yield f"These columns of {name}: {', '.join(unused)}."


def _rows_left_out(name: str, table: Table, taken: list[int | None]) -> Iterator[str]:
    """Name a table's rows that no step uses. `taken` has each step's row, counted from 1."""
    numbers = set(taken)
    if rows := [row for number, row in enumerate(table.rows, 1) if number not in numbers]:
        named = listed((f"{row.where} ({text_of(row.cell(0))})" for row in rows), _MOST_NAMED)
        yield f"{len(rows):,} of the {len(table.rows):,} rows of {name}: {named}."
    if lacking := taken.count(None):
        yield f"All that {name} would add to {plural(lacking, 'step')}, for which it has no row."
