"""Finds places in the old plan for the operations that it does not have."""

import math
from bisect import bisect_left, insort
from collections.abc import Iterator
from functools import partial
from itertools import chain, takewhile

from jspga.model.instance import Operation, is_pinned_at, shop_of
from jspga.model.precedence import arcs_into, depths, in_order, predecessors
from jspga.model.timeline import Slot, Timeline, in_time_order
from jspga.model.times import Time
from jspga.planner.replanning.situation import Situation

_MOST_PUT_BACK = 2000  # operations
_MOST_GAPS = 200  # that are tried on a machine, before the end of its queue
_MOST_DISPLACING = 100  # new operations
_MOST_PLACES = 8  # that each of those tries on a machine

Queue = list[tuple[Slot, Operation]]


def repairs(situation: Situation) -> list[dict[Operation, Slot]]:
    """Order what is left in a few ways: new work into gaps, ahead of all, or in others' places."""
    old = ahead_of_the_pins(situation)
    found = [completed(situation, old, in_gaps=True)]
    new = [op for op in situation.left() if op not in old]
    if new:
        found.append(completed(situation, old, in_gaps=False))
    if 0 < len(new) <= _MOST_DISPLACING < len(old):
        found.append(completed(situation, _displacing(situation, old), in_gaps=True))
    return found


def around_what_can_stay(situation: Situation) -> dict[Operation, Slot] | None:
    """An operation that cannot keep its old start goes into a gap, and so delays no other.

    The result is None if such operations are too many.
    """
    instance, old = situation.instance, situation.old
    timeline, staying = Timeline(instance, situation.past), dict[Operation, Slot]()
    pinned = {op: slot for op, slot in old.items() if is_pinned_at(instance, op, slot.start)}
    for op in in_time_order(instance, old):
        start, end, machine, team, *_ = slot = old[op]
        ends = (timeline.ends[before.number] for before in predecessors(instance, op))
        pins = (pin.start for pin in pinned.values() if pin.machine == machine)
        if None in ends or any(start <= pin < end for pin in pins):
            can_stay = op in pinned
        elif timeline.is_oven(machine) and staying.get(timeline.last.get(machine, op)) == slot:
            can_stay = timeline.ready(op) <= start  # in the load that is there already
        else:
            can_stay = timeline.earliest(op, machine, start, team).start <= start
        if can_stay:
            staying[op] = timeline.place(op, slot)
    if len(old) - len(staying) > _MOST_PUT_BACK:
        return None
    return completed(situation, staying, in_gaps=True)


def with_new_work_last(situation: Situation) -> dict[Operation, Slot]:
    """Order what is left with each new job alone after all else, where it blocks no other."""
    instance, slots = situation.instance, dict(situation.old)
    timeline = _placed(situation, slots)[0]
    known = {op.job for op in instance.operations if timeline.ends[op.number] is not None}
    end = max((slot.end for slot in slots.values()), default=0)
    for op in in_order(instance):
        if op.job not in known:
            ways = (timeline.earliest(op, machine, end) for machine in instance.options(op))
            slots[op] = timeline.place(op, min(ways, key=lambda slot: slot.end))
            end = slots[op].end
    return completed(situation, slots, in_gaps=True)


def ahead_of_the_pins(situation: Situation) -> dict[Operation, Slot]:
    """Return the old slots, with each step that leads to a pin early enough for it."""
    instance, slots = situation.instance, dict(situation.old)
    tasks = shop_of(instance).tasks
    pinned = {op for op, slot in slots.items() if is_pinned_at(instance, op, slot.start)}
    pinned = {op for op in pinned if op.number not in situation.past.missed_pins}
    for op in reversed(in_order(instance)) if pinned else ():
        for arc in arcs_into(instance, op) if op in pinned else ():
            if (before := arc.source) in slots and before and not tasks[before.number].pin:
                slot = slots[before]
                if (early := slot.end + arc.lag - slots[op].start) > 0:
                    slots[before] = slot._replace(start=slot.start - early, end=slot.end - early)
                    pinned.add(before)
    return slots


