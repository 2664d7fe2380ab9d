"""Runs a mapping's SELECT in SQLite, where it can read its tables and nothing else."""

import re
import sqlite3
import time
from collections import defaultdict
from collections.abc import Mapping
from contextlib import closing
from functools import partial
from typing import Any

from jspga.formats.source.limits import MOST_ROWS
from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.planner.mapping.source_tables import NUMBER, Table

MOST_SECONDS = 10

_LONGEST_CELL, _MOST_LETTERS = 100_000, 100_000_000  # the second in a whole result
_BARRED_FUNCTIONS = ("load_extension", "random", "randomblob")
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_TOKEN = re.compile(
    r"""'(?:[^']|'')*'|--[^\n]*|/\*.*?\*/|`[^`]*`|\[[^\]]*\]|"((?:[^"]|"")*)\"""", re.DOTALL
)


def sql_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def selected(query: str, tables: Mapping[str, Table]) -> tuple[list[str], list[tuple[Any, ...]]]:
    """Give the headers and the rows of a query's result.

    The query is first compiled on empty tables, to learn which columns must be loaded.
    """
    query = _TOKEN.sub(_in_backticks, query)
    try:
        with closing(_database(tables, None)) as empty:
            used = _guard(empty, tables)
            empty.execute(f"EXPLAIN {query}")
        _refuse_arithmetic_on_text(query, tables, used)
        with closing(_database(tables, used)) as database:
            _guard(database, tables)
            cursor, rows, letters = database.execute(query), list[tuple[Any, ...]](), 0
            for row in cursor:
                rows.append(row)
                letters += sum(len(cell) for cell in row if isinstance(cell, str | bytes))
                if len(rows) > MOST_ROWS or letters > _MOST_LETTERS:
                    cause = f"the query gives over {MOST_ROWS:,} rows, or over 100 MB"
                    raise InputError(cause, "Check that each JOIN says which columns are equal.")
            return [column[0] for column in cursor.description], rows
    except InputError:
        raise
    except (sqlite3.Error, sqlite3.Warning, ValueError) as error:
        raise _explained(str(error), tables) from None


def _refuse_arithmetic_on_text(
    query: str, tables: Mapping[str, Table], used: Mapping[str, set[str]]
) -> None:
    """Refuse a column of texts beside an operator or in a sum, where SQLite takes 1:30 for 1."""
    bare = _TOKEN.sub(lambda token: token[0] if token[0][0] in "`[" else "''", query)
    columns = [(tables[name], own) for name in used for own in sorted(used[name])]
    columns = [(table, own) for table, own in columns if own in table.names]
    numeric = {own for table, own in columns if table.kind(own) == NUMBER}
    for table, own in columns:
        if own in numeric or not _calculates_with(own, bare):
            continue
        for row, value in zip(table.rows, table.values(own), strict=True):
            if isinstance(value, str) and not _PLAIN_NUMBER.fullmatch(value):
                raise InputError(
                    f"the query calculates with {quoted(value)}, which it holds as text",
                    "Make every cell of the column a number, and call it number under kinds. "
                    "Subtract dates with julianday().",
                    f"{table.place}, {row.where}, column {quoted(own)}",
                )


def _calculates_with(header: str, query: str) -> bool:
    """Tell whether a column stands beside an operator or in a sum. The query holds no texts."""
    name = re.escape(header)
    spellings = rf"`{name}`|\[{name}\]"
    if not header[0].isdigit():  # Unquoted, such a name would be a number.
        spellings += rf"|(?<![\w`\[]){name}(?![\w`\](])"
    column = rf"(?:(?:\w+|`[^`]*`)\.)?(?:{spellings})"
    term = rf"(?:(?:coalesce|ifnull)\(\s*{column}\s*,[^()]*\)|{column})"
    arithmetic = rf"(?i){term}\s*[-+*/]|(?:[-+*/]|\b(?:sum|avg|total|round)\()\s*{term}"
    without_other_names = re.sub(r"`[^`]*`|\[[^\]]*\]", partial(_only_if_named, header), query)
    return bool(re.search(arithmetic, without_other_names))


