"""Names the pins, deadlines and longest waits that the past has broken, or that a plan misses."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from jspga.model.conflicts import pin_in_words
from jspga.model.errors import note
from jspga.model.instance import (
    DEADLINES,
    MAX_WAITS,
    PINS,
    Instance,
    Operation,
    moment_in_words,
    shop_of,
    step_in_words,
)
from jspga.model.past import Past
from jspga.model.precedence import last_steps
from jspga.model.schedule import Schedule, timeline_of
from jspga.model.timeline import Slot, Timeline, at_its_quickest, in_an_empty_shop
from jspga.model.times import Time, add
from jspga.planner.replanning.remainder import remainder_of
from jspga.solver.real_bounds import closed_while_busy


def with_missed_limits(instance: Instance, past: Past) -> Past:
    """Excuse the plan from each limit that it could not meet even with no other job in the way.

    A deadline that was out of reach without any past is a mistake in the shop, and stays. That is
    not so once the floor has reported a breakdown, which may be the cause.
    """
    if not past or {DEADLINES, MAX_WAITS}.isdisjoint(instance.features):
        return past
    _note_late_steps(instance, past)
    left = [op for op in instance.operations if op.number not in past.begun]
    if not left:
        return past
    rest, state, _ = remainder_of(instance, past)
    heads, completions = in_an_empty_shop(closed_while_busy(rest, state))
    timeline, waits, deadlines = Timeline(instance, past), set(), set()
    for number, latest in state.latest_starts.items():
        if (start := _at_best(timeline, op := left[number], heads[number])) > latest:
            waits.add(op.number)
            at, limit = (moment_in_words(instance, moment) for moment in (start, latest))
            cause = f"{step_in_words(instance, op)} cannot start before {at}"
            note(f"{cause}, so it misses its longest wait, which ends at {limit}")
    for number, done in zip(dict.fromkeys(op.job for op in left), completions, strict=True):
        job = shop_of(instance).jobs[number]
        if job.deadline is None or done <= job.deadline:
            continue
        has_breakdowns = shop_of(instance).details.has_breakdowns
        if has_breakdowns or job.deadline >= in_an_empty_shop(instance)[1][number]:
            deadlines.add(number)
            at, limit = (moment_in_words(instance, moment) for moment in (done, job.deadline))
            cause = f"{job.name} can no longer be complete before {at}"
            note(f"{cause}, so it is planned without its deadline of {limit}")
    return replace(past, missed_deadlines=frozenset(deadlines), missed_waits=frozenset(waits))


class Misses(NamedTuple):
    """A plan misses these steps' pins, the longest waits before these, and these deadlines."""

    pins: list[Operation]
    waits: list[Operation]
    deadlines: list[int]


def misses_in(plan: Schedule, past: Past) -> Misses:
    """List the limits that a plan misses, and from which `past` does not excuse it."""
    instance, found = plan.instance, Misses([], [], [])
    if {PINS, MAX_WAITS, DEADLINES}.isdisjoint(instance.features):
        return found
    shop, has_waits = shop_of(instance), MAX_WAITS in instance.features
    for op in (op for op in instance.operations if op.number not in past.begun):
        pin, start = shop.tasks[op.number].pin, plan.start(op)
        if pin and past.now <= pin.start != start and op.number not in past.missed_pins:
            found.pins.append(op)
        latest = timeline_of(plan).expiry(op) if has_waits else None
        if latest is not None and start > latest and op.number not in past.missed_waits:
            found.waits.append(op)
    for number, job in enumerate(shop.jobs):
        if job.deadline is not None and number not in past.missed_deadlines:
            lasts = (op for op in last_steps(instance, number) if op.number not in past.begun)
            if any(add(plan.end(op), instance.waits[op.number]) > job.deadline for op in lasts):
                found.deadlines.append(number)
    return found


def with_misses(past: Past, misses: Misses) -> Past:
    return replace(
        past,
        missed_pins=past.missed_pins.union(op.number for op in misses.pins),
        missed_waits=past.missed_waits.union(op.number for op in misses.waits),
        missed_deadlines=past.missed_deadlines.union(misses.deadlines),
    )


def note_misses(plan: Schedule, past: Past) -> None:
    """Name the limits that a plan misses, although `past` did not show them to be out of reach."""
    for words in misses_in_words(plan, misses_in(plan, past)):
        note(words)


def misses_in_words(plan: Schedule, misses: Misses) -> Iterator[str]:
    instance = plan.instance
    at = partial(moment_in_words, instance)
    for op in misses.pins:
        pin = pin_in_words(instance, op)
        yield f"the plan misses the pin of {pin}: it starts at {at(plan.start(op))}"
    for op in misses.waits:
        starts = f"{step_in_words(instance, op)} starts at {at(plan.start(op))}"
        ends = f"its longest wait ends at {at(timeline_of(plan).expiry(op) or 0)}"
        yield f"the plan misses a longest wait: {starts}, and {ends}"
    for job in map(shop_of(instance).jobs.__getitem__, misses.deadlines):
        done = at(plan.completions[instance.job_names.index(job.name)])
        whose = f"{job.name}, {at(job.deadline or 0)}"
        yield f"the plan misses the deadline of {whose}: it is complete at {done}"


def _at_best(timeline: Timeline, op: Operation, ready: Time) -> Time:
    """Bound an operation's start by its machines and its people, with what they have begun."""
    task, starts = shop_of(timeline.instance).tasks[op.number], []
    for need in (need for need in task.needs if need.length is None or not task.lot):
        frees = ((m, max(timeline.free(m, need.share), ready)) for m in need.one_of)
        ready = min(timeline.opening(member, free) for member, free in frees)
    for machine, _ in task.options:
        last = timeline.last.get(machine)
        free = max(timeline.cleared(last, machine) if last else 0, timeline.past.setups_from)
        free = timeline.calendar(machine).finish(free, _least_setup(timeline, op, machine))
        starts.append(timeline.first_from(op, Slot(0, 0, machine), max(ready, free)).start)
    return min(starts)


def _least_setup(timeline: Timeline, op: Operation, machine: int) -> Time:
    """Bound a machine's work before an operation. Other work first may spare a long set-up."""
    instance, last = timeline.instance, timeline.last.get(machine)
    direct = timeline.setup(last, op, machine)
    detours = (
        add(timeline.setup(last, other, machine), _least_work(timeline, other, machine))
        for other in (instance.operations if direct else ())
        if other.number not in timeline.past.begun and machine in instance.options(other)
    )
    return min([direct, *detours])


def _least_work(timeline: Timeline, op: Operation, machine: int) -> Time:
    if timeline.is_oven(machine):
        return 0  # since a load runs through breaks
    return timeline.work(op, at_its_quickest(timeline, op, machine, 0))


def _note_late_steps(instance: Instance, past: Past) -> None:
    for number, job in enumerate(shop_of(instance).jobs):
        for op in (op for op in last_steps(instance, number) if op.number in past.begun):
            done = add(past.begun[op.number].end, instance.waits[op.number])
            if job.deadline is not None and done > job.deadline:
                at, latest = (moment_in_words(instance, moment) for moment in (done, job.deadline))
                step = step_in_words(instance, op)
                note(f"{step} has begun and is done at {at}, so it misses its deadline of {latest}")
