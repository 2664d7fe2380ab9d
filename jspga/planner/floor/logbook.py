"""Finds the floor's files beside a workbook, and keeps a history that is up to date with them."""

import threading
from collections.abc import Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from jspga.formats.schedules import result_file
from jspga.formats.source import files, json_text
from jspga.model.errors import InputError, located, note
from jspga.model.schedule import Schedule
from jspga.planner.floor.entries import PLAN, Entry
from jspga.planner.floor.history import History
from jspga.planner.floor.log import Log

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".yaml", ".yml")


def beside(shop: Path, ending: str) -> Path | None:
    """Give the path of a file of the floor. A workbook, a folder or a mapping can have one."""
    if shop.is_dir():
        return shop.resolve().with_name(f"{shop.resolve().name}.{ending}")
    return shop.with_name(f"{shop.stem}.{ending}") if shop.suffix.lower() in _WORKBOOKS else None


def has_a_floor(shop: Path) -> bool:
    paths = (beside(shop, ending) for ending in ("floor.db", "floor.xlsx", "board.json"))
    return any(path and path.exists() for path in paths)


def history_of(shop: Path) -> History:
    """Read a shop's history once. That of a shop with no files beside it is empty."""
    return Logbook(shop).history() if has_a_floor(shop) else History([], (), _no_plan)


def stamp_of(path: Path | None) -> object:
    """Give something that changes whenever a file does, or None if there is no such file."""
    try:
        status = path and path.stat()
    except OSError:
        return None
    return status and (status.st_mtime_ns, status.st_size, status.st_ino)


class Logbook:
    """Reads and writes a shop's log, from any thread.

    What the files of earlier releases hold counts at once, and goes into the log with the next
    entry. Those files are never written.
    """

    def __init__(self, shop: Path) -> None:
        self.log = Log(beside(shop, "floor.db"))
        self._sheets, self._saved_plan = beside(shop, "floor.xlsx"), beside(shop, "board.json")
        self._lock, self._stamps = threading.Lock(), object()
        self._plan_of = partial(_plan_of, self.log.path or self.log, self._saved_plan)
        self._logged = self._history = History([], (), self._plan_of)
        self._earlier: list[Entry] = []  # what those files hold, and the log does not

    def history(self) -> History:
        """Give the history as it is now. That is the same object for as long as nothing changes."""
        with self._lock:
            logged, stamps = self._read_on(), (stamp_of(self._sheets), stamp_of(self._saved_plan))
            if stamps != self._stamps or (logged is not self._logged and self._earlier):
                self._earlier = self._not_taken_over(logged)
            elif logged is self._logged:
                return self._history
            self._logged, self._stamps = logged, stamps
            self._history = logged.extended(self._earlier)
            names = [self.log.path.name] if self.log.path and logged.entries else []
            self._history.files = tuple(dict.fromkeys([*names, *(e.by for e in self._earlier)]))
            return self._history

    def add(
        self, entries: Sequence[Entry], plan: Schedule | None = None, seen: int | None = None
    ) -> list[Entry]:
        """Record entries as `Log.add` does. A `plan` is that of the last."""
        self.history()
        earlier = self._earlier
        plans = {
            place: json_text.render(self._plan_of(entry))
            for place, entry in enumerate(earlier)
            if entry.kind == PLAN
        }
        if plan:
            plans[len(earlier) + len(entries) - 1] = json_text.render(result_file.record_of(plan))
        return self.log.add([*earlier, *entries], plans, seen)[len(earlier) :]

    def _read_on(self) -> History:
        """Read the entries that are new, or all if the file has been replaced by another."""
        known = self._logged.entries[-1:]
        found = self.log.entries_from(known[0].number if known else 0)
        if found[: len(known)] == known:
            return self._logged.extended(found[len(known) :])
        self._stamps = object()
        return History(self.log.entries_from(0), (), self._plan_of)

    def _not_taken_over(self, logged: History) -> list[Entry]:
        found: list[Entry] = []
        if self._sheets and self._sheets.exists():
            from jspga.planner.floor import earlier_files  # which few shops need

            ids = {entry.id for entry in logged.entries if entry.id}
            found += (e for e in earlier_files.entries_in(self._sheets) if e.id not in ids)
        path = self._saved_plan
        if path and path.exists() and not any(entry.kind == PLAN for entry in logged.entries):
            entry = Entry(PLAN, "", by=path.name, id="board.json")
            try:
                self._plan_of(entry)
                found.append(entry.with_more(what="the board's last plan"))
            except InputError as error:
                note(f"{error.where} is left out, since {error.cause}")
        return found


def _plan_of(log: Path | Log, saved: Path | None, entry: Entry) -> dict[str, Any]:
    """Give an accepted plan's record. One that is not in the log yet is in the `saved` file."""
    if entry.recorded or not saved:
        return _logged_plan(log, entry)
    with located(saved.name):
        record = json_text.parse(files.read_bytes(saved).decode("utf-8", "replace"))
        if not (isinstance(record, dict) and isinstance(record.get("starts"), list)):
            raise InputError("it holds no plan")
        return record


def _no_plan(entry: Entry) -> dict[str, Any]:
    raise LookupError(entry.number)


@lru_cache(maxsize=2)
def _logged_plan(log: Path | Log, entry: Entry) -> dict[str, Any]:
    return dict(json_text.parse((log if isinstance(log, Log) else Log(log)).plan(entry.number)))
