"""Stops a query that works with text as if it were a number, which SQLite does in silence.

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
from jspga.planner.mapping.source_tables import DATE, DURATION, NUMBER, TEXT, Table

_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_CUT_SHORT = re.compile(r"-?[0-9]+[,:][0-9].*")  # as SQLite reads it
_MARK = "7919\x1f"  # which changes the number that SQLite reads from a text
_COMPARISONS = (
    r"\s*(?:[<>=!]=?|<>|(?:not\s+)?(?:between|in\s*\()|is(?:\s+not)?)\s*",
    r"\s*(?:not\s+)?between\s+\S+\s+and\s+",
)
_VALUE = r"(?:'(\d+)'|(-?[\d.]+))"
_EVERY_COLUMN = re.compile(r"(?i)((?:\bselect|\bdistinct|[,.])\s*)\*")  # which is no product
_ISO_DATE = re.compile(r"(\d{4}(-\d\d(-\d\d([ ].*)?)?)?)?")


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


def refuse_false_comparisons(
    query: str, tables: Mapping[str, Table], loaded: Mapping[str, SqlTable]
) -> None:
    """Refuse to compare 0010 with a number, or a date with 31.03.2027, as if by their letters."""
    texts: list[str] = []

    def numbered(token: re.Match[str]) -> str:
        """Drop a comment, and put a text's number in its place, so that neither is searched."""
        texts.append(token[0][1:-1])
        return {"'": f"'{len(texts) - 1}'", "-": " ", "/": " "}.get(token[0][0], token[0])

    bare = QUOTED.sub(numbered, query)
    for table, header in ((tables[name], own) for name in loaded for own in loaded[name].filled):
        kind, where = table.kind(header), f"{table.place}, column {quoted(header)}"
        patterns = (rf"(?i){_spellings_of(header)}{own}{_VALUE}" for own in _COMPARISONS)
        for place, number in (found for own in patterns for found in re.findall(own, bare)):
            text = texts[int(place)] if place else ""
            if kind == DATE and (number or not _ISO_DATE.fullmatch(text)):
                cause = f"the query compares its dates with {text or number}"
                raise InputError(cause, "Write that as in '2027-03-31'.", where)
            if kind == TEXT and number:
                cause = f"the query holds it as text, and compares it with the number {number}"
                raise InputError(cause, "Call it number under kinds, or quote the number.", where)


def refuse_hidden_arithmetic(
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
    return is_length(value) or bool(with_its_unit(value) or _CUT_SHORT.fullmatch(value))


def _unmarked(result: Result) -> Counter[tuple[Any, ...]]:
    return Counter(
        tuple(cell.replace(_MARK, "") if isinstance(cell, str) else cell for cell in row)
        for row in result.rows
    )


def _is_beside_an_operator(header: str, query: str) -> bool:
    def blanked(token: re.Match[str]) -> str:
        is_the_header = token[0][0] in "`[" and token[0][1:-1].lower() == header.lower()
        return token[0] if is_the_header else "``"

    column = rf"(?:(?:\w+|`[^`]*`)\.)?{_spellings_of(header)}"
    term = rf"(?:\b(?:coalesce|ifnull|min|max)\(\s*{column}\s*(?:,[^()]*)?\)|{column})"
    arithmetic = rf"(?i){term}\s*[-+*/]|(?:[-+*/]|\b(?:sum|avg|total|round)\()\s*{term}"
    return bool(re.search(arithmetic, _EVERY_COLUMN.sub(r"\1", QUOTED.sub(blanked, query))))


def _spellings_of(header: str) -> str:
    """Give a pattern for a column's name, which needs quotes if it begins with a digit."""
    name = re.escape(header)
    bare = "" if header[0].isdigit() else rf"|(?<![\w`\[]){name}(?![\w`\](])"
    return rf"(?:`{name}`|\[{name}\]{bare})"
