"""Reads the sheet Changeovers, which has the set-ups between families."""

import math
import re
from collections import defaultdict
from collections.abc import Collection
from itertools import product
from typing import Any, NamedTuple, cast

from jspga.formats.source.cells import Row, label, text_of
from jspga.formats.tables.headers import folded
from jspga.formats.tables.table import Table, most_of
from jspga.model.errors import InputError, suggestion
from jspga.model.setups import ANY
from jspga.model.times import Time
from jspga.planner.workbook.machines import Machines, unknown
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.units import Convert, Lengths
from jspga.planner.workbook.workbook import Workbook

Family = str | None  # None stands for any that a step has, or that a machine is set up for
Pair = tuple[Family, Family]  # before and after

_ANY = ("*", "any", "all")
_NEVER = ("never", "forbidden", "not allowed", "nie", "verboten")


class Rule(NamedTuple):
    """Holds one row of the sheet for one machine. The narrower rule sorts first, and wins."""

    machines: int  # for how many the row is
    stars: int  # how many of its two families are "any"
    time: float  # in seconds, and infinite if the changeover is forbidden
    row: int


class Changeovers:
    """Holds the rules of each machine. One for any family is never spelt out pair by pair."""

    def __init__(self, book: Workbook, machines: Machines, jobs: list[Order]) -> None:
        self._rules: dict[str, dict[Pair, Rule]] = defaultdict(dict)
        self._rows: list[tuple[Table, Row]] = []
        self._known: dict[str, None] = {}
        if book.tables["changeovers"] and _settle_families(book, jobs):
            self._known = dict.fromkeys(s.family for job in jobs for s in job.steps if s.family)
            for table in book.tables["machines"]:
                table.read("state", lambda cell: _family(cell, self._known))
            self._known |= dict.fromkeys(machines.states.values())
            for table in book.tables["changeovers"]:
                self._read(table, book, machines)
        self._rules |= {name: self._rules[like] for name, like in machines.like.items()}
        self._entries = {name: self._entries_of(rules) for name, rules in self._rules.items()}

    def _read(self, table: Table, book: Workbook, machines: Machines) -> None:
        ends = (
            table.read(role, lambda cell: [_family(cell, self._known)], required=True)
            for role in ("from", "to")
        )
        lengths = Lengths(book, table, "duration")

        def time_in(cell: Any, unit: Time | None) -> Any:
            return math.inf if str(cell).lower() in _NEVER else lengths(cell, unit)

        stated = table.read("duration", time_in, lengths.units, required=True)
        rows = zip(table.rows, machines.read(table), *ends, stated, strict=True)
        for row, groups, before, after, time in rows:
            if before is None or after is None or time is None:
                continue
            pair = before[0], after[0]
            self._rows.append((table, row))
            for group in groups or [list(machines.names)]:
                rule = Rule(len(group) + (not groups), pair.count(None), time, len(self._rows) - 1)
                for name in (name for name in group if not machines.are_suppliers.get(name)):
                    rules = self._rules[name]
                    rules[pair] = self._first_of([rule, rules.get(pair, rule)])

    def _first_of(self, rules: list[Rule]) -> Rule:
        """Choose the rule for the fewest machines, and then for the fewest families."""
        first = min(rules)
        rivals = [rule for rule in rules if rule[:2] == first[:2] and rule.time != first.time]
        for rule in rivals:
            table, row = self._rows[max(rule.row, first.row)]
            cause = "another row gives this changeover a different time"
            table.blame("duration", row, cause, "Remove one, or give the pair a row of its own.")
        return first

    def _entries_of(self, rules: dict[Pair, Rule]) -> dict[Pair, float]:
        """Give a machine's entries for the model, which knows nothing of groups of machines."""

        def time_of(before: Family, after: Family) -> float:
            sides = ({name, None} if name in self._known else {name} for name in (before, after))
            pairs = product(*sides) if before is None or before != after else [(before, after)]
            found = [rules[pair] for pair in pairs if pair in rules]
            if any(rule[:3] == (*min(found)[:2], math.inf) for rule in found):
                return math.inf  # which overrules a row that is no narrower
            return self._first_of(found).time

        entries = {pair: time_of(*pair) for pair in rules}
        befores = [before for before, after in rules if before and not after]
        afters = [after for before, after in rules if after and not before]
        for before, after in product(befores, afters):  # of which the model takes the longer
            if before != after and self._known.keys() & {before, after}:
                time = time_of(before, after)
                if time != max(entries[before, None], entries[None, after]):
                    entries.setdefault((before, after), time)
        return entries

    def described(self, convert: Convert) -> list[dict[str, Any]]:
        """Give the set-ups as the JSON has them."""
        return [
            {"machine": machine, "from": before or ANY, "to": after or ANY}
            | {"time": _entry(time, convert)}
            for machine, entries in self._entries.items()
            for (before, after), time in entries.items()
        ]


def _entry(time: float, convert: Convert) -> Time | None:
    return None if time == math.inf else convert(cast(Time, time))


def _settle_families(book: Workbook, jobs: list[Order]) -> bool:
    """Give each step a family, and return whether that was possible.

    Without a column Family in the routings, the families are the products or the orders.
    """
    if any("family" in table.columns for table in book.tables["routings"]):
        return True
    tables = book.tables["changeovers"]
    cells = (cell for table in tables for cell in table.column("from") + table.column("to"))
    named = {text for cell in cells if (text := text_of(cell)).lower() not in _ANY}
    by_product = any(job.product in named for job in jobs)
    by_order = not by_product and any(job.name in named for job in jobs)
    for job in jobs:
        family = job.family or (job.name if by_order else job.product or job.name)
        job.steps = [step._replace(family=family) for step in job.steps]
    if not named or any(step.family in named for job in jobs for step in job.steps):
        return True
    for table in (*book.tables["routings"], *book.tables["orders"]):
        for index in table.free():
            if most_of(table.filled(index), lambda cell: text_of(cell) in named):
                table.ask(index, "holds the names that the sheet of changeovers has", "family")
                return False
    sheet = tables[0].sheet
    remedy = f'Add a column Family to the routings, or say --ignore "{sheet.name}".'
    book.problems.add(sheet, "", f"no step has a family such as {min(named)!r}", remedy)
    return False


def _family(cell: Any, known: Collection[str]) -> Family:
    """Read a family, or "any". An unknown family is a mistake only if close to a known one."""
    if (name := label(cell, "family")) in known:
        return name
    if name.lower() in _ANY:
        if ANY in known:
            raise InputError(f"a family is called {ANY}, which stands for any", "Rename it.")
        return None
    alike = [family for family in known if re.findall(r"\d+", family) == re.findall(r"\d+", name)]
    close = [
        family for family in alike if len(folded(family)) > 3 or folded(family) == folded(name)
    ]
    if not known or (suggestion(name, close) and not re.search(r"[ \-_]\w$", name)):
        raise unknown("family", name, known, "Routings")
    return name
