"""Runs a mapping's SELECT on the user's tables, and finds the rows behind a row of its result."""

import re
import sqlite3
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.planner.mapping import arithmetic, database
from jspga.planner.mapping.database import QUOTED, SqlTable, columns_read, result_of
from jspga.planner.mapping.source_tables import Table

_ROW_NUMBER = "\x1frow of "  # heads a further column of each table, followed by the table's name


class Query:
    """Holds the result of a query. Only the columns that it reads are converted and loaded."""

    def __init__(self, text: str, tables: Mapping[str, Table]) -> None:
        self._text, self._tables = database.with_strict_names(text), tables
        self._loaded = {name: SqlTable(table.names) for name, table in tables.items()}
        try:
            for name, headers in columns_read(self._text, self._loaded).items():
                filled = {header: tables[name].values(header) for header in sorted(headers)}
                self._loaded[name] = SqlTable(tables[name].names, len(tables[name].rows), filled)
            arithmetic.refuse_text_beside_operators(self._text, tables, self._loaded)
            arithmetic.refuse_false_comparisons(self._text, tables, self._loaded)
            self.headers, self.rows = result = result_of(self._text, self._loaded)
            arithmetic.refuse_hidden_arithmetic(self._text, tables, self._loaded, result)
        except InputError:
            raise
        except (sqlite3.Error, sqlite3.Warning, ValueError) as error:
            raise _explained(str(error), tables) from None

    def origin_of(self, index: int, with_gaps: bool = True) -> str:
        """Name the user's rows that gave a row of the result, or nothing if they are not known.

        `with_gaps`, the text also names their blank cells, and the tables that gave no row.
        """
        row, parts = self.rows[index], []
        alike = self._origins.get(row, [{}])
        for name, number in alike[min(self.rows[:index].count(row), len(alike) - 1)].items():
            table = self._tables[name]
            if number is None:
                parts += [f"no row of {table.place}"] * with_gaps
                continue
            filled = self._loaded[name].filled.items()
            blanks = [quoted(header) for header, values in filled if values[int(number)] is None]
            lack = f" with nothing under {listed(blanks)}" if blanks and with_gaps else ""
            parts.append(f"{table.place}, {table.rows[int(number)].where}{lack}")
        is_of_a_group = parts and re.search(r"(?i)\bgroup\s+by\b", self._text)
        return " and ".join(parts) + (", or another row of its group" if is_of_a_group else "")

    @cached_property
    def _origins(self) -> dict[tuple[Any, ...], list[dict[str, float | None]]]:
        """Run the query again, and let it also select each table's row number where it can."""
        numbered = {name: _with_row_numbers(name, own) for name, own in self._loaded.items()}
        names = [
            name
            for name in numbered
            if _compiles(_selecting_row_numbers(self._text, [name]), numbered)
        ]
        if not names:
            return {}
        try:
            headers, rows = result_of(_selecting_row_numbers(self._text, names), numbered)
        except (sqlite3.Error, InputError):
            return {}
        own = [index for index, header in enumerate(headers) if not header.startswith(_ROW_NUMBER)]
        found = defaultdict(list)
        for row in rows:
            numbers = dict(zip(names, row[-len(names) :], strict=True))
            found[tuple(row[index] for index in own)].append(numbers)
        return found


def _with_row_numbers(name: str, table: SqlTable) -> SqlTable:
    header, numbers = _ROW_NUMBER + name, list(map(float, range(table.row_count)))
    return SqlTable([*table.headers, header], table.row_count, {**table.filled, header: numbers})


def _selecting_row_numbers(query: str, names: list[str]) -> str:
    """Add some tables' row numbers to what the outermost SELECT gives."""
    bare = QUOTED.sub(lambda token: " " * len(token[0]), query)
    starts = (found.start() for found in re.finditer(r"(?i)\bfrom\b", bare))
    at = next((at for at in starts if bare.count("(", 0, at) == bare.count(")", 0, at)), len(query))
    added = "".join(f", {database.sql_name(_ROW_NUMBER + name)}" for name in names)
    return f"{query[:at]}\n{database.with_strict_names(added)} {query[at:]}"


def _compiles(query: str, tables: Mapping[str, SqlTable]) -> bool:
    try:
        columns_read(query, tables)
    except (sqlite3.Error, sqlite3.Warning):
        return False
    return True


def _explained(message: str, tables: Mapping[str, Table]) -> InputError:
    name = message.partition(": ")[2]
    if message.startswith("no such column: "):
        known = [header for table in tables.values() for header in table.names]
        has = "; ".join(f"{own.place} has {listed(own.names, 20)}" for own in tables.values())
        hint = suggestion(name.rpartition(".")[2], known)
        return InputError(f"no table has the column {quoted(name)}", f"{hint}{has}.")
    if message.startswith("no such table: "):
        return InputError(f"there is no table {quoted(name)}", f"The mapping has {listed(tables)}.")
    if message == "interrupted":
        return InputError(f"the query takes over {database.MOST_SECONDS} s", database.JOIN_REMEDY)
    if re.search("authoriz|prohibited|one statement", message):
        cause = "a query may only read the mapping's tables, and may not call random()"
        return InputError(cause, "Write one SELECT.")
    return InputError(f"the query fails ({message})", "Write it in SQLite's dialect.")
