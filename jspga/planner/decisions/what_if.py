"""Compares two versions of a shop by the same steps: first by following, then by searching."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from statistics import mean
from typing import Any

from jspga.formats.source.pages import Page
from jspga.kernels.system import usable_cores
from jspga.model.checker import checked
from jspga.model.clock import UNITS
from jspga.model.errors import listed, plural
from jspga.model.instance import Instance, has_due_dates
from jspga.model.rows import dating_of
from jspga.model.schedule import Schedule, costs_of, lateness_of, past_of
from jspga.model.terms import TERMS, factors_of
from jspga.planner.decisions.findings import Findings
from jspga.planner.replanning.freezing import rank
from jspga.planner.replanning.old_plan import PlanSoFar, changes, old_plan_of
from jspga.planner.replanning.solving import solve_or_replan
from jspga.solver.solve import Request

HEADER = ("order", "before", "after", "best_before", "best_after")
SEEDS, ITERATIONS = 5, 100_000

_MOST_NAMES = 12


def comparison(
    before: Schedule,
    after: Schedule,
    iterations: int = ITERATIONS,
    seeds: int = SEEDS,
    freeze: float = 0,
) -> Findings:
    """Compare two plans that have followed the same old one, and what searches make of each."""
    with ThreadPoolExecutor(usable_cores()) as pool:
        runs = [
            [pool.submit(searched, plan, iterations, seed, freeze) for seed in range(seeds)]
            for plan in (before, after)
        ]
    firsts, seconds = ([run.result() for run in side] for side in runs)
    plans = before, after, min(firsts, key=rank), min(seconds, key=rank)
    columns = list(map(_completions, plans))
    rows = [(name, *(column.get(name) for column in columns)) for name in columns[0] | columns[1]]
    how = f"{plural(seeds, 'seed')} of {iterations:,} iterations on each side"
    summary = [
        "If the plan only follows:",
        *(f"  {line}" for line in following_in_words(before, after)),
        f"After a search, with {how}:",
        *(f"  {line}" for line in _searches_in_words(firsts, seconds)),
    ]
    return Findings(summary, Page("Orders", HEADER, rows))


def following_in_words(before: Schedule, after: Schedule) -> Iterator[str]:
    """Say how one plan differs from another. Each is judged by its own shop's due dates."""
    old, new = _completions(before), _completions(after)
    moved = changes(old_plan_of(before, after.instance), after)["moved"]
    shared, values = old.keys() & new.keys(), [_value(p, before.instance) for p in (before, after)]
    later, sooner = (sum(a[name] > b[name] for name in shared) for a, b in ((new, old), (old, new)))
    was_late, is_late = late_orders(before), late_orders(after)
    lists = {
        "Newly late": [name for name in is_late if name not in was_late],
        "No longer late": [name for name in was_late if name in new and name not in is_late],
        "New": [name for name in new if name not in old],
        "Gone": [name for name in old if name not in new],
    }
    missed = max(rank(after)[0] - rank(before)[0], 0)
    if not (moved or later or sooner or missed or any(lists.values())) and values[0] == values[1]:
        yield "Nothing changes."
        return
    yield f"Steps that move: {moved:,}. Orders complete later: {later:,}, and sooner: {sooner:,}."
    yield f"{_objective(before.instance)} goes from {_figure(values[0])} to {_figure(values[1])}."
    if has_due_dates(before.instance):
        yield f"The late orders go from {len(was_late):,} to {len(is_late):,}."
    yield from (f"{what}: {listed(some, _MOST_NAMES)}." for what, some in lists.items() if some)
    if missed:
        yield f"It misses {plural(missed, 'more limit')}, such as a pin or a deadline."


def late_orders(plan: Schedule) -> list[str]:
    pairs = zip(plan.instance.job_names, lateness_of(plan), strict=True)
    return [name for name, lateness in pairs if lateness]


def searched(plan: Schedule, iterations: int, seed: int, freeze: float | None) -> Schedule:
    """Plan again from a plan. `freeze` is as for `solve_or_replan`."""
    so_far = PlanSoFar(old_plan_of(plan, plan.instance), past_of(plan).now)
    request = Request(iterations=iterations, threads=1, seed=seed)
    return checked(solve_or_replan(plan.instance, request, so_far, freeze=freeze).schedule)


def _searches_in_words(firsts: list[Schedule], seconds: list[Schedule]) -> Iterator[str]:
    shop = firsts[0].instance
    old, new = ([_value(plan, shop) for plan in side] for side in (firsts, seconds))
    yield f"{_objective(shop)} is {_range(old)} before, and {_range(new)} after."
    if has_due_dates(shop):
        late = ([len(late_orders(plan)) for plan in side] for side in (firsts, seconds))
        yield "The late orders are {} before, and {} after.".format(*map(_range, late))
    gap = mean(new) - mean(old)
    if old == new:
        yield "There is no difference."
    elif max(min(old), min(new)) <= min(max(old), max(new)):
        yield "The difference is within the spread between seeds, so it may be chance."
    else:
        way = "worse" if gap > 0 else "better"
        yield f"Every run is {way} with the change, by a mean of {_figure(abs(gap))}."
    if any(rank(plan)[0] for plan in (*firsts, *seconds)):
        missed = ([rank(plan)[0] for plan in side] for side in (firsts, seconds))
        yield "The missed limits are {} before, and {} after.".format(*map(_range, missed))


def _completions(plan: Schedule) -> dict[str, Any]:
    dated = map(dating_of(plan.instance), plan.completions)
    return dict(zip(plan.instance.job_names, dated, strict=True))


def _value(plan: Schedule, shop: Instance) -> float:
    """Give a plan's objective in the unit of another version of its shop, and from its start."""
    own = plan.instance
    scale = UNITS[own.unit] / UNITS[shop.unit] if own.unit and shop.unit else 1
    costs = {term: scale * float(cost) for term, cost in zip(TERMS, costs_of(plan), strict=True)}
    costs["tardy_jobs"] /= scale
    if own.start and shop.start and shop.unit:
        costs["makespan"] += (own.start - shop.start) / timedelta(seconds=UNITS[shop.unit])
    factors = zip(TERMS, factors_of(shop.objective), strict=True)
    return round(sum(float(factor) * costs[term] for term, factor in factors), 6)


def _objective(shop: Instance) -> str:
    has_a_unit = shop.unit and not factors_of(shop.objective).tardy_jobs
    name = shop.objective.replace("_", " ") if shop.objective in TERMS else "objective"
    return f"The {name} in {shop.unit}" if has_a_unit else f"The {name}"


def _range(values: list[Any]) -> str:
    if min(values) == max(values):
        return _figure(values[0])
    return f"a mean of {_figure(mean(values))} ({_figure(min(values))} to {_figure(max(values))})"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
