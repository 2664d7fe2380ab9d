"""Offers a planner's questions to Python's users.

In each, `shop` is whatever `read_instance` takes, with its keywords, or an Instance. A `plan` is a
Result, a Schedule, a file or a DataFrame, and by default the one that was accepted on the floor.
"""

from collections.abc import Mapping
from contextlib import nullcontext
from typing import Any

from jspga.formats.tables.hints import Hints
from jspga.planner.decisions.baseline import PlanReference
from jspga.planner.decisions.findings import Findings
from jspga.planner.decisions.new_order import quantity_in
from jspga.planner.decisions.questions import Enquiry, ShopQuestions


def what_if(
    shop: Any,
    changed: Any,
    start: Any = None,
    *,
    now: Any = None,
    iterations: int | None = None,
    seeds: int | None = None,
    **hints: Any,
) -> Findings:
    """Compare a shop with a changed one, by the same steps from the plan `start`.

    The table has each order's completion `before` and `after` the change if the plan only follows,
    and `best_before` and `best_after` in the best plan of each side's searches.
    """
    return _of(shop, hints).what_if(changed, _plan(start, now, hints), iterations, seeds)


def advise(
    shop: Any, plan: Any = None, *, order: str | None = None, now: Any = None, **hints: Any
) -> Findings:
    """Find the few measures that rescue most late orders, or those that rescue one `order`.

    Each is tested by changing the workbook, so `shop` must be its file or its DataFrames.
    """
    return _of(shop, hints).advice(_plan(plan, now, hints), order)


def risk(
    shop: Any,
    plan: Any = None,
    *,
    spread: float | None = None,
    runs: int = 1000,
    seed: int = 0,
    now: Any = None,
    **hints: Any,
) -> Findings:
    """Time a plan's order of work with durations that vary by `spread` percent, or as reported.

    The table has each order's chance of being `on_time`, and the completions `p50` and `p90` that
    half and nine tenths of the runs meet.
    """
    return _of(shop, hints).risk(_plan(plan, now, hints), spread, runs, seed)


def review(shop: Any, plan: Any = None, *, now: Any = None, **hints: Any) -> Findings:
    """Set a plan beside the reported work. The tables are Routings and Steps."""
    return _of(shop, hints).review(_plan(plan, now, hints))


def load(shop: Any, *, now: Any = None, **hints: Any) -> Findings:
    """Set the work that is due in each week beside the hours of the machines and people."""
    return _of(shop, hints).load(now)


def quote(
    shop: Any,
    product: str,
    quantity: float,
    start: Any = None,
    *,
    parts: Mapping[str, float] | None = None,
    spread: float | None = None,
    now: Any = None,
    **hints: Any,
) -> Findings:
    """Say when one more order could be delivered. The table has the place of each of its steps.

    `parts` has the pieces of each product that it is made of, by default as in its other orders.
    """
    pieces = None if parts is None else {name: quantity_in(str(n)) for name, n in parts.items()}
    enquiry = Enquiry(product, quantity_in(str(quantity)), pieces, spread)
    return _of(shop, hints).quote(_plan(start, now, hints), enquiry)[0]


def _of(shop: Any, hints: dict[str, Any]) -> ShopQuestions:
    return ShopQuestions(shop, Hints(**hints))


def _plan(source: Any, now: Any, hints: dict[str, Any]) -> PlanReference:
    return PlanReference(source, now, lambda: nullcontext(Hints(dates=hints.get("dates"))))
