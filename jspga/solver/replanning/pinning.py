"""Planning again is planning a shop in which the operations that have started are pinned."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import islice
from typing import NamedTuple

from jspga.model.conflicts import MOST_TEAMS_TRIED, unmet_pin
from jspga.model.errors import InputError, listed, note
from jspga.model.instance import OVENS, Instance, Operation, moment_in_words, shop_of, with_shop
from jspga.model.old_plan import Entry, PlanSoFar, entry_of
from jspga.model.people import team_in
from jspga.model.precedence import arcs_into
from jspga.model.shop import Job, Pin, Task
from jspga.model.timeline import Slot, Team, Timeline, in_time_order, teams, with_its_past
from jspga.model.times import Time

Loads = dict[tuple[int, Time], list[Operation]]  # by oven and start


class Pinned(NamedTuple):
    instance: Instance  # with its pins, and with nothing else starting before now
    old: dict[Operation, Slot]  # where the old plan has the operations, if they can be there
    refused: list[str]  # why each that had started is planned again
    now: Time

    def count_started(self) -> int:
        return sum(
            bool(task.pin and task.pin.start < self.now) for task in shop_of(self.instance).tasks
        )


def pin_started(instance: Instance, so_far: PlanSoFar) -> Pinned:
    """In the order of their starts, operations are pinned unless they clash with one that is."""
    timeline, shop = Timeline(instance), shop_of(instance)
    old, refused = _old_slots(timeline, so_far)
    from_now = cache(lambda task: replace(task, earliest=max(task.earliest, so_far.now)))
    tasks: list[Task] = list(map(from_now, shop.tasks))
    loads: Loads = {}
    for op in in_time_order(instance, old):
        if (slot := old[op]).start >= so_far.now:
            break
        if shop.tasks[op.number].needs and not slot.team:  # the old plan does not say who
            some = islice(teams(shop.tasks[op.number]), MOST_TEAMS_TRIED)
            slots = (timeline.slot(op, slot.machine, slot.start, team) for team in some)
            slot = min(slots, key=lambda one: bool(_obstacle(timeline, op, one, loads)))
        if reason := _obstacle(timeline, op, slot, loads):
            if shop.tasks[op.number].pin:
                raise unmet_pin(instance, op, f"that is in the past, and {reason}")
            refused.append(_refusal(instance, op, slot, reason))
        else:
            timeline.place(op, slot)
            if timeline.is_oven(slot.machine):
                loads.setdefault((slot.machine, slot.start), []).append(op)
            tasks[op.number] = replace(
                shop.tasks[op.number], pin=Pin(slot.start, slot.machine, slot.team)
            )
    return Pinned(with_shop(instance, replace(shop, tasks=tuple(tasks))), old, refused, so_far.now)


def remaining(instance: Instance, now: Time) -> Instance:
    """The shop of the operations that have not started, all of which follow those that have.

    A resource is closed until those let it go, and a machine is then set up for the last of them.
    """
    shop, (timeline, slots) = shop_of(instance), with_its_past(instance, now)
    resources = list(shop.resources)
    for machine, op in timeline.last.items():
        calendar, family = (
            resources[machine].calendar.closed_until(timeline.frees.get(machine, slots[op].end)),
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
        cache(lambda task: replace(task, earliest=0) if task.earliest <= now else task),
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
        instance,
        replace(shop, resources=tuple(resources), jobs=tuple(jobs), tasks=tuple(tasks)),
        instance.decimals,
    )


def _old_slots(timeline: Timeline, so_far: PlanSoFar) -> tuple[dict[Operation, Slot], list[str]]:
    instance, slots, refused = timeline.instance, {}, []
    number = {name: machine for machine, name in enumerate(instance.machine_names)}
    for op in instance.operations:
        entry, pin = entry_of(so_far.plan, instance, op), shop_of(instance).tasks[op.number].pin
        if pin:  # which holds, whatever the old plan says
            entry = Entry(
                instance.machine_names[pin.machine], pin.start, None, entry.people if entry else ""
            )
        if not entry:
            continue
        if entry.start < 0:
            began, zero = (moment_in_words(instance, one) for one in (entry.start, 0))
            cause = f"the old plan has work at {began}, before the shop's start, {zero}"
            remedy = "Set Start, in a sheet Settings, to that of the old plan."
            raise InputError(cause, f"{remedy} It is --now that says from when to plan.")
        machine = op.machine if entry.machine is None else number.get(entry.machine, -1)
        if machine in instance.options(op):
            slots[op] = timeline.slot(op, machine, entry.start, _team(instance, op, entry))
        elif entry.start < so_far.now:
            refused.append(
                _refusal(instance, op, Slot(entry.start, 0, 0), f"{entry.machine} cannot do it")
            )
    counts, old = zip(instance.job_names, map(len, instance.jobs), strict=True), so_far.plan
    if other := [name for name, count in counts if name in old and len(old[name]) != count]:
        note(f"the old plan has other steps for {listed(other, 8)}; matched them by number")
    return timeline.in_loads(slots) if OVENS in instance.features else slots, refused


def _team(instance: Instance, op: Operation, entry: Entry) -> Team:
    """Nobody, unless the old plan names people who can still do it."""
    if needs := shop_of(instance).tasks[op.number].needs:
        with suppress(InputError):
            team = team_in(instance, op, entry.people)
            if len(set(team)) == len(team) and all(
                one in need.one_of for one, need in zip(team, needs, strict=True)
            ):
                return team
    return ()


def _obstacle(timeline: Timeline, op: Operation, slot: Slot, loads: Loads) -> str | None:
    instance = timeline.instance
    shop = shop_of(instance)
    for resource in (slot.machine, *slot.team):
        if timeline.opening(resource, slot.start) > slot.start:
            return f"{shop.resources[resource].name} is closed then"
        if timeline.frees.get(resource, 0) > slot.start:
            other = _name(instance, timeline.last[resource])
            return f"{shop.resources[resource].name} is busy with {other}"
    for arc in arcs_into(instance, op)[::-1]:
        if timeline.met(arc) > slot.start or (
            arc.source and timeline.ends[arc.source.number] is None
        ):
            return (
                f"{_name(instance, arc.source)} is not done by then"
                if arc.source
                else "that is before its release"
                if not op.step
                else "that is before its earliest start"
            )
    if not timeline.keeps_behind(op, slot):
        return f"it would end too soon after {_name(instance, instance.operations[op.number - 1])}"
    if load := loads.get((slot.machine, slot.start)):
        tasks = [shop.tasks[one.number] for one in (*load, op)]
        is_too_large = sum(task.size for task in tasks) > (
            shop.resources[slot.machine].capacity or 0
        )
        is_mixed = tasks[0].family != tasks[-1].family
        return (
            f"it does not fit the load with {_name(instance, load[0])}"
            if is_too_large or is_mixed
            else None
        )
    last = timeline.last.get(slot.machine)
    if timeline.setup_slot(last, op, slot.machine, slot.team).end > slot.start:
        return f"its machine is not ready{f' after {_name(instance, last)}' if last else ''}"
    return None


def _refusal(instance: Instance, op: Operation, slot: Slot, reason: str) -> str:
    start = moment_in_words(instance, slot.start)
    return f"{_name(instance, op)} cannot have begun at {start}: {reason}"


def _name(instance: Instance, op: Operation) -> str:
    return f"{instance.job_names[op.job]} step {op.step + 1}"
