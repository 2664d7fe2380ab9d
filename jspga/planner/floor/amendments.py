"""Applies a planner's kept changes to an order: its due date, quantity or weight, or a split."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal

from jspga.model import times
from jspga.planner.floor.entries import AMEND, Entry, moment_text
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.routings import Route

AMENDABLE = {"due": "due date", "quantity": "quantity", "weight": "weight"}

Refuse = Callable[[Entry, str], None]  # is given an entry that no longer fits, and the cause


def stated_terms(job: Order) -> dict[str, str]:
    """Write down what the workbook says of an order, before any entry has changed that."""
    values = {key: getattr(job, key) for key in AMENDABLE}
    return {"product": job.product or ""} | {key: _text(value) for key, value in values.items()}


def amend(job: Order, route: Route, entries: list[Entry], refuse: Refuse) -> Route:
    """Change an order as its entries say, and give the routing that it then follows.

    Where the workbook has changed since an entry was made, the workbook has the last word.
    """
    stated = stated_terms(job)
    latest = {(e.step, *(key for key in AMENDABLE if key in e.details)): e for e in entries}
    for (step, *keys), entry in latest.items():
        was = entry.details["was"]
        if was["product"] != stated["product"]:
            refuse(entry, f"{job.name} is for another product now")
        elif entry.kind != AMEND:
            route = _with_a_split(route, step)
        elif stated[key := keys[0]] == was[key]:
            setattr(job, key, _value(key, entry.details[key]))
        elif stated[key] != _text(_value(key, entry.details[key])):
            refuse(entry, f"the workbook has since given {job.name} another {AMENDABLE[key]}")
    return route


def _with_a_split(route: Route, number: str) -> Route:
    steps, is_numbered = dict(route.steps), "step" in route.table.columns
    for count, place in enumerate(sorted(steps), start=1):
        if times.text(place[0] if is_numbered else count) == number:
            steps[place] = steps[place]._replace(stated={"split": 1, **steps[place].stated})
    return replace(route, steps=steps)


def _value(key: str, text: str) -> datetime | times.Time:
    """Read a term. A due date with no time of day means the end of that day."""
    if key != "due":
        return times.exact(Decimal(text))
    return datetime.fromisoformat(text) + timedelta(days=" " not in text)


def _text(value: datetime | times.Time | None) -> str:
    if value is None:
        return ""
    return moment_text(value) if isinstance(value, datetime) else times.text(value)
