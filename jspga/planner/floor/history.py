"""Sorts the log's entries for quick look-up, with every correction applied."""

import copy
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any

from jspga.planner.floor.entries import (
    CANCEL,
    DONE,
    FITTED_IN,
    ORDER,
    PIN,
    PLAN,
    REPORTS,
    SETTLE,
    START,
    UNPIN,
    Entry,
    parsed,
)

Turn = tuple[str, float]  # an entry's moment and its number, by which entries are put in order

turn_of: Callable[[Entry], Turn] = attrgetter("at", "number")

_OF_A_STEP = {*REPORTS, PIN, UNPIN}


class History:
    """Holds the entries that stand, and never changes. `extended` gives one with further entries.

    `plan_of` gives the record of an entry that accepts a plan.
    """

    def __init__(
        self,
        entries: Sequence[Entry],
        files: tuple[str, ...],
        plan_of: Callable[[Entry], dict[str, Any]],
    ) -> None:
        self.files, self.plan_of = files, plan_of
        self.entries: list[Entry] = []  # all, as they were recorded
        self.cancelled: dict[int, int] = {}  # the numbers of the void ones, each with by which
        self.by_order: dict[str, list[Entry]] = {}  # reports and pins, in the order of time
        self.unfinished: set[str] = set()  # the orders that have begun, and are not complete
        self.others: list[Entry] = []  # in the order of their numbers
        self._on_machine: dict[str, list[Entry]] = {}  # starts and ends, in the order of time
        self._corrections: list[Entry] = []
        self._add(entries)

    def extended(self, new: Sequence[Entry]) -> "History":
        """Add entries. Those that are not in the log yet are numbered as they would be there."""
        last = self.last_number
        new = [e if e.number else e._replace(number=last + n) for n, e in enumerate(new, start=1)]
        if not new:
            return self
        targets = (self.entry(entry.cancels) for entry in new if entry.cancels)
        undoes = any(not target or target.cancels or target.kind == SETTLE for target in targets)
        if undoes or any(entry.kind == SETTLE for entry in new):
            return History([*self.entries, *new], self.files, self.plan_of)
        other = copy.copy(self)
        vars(other).pop("_last_report", None)
        other._add(new)
        return other

    def _add(self, new: Sequence[Entry]) -> None:
        """Take in entries. Each container is replaced, since an earlier history may share it."""
        self.entries = [*self.entries, *new]
        void = set[int]()
        if corrections := [entry for entry in new if entry.cancels or entry.kind == SETTLE]:
            self._corrections = [*self._corrections, *corrections]
            cancelled = _cancelled(self._corrections)
            void, self.cancelled = cancelled.keys() - self.cancelled.keys(), cancelled
        settles = self._settles()
        by_order, on_machine = (defaultdict[str, list[Entry]](list) for _ in range(2))
        others = [entry for entry in self.others if entry.number not in void]
        earlier = (self.entry(number) for number in void if number < new[0].number)
        for entry in _settled(list(filter(None, earlier)), settles):
            by_order[entry.order], on_machine[entry.machine] = [], []
        for entry in _settled([e for e in new if e.number not in void], settles):
            if entry.kind not in _OF_A_STEP:
                others += [entry] if entry.kind not in (CANCEL, SETTLE) else []
                continue
            by_order[entry.order].append(entry)
            if entry.kind == START or entry.kind == DONE:
                on_machine[entry.machine].append(entry)
        self.others = others
        self.by_order = _merged(self.by_order, by_order, void)
        self._on_machine = _merged(self._on_machine, on_machine, void)
        begun = (name for name in by_order if _is_unfinished(self.by_order[name]))
        self.unfinished = (self.unfinished - by_order.keys()).union(begun)

    def _settles(self) -> list[Entry]:
        standing = (entry for entry in self._corrections if entry.number not in self.cancelled)
        return [entry for entry in standing if entry.kind == SETTLE]

    def with_todays_names(self) -> list[Entry]:
        """List all the entries, with the names that the planner has since said they stand for."""
        return _settled(self.entries, self._settles())

    def entry(self, number: int) -> Entry | None:
        at = bisect_right(self.entries, number, key=attrgetter("number"))
        return self.entries[at - 1] if at and self.entries[at - 1].number == number else None

    @property
    def last_number(self) -> int:
        return self.entries[-1].number if self.entries else 0

    @property
    def has_reports(self) -> bool:
        return self._last_report is not None

    @property
    def latest(self) -> str:
        """Give the moment of the last report of work, or nothing."""
        return self._last_report.at if self._last_report else ""

    @cached_property
    def _last_report(self) -> Entry | None:
        lasts = (
            own[-1] if own[-1].kind in REPORTS else next(filter(_is_a_report, own[::-1]), None)
            for own in self.by_order.values()
            if own
        )
        return max(filter(None, lasts), key=turn_of, default=None)

    @property
    def changes_the_shop(self) -> bool:
        return any(self.by_order.values()) or any(entry.kind != PLAN for entry in self.others)

    @property
    def accepted(self) -> Entry | None:
        return next((entry for entry in reversed(self.others) if entry.kind == PLAN), None)

    @property
    def chosen(self) -> Entry | None:
        """Give the last accepted plan that is not merely an earlier one with new work fitted in."""
        plans = (entry for entry in reversed(self.others) if entry.kind == PLAN)
        return next((entry for entry in plans if entry.details.get("what") != FITTED_IN), None)

    @property
    def added_orders(self) -> list[Entry]:
        return list({entry.order: entry for entry in self.others if entry.kind == ORDER}.values())

    def next_start(self, machine: str, after: Turn, step: tuple[str, ...] = ()) -> Entry | None:
        """Find the first start of another step on a machine, after the given turn."""
        own = self._on_machine.get(machine, [])
        later = map(own.__getitem__, range(bisect_right(own, after, key=turn_of), len(own)))
        return next((e for e in later if e.kind == START and (e.order, e.step) != step), None)

    def last_on_machines(self, until: str) -> Iterator[Entry]:
        """Yield each machine's last start or end up to a moment."""
        for own in self._on_machine.values():
            if at := bisect_right(own, until, key=attrgetter("at")):
                yield own[at - 1]


