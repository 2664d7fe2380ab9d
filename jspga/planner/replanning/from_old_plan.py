"""The past is inferred here from an old plan, which the floor is taken to have followed.

Where the floor did not follow the plan, the planner has edited the plan's times.
"""

from collections.abc import Iterator
from itertools import islice

from jspga.model.conflicts import MOST_TEAMS_TRIED
from jspga.model.errors import InputError, listed, note
from jspga.model.instance import (
    Instance,
    Operation,
    moment_in_words,
    shop_of,
    step_in_words,
)
from jspga.model.past import FINISHED, PLANNED, Begun
from jspga.model.precedence import Arc, arcs_into, nearest_before
from jspga.model.timeline import Slot, Timeline, in_time_order, teams
from jspga.model.times import Time, add, subtract
from jspga.planner.replanning.old_plan import PlanRow, PlanSoFar, slot_in
from jspga.planner.replanning.under_way import expected, may_be_relayed, worked


def followed(instance: Instance, so_far: PlanSoFar) -> tuple[dict[int, Begun], list[str]]:
    """Return what has begun by the old plan, and the reasons why other steps cannot have begun."""
    plan, now = so_far
    timeline, as_stated = Timeline(instance), Timeline(instance)
    slots, begun, refused = dict(_stated_slots(timeline, so_far)), dict[int, Begun](), []
    loads: dict[object, Time] = {}
    moved_alone = []
    for op in in_time_order(instance, slots):
        entry, slot = plan.entries[op.number], slots[op]
        if shop_of(instance).tasks[op.number].needs and not slot.team and entry.status != FINISHED:
            some = islice(teams(shop_of(instance).tasks[op.number]), MOST_TEAMS_TRIED)
            tried = (slot._replace(team=team) for team in some)
            slot = min(tried, key=lambda staffed: bool(_obstacle(timeline, op, staffed, so_far)))
        if skipped := timeline.skip(timeline.last.get(slot.machine), op, slot.machine):
            slot = slot._replace(skipped=skipped)
            slot = timeline.timed(op, slot) if entry.end is None else slot
        has_stale_end = _has_stale_end(as_stated, op, entry, slot)
        as_stated.record(op, slot)
        if entry.status == PLANNED and (reason := _obstacle(timeline, op, slot, so_far)):
            at = moment_in_words(instance, slot.start)
            refused.append(f"{step_in_words(instance, op)} cannot have begun at {at}: {reason}")
            continue
        if has_stale_end:
            slot = timeline.timed(op, slot._replace(handovers=()))
            moved_alone.append(step_in_words(instance, op))
        elif entry.status == FINISHED:
            slot = slot._replace(end=min(slot.end, now))
        elif slot.end > now and entry.end is not None:
            slot = _as_of_today(timeline, op, entry, slot, now)
        load = timeline.load_key(op, slot)
        loads[load] = max(slot.end, loads.get(load, slot.end))
        timeline.record(op, slot)
        begun[op.number] = Begun.of(slot, is_finished=slot.end <= now)
    if moved_alone:
        cause = "the old plan has a later start and the same end"
        note(f"{cause} for {listed(moved_alone, 8)}, so the end was moved too")
    for number, step in begun.items():
        if not step.is_finished:
            load = timeline.load_key(instance.operations[number], step.slot)
            begun[number] = step._replace(end=loads[load])
    return begun, refused


def _stated_slots(timeline: Timeline, so_far: PlanSoFar) -> Iterator[tuple[Operation, Slot]]:
    instance, (plan, now) = timeline.instance, so_far
    numbers = {name: machine for machine, name in enumerate(instance.machine_names)}
    for op, entry in ((instance.operations[n], entry) for n, entry in plan.entries.items()):
        if entry.start > now and entry.status != PLANNED:
            at, step = moment_in_words(instance, entry.start), step_in_words(instance, op)
            cause = f"the old plan has {step} as {entry.status}, from {at}, which is after now"
            raise InputError(cause, "Check its start, or give a later --now.")
        if entry.start < now or entry.status != PLANNED:
            machine = numbers.get(entry.machine or "", op.machine)
            slot = timeline.timed(op, slot_in(instance, op, entry, machine))
            yield op, slot if entry.end is None else slot._replace(end=max(entry.end, entry.start))


def _has_stale_end(as_stated: Timeline, op: Operation, entry: PlanRow, slot: Slot) -> bool:
    """Test whether a step's start was put off in the old plan while its end was left as it was.

    Such a step differs from one that finished early: its end lies before its start, or is just
    where the step would end if it started as early as it can.
    """
    if entry.end is None or entry.end < entry.start:
        return entry.end is not None
    duration = as_stated.work(op, slot)
    if entry.status != PLANNED or entry.duration not in (None, duration):
        return False
    if worked(as_stated, op, slot) >= duration or slot.start < 0:
        return False
    earliest = as_stated.earliest(op, slot.machine, 0, slot.team)
    return earliest.end == slot.end and earliest.start < slot.start


def _as_of_today(timeline: Timeline, op: Operation, entry: PlanRow, slot: Slot, now: Time) -> Slot:
    """Return a running step's stated slot, with its end moved for any new break or quantity."""
    duration = timeline.work(op, slot)
    was = duration if entry.duration is None else entry.duration
    stated = worked(timeline, op, slot)
    is_shortened = entry.duration is not None and worked(timeline, op, slot, as_usual=True) < was
    whole = add(stated if stated >= was or is_shortened else was, subtract(duration, was))
    if slot == timeline.timed(op, slot) or (whole == stated and not may_be_relayed(timeline, op)):
        return slot
    so_far = slot._replace(end=now)
    remaining = max(subtract(whole, worked(timeline, op, so_far)), 0)
    return expected(timeline, op, so_far, remaining)


def _obstacle(timeline: Timeline, op: Operation, slot: Slot, so_far: PlanSoFar) -> str | None:
    """Say what kept the operation from beginning in the slot, or return None if nothing did.

    Only other work can be an obstacle, since the past may break a shift, a wait or a changeover.
    """
    instance, entries = timeline.instance, so_far.plan.entries
    holders = []
    if (other := timeline.last.get(slot.machine)) and (timeline.ends[other[0]] or 0) > slot.start:
        is_its_load = timeline.is_oven(slot.machine) and entries[other.number].start == slot.start
        holders += [] if is_its_load else [(slot.machine, other)]
    if (holding := timeline.last_for(op, slot, slot.start)) and holding.end > slot.start:
        holders.append((holding.member, holding.op))
    for resource, other in holders:
        name = shop_of(instance).resources[resource].name
        return f"{name} is busy with {step_in_words(instance, other)}"
    for arc in arcs_into(instance, op):
        if not arc.source:
            continue
        arcs = [Arc(arc.source, 0, arc.overlap)]
        if arc.source.number not in entries:  # The old plan lacks that step.
            known = {step for step in instance.jobs[arc.source.job] if step.number in entries}
            arcs = [Arc(step, 0) for step in nearest_before(instance, arc.source, known)]
        for own in arcs:
            if own.source and (timeline.ends[own.source[0]] is None or timeline.met(own) > slot[0]):
                return f"{step_in_words(instance, own.source)} is not done by then"
    return None
