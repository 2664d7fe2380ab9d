"""Runs a SELECT in SQLite, where it can read the given tables and nothing else."""

import re
import sqlite3
import time
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from jspga.formats.source.limits import MOST_ROWS
from jspga.model.errors import InputError

MOST_SECONDS = 10
JOIN_REMEDY = "Check that each JOIN says which columns are equal."

_LONGEST_CELL, _MOST_LETTERS = 100_000, 100_000_000  # the second in a whole result
_BARRED_FUNCTIONS = ("load_extension", "random", "randomblob")
# A text, a comment or a name in quotes. The group holds a name in double quotes.
QUOTED = re.compile(
    r"""'(?:[^']|'')*'|--[^\n]*|/\*.*?\*/|`[^`]*`|\[[^\]]*\]|"((?:[^"]|"")*)\"""", re.DOTALL
)


class SqlTable(NamedTuple):
    """Holds a table for SQLite. A column that is not among `filled` is NULL throughout."""

    headers: Sequence[str]
    row_count: int = 0
    filled: Mapping[str, Sequence[Any]] = {}


class Result(NamedTuple):
    headers: list[str]
    rows: list[tuple[Any, ...]]


def sql_name(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def sql_literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def sql_text(value: Any) -> str | None:
    """Write a value as the query's function text() does, with no .0 after a whole number."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return None if value is None else str(value)


def with_strict_names(query: str) -> str:
    """Requote each name, since SQLite would take an unknown one in double quotes for a text."""

    def requoted(token: re.Match[str]) -> str:
        if token[1] is None:
            return token[0]
        return "`" + token[1].replace('""', '"').replace("`", "``") + "`"

    return QUOTED.sub(requoted, query)


def columns_read(query: str, tables: Mapping[str, SqlTable]) -> dict[str, set[str]]:
    """Compile a query without running it, and give the headers that it reads in each table."""
    empty = {name: SqlTable(table.headers) for name, table in tables.items()}
    with closing(_database(empty)) as database:
        read = _guard(database, tables)
        database.execute(f"EXPLAIN {query}")
    for name, table in tables.items():
        others = {own.lower() for other in tables if other != name for own in tables[other].headers}
        if shared := {own for own in table.headers if _may_be_joined_on(own, query, others)}:
            read[name] = read.get(name, set()) | shared
    return {name: headers.intersection(tables[name].headers) for name, headers in read.items()}


def _may_be_joined_on(header: str, query: str, of_other_tables: set[str]) -> bool:
    """Tell whether USING or NATURAL may compare a column. SQLite reports no such reading."""
    bare = QUOTED.sub(lambda token: "_" * len(token[0]), query)
    lists = (query[slice(*found.span())] for found in re.finditer(r"(?i)\busing\b[^)]*", bare))
    name = re.compile(rf"(?i)(?<!\w){re.escape(header.replace('`', '``'))}(?!\w)")
    if re.search(r"(?i)\bnatural\b", bare):  # A subquery may bring any name, so then all count.
        return header.lower() in of_other_tables or len(re.findall(r"(?i)\bselect\b", bare)) > 1
    return any(map(name.search, lists))


def result_of(query: str, tables: Mapping[str, SqlTable]) -> Result:
    with closing(_database(tables)) as database:
        _guard(database, tables)
        cursor, rows, letters = database.execute(query), list[tuple[Any, ...]](), 0
        for row in cursor:
            rows.append(row)
            letters += sum(len(cell) for cell in row if isinstance(cell, str | bytes))
            if len(rows) > MOST_ROWS or letters > _MOST_LETTERS:
                cause = f"the query gives over {MOST_ROWS:,} rows, or over 100 MB"
                raise InputError(cause, JOIN_REMEDY)
        return Result([column[0] for column in cursor.description], rows)


def _database(tables: Mapping[str, SqlTable]) -> sqlite3.Connection:
    database = sqlite3.connect(":memory:")
    database.create_function("text", 1, sql_text, deterministic=True)
    for name, table in tables.items():
        typed = (f"{sql_name(own)} {_type_of(table.filled.get(own, ()))}" for own in table.headers)
        database.execute(f"CREATE TABLE {sql_name(name)} ({', '.join(typed)})")
        filled = table.filled or {table.headers[0]: [None] * table.row_count}
        headers, marks = ", ".join(map(sql_name, filled)), ", ".join("?" * len(filled))
        database.executemany(
            f"INSERT INTO {sql_name(name)} ({headers}) VALUES ({marks})",
            zip(*filled.values(), strict=True),
        )
    return database


def _type_of(values: Sequence[Any]) -> str:
    return "REAL" if isinstance(next((v for v in values if v is not None), ""), float) else "TEXT"


def _guard(database: sqlite3.Connection, tables: Mapping[str, SqlTable]) -> dict[str, set[str]]:
    """Allow only reading, for a limited time. The result gathers the columns that are read."""
    read, end = defaultdict[str, set[str]](set), time.monotonic() + MOST_SECONDS
    names = {name.lower(): name for name in tables}

    def verdict(action: int, first: str | None, second: str | None, *_: Any) -> int:
        is_allowed = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_RECURSIVE)
        if action == sqlite3.SQLITE_READ and (name := names.get((first or "").lower())):
            read[name].add(second or "")
            is_allowed = True
        elif action == sqlite3.SQLITE_READ:  # a count of a WITH's rows names no column
            is_allowed = not second and not (first or "").lower().startswith(("sqlite_", "pragma_"))
        elif action == sqlite3.SQLITE_FUNCTION:
            is_allowed = second not in _BARRED_FUNCTIONS
        return sqlite3.SQLITE_OK if is_allowed else sqlite3.SQLITE_DENY

    database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _LONGEST_CELL)
    database.set_authorizer(verdict)
    database.set_progress_handler(lambda: time.monotonic() > end, 1000)
    return read
