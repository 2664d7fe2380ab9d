"""Lays out a schedule as a table with a row for each operation."""

from collections.abc import Callable, Collection, Mapping
from datetime import time, timedelta
from typing import Any

from jspga.model.instance import (
    BRANCHES,
    NEEDS,
    SUPPLIERS,
    Instance,
    Operation,
    clock_of,
    moment_in_words,
    shop_of,
    step_number,
)
from jspga.model.people import names_of
from jspga.model.precedence import steps_before
from jspga.model.timeline import Slot, Timeline
from jspga.model.times import Time

COLUMNS = ("job", "step", "machine", "start", "end", "duration")
MORE_COLUMNS = (
    *("operation", "product", "quantity", "people", "status", "customer", "family"),
    *("follows", "outside", "handovers", "held"),
)


def dating_of(instance: Instance) -> Callable[[Time], Any]:
    """Give the function that turns a moment into a date, or leaves it if the shop has no dates."""
    clock = clock_of(instance)
    return clock.date if clock else lambda moment: moment


def due_as_shown(instance: Instance, job: int) -> Any:
    """Give a job's due date as tables show it. The end of a day is shown as that day."""
    due, clock = instance.dues[job], clock_of(instance)
    if due is None or not clock:
        return due
    moment = clock.date(due)
    return moment.date() - timedelta(1) if moment.time() == time() else moment


def columns(
    timeline: Timeline, slots: Mapping[Operation, Slot], held: Collection[Operation]
) -> dict[str, list[Any]]:
    """Give COLUMNS, and those of MORE_COLUMNS that apply. A workbook always has five of those."""
    instance, dated, past = timeline.instance, dating_of(timeline.instance), timeline.past
    operations, orders = instance.operations, shop_of(instance).details.orders
    found: dict[str, list[Any]] = {
        "job": [instance.job_names[op.job] for op in operations],
        "step": [op.step + 1 for op in operations],
        "machine": [instance.machine_names[slots[op].machine] for op in operations],
        "start": [dated(slots[op].start) for op in operations],
        "end": [dated(slots[op].end) for op in operations],
        "duration": [timeline.work(op, slots[op]) for op in operations],
    }
    if orders:
        found["operation"] = [step_number(instance, op) for op in operations]
        found |= {key: [orders[op.job].get(key) for op in operations] for key in MORE_COLUMNS[1:3]}
        for number, pieces in enumerate(shop_of(instance).details.pieces[: len(operations)]):
            found["quantity"][number] = pieces or found["quantity"][number]
    if orders or NEEDS in instance.features:
        found["people"] = [names_of(timeline, op, slots[op]) or None for op in operations]
    if orders or past.begun:
        found["status"] = [past.status(op.number) for op in operations]
    if any("customer" in order for order in orders):
        found["customer"] = [orders[op.job].get("customer") for op in operations]
    if shop_of(instance).has_setups:
        found["family"] = [family or None for family in instance.families]
    if BRANCHES in instance.features:
        found["follows"] = [_steps_before(instance, op) or None for op in operations]
    if SUPPLIERS in instance.features:
        machines = (shop_of(instance).resources[slots[op].machine] for op in operations)
        found["outside"] = ["yes" if machine.is_unlimited else None for machine in machines]
    if any(slot.handovers for slot in slots.values()):
        found["handovers"] = [_handovers(instance, slots[op]) or None for op in operations]
    if held:
        found["held"] = ["yes" if op in held else None for op in operations]
    return found


def _steps_before(instance: Instance, op: Operation) -> str:
    return ", ".join(f"step {before.step + 1}" for before in steps_before(instance, op))


def _handovers(instance: Instance, slot: Slot) -> str:
    resources = shop_of(instance).resources
    return "; ".join(
        f"{resources[member].name} at {moment_in_words(instance, time)} (need {need + 1})"
        for time, need, member in slot.handovers
    )
