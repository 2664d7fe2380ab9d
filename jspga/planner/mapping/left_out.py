"""Says which tables, rows and columns take no part in the mapping for some answers."""

from collections.abc import Iterator, Mapping

from jspga.formats.source.cells import text_of
from jspga.model.errors import listed
from jspga.planner.mapping.answers import Answers
from jspga.planner.mapping.database import sql_name
from jspga.planner.mapping.queries import Query
from jspga.planner.mapping.source_tables import Table

_MOST_NAMED = 5


def left_out(answers: Answers, tables: Mapping[str, Table]) -> Iterator[str]:
    """Yield a sentence for each thing that is left out. The tables have the mapping's keys."""
    sheets = (sheet for sheet in answers.sheets.values() if isinstance(sheet, dict))
    whole = {sheet["from"] for sheet in sheets if list(sheet) == ["from"]}
    numbers = ", ".join(f"{sql_name(name)}.rowid" for name in answers.joined)
    rows = Query("\n".join([f"SELECT {numbers}", *answers.from_and_where()]), tables).rows
    taken = {name: [row[index] for row in rows] for index, name in enumerate(answers.joined)}
    for name, table in tables.items():
        used = {header for own, header in answers.kinds if own == name}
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
        yield f"All that {name} would add to {lacking:,} steps, since it has no row for them."
