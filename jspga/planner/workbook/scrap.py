"""Works out how many pieces reach the steps after scrap, and gives those steps that many."""

import math
from fractions import Fraction

from jspga.formats.shops.common.draft import Step
from jspga.model import times
from jspga.model.times import Time
from jspga.planner.workbook.costs import run_time
from jspga.planner.workbook.machines import Machines


def pieces_of(steps: list[Step]) -> Time:
    """Count the pieces of one step, whose operations are its loads."""
    return times.total(step.pieces or 0 for step in steps if step.place == steps[0].place)


def good_of(step: Step, pieces: Time) -> Time:
    """Count the good pieces that a step is expected to make of so many."""
    share = step.stated.get("yield", 1)
    return math.floor(times.multiply(pieces, share)) if share < 1 else pieces


def fewer(pieces: Time, share: Fraction) -> Time:
    """Take a share of some pieces, rounded down to three decimals or, if it can be, to none."""
    exact = Fraction(pieces) * share
    is_whole = isinstance(pieces, int)
    return math.floor(exact) if is_whole else times.from_ticks(math.floor(exact * 1000), 3)


def with_pieces(steps: list[Step], pieces: Time, machines: Machines) -> list[Step]:
    """Give a step fewer pieces. Of its loads, the last are left out."""
    found: list[Step] = []
    for step in steps:
        if step.place != steps[0].place:  # another operation with the same number
            found.append(step)
        elif pieces or not found:
            found.append(_with_pieces(step, own := min(pieces, step.pieces or 0), machines))
            pieces = times.subtract(pieces, own)
        elif "wait" in step.terms:
            found[-1] = found[-1].with_terms(wait=step.terms["wait"])
    return found


def _with_pieces(step: Step, pieces: Time, machines: Machines) -> Step:
    if not pieces:
        step = step._replace(costs={n: c._replace(setup=0, run=0) for n, c in step.costs.items()})
    options = [
        (name, times.add(cost.setup, run_time(cost, pieces, machines.speeds.get(name))))
        for name, cost in step.costs.items()
    ]
    if "size" in step.terms and pieces:
        step = step.with_terms(size=times.multiply(pieces, step.stated.get("size", 1)))
    return step._replace(options=options, pieces=pieces)
