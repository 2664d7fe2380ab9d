"""Planning again is planning a shop in which the operations that have started are pinned."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

from jspga.model.errors import InputError, listed, note
from jspga.model.instance import Instance, Operation, moment_in_words, shop_of, with_shop
from jspga.model.old_plan import PlanSoFar, entry_of
from jspga.model.precedence import arcs_into, depths
from jspga.model.shop import Job, Pin, Task
from jspga.model.timeline import Slot, Timeline, with_its_pins


class Pinned(NamedTuple):
    instance: Instance  # with its pins, and with nothing else starting before now
    old: dict[Operation, Slot]  # where the old plan has the operations, if they can be there
    refused: list[str]  # why each that had started is planned again


def pin_started(instance: Instance, so_far: PlanSoFar) -> Pinned:
    """In the order of their starts, operations are pinned unless they clash with one that is."""
    timeline, shop, depth = Timeline(instance), shop_of(instance), depths(instance)
    old, refused = _old_slots(timeline, so_far)
    from_now = cache(lambda task: replace(task, earliest=max(task.earliest, so_far.now)))
    tasks: list[Task] = list(map(from_now, shop.tasks))
    for op in sorted(old, key=lambda op: (old[op][:2], depth[op.job], op.number)):
        if (slot := old[op]).start >= so_far.now:
            break
        if reason := _obstacle(timeline, op, slot):
            refused.append(_refusal(instance, op, slot, reason))
        else:
            timeline.place(op, slot)
            tasks[op.number] = replace(shop.tasks[op.number], pin=Pin(slot.start, slot.machine))
    return Pinned(with_shop(instance, replace(shop, tasks=tuple(tasks))), old, refused)


def remaining(instance: Instance) -> Instance:
    """The shop of the operations that have no pin, all of which must follow those that have.

    A machine is closed until its pinned operations end, and is then set up for the last of them.
    """
    shop, (timeline, slots) = shop_of(instance), with_its_pins(instance)
    resources = list(shop.resources)
    for machine, op in timeline.last.items():
        calendar, family = (
            resources[machine].calendar.closed_until(slots[op].end),
            shop.tasks[op.number].family,
        )
        resources[machine] = replace(resources[machine], calendar=calendar, set_up_for=family)
    routes = {
        j: left
        for j, job in enumerate(instance.jobs)
        if (left := [op for op in job if op not in slots])
    }
    numbers, without_earliest = (
        {j: n for n, j in enumerate(routes)},
        cache(lambda task: replace(task, earliest=0)),
    )
    jobs: list[Job] = []
    tasks: list[Task] = []
    for job, route in ((shop.jobs[j], route) for j, route in routes.items()):
        due, weight = (0, 0) if job.due is None else (job.due, job.weight)  # some job must have one
        operations, after = (
            range(len(tasks), len(tasks) + len(route)),
            (numbers[j] for j in job.after if j in numbers),
        )
        jobs.append(Job(job.name, operations, timeline.ready(route[0]), due, weight, tuple(after)))
        tasks += (without_earliest(shop.tasks[op.number]) for op in route)
    return with_shop(
        instance, replace(shop, resources=tuple(resources), jobs=tuple(jobs), tasks=tuple(tasks))
    )


def _old_slots(timeline: Timeline, so_far: PlanSoFar) -> tuple[dict[Operation, Slot], list[str]]:
    instance, slots, refused = timeline.instance, {}, []
    number = {name: machine for machine, name in enumerate(instance.machine_names)}
    for op in instance.operations:
        if not (entry := entry_of(so_far.plan, instance, op)):
            continue
        if entry.start < 0:
            began, zero = (moment_in_words(instance, one) for one in (entry.start, 0))
            cause = f"the old plan has work at {began}, before the shop's start, {zero}"
            remedy = "Set Start, in a sheet Settings, to that of the old plan."
            raise InputError(cause, f"{remedy} It is --now that says from when to plan.")
        machine = op.machine if entry.machine is None else number.get(entry.machine, -1)
        if machine in instance.options(op):
            slots[op] = timeline.slot(op, machine, entry.start)
        elif entry.start < so_far.now:
            refused.append(
                _refusal(instance, op, Slot(entry.start, 0, 0), f"{entry.machine} cannot do it")
            )
    counts, old = zip(instance.job_names, map(len, instance.jobs), strict=True), so_far.plan
    if other := [name for name, count in counts if name in old and len(old[name]) != count]:
        note(f"the old plan has other steps for {listed(other, 8)}; matched them by number")
    return slots, refused


def _obstacle(timeline: Timeline, op: Operation, slot: Slot) -> str | None:
    instance = timeline.instance
    if timeline.opening(slot.machine, slot.start) > slot.start:
        return f"{instance.machine_names[slot.machine]} is closed then"
    for arc in arcs_into(instance, op)[::-1]:
        if timeline.met(arc) > slot.start or (
            arc.source and timeline.ends[arc.source.number] is None
        ):
            return (
                f"{_name(instance, arc.source)} is not done by then"
                if arc.source
                else "that is before its release"
            )
    if (last := timeline.last.get(slot.machine)) and timeline.setup_slot(
        last, op, slot.machine
    ).end > slot.start:
        return f"its machine is not ready after {_name(instance, last)}"
    return None


def _refusal(instance: Instance, op: Operation, slot: Slot, reason: str) -> str:
    start = moment_in_words(instance, slot.start)
    return f"{_name(instance, op)} cannot have begun at {start}: {reason}"


def _name(instance: Instance, op: Operation) -> str:
    return f"{instance.job_names[op.job]} step {op.step + 1}"