def _displacing(situation: Situation, old: dict[Operation, Slot]) -> dict[Operation, Slot]:
    """New work takes early places of little weight. What was there loses its slot."""
    instance, slots = situation.instance, dict(old)
    timeline, queues = _placed(situation, slots)
    displaced: set[Operation] = set()
    for op in in_order(instance):
        if op in slots or op.number in situation.past.begun:
            continue
        ways = (_ways(timeline, op, machine, queues[machine]) for machine in instance.options(op))
        _, slot, losers = min(chain(*ways), default=(0, None, []), key=lambda way: way[:2])
        if slot:
            displaced.update(losers)
            staying = (entry for entry in queues[slot.machine] if entry[1] not in displaced)
            queues[slot.machine] = sorted([(slot, op), *staying])
            slots[op] = timeline.place(op, slot)
    for op in in_order(instance):
        if op in old and not displaced.isdisjoint([op, *predecessors(instance, op)]):
            displaced.add(op)
            del slots[op]
    return slots


def _ways(
    timeline: Timeline, op: Operation, machine: int, queue: Queue
) -> Iterator[tuple[float, Slot, list[Operation]]]:
    """Yield an operation's first few slots, each with a cost and the work that it displaces."""
    tasks, weights = shop_of(timeline.instance).tasks, timeline.instance.weights
    ready, begun = timeline.ready(op), timeline.past.begun
    first = bisect_left(queue, ready, key=lambda entry: entry[0].start)
    horizon = queue[-1][0].end if queue else ready
    for gap in range(first, min(first + _MOST_PLACES, len(queue) + 1)):
        slot = timeline.earliest_after(queue[gap - 1][1] if gap else None, op, machine, ready)
        timeline.ends[op.number] = slot.end
        following = queue[gap : gap + _MOST_PLACES]
        entries = list(takewhile(partial(_has_no_room, timeline, op, machine), following))
        losers = [loser for _, loser in entries]
        if not any(tasks[loser.number].pin or loser.number in begun for loser in losers):
            lost = sum(weights[loser.job] * (horizon - old.start) for old, loser in entries)
            yield float(lost + weights[op.job] * slot.end), slot, losers


def _has_no_room(
    timeline: Timeline, op: Operation, machine: int, entry: tuple[Slot, Operation]
) -> bool:
    return timeline.setup_slot(op, entry[1], machine).end > entry[0].start


def _placed(situation: Situation, slots: dict[Operation, Slot]) -> tuple[Timeline, list[Queue]]:
    timeline = Timeline(situation.instance, situation.past)
    queues = [Queue() for _ in situation.instance.machine_names]
    for slot, op in sorted((slot, op) for op, slot in (slots | situation.facts()).items()):
        timeline.place(op, slot)
        queues[slot.machine].append((slot, op))
    return timeline, queues


def completed(
    situation: Situation, old: dict[Operation, Slot], in_gaps: bool
) -> dict[Operation, Slot]:
    """Order all that is left. Work with no old slot goes into the first gaps, or ahead of all."""
    instance, facts, slots = situation.instance, situation.past.begun, dict(old)
    has_new_work = len(old) + len(facts) < len(instance.operations)
    timeline, queues = _placed(situation, slots) if has_new_work else (Timeline(instance), [])
    queues = queues if in_gaps else [Queue() for _ in queues]
    keys: dict[Operation, tuple[Time, bool, int]] = {}
    dues, depth = [math.inf if due is None else due for due in instance.dues], depths(instance)
    by_urgency = sorted(instance.operations, key=lambda op: (depth[op.job], dues[op.job]))
    for op in (op for op in by_urgency if op.number not in facts):
        if op not in slots:
            machines = instance.options(op)
            fits = (_first_fit(timeline, op, machine, queues[machine]) for machine in machines)
            slot = slots[op] = timeline.place(op, min(fits, key=lambda slot: slot.end))
            insort(queues[slot.machine], (slot, op))
        start, end, machine, *_ = slots[op]
        # A step of no duration goes ahead of those that start with it, and a load stays together.
        own = start, end > start, machine if timeline.is_oven(machine) else -1
        keys[op] = max([own, *filter(None, map(keys.get, predecessors(instance, op)))])
    return {op: slots[op] for op in sorted(keys, key=keys.__getitem__)}


def _first_fit(timeline: Timeline, op: Operation, machine: int, queue: Queue) -> Slot:
    ready = timeline.ready(op)
    first = bisect_left(queue, ready, key=lambda entry: entry[0].start)
    for gap in (*range(first, min(first + _MOST_GAPS, len(queue))), len(queue)):
        slot = timeline.earliest_after(queue[gap - 1][1] if gap else None, op, machine, ready)
        timeline.ends[op.number] = slot.end
        if gap < len(queue) and not _has_no_room(timeline, op, machine, queue[gap]):
            break
    return slot
