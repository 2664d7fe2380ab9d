"""A schedule as a table with a row for each operation."""

from collections.abc import Callable
from datetime import time, timedelta
from typing import Any

from jspga.model.instance import NEEDS, Instance, clock_of, shop_of, step_number
from jspga.model.people import names_of
from jspga.model.schedule import Schedule, has_setups, past_of, slots_of, timeline_of
from jspga.model.times import Time

COLUMNS = ("job", "step", "machine", "start", "end", "duration")
MORE_COLUMNS = ("operation", "product", "quantity", "people", "status", "customer", "family")


def dating_of(instance: Instance) -> Callable[[Time], Any]:
    """What turns a moment into a date, if the shop has dates."""
    clock = clock_of(instance)
    return clock.date if clock else lambda moment: moment


def due_as_shown(instance: Instance, job: int) -> Any:
    """An order that is due at the end of a day shows that day."""
    due, clock = instance.dues[job], clock_of(instance)
    if due is None or not clock:
        return due
    moment = clock.date(due)
    return moment.date() - timedelta(1) if moment.time() == time() else moment


def columns_of(schedule: Schedule) -> dict[str, list[Any]]:
    """COLUMNS, and those of MORE_COLUMNS that say something; for a workbook, at least five."""
    instance, dated, past = schedule.instance, dating_of(schedule.instance), past_of(schedule)
    operations, orders = instance.operations, shop_of(instance).details.orders
    found: dict[str, list[Any]] = {
        "job": [instance.job_names[op.job] for op in operations],
        "step": [op.step + 1 for op in operations],
        "machine": [instance.machine_names[schedule.machine(op)] for op in operations],
        "start": [dated(schedule.start(op)) for op in operations],
        "end": [dated(schedule.end(op)) for op in operations],
        "duration": list(map(schedule.duration, operations)),
    }
    if orders:
        found["operation"] = [step_number(instance, op) for op in operations]
        found |= {key: [orders[op.job].get(key) for op in operations] for key in MORE_COLUMNS[1:3]}
    if orders or NEEDS in instance.features:
        timeline, slots = timeline_of(schedule), slots_of(schedule).items()
        found["people"] = [names_of(timeline, op, one) if one.team else None for op, one in slots]
    if orders or past.begun:
        found["status"] = [past.status(op.number) for op in operations]
    if any("customer" in order for order in orders):
        found["customer"] = [orders[op.job].get("customer") for op in operations]
    if has_setups(schedule):
        found["family"] = [family or None for family in instance.families]
    return found
