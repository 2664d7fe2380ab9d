"""Runs the solver for a caller that may hold an old plan."""

import time
from fractions import Fraction
from typing import Any

from jspga.model import times
from jspga.model.clock import UNITS
from jspga.model.errors import InputError, located, note
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule
from jspga.model.times import Time
from jspga.planner.replanning.old_plan import PlanSoFar
from jspga.solver.search import Search
from jspga.solver.solve import Request, Solution, run, solve_unchecked


def solve_or_replan(
    instance: Instance,
    request: Request,
    start: Schedule | PlanSoFar | None,
    follow: bool = False,
    freeze: Any = None,
) -> Solution:
    """Plan again from a `PlanSoFar`, or else plan afresh. The caller must check the schedule.

    With `follow`, the old plan only follows the shop. With hours to `freeze`, even 0, the search
    starts from the plan that follows, and so never fails for a limit.
    """
    if not isinstance(start, PlanSoFar):
        return solve_unchecked(instance, request, start)
    # A fresh plan does not wait for these.
    from jspga.planner.replanning.freezing import Following, Improving
    from jspga.planner.replanning.replan import replanning
    from jspga.planner.replanning.situation import situation_of

    if request.prove:
        request.require_provable()
        note("a plan that is made again cannot be proven; the bound is the simple one")
    frozen = None if freeze is None else in_the_shops_unit(instance, freeze)

    def search(instance: Instance, seconds: float, iterations: int | None, threads: int) -> Search:
        began, situation = time.perf_counter(), situation_of(instance, start)
        if follow:
            return Following(situation)
        seconds -= time.perf_counter() - began
        if frozen is None:
            return replanning(situation, seconds, iterations, threads)
        return Improving(situation, frozen, seconds, iterations, threads)

    how = {"follow": True} if follow else {} if freeze is None else {"freeze": float(freeze)}
    return run(instance, request, search, None, {"now": start.now, **how})


def in_the_shops_unit(instance: Instance, hours: Any) -> Time:
    with located("freeze"):
        if (amount := times.amount(hours, "number of hours")) > 10**6:
            raise InputError(f"{times.text(amount)} hours are too many", "Give at most a million.")
    if not instance.unit:
        if amount:
            note("the shop names no unit of time, so the frozen period counts in its own")
        return amount
    return times.exact(Fraction(amount) * UNITS["hours"] / UNITS[instance.unit])
