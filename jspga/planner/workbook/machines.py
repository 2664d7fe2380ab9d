"""Reads the sheet Machines, and the cells elsewhere that name machines or their groups."""

import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from jspga.formats.source.cells import BLANK, Row, label, text_of
from jspga.formats.tables import choices
from jspga.formats.tables.table import Table
from jspga.model import times
from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.model.times import Time
from jspga.planner.workbook import suppliers
from jspga.planner.workbook.units import Lengths
from jspga.planner.workbook.workbook import Workbook

_COUNTS = {None, *range(1, 1001)}


class Roster:
    """Holds the rows of a sheet Machines, People or Tools. A row with a count is so many alike."""

    def __init__(self) -> None:
        self.names: dict[str, None] = {}
        self.groups: dict[str, list[str]] = {}
        self.calendars: dict[str, tuple[str, Table, Row]] = {}  # by name

    def add(
        self, table: Table, role: str, row: Row, name: str, count: Time | None, calendar: str | None
    ) -> list[str]:
        """Add a row, and return the names of those in it."""
        if count not in _COUNTS:
            table.blame("count", row, f"the count cannot be {count}", "Give one above 0.")
            return []
        alike = [f"{name} {n + 1}" for n in range(int(count))] if count and count > 1 else [name]
        if self.names.keys() & {name, *alike}:
            table.blame(role, row, f"{quoted(name)} stands twice", "Give it one row.")
        self.names |= dict.fromkeys(alike)
        if alike[1:]:
            self.groups.setdefault(name, []).extend(alike)
        self.calendars |= dict.fromkeys(alike, (calendar, table, row)) if calendar else {}
        return alike


