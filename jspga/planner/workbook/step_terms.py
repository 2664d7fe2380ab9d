"""Turns what a routing states for a step into its durations, and into its keys of the JSON."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from jspga.formats.shops.common.draft import Step
from jspga.formats.source.cells import text_of
from jspga.formats.tables.roles.role import Unit
from jspga.formats.tables.roles.steps import STEP_TERMS
from jspga.formats.tables.table import Table
from jspga.model import times
from jspga.model.errors import InputError, listed
from jspga.model.times import Time
from jspga.planner.workbook import branches, further_columns, lots, terms
from jspga.planner.workbook.costs import run_time
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.people import People
from jspga.planner.workbook.workbook import Workbook

_MOST_LOADS = 1000
_OF_A_MACHINE = ("needs", "setup needs", "transfer", "split")  # which no oven or supplier can have


def read(table: Table, book: Workbook, people: People) -> dict[str, list[Any]]:
    """Give the values of each term by row. The columns of people and tools add to the needs."""
    found: dict[str, list[Any]] = {}
    for role in (role for role in STEP_TERMS if role.name in table.columns):
        if role.unit is not Unit.NEEDS:
            found[role.name] = terms.values_of(table, role.name, book)
            continue
        key = "needs" if role.name in ("people", "tool") else role.name
        so_far = found.get(key, [None] * len(table.rows))
        cells = table.read(role.name, people.needs_in)
        found[key] = [(*(a or ()), *(b or ())) or None for a, b in zip(so_far, cells, strict=True)]
    for name in table.columns.keys() & {"yield", "blocks", "split", "wait days"}:
        found[name] = further_columns.amounts(table, name)
    if "max wait" in table.columns:
        found["max wait"] = terms.values_of(table, "max wait", book)
    if "after step" in table.columns:
        spellings = set(map(text_of, table.column("step")))
        found["after step"] = further_columns.read(
            table, "after step", lambda cell: branches.steps_in(cell, spellings)
        )
    return found


def with_losses(steps: Sequence[Step]) -> Iterator[Step]:
    """Raise each step's pieces by what it and the steps after it lose, rounded up at each."""
    following, known = branches.following(steps), dict[Time, dict[int, Time]]()
    for ordered in {step.pieces for step in steps if step.pieces}:
        made = known[ordered] = {}
        for step in reversed(steps):
            good = max((made[other.place] for other in following[step.place]), default=ordered)
            share = step.stated.get("yield", 1)
            made[step.place] = math.ceil(Fraction(good) / Fraction(share)) if share < 1 else good
    return (step._replace(pieces=step.pieces and known[step.pieces][step.place]) for step in steps)


def timed(step: Step, pieces: Time | None, machines: Machines) -> Step:
    """Give a step its duration on each machine for so many pieces, or else for one."""
    count = 1 if pieces is None else pieces
    options = [
        (name, times.add(cost.setup, run_time(cost, count, machines.speeds.get(name))))
        for name, cost in step.costs.items()
    ]
    return step._replace(options=options, pieces=pieces, family=step.stated.get("family", ""))


def operations_of(
    step: Step, following: Sequence[Step], machines: Machines, book: Workbook
) -> Iterator[Step]:
    """Yield a timed step with its terms, or one step for each load if it goes into an oven."""
    stated = step.stated
    _require_no_clash(step, following, machines)
    own = dict(wait=stated.get("wait") or None, earliest=stated.get("earliest"))
    own["needs"] = _needs(step, book)
    own["teardown"] = {name: c.teardown for name, c in step.costs.items() if c.teardown} or None
    if following:
        own |= dict(max_wait=stated.get("max wait"), blocks=stated.get("blocks") or None)
    if machines.loads.keys().isdisjoint(step.costs):
        yield _with_those_set(step, own)
        return
    counts, size = _loads(step, machines), stated.get("size", 1)
    for number, count in enumerate(counts, start=1):
        load = timed(step, count, machines)._replace(pieces=step.pieces and count)
        wait = own["wait"] if number == len(counts) else None
        yield _with_those_set(load, own | {"wait": wait, "size": times.multiply(count, size)})


