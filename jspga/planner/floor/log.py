"""Stores the floor's log in SQLite. Entries are only ever added, by any number of writers.

The file has SQLite's usual rollback journal and no write-ahead log. So between two writes it is
whole by itself and can be copied, and reading it makes no other file.
"""

import sqlite3
import threading
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path

from jspga.model.errors import InputError
from jspga.planner.floor.entries import CANCEL, PLAN, Entry, moment_text

FORMAT = 1

_SECONDS_TO_WAIT = 30  # for another writer
_ROWS_AT_ONCE = 20_000  # between which a writer gets its turn
_COLUMNS = ", ".join(f'"{field}"' for field in Entry._fields)
_TYPES = {"number": "INTEGER PRIMARY KEY", "id": "TEXT UNIQUE"}
_TYPES |= dict.fromkeys(("cancels", "batch"), "INTEGER NOT NULL DEFAULT 0")
_USUAL_TYPE = "TEXT NOT NULL DEFAULT ''"
_SCHEMA = (
    "CREATE TABLE entries ({})".format(
        ", ".join(f'"{field}" {_TYPES.get(field, _USUAL_TYPE)}' for field in Entry._fields)
    ),
    "CREATE TABLE plans (number INTEGER PRIMARY KEY, record BLOB NOT NULL)",
    "CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    *(
        f"CREATE TRIGGER no_{change} BEFORE {change} ON entries "
        "BEGIN SELECT RAISE(ABORT, 'entries are only ever added'); END"
        for change in ("update", "delete")
    ),
    f"PRAGMA user_version = {FORMAT}",
)


class LogError(InputError):
    """The log cannot be read or written just now. The same request may succeed later."""


class Log:
    """Holds the entries, the accepted plans and the board's settings.

    With no path they are kept in memory, for a shop that can have no file beside it.
    """

    def __init__(self, path: Path | None) -> None:
        self.path, self._writing = path, threading.Lock()
        self._memory = None if path else _connection(":memory:")

    def entries_from(self, number: int) -> list[Entry]:
        found: list[Entry] = []
        query = f"SELECT {_COLUMNS} FROM entries WHERE number >= ? ORDER BY number LIMIT ?"
        with self._reading() as database:
            while database:
                rows = database.execute(query, (number, _ROWS_AT_ONCE)).fetchall()
                found += map(Entry._make, rows)
                if len(rows) < _ROWS_AT_ONCE:
                    break
                number = found[-1].number + 1
        return found

    def add(
        self, entries: Sequence[Entry], plans: Mapping[int, str] = {}, seen: int | None = None
    ) -> list[Entry]:
        """Add all the entries or none, and return them as they stand once they are on the disk.

        An entry whose id is there already is not added again. `plans` has the record of each plan
        among them, by its place. With the last number that the writer has `seen`, nothing is added
        if a plan has been accepted or an entry cancelled since.
        """
        found, recorded = list[Entry](), moment_text(datetime.now())
        insert = f"INSERT INTO entries ({_COLUMNS}) VALUES ({', '.join('?' * len(Entry._fields))})"
        packed = {place: zlib.compress(record.encode()) for place, record in plans.items()}
        with self._transaction() as database:
            if seen is not None and database.execute(_OVERTAKING, [seen]).fetchone():
                return []
            batch = number = 1 + (database.execute(_LAST).fetchone()[0] or 0)
            for place, entry in enumerate(entries):
                if row := database.execute(_WITH_ID, [entry.id]).fetchone():
                    found.append(Entry._make(row))
                    continue
                found.append(entry._replace(number=number, batch=batch, recorded=recorded))
                database.execute(insert, found[-1])
                if place in packed:
                    database.execute("INSERT INTO plans VALUES (?, ?)", (number, packed[place]))
                number += 1
        return found

    def with_id(self, name: str) -> Entry | None:
        with self._reading() as database:
            row = database and database.execute(_WITH_ID, [name]).fetchone()
        return Entry._make(row) if row else None

    def plan(self, number: int) -> str:
        with self._reading() as database:
            query = "SELECT record FROM plans WHERE number = ?"
            if row := database and database.execute(query, [number]).fetchone():
                return zlib.decompress(row[0]).decode()
        raise LogError(f"the plan of entry {number} is missing", "Cancel that entry.", self._name)

    def settings(self) -> dict[str, str]:
        with self._reading() as database:
            return dict(database.execute("SELECT name, value FROM settings")) if database else {}

    def set(self, name: str, value: str, unless_set: bool = False) -> None:
        way = "IGNORE" if unless_set else "REPLACE"
        with self._transaction() as database:
            database.execute(f"INSERT OR {way} INTO settings VALUES (?, ?)", (name, value))

    @property
    def _name(self) -> str:
        return self.path.name if self.path else "the log"

    @contextmanager
    def _reading(self) -> Iterator[sqlite3.Connection | None]:
        """Open the log, or give None if nothing has been written to it yet."""
        if self.path and not self.path.exists():
            yield None
            return
        with self._opened("read") as database:
            yield database if self._has_tables(database) else None

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        with self._writing, self._opened("written") as database, database:
            database.execute("PRAGMA synchronous = EXTRA")  # which flushes the folder too
            database.execute("PRAGMA fullfsync = ON")  # without which macOS does not wait
            database.execute("BEGIN IMMEDIATE")
            for statement in () if self._has_tables(database) else _SCHEMA:
                database.execute(statement)
            yield database

    @contextmanager
    def _opened(self, done: str) -> Iterator[sqlite3.Connection]:
        try:
            if self._memory:
                yield self._memory
                return
            with closing(_connection(str(self.path))) as database:
                yield database
        except sqlite3.OperationalError as error:
            remedy = "Check that its folder can be written to, and that no other program holds it."
            raise LogError(f"it cannot be {done} ({error})", remedy, self._name) from None
        except (sqlite3.DatabaseError, zlib.error) as error:
            remedy = "Put a backup in its place, or move it away to begin a new log."
            raise LogError(f"it is damaged, or is no log ({error})", remedy, self._name) from None

    def _has_tables(self, database: sqlite3.Connection) -> bool:
        if (version := database.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
            cause = f"its format is {version}, and this jspga reads up to {FORMAT}"
            raise LogError(cause, "Upgrade jspga.", self._name)
        return bool(version)


_LAST = "SELECT max(number) FROM entries"
_OVERTAKING = f"SELECT 1 FROM entries WHERE number > ? AND kind IN ('{PLAN}', '{CANCEL}')"
_WITH_ID = f"SELECT {_COLUMNS} FROM entries WHERE id = ?"


def _connection(path: str) -> sqlite3.Connection:
    return sqlite3.connect(path, _SECONDS_TO_WAIT, isolation_level=None, check_same_thread=False)
