"""Cuts a step that has a Split into lots, which run side by side."""

import math
from collections.abc import Sequence
from fractions import Fraction

from jspga.formats.shops.common.draft import Step
from jspga.model import times
from jspga.planner.workbook.costs import run_time
from jspga.planner.workbook.machines import Machines


def count_of(step: Step) -> int:
    """Count the lots of a step that is yet to be cut: one a machine, and none too small."""
    if not (smallest := step.stated.get("split")) or "lot" in step.terms or step.report:
        return 1
    if step.pieces is None:
        return len(step.options)
    unit = times.from_ticks(1, times.decimals(step.pieces))
    least = math.ceil(Fraction(smallest) / Fraction(unit)) * Fraction(unit)
    return max(min(len(step.options), Fraction(step.pieces) // least), 1)


def shares_of(step: Step, count: int) -> list[Fraction]:
    """Give each lot's share of the step. They are as equal as whole pieces allow."""
    if not step.pieces:
        return [Fraction(1, count)] * count
    whole = times.to_ticks(step.pieces, times.decimals(step.pieces))
    each, rest = divmod(whole, count)
    return [Fraction(each + (lot < rest), whole) for lot in range(count)]


def cut(step: Step, shares: Sequence[Fraction], machines: Machines) -> list[Step]:
    """Make a lot for each share. The lots have one set-up between them if they run in a row."""
    return [_lot(step, share, machines) for share in shares]


def _lot(step: Step, share: Fraction, machines: Machines) -> Step:
    pieces = step.pieces and times.exact(Fraction(step.pieces) * share)
    options, setups = [], {}
    for name, _ in step.options:
        cost, speed = step.costs[name], machines.speeds.get(name)
        if pieces and cost.is_per_piece:
            run = run_time(cost, pieces, speed)
        else:
            run = math.ceil(Fraction(run_time(cost, 1, speed)) * step.share * share)
        options.append((name, times.add(cost.setup, run)))
        setups[name] = cost.setup if share < 1 else 0
    lot = step._replace(options=options, pieces=pieces, share=step.share * share)
    return lot.with_terms(lot=f"step {step.place + 1}" if share < 1 else "", setup=setups)


def with_lots(steps: Sequence[Step], machines: Machines) -> list[Step]:
    """Cut each step that no report or pin has cut already."""
    found: list[Step] = []
    for step in steps:
        count = count_of(step)
        found += cut(step, shares_of(step, count), machines) if count > 1 else [step]
    return found
