"""Offers the solver to Python's users, and chooses between solving and planning again."""

from collections.abc import Mapping
from typing import Any

from jspga.model.checker import checked
from jspga.model.instance import Instance, follows_progress
from jspga.model.result import Watch, require_search_inputs
from jspga.planner.replanning.solving import solve_or_replan
from jspga.solver.solve import Request, Solution


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    seed: int = 0,
    start: Any = None,
    watch: Watch | None = None,
    objective: str | Mapping[str, float] | None = None,
    now: Any = None,
    prove: bool = False,
    just_in_time: bool = False,
    follow: bool = False,
    freeze: float = 0,
) -> Solution:
    """Find a good schedule in `time_limit` seconds, 10 by default, on all cores.

    With a count of `iterations` instead, a seed gives the same result on any number of `threads`.
    The result is never worse than a feasible `start`. `watch` is as for `run`. The `objective`
    is a term such as "flow_time", or a weighted sum such as `{"tardiness": 10, "setup_time": 1}`.
    By default it is the instance's.

    With `now`, a number or a date, `start` is an old plan: a Schedule of the shop as it was, a file
    or a DataFrame. What began earlier stays, and the rest is planned again from then on. A shop
    that reports its own progress needs no `start`. The words "now" and "today" go by the clock.
    With `follow`, the old plan keeps its order of work and only gets new times, with no search.
    With `freeze`, what it starts within so many hours keeps its machine and its turn.

    `prove` runs CP-SAT beside the search, to raise the lower bound until the two meet.
    With `just_in_time`, work then starts as late as it can without any job being more late.

    The Result also has a `lower_bound`, whether it is proven `optimal`, and the `gap` between them.
    After planning again, its `changes` say how the plan differs from the old one.
    """
    require_search_inputs(instance, seed)
    instance = instance.with_objective(instance.objective if objective is None else objective)
    if now is not None or follows_progress(instance) or follow or freeze:
        from jspga.planner.replanning.old_plan_files import planning_from  # slow

        instance, start = planning_from(instance, start, now, needs_a_plan=bool(follow or freeze))
    request = Request(time_limit, iterations, threads, seed, watch, prove, just_in_time)
    solution = solve_or_replan(instance, request, start, follow, freeze or None)
    checked(solution.schedule)
    return solution