class Machines(Roster):
    """Lists the machines of the sheet Machines, or without it whatever the routings name."""

    def __init__(self, book: Workbook, prefix: str) -> None:
        super().__init__()
        self.speeds: dict[str, Time] = {}
        self.loads: dict[str, Time] = {}  # the ovens' capacities
        self.states: dict[str, str] = {}  # the families that they are set up for
        self.setups: dict[str, Time] = {}  # these and the tear-downs are added to every step
        self.teardowns: dict[str, Time] = {}
        self.are_suppliers: dict[str, bool] = {}  # by each name that a routing has
        self.like: dict[str, str] = {}  # for each further machine, the one that it copies
        self.has_lead_times = any("lead time" in own.columns for own in book.tables["routings"])
        self._book, self._prefix = book, prefix
        for table in book.tables["machines"]:
            self._read(table)
        self.are_listed = bool(self.names)
        cells = (cell for table in book.tables["routings"] for cell in set(table.column("machine")))
        self._cells = set(map(text_of, cells))

    @property
    def suppliers(self) -> list[str]:
        return [name for name, is_one in self.are_suppliers.items() if is_one]

    def add_one_like(self, like: str, name: str) -> None:
        """Add a machine that no sheet names. It is in no group, and set up for nothing."""
        self.names[name], self.like[name] = None, like
        for amounts in self.speeds, self.loads, self.setups, self.teardowns:
            amounts |= {name: amounts[like]} if like in amounts else {}

    def settle_suppliers(self) -> None:
        """List the suppliers with the machines. A row that makes one an oven or slower is wrong."""
        self.names |= dict.fromkeys(self.suppliers)
        limited = self.loads | self.setups | self.teardowns | self.speeds
        for name in (name for name in self.suppliers if limited.get(name, 1) != 1):
            cause = f"{quoted(name)} is a supplier, so it takes only its lead time"
            remedy = "Clear its Load size, Speed, Setup and Teardown."
            self._book.problems.add(self._book.tables["machines"][0].sheet, "", cause, remedy)

    def _read(self, table: Table) -> None:
        speeds, counts = table.amounts("speed"), table.amounts("count")
        if max(filter(None, speeds), default=0) > 20:  # which is then a percentage
            speeds = [speed and times.multiply(speed, Decimal("0.01")) for speed in speeds]
        names = table.names("machine", required=True)
        groups, calendars = table.names("group"), table.names("calendar")
        loads, states = table.amounts("load"), table.names("state")
        setups, teardowns = (Lengths(self._book, table, r).read() for r in ("setup", "teardown"))
        for n, row in enumerate(table.rows):
            if not (name := names[n]):
                continue
            if speeds[n] == 0:
                table.blame("speed", row, "the speed cannot be 0", "Give one above 0.")
            alike = self.add(table, "machine", row, name, counts[n], calendars[n])
            known = {"", name if alike[1:] else ""}  # a row with a count is a group already
            for group in set(re.split(r" ?[|,;] ?", groups[n] or "")) - known:
                self.groups.setdefault(group, []).extend(alike)
            self.speeds |= dict.fromkeys(alike, speed) if (speed := speeds[n]) else {}
            self.loads |= dict.fromkeys(alike, load) if (load := loads[n]) else {}
            self.states |= dict.fromkeys(alike, state) if (state := states[n]) else {}
            self.setups |= dict.fromkeys(alike, setup) if (setup := setups[n]) else {}
            self.teardowns |= dict.fromkeys(alike, time) if (time := teardowns[n]) else {}

    def options_in(self, cell: Any, alternative: Any) -> list[tuple[list[str], str | None]]:
        """Give the machines of each name in a routing's cell, and any time beside that name."""
        parts = self._parts_of(cell)
        pairs: list[tuple[str, str | None]] = [(part, None) for part in parts]
        if parts[1:] and all(timed := list(map(choices.with_a_time, parts))):
            pairs = [*filter(None, timed)]
        if alternative not in BLANK:
            pairs += [(part, pairs[0][1]) for part in self._parts_of(alternative)]
        for name in (name for name, _ in pairs if name not in self.groups):
            if not self.are_listed or (self.has_lead_times and suppliers.is_outside(name)):
                self.names[name] = None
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
        if parts == [name] and re.fullmatch(r"[\[{(][^\[\]{}()]* [^\[\]{}()]*[\]})]", name):
            remedy = "For a choice write A|B. If it is one machine, say --choice none."
            raise InputError(f"{quoted(name)} may be a list of machines", remedy)
        if parts == [name] and choices.may_be_several(name, known):
            self._book.draft.notes.append(f"took {quoted(name)} for one machine, and not a choice")
        return [label(part, "machine", self._prefix) for part in parts]

    def _members(self, name: str, others: Collection[str] = ()) -> list[str]:
        """Give the machines that a name stands for. A group comes before its namesake."""
        if name not in self.names and name not in self.groups:
            sheet = "Machines" if self.are_listed else "Routings"
            raise unknown("machine", name, [*self.names | self.groups, *others], sheet)
        if name in self.names and name not in self.groups.get(name, [name]):
            raise InputError(f"{quoted(name)} is a machine, and a group of others", "Rename one.")
        return self.groups.get(name, [name])

    def read(
        self, table: Table, others: Mapping[str, list[str]] | None = None, role: str = "machine"
    ) -> list[list[list[str]] | None]:
        """Give the members of each name in another sheet's column of machines, row by row.

        The column may also name the `others`, which are given with their members.
        """

        def members(name: str) -> list[str]:
            is_other = others and name in others and (name not in own or role != "machine")
            return others[name] if others and is_other else self._members(name, others or ())

        def groups(cell: Any) -> list[list[str]]:
            name = label(cell, "machine")
            return list(map(members, [name] if name in known else choices.parts_of(name)))

        own = self.names.keys() | self.groups
        known = own.union(others or ())
        if role == "machine":
            table.claim_by_content(role, known.__contains__)
        return table.read(role, groups)


def members_of(groups: list[list[str]] | None) -> list[str]:
    """List all the machines in a cell that `Machines.read` has read."""
    return [machine for group in groups or () for machine in group]


def unknown(what: str, name: str, known: Collection[str], sheet: str) -> InputError:
    remedy = f"{suggestion(name, known)}The sheet {sheet} has {listed(known, 8) or 'none'}."
    return InputError(f"there is no {what} {quoted(name)}", remedy)
