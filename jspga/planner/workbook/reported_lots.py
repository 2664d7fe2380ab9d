"""Gives each lot of a split step the row of progress that is its own."""

import math
from fractions import Fraction
from itertools import permutations

from jspga.formats.shops.common.draft import Step
from jspga.model import times
from jspga.model.errors import InputError
from jspga.model.times import Time
from jspga.planner.workbook import lots
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.progress import Progress


def as_stretches_and_lots(
    step: Step, rows: list[Progress]
) -> tuple[list[Progress], list[Progress]]:
    """Part a split step's rows, whose counts are those of their own machines.

    The rows that have stopped get the step's totals, and the others only what they add. A lot
    that was reported as done with no count has made its usual share.
    """
    stopped, others, on_machine = list[Progress](), list[Progress](), dict[str | None, Time]()
    total: Time = 0
    for row in rows:
        before = on_machine.pop(row.machine, 0)
        own = None if row.made is None else max(times.subtract(row.made, before), 0)
        if row.is_logged and row.is_partial and row.final_count is None and step.pieces:
            usual = times.exact(
                lots.shares_of(step, lots.count_of(step))[-1] * Fraction(step.pieces)
            )
            own = max(own or 0, times.subtract(usual, before))
        if row.stopped is None:
            others.append(row._replace(done=own, scrap=None))
            continue
        total, on_machine[row.machine] = times.add(total, own or 0), times.add(before, own or 0)
        stopped.append(row._replace(done=None if own is None else total, scrap=None))
    return stopped, others


def counts_of(rows: list[Progress]) -> tuple[Time | None, Time]:
    """Sum the good pieces and the scrap of all lots. The first is None unless all are final."""
    lasts, running = list[Progress](), dict[str | None, Progress]()
    for row in rows:
        running[row.machine] = row
        lasts += [running.pop(row.machine)] if row.finished is not None else []
    counts = [row.done if row.stopped else row.final_count for row in (*lasts, *running.values())]
    scrap = times.total(row.scrap or 0 for row in (*lasts, *running.values()))
    return None if None in counts else times.total(filter(None, counts)), scrap


def cut(
    step: Step, name: str, rows: list[Progress], machines: Machines, notes: list[str]
) -> list[Step]:
    """Make a lot for each row, or as many lots in one as its count needs, and then the others.

    A lone row of the sheet that is finished and has no count is for the whole step.
    """
    usual = lots.shares_of(step, max(lots.count_of(step), len(rows)))
    is_logged = any(row.is_logged for row in rows)
    if not all(usual) and not is_logged:
        raise InputError(f"{name} has more rows than pieces", "Give each lot one row.")
    shares, left = usual[: len(rows)], usual[len(rows) :]
    is_whole = len(rows) == 1 and rows[0].finished is not None and rows[0].done is None
    is_whole = is_whole and not rows[0].is_partial
    for lot, row in enumerate(rows):
        counted = 1 if is_whole else Fraction(row.done or 0) / Fraction(step.pieces or 1)
        while left and counted > shares[lot]:
            shares[lot] += left.pop()
            if row.is_logged and row.finished is not None and counted < shares[lot]:
                left, shares[lot] = [*left, shares[lot] - counted], Fraction(counted)
    is_too_many = sum(row.done or 0 for row in rows) > (step.pieces or math.inf)
    if rows[1:] and is_too_many and not is_logged:
        cause = f"the lots of {name} have more pieces done than the step has"
        raise InputError(cause, "Give each row the count of its own machine.")
    if left and rows and not is_logged:
        rest = f"{len(left)} of its {len(usual)} lots have no row, and are still planned"
        notes.append(f"{name} is split; {rest}")
    elif is_whole:
        remedy = "if only one lot is, give its Pieces done"
        notes.append(f"took {name} to be finished as a whole; {remedy}")
    return lots.cut(step, _passed_on(step, _by_counts(step, shares, rows) + left, rows), machines)


def _passed_on(step: Step, shares: list[Fraction], rows: list[Progress]) -> list[Fraction]:
    """Give the pieces that a lot has finished without to the last lot that is still open."""
    found = list(shares)
    still_open = [n for n in range(len(found)) if n >= len(rows) or rows[n].finished is None]
    for lot, row in enumerate(rows):
        if still_open and step.pieces and row.is_logged and row.final_count:
            short = max(found[lot] - Fraction(row.final_count) / Fraction(step.pieces), Fraction())
            found[lot] -= short
            found[still_open[-1]] += short
    return found


def _by_counts(step: Step, shares: list[Fraction], rows: list[Progress]) -> list[Fraction]:
    """Move pieces to a lot that has made more than its share, from those that have made less."""
    made = [Fraction(row.done or 0) / Fraction(step.pieces) if step.pieces else 0 for row in rows]
    found = list(shares)
    for lot, other in permutations(range(len(rows)), 2):
        spare = found[other] - (made[other] or 1 / Fraction(step.pieces or 1))
        moved = max(min(made[lot] - found[lot], spare), Fraction(0))
        found[lot], found[other] = found[lot] + moved, found[other] - moved
    return found
