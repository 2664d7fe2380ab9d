"""Stops a query from calculating with text, of which SQLite would silently take the first digits.

To SQLite, 1:30 and 1,5 are both 1, and one date of 2027 minus another is 0.
"""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from jspga.formats.source.numbers import is_length
from jspga.formats.tables.headers import with_its_unit
from jspga.model.errors import InputError, listed, quoted
from jspga.planner.mapping.database import QUOTED, Result, SqlTable, result_of
from jspga.planner.mapping.source_tables import DURATION, NUMBER, Table

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_MARK = "\x1f"  # SQLite reads no number from a text that begins with it


def refuse_text_beside_operators(
    query: str, tables: Mapping[str, Table], loaded: Mapping[str, SqlTable]
) -> None:
    """Refuse a column of texts that stands beside an operator or in a sum."""
    columns = [(tables[name], header) for name in loaded for header in loaded[name].filled]
    numeric = {header for table, header in columns if table.kind(header) in (NUMBER, DURATION)}
    for table, header in columns:
        if header in numeric or not _is_beside_an_operator(header, query):
            continue
        for row, value in zip(table.rows, table.values(header), strict=True):
            if isinstance(value, str) and not _PLAIN_NUMBER.fullmatch(value):
                raise InputError(
                    f"the query calculates with {quoted(value)}, which it holds as text",
                    "Under kinds, call the column number, or duration if it holds such times as "
                    "1:30. Subtract dates with julianday().",
                    f"{table.place}, {row.where}, column {quoted(header)}",
                )


def require_amounts_to_be_passed_on(
    query: str, tables: Mapping[str, Table], loaded: Mapping[str, SqlTable], result: Result
) -> None:
    """Require `kinds` for texts such as 1:30, unless the query only passes them on.

    The query runs once more with a mark before each such text. If it only passes them on, then
    nothing but the marks differs in the result, however deep the expressions are.
    """
    marked, columns = dict(loaded), []
    for name, table in loaded.items():
        for header in sorted(table.filled.keys() - tables[name].source.kinds.keys()):
            values = table.filled[header]
            if amounts := set(filter(_is_an_amount_as_text, set(values))):
                changed = {header: [_MARK + own if own in amounts else own for own in values]}
                marked[name] = table._replace(filled={**marked[name].filled, **changed})
                columns.append(f"{quoted(header)} of {tables[name].place} ({min(amounts)})")
    if columns and _unmarked(result_of(query, marked)) != _unmarked(result):
        raise InputError(
            f"the query works with amounts that it holds as text, in {listed(columns)}",
            "Under kinds, call each of those columns number, duration or text.",
        )


def _is_an_amount_as_text(value: Any) -> bool:
    if not isinstance(value, str) or _PLAIN_NUMBER.fullmatch(value):
        return False
    return is_length(value) or bool(with_its_unit(value))


def _unmarked(result: Result) -> Counter[tuple[Any, ...]]:
    return Counter(
        tuple(cell.replace(_MARK, "") if isinstance(cell, str) else cell for cell in row)
        for row in result.rows
    )


def _is_beside_an_operator(header: str, query: str) -> bool:
    def blanked(token: re.Match[str]) -> str:
        is_the_header = token[0][0] in "`[" and token[0][1:-1].lower() == header.lower()
        return token[0] if is_the_header else "``"

    name = re.escape(header)
    spellings = rf"`{name}`|\[{name}\]"
    if not header[0].isdigit():  # Unquoted, such a name would be a number.
        spellings += rf"|(?<![\w`\[]){name}(?![\w`\](])"
    column = rf"(?:(?:\w+|`[^`]*`)\.)?(?:{spellings})"
    term = rf"(?:(?:coalesce|ifnull)\(\s*{column}\s*,[^()]*\)|{column})"
    arithmetic = rf"(?i){term}\s*[-+*/]|(?:[-+*/]|\b(?:sum|avg|total|round)\()\s*{term}"
    return bool(re.search(arithmetic, QUOTED.sub(blanked, query)))