def _require_no_clash(step: Step, following: Sequence[Step], machines: Machines) -> None:
    """Stop at terms that have no clear meaning together."""
    stated = step.stated
    ovens = [name for name in step.costs if name in machines.loads]
    outside = [name for name, cost in step.costs.items() if cost.is_outside]
    ties = [role for role in ("max wait", "blocks") if stated.get(role, False) is not False]
    if (ovens or outside) and any(map(stated.get, _OF_A_MACHINE)):
        where = f"into the oven {listed(ovens)}" if ovens else f"to the supplier {listed(outside)}"
        what = "Split" if stated.get("split") else "needs or transfer"
        remedy = "Clear those cells. If someone loads it, make that a step of its own."
        raise InputError(f"it may go {where}, so it can have no {what}", remedy)
    if stated.get("blocks") and len(outside) == len(step.costs):
        raise InputError("a supplier has no limit, so nothing blocks it", "Clear Blocks.")
    if stated.get("wait days") and (ties or stated.get("wait") or stated.get("transfer")):
        cause = "a wait in working days cannot go with another Wait, Max wait, Blocks or Transfer"
        raise InputError(cause, "Clear those cells, or give the wait as plain time under Wait.")
    if stated.get("max wait", math.inf) < stated.get("wait", 0):
        cause = "the Max wait is shorter than the Wait"
        raise InputError(cause, "Both count from the step's end, so raise Max wait.")
    for other in (step, *following) if ties and following else ():
        if (count := len(_loads(other, machines))) > 1:
            number, role = times.text(other.number or 0), ties[0].capitalize()
            cause = f"step {number} takes {count} loads, so it is not clear which {role} is for"
            raise InputError(cause, f"Make each load an order of its own, or clear {role}.")
    if step.pieces is None and stated.get("transfer") and following:
        raise InputError("there is a transfer batch, and no quantity", "Give the order a quantity.")
    if step.pieces is None and stated.get("split", 0) > 1:
        remedy = "Give the order a quantity, or write yes under Split."
        raise InputError("there is a smallest lot, and no quantity", remedy)


def _with_those_set(step: Step, own: Mapping[str, Any]) -> Step:
    return step.with_terms(**{key: value for key, value in own.items() if value is not None})


def _needs(step: Step, book: Workbook) -> list[dict[str, Any]] | None:
    needs = [need._asdict() | {"for": None} for need in step.stated.get("needs", ())]
    setup = max(cost.setup for cost in step.costs.values())
    if setup or book.tables["changeovers"]:
        needs += (need._asdict() | {"for": setup} for need in step.stated.get("setup needs", ()))
    return needs or None


def _loads(step: Step, machines: Machines) -> list[Time]:
    """Give the pieces in each load. A step that may avoid the ovens is never cut."""
    pieces, size = step.pieces or 1, step.stated.get("size", 1)
    if not step.costs or step.costs.keys() - machines.loads.keys():
        return [pieces]
    if times.multiply(pieces, size) <= (
        capacity := max(map(machines.loads.__getitem__, step.costs))
    ):
        return [pieces]
    if not (most := Fraction(capacity) // Fraction(size)):
        cause = (
            f"one piece has a size of {times.text(size)}, and the oven holds {times.text(capacity)}"
        )
        raise InputError(cause, "Give Size and Load size in the same unit.")
    if (full := math.ceil(Fraction(pieces) / most) - 1) >= _MOST_LOADS:
        cause = f"an order would take over {_MOST_LOADS:,} loads"
        raise InputError(cause, "Check Size and Load size.")
    return [*[most] * full, times.subtract(pieces, most * full)]


def completed(steps: Sequence[Step], machines: Machines) -> list[Step]:
    """Give an order's operations their lots, overlaps and links, once pins and reports are read."""
    if not any(step.stated or step.report for step in steps):
        return list(steps)
    steps = lots.with_lots(steps, machines)
    following = branches.following(steps)
    overlaps = (_overlap(step, following[step.place], machines) for step in steps)
    pairs = zip(steps, overlaps, strict=True)
    return list(branches.linked([s.with_terms(overlap=own) if own else s for s, own in pairs]))


def _overlap(step: Step, following: Sequence[Step], machines: Machines) -> dict[str, Time] | None:
    """Find the time to make the first transfer batch, and the next step's time for the last one.

    Each is that of the slowest machine, so that no choice leaves a step without pieces. If the next
    step has several lots, each of them needs a batch to begin with.
    """
    if not (following and (batch := step.stated.get("transfer"))) or step.report.get("paused"):
        return None
    places = [other.place for other in following]
    first = times.multiply(batch, max(map(places.count, places)))
    costs = (item for other in following for item in other.costs.items())
    if first >= (step.pieces or 0) or any(n in machines.loads or c.is_outside for n, c in costs):
        return None  # an oven or a supplier waits for all the pieces

    def time_for(pieces: Time, of: Step, name: str) -> Time:
        cost, speed = of.costs[name], machines.speeds.get(name)
        if cost.is_per_piece:
            return run_time(cost, pieces, speed)
        share = of.share * Fraction(pieces) / Fraction(of.pieces or pieces)
        return math.ceil(Fraction(run_time(cost, 1, speed)) * share)

    after = max(times.add(cost.setup, time_for(first, step, n)) for n, cost in step.costs.items())
    behind = max(time_for(batch, other, name) for other in following for name in other.costs)
    return {"after": after, "behind": behind}
