"""Reads what each row of a routing takes on each of its machines, and times that for a quantity."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from jspga.formats.shops.common.draft import Cost
from jspga.formats.source.cells import BLANK, Row
from jspga.formats.tables.problems import flag
from jspga.formats.tables.table import Table
from jspga.model import times
from jspga.model.errors import InputError, quoted
from jspga.model.times import Time
from jspga.planner.workbook import further_columns, suppliers
from jspga.planner.workbook.columns import time_role
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.units import Lengths
from jspga.planner.workbook.workbook import Workbook

Options = list[tuple[list[str], str | None]]  # the machines of each name, and any time beside it

_HOUR = 3600
_TENTH_OF_A_MINUTE = 6  # which is exact both in seconds and in minutes


def read(table: Table, book: Workbook, machines: Machines) -> list[dict[str, Cost]]:
    """Give each row's costs by machine. A row with a mistake is reported, and may have none."""
    found = table.read("machine", machines.options_in, table.column("alternative"), required=True)
    roles: list[str] = [role for role in ("duration", "piece") if role in table.columns]
    lengths = {role: Lengths(book, table, role) for role in (*roles, "setup", "teardown")}
    columns: dict[str, list[Any]] = {role: lengths[role].read() for role in ("setup", "teardown")}
    columns |= {r: further_columns.amounts(table, r) for r in ("rate", "cycle", "lead time")}
    for role in roles:
        counts = (len(options or [0]) for options in found)
        columns[role] = table.read(role, lengths[role].each, lengths[role].units, counts)
    mistaken = {
        n
        for role in columns.keys() & table.columns.keys()
        for n, cell in enumerate(table.column(role))
        if columns[role][n] is None and cell not in BLANK
    }
    costs = [dict[str, Cost]() for _ in found]
    for n, (row, options) in enumerate(zip(table.rows, found, strict=True)):
        if not options or n in mistaken:
            continue
        cells = {role: values[n] for role, values in columns.items()}
        role = "duration" if cells.get("duration") else [time_role(table), *roles][-1]
        with book.problems.catching(table.sheet, row.where):
            if options[0][1] and roles:  # as in "Saw: 5, Laser: 3"
                unit = lengths[role].units[n]
                cells[role] = [lengths[role](own or 0, unit) for _, own in options]
            is_outside = _is_outside(table, cells["lead time"], options)
            has_a_setup = cells["setup"] is not None and not (book.is_plain and role == "duration")
            if not (cells[role] or cells["rate"] or is_outside or has_a_setup):
                table.blame(role, row, "a duration is missing", "Fill it in; 0 is allowed.")
            _require_one_meaning(table, cells, role, is_outside)
            for more in _by_group(cells, role, options, machines):
                add_costs(table, row, costs[n], more)
    return costs


def _require_one_meaning(table: Table, cells: dict[str, Any], role: str, is_outside: bool) -> None:
    is_timed = role != "rate" and any(cells[role] or ())
    if cells["rate"] and is_timed:
        cause = f"the row has both {quoted(table.heading(role))} and a rate"
        ignore = flag("ignore", table.heading("rate"))
        raise InputError(cause, f"Clear one of the two, or say {ignore}.")
    if cells["rate"] == 0 and not (is_timed or is_outside):
        raise InputError("the rate is 0", "Give the pieces in an hour, or clear the cell.")
    if cells["cycle"] not in (None, 0, 1) and role == "duration" and is_timed:
        heading = table.heading(role)
        cause = f"{quoted(heading)} is for the whole step, so pieces per cycle mean nothing"
        raise InputError(cause, f"If it is for one cycle, say {flag('column', heading, 'piece')}.")
    if is_outside and (is_timed or cells["rate"] or cells["setup"] or cells["teardown"]):
        cause = "a supplier takes only its lead time, and the row has other times too"
        raise InputError(cause, "Clear those. If the parts are packed first, make that a step.")


def _is_outside(table: Table, lead: Time | None, options: Options) -> bool:
    """Say whether a row is only for suppliers. With a lead time, it must name at least one."""
    if lead is None:
        return False
    names = [name for group, _ in options for name in group]
    if lead and not any(map(suppliers.is_outside, names)):
        heading = table.heading("lead time")
        cause = f"a lead time is for a supplier, and {quoted(names[0])} is a machine"
        remedy = (
            f"For a supplier, write Outside or {quoted('Outside ' + names[0])}. If the time passes "
            f"after the step, say {flag('column', heading, 'wait days')}. If the plan is to be "
            f"made without it, say {flag('ignore', heading)}."
        )
        raise InputError(cause, remedy)
    return all(map(suppliers.is_outside, names))


def _by_group(
    cells: dict[str, Any], role: str, options: Options, machines: Machines
) -> Iterator[dict[str, Cost]]:
    rate, lead = cells["rate"], cells["lead time"]
    runs = [_HOUR] * len(options) if rate else cells[role] or [0] * len(options)
    for (group, _), run in zip(options, runs, strict=True):
        found = {}
        for name in group:
            if lead is not None and suppliers.is_outside(name) and (lead or not run):
                found[name] = suppliers.cost_of(lead)._replace(among=len(group))
                continue
            setup = times.add(cells["setup"] or 0, machines.setups.get(name, 0))
            teardown = times.add(cells["teardown"] or 0, machines.teardowns.get(name, 0))
            is_per_piece = bool(rate) or role == "piece"
            cycle = cells["cycle"] or None
            per = rate or cycle or 1
            cost = Cost(setup, run, is_per_piece, len(group), teardown, per, cycle)
            found[name] = cost._replace(is_a_rate=bool(rate))
        yield found


def add_costs(table: Table, row: Row, costs: dict[str, Cost], more: Mapping[str, Cost]) -> None:
    for machine, cost in more.items():
        other = costs.setdefault(machine, cost)
        if other.among == cost.among and other != cost:
            cause = f"{machine} stands twice in one step, with different times"
            table.blame("machine", row, cause, "Remove one, or give it a step of its own.")
        elif cost.among < other.among:
            costs[machine] = cost


def to_a_tenth(seconds: Fraction) -> int:
    """Round seconds up to a tenth of a minute."""
    return math.ceil(seconds / _TENTH_OF_A_MINUTE) * _TENTH_OF_A_MINUTE


def run_time(cost: Cost, pieces: Time, speed: Time | None) -> Time:
    """Give the time for so many pieces, without the set-up. A part cycle takes a whole one."""
    if cost.cycle:
        pieces = times.multiply(math.ceil(Fraction(pieces) / Fraction(cost.cycle)), cost.cycle)
    run = times.multiply(cost.run, pieces) if cost.is_per_piece else cost.run
    divisor = times.multiply(cost.per if cost.is_per_piece else 1, speed or 1)
    if cost.is_a_rate:
        return to_a_tenth(Fraction(run) / Fraction(divisor))
    if cost.is_outside or divisor == 1:
        return run
    return times.exact(Fraction(run) / Fraction(divisor))