def _cancelled(corrections: list[Entry]) -> dict[int, int]:
    """Find the void entries. To cancel a correction brings back what that had corrected."""
    found, undone = dict[int, int](), set[int]()
    for entry in reversed(corrections):
        if entry.cancels and entry.number not in undone:
            found[entry.cancels] = entry.number
            undone |= {entry.cancels} if entry.kind == CANCEL else set()
    return found


def _settled(entries: list[Entry], settles: list[Entry]) -> list[Entry]:
    """Give entries the names that the planner has since said they stand for."""
    orders, machines = ({getattr(s, key) for s in settles} - {""} for key in ("order", "machine"))

    def settled(entry: Entry) -> Entry:
        for settle in settles:
            details = settle.details
            field, is_earlier = details["field"], entry.number <= details["up_to"]
            is_its_order = field == "machine" or (
                entry.order == settle.order and entry.kind != ORDER
            )
            # Step 20 of the old routing is not the step 20 that an earlier settlement has made.
            is_its_routing = field != "step" or parsed(entry.terms).get("steps") == details["steps"]
            is_meant = is_earlier and is_its_order and is_its_routing
            if is_meant and getattr(entry, field) == getattr(settle, field):
                entry = entry._replace(**{field: details["to"]}, terms=settle.terms or entry.terms)
        return entry

    if not settles:
        return entries
    return [settled(e) if e.order in orders or e.machine in machines else e for e in entries]


def _merged(
    known: dict[str, list[Entry]], new: dict[str, list[Entry]], void: set[int]
) -> dict[str, list[Entry]]:
    found = dict(known)
    for name, entries in new.items():
        kept = [entry for entry in known.get(name, ()) if entry.number not in void]
        found[name] = sorted(kept + entries, key=turn_of)
    return found


def completions(entries: list[Entry]) -> Iterator[Entry]:
    """Yield those of an order's entries that finish what was its last step, or may have been.

    A step with several loads or lots takes a Done for each, or one that counts all its pieces.
    """
    parts = 0
    for entry in (entry for entry in entries if entry.kind == DONE):
        if parsed(entry.terms).get("steps", [entry.step])[-1] == entry.step:
            parts, details = parts + 1, entry.details
            made = Decimal(entry.good or 0) + Decimal(entry.scrap or 0)
            if parts >= details.get("parts", 1) or made >= Decimal(details["pieces"]) > 0:
                parts = 0
                yield entry


def _is_a_report(entry: Entry) -> bool:
    return entry.kind in REPORTS


def _is_unfinished(entries: list[Entry]) -> bool:
    return any(map(_is_a_report, entries)) and not any(completions(entries))
