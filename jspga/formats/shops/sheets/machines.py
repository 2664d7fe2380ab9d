"""The sheet Machines, and the cells elsewhere that name machines or their groups."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import Any

from jspga.formats.shops.sheets.workbook import Workbook
from jspga.formats.source.cells import BLANK, Row, label, text_of
from jspga.formats.tables import choices
from jspga.formats.tables.table import Table
from jspga.model import times
from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.model.times import Time

_COUNTS = {None, *range(1, 1001)}


class Machines:
    """Without that sheet, the machines are whatever the routings name."""

    def __init__(self, book: Workbook, prefix: str) -> None:
        self.names: dict[str, None] = {}
        self.groups: dict[str, list[str]] = {}
        self.calendars: dict[str, tuple[str, Table, Row]] = {}  # by machine
        self.speeds: dict[str, Time] = {}
        self._book, self._prefix = book, prefix
        for table in book.tables["machines"]:
            self._read(table)
        self.are_listed = bool(self.names)
        cells = (cell for table in book.tables["routings"] for cell in set(table.column("machine")))
        self._cells = set(map(text_of, cells))

    def _read(self, table: Table) -> None:
        speeds, counts = table.amounts("speed"), table.amounts("count")
        if max(filter(None, speeds), default=0) > 20:  # which is then a percentage
            speeds = [speed and times.multiply(speed, Decimal("0.01")) for speed in speeds]
        names = table.names("machine", required=True), table.names("group"), table.names("calendar")
        rows = zip(table.rows, *names, counts, speeds, strict=True)
        for row, name, groups, calendar, count, speed in (one for one in rows if one[1]):
            if speed == 0 or count not in _COUNTS:
                role, remedy = "count" if speed != 0 else "speed", "Give one above 0."
                table.blame(
                    role, row, f"the {role} cannot be {speed if speed == 0 else count}", remedy
                )
                continue
            alike = (
                [f"{name} {n + 1}" for n in range(int(count))]
                if count and count > 1
                else [str(name)]
            )
            if self.names.keys() & {name, *alike}:
                table.blame("machine", row, f"{quoted(name)} stands twice", "Give it one row.")
            self.names |= dict.fromkeys(alike)
            for group in filter(
                None, {*re.split(r" ?[|,;] ?", groups or ""), name if alike[1:] else ""}
            ):
                self.groups.setdefault(group, []).extend(alike)
            self.calendars |= dict.fromkeys(alike, (calendar, table, row)) if calendar else {}
            self.speeds |= dict.fromkeys(alike, speed) if speed else {}

    def options_in(self, cell: Any, alternative: Any) -> list[tuple[list[str], str | None]]:
        """For each name in a routing's cell, its machines and any time that stands beside it."""
        parts = self._parts_of(cell)
        pairs: list[tuple[str, str | None]] = [(part, None) for part in parts]
        if parts[1:] and all(timed := list(map(choices.with_a_time, parts))):
            pairs = [*filter(None, timed)]
        if alternative not in BLANK:
            pairs += [(part, pairs[0][1]) for part in self._parts_of(alternative)]
        if not self.are_listed:
            self.names |= dict.fromkeys(name for name, _ in pairs)
        return [(self._members(name), own) for name, own in pairs]

    def _parts_of(self, cell: Any) -> list[str]:
        name = label(cell, "machine", self._prefix)
        known = self.names | self.groups if self.are_listed else self._cells
        is_one = self._book.hints.choice == "none" or (self.are_listed and name in known)
        if is_one or not isinstance(cell, str):
            return [name]
        parts = [part.strip() for part in name.split("|") if part.strip()]
        if not (self.are_listed and parts and all(part in known for part in parts)):
            parts = choices.machines_in(name, known)
        if parts == [name] and choices.may_be_several(name, known):
            self._book.draft.notes.append(f"took {quoted(name)} for one machine, and not a choice")
        return [label(part, "machine", self._prefix) for part in parts]

    def _members(self, name: str) -> list[str]:
        """The machines that a name stands for. A group comes before its namesake."""
        if name not in self.names and name not in self.groups:
            sheet = "Machines" if self.are_listed else "Routings"
            raise unknown("machine", name, self.names | self.groups, sheet)
        if name in self.names and name not in self.groups.get(name, [name]):
            raise InputError(f"{quoted(name)} is a machine, and a group of others", "Rename one.")
        return self.groups.get(name, [name])

    def read(self, table: Table) -> list[list[list[str]] | None]:
        """For each row of another sheet, the members of each name in its machine column."""

        def groups(cell: Any) -> list[list[str]]:
            name = label(cell, "machine")
            return list(map(self._members, [name] if name in known else choices.parts_of(name)))

        known = self.names | self.groups
        table.claim_by_content("machine", known.__contains__)
        return table.read("machine", groups)


def unknown(what: str, name: str, known: Collection[str], sheet: str) -> InputError:
    remedy = f"{suggestion(name, known)}The sheet {sheet} has {listed(known, 8) or 'none'}."
    return InputError(f"there is no {what} {quoted(name)}", remedy)
