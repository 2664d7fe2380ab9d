"""Measures how long the finished steps took, beside the times that their routings give."""

import json
from collections import defaultdict
from typing import NamedTuple

from jspga.model import times
from jspga.model.instance import Instance, Operation, calendars, shop_of, step_number
from jspga.model.past import Begun
from jspga.model.reports import last_reported
from jspga.model.timeline import Slot, Timeline
from jspga.model.times import Time
from jspga.model.work_done import Attendance, work_done
from jspga.planner.decisions.baseline import Source
from jspga.planner.floor.entries import ORDER, REPORTS, SPANS, Entry, parsed
from jspga.planner.floor.history import History
from jspga.planner.floor.reading import standing_of
from jspga.planner.replanning.from_reports import changed_over

_MOST_CLOSED = 500  # orders that are no longer planned; the latest count


class Observation(NamedTuple):
    """An observation is one finished step, with its working time in the shop's unit."""

    routing: str  # its product, or else its order
    step: Time
    planned: float
    actual: float

    @property
    def ratio(self) -> float:
        return self.actual / self.planned


def observations_in(instance: Instance, source: Source | None, now: Time) -> list[Observation]:
    """List the steps whose start and end were both reported, also those of closed orders."""
    shop, found = shop_of(whole := _with_closed_orders(instance, source)), []
    limit = now if whole.unit == instance.unit else last_reported(whole)
    worked, steps = _worked(whole), defaultdict[tuple[int, Time], list[Operation]](list)
    for op in whole.operations:
        steps[op.job, step_number(whole, op)].append(op)
    for (job, number), ops in steps.items():
        if all(op in worked and worked[op].end <= limit for op in ops):
            product = shop.details.orders[job].get("product") if shop.details.orders else None
            planned = float(times.total(worked[op].planned for op in ops))
            actual = float(times.total(worked[op].actual for op in ops))
            if planned and actual:
                found.append(Observation(product or whole.job_names[job], number, planned, actual))
    return found


class _Worked(NamedTuple):
    planned: Time
    actual: Time
    end: Time


def _worked(instance: Instance) -> dict[Operation, _Worked]:
    """Measure each reported operation in the hours when its machine and its people were there."""
    tasks, timeline, of = shop_of(instance).tasks, Timeline(instance), calendars(instance)
    slots = {}
    for op in instance.operations:
        said = tasks[op.number].report
        if said and said.started is not None and said.finished is not None:
            machine = op.machine if not tasks[op.number].options[1:] else None
            if (machine := machine if said.machine is None else said.machine) is not None:
                slots[op] = Slot(said.started, said.finished, machine)
    begun = {op.number: Begun.of(slot, True) for op, slot in slots.items()}
    found, last = {}, dict[int, Operation]()
    for op in sorted(slots, key=slots.__getitem__):
        (start, end, machine, *_), task = slots[op], tasks[op.number]
        before, last[machine] = last.get(machine), op
        if task.report and task.report.logged and instance.setups:
            start = min(changed_over(timeline, op, slots[op], before, begun), end)
        needs = [Attendance([of[member] for member in n.one_of], n.length) for n in task.needs]
        actual = times.subtract(end, start)
        if not timeline.is_oven(machine):
            actual = work_done(of[machine], needs, 0, start, end)
        if machine in (options := instance.options(op)):
            planned = times.subtract(options[machine], timeline.skip(before, op, machine))
            found[op] = _Worked(planned, actual, end)
    return found


def _with_closed_orders(instance: Instance, source: Source | None) -> Instance:
    """Read the shop with the orders of its log that have since been closed or deleted.

    Each comes back under a name of its own, with its product and quantity and no dates.
    """
    if not source:
        return instance
    history, planned = source.history, source.standing.floor.jobs
    gone = [(name, own) for name, own in history.by_order.items() if own and name not in planned]
    gone = sorted(gone, key=lambda order: order[1][-1].at)[-_MOST_CLOSED:]
    products, entries = source.standing.reading.draft.products, list[Entry]()
    for name, own in gone:
        stated = parsed(own[-1].terms)
        if stated.get("product") in products and stated["quantity"]:
            terms, name = json.dumps(stated | {"release": "", "due": ""}), f"{name[:150]} (closed)"
            goods = {key: stated[key] for key in ("product", "quantity")}
            entries.append(Entry(ORDER, "", name).with_more(**goods))
            alike = (e for e in own if e.kind in REPORTS and e.terms == own[-1].terms)
            entries += (entry._replace(order=name, terms=terms) for entry in alike)
    if not entries:
        return instance
    entries += (entry for name in planned for entry in history.by_order.get(name, ()))
    entries += (
        entry for entry in history.others if entry.kind in SPANS or entry.order or entry.machine
    )
    in_turn = enumerate(sorted(entries, key=lambda entry: entry.number), start=1)
    renumbered = [entry._replace(number=number, cancels=0) for number, entry in in_turn]
    return standing_of(source.file, History(renumbered, (), history.plan_of)).reading.instance