def _only_if_named(name: str, token: re.Match[str]) -> str:
    return token[0] if token[0][1:-1].lower() == name.lower() else "``"


def _in_backticks(token: re.Match[str]) -> str:
    """Requote a name, since SQLite would take an unknown one in double quotes for a text."""
    if token[1] is None:
        return token[0]
    return "`" + token[1].replace('""', '"').replace("`", "``") + "`"


def _database(
    tables: Mapping[str, Table], used: Mapping[str, set[str]] | None
) -> sqlite3.Connection:
    """Make a database with the tables, in which only the columns that are used are filled."""
    database = sqlite3.connect(":memory:")
    database.create_function("text", 1, sql_text, deterministic=True)
    for name, table in tables.items():
        filled = [column for column in table.names if used and column in used.get(name, ())]
        kinds = {column: "REAL" if table.kind(column) == NUMBER else "TEXT" for column in filled}
        columns = (f"{sql_name(column)} {kinds.get(column, '')}" for column in table.names)
        database.execute(f"CREATE TABLE {sql_name(name)} ({', '.join(columns)})")
        if used and name in used:
            names, marks = (
                map(sql_name, filled or table.names[:1]),
                ", ".join("?" * (len(filled) or 1)),
            )
            rows = (
                zip(*map(table.values, filled), strict=True)
                if filled
                else [(None,)] * len(table.rows)
            )
            database.executemany(
                f"INSERT INTO {sql_name(name)} ({', '.join(names)}) VALUES ({marks})", rows
            )
    return database


def _guard(database: sqlite3.Connection, tables: Mapping[str, Table]) -> dict[str, set[str]]:
    """Allow only reading, for a limited time. The result gathers the columns that are read."""
    used, end = defaultdict[str, set[str]](set), time.monotonic() + MOST_SECONDS
    names = {name.lower(): name for name in tables}

    def verdict(action: int, first: str | None, second: str | None, *_: Any) -> int:
        is_allowed = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_RECURSIVE)
        if action == sqlite3.SQLITE_READ and (name := names.get((first or "").lower())):
            used[name].add(second or "")
            is_allowed = True
        elif action == sqlite3.SQLITE_READ:  # a count of a WITH's rows names no column
            is_allowed = not second and not (first or "").lower().startswith(("sqlite_", "pragma_"))
        elif action == sqlite3.SQLITE_FUNCTION:
            is_allowed = second not in _BARRED_FUNCTIONS
        return sqlite3.SQLITE_OK if is_allowed else sqlite3.SQLITE_DENY

    database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LONGEST_CELL)
    database.set_authorizer(verdict)
    database.set_progress_handler(lambda: time.monotonic() > end, 1000)
    return used


def sql_text(value: Any) -> str | None:
    if isinstance(value, float):
        return f"{value:.15g}"
    return None if value is None else str(value)


def _explained(message: str, tables: Mapping[str, Table]) -> InputError:
    if message.startswith("no such column: "):
        name, known = (
            message.partition(": ")[2],
            [n for table in tables.values() for n in table.names],
        )
        has = "; ".join(f"{own.place} has {listed(own.names, 20)}" for own in tables.values())
        hint = suggestion(name.rpartition(".")[2], known)
        return InputError(f"no table has the column {quoted(name)}", f"{hint}{has}.")
    if message.startswith("no such table: "):
        cause = f"there is no table {quoted(message.partition(': ')[2])}"
        return InputError(cause, f"The mapping has {listed(tables)}.")
    if message == "interrupted":
        cause = f"the query takes over {MOST_SECONDS} s"
        return InputError(cause, "Check that each JOIN says which columns are equal.")
    if re.search("authoriz|prohibited|one statement", message):
        return InputError(
            "a query may only read the mapping's tables, and may not call random()",
            "Write one SELECT.",
        )
    return InputError(f"the query fails ({message})", "Write it in SQLite's dialect.")
