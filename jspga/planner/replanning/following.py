"""Lets a plan follow its shop: the same order of work, with new times. Nothing here is random."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np

from jspga.kernels.sequences import INFEASIBLE, Sequence
from jspga.model.errors import FailedError, note
from jspga.model.idle_time import held_back
from jspga.model.instance import BLOCKING, MAX_WAITS, NEEDS, Operation, calendars, shop_of
from jspga.model.past import Past
from jspga.model.precedence import predecessors
from jspga.model.schedule import Schedule, from_slots, holdups_of, slots_of, timeline_of
from jspga.model.timeline import Slot
from jspga.model.times import Time, subtract
from jspga.planner.replanning import repair
from jspga.planner.replanning.giving_way import meeting_the_pins
from jspga.planner.replanning.missed_limits import misses_in, with_misses
from jspga.planner.replanning.remainder import remainder_of
from jspga.planner.replanning.replan import Replanning
from jspga.planner.replanning.situation import Situation
from jspga.solver.encoding import Encoding

_PINS_ONE_BY_ONE = 8  # after which all the pins that are missed are given up at once
_MOST_RESTAFFINGS = 4
_MOVES_AN_OPERATION = 200  # of the search that stands in where the old order has become impossible


def followed_plan(situation: Situation) -> Schedule:
    """Shift the old plan's times to fit the shop as it is now, and put new work into its gaps.

    The result's past excuses each pin, deadline and longest wait that the plan misses.
    """
    if not situation.left():
        return from_slots(situation.instance, situation.facts(), situation.past)
    if unchanged := _as_it_was(situation):
        return unchanged
    for given_up in range(len(situation.instance.operations) + 1):
        plan, is_feasible = _in_the_old_order(situation)
        missed = misses_in(plan, situation.past)
        if is_feasible:  # Leaving out one longest wait may have left out others of its step.
            return plan if not any(missed) else _excused(plan, with_misses(situation.past, missed))
        if missed.pins and given_up < _PINS_ONE_BY_ONE:  # since the later ones may yet be met
            first = min(missed.pins, key=lambda op: situation.old[op].start)
            missed = missed._replace(pins=[first], waits=[], deadlines=[])
        if not any(missed):
            break
        situation = situation.with_past(with_misses(situation.past, missed))
    return _in_another_order(situation)


def _as_it_was(situation: Situation) -> Schedule | None:
    """Give the old plan itself, if it still holds and nothing has freed any time in it."""
    entries, past = situation.plan.entries, situation.past
    slots = situation.facts() | situation.old
    if len(slots) < len(situation.instance.operations):
        return None
    for op, slot in slots.items():
        entry = entries.get(op.number)
        is_overdue = slot.start < past.now and op.number not in past.begun
        if (
            not entry
            or is_overdue
            or entry.start != slot.start
            or entry.end not in (None, slot.end)
        ):
            return None
    if not (plan := situation.unchanged()):
        return None
    freed = {op for op in _idle_in(plan) if not entries[op.number].is_held}
    tasks = shop_of(plan.instance).tasks
    if freed and all(len(slot.team) == len(tasks[op.number].needs) for op, slot in slots.items()):
        # What the clock alone has freed, such as a shared person in a set-up, does not count.
        freed &= _idle_in(from_slots(plan.instance, slots))
    return None if freed else plan


def _idle_in(plan: Schedule) -> set[Operation]:
    return held_back(timeline_of(plan), slots_of(plan), holdups_of(plan))


def _in_the_old_order(situation: Situation) -> tuple[Schedule, bool]:
    """Time the old order of work, and say whether that meets every rule that is not excused."""
    instance, entries, left = situation.instance, situation.plan.entries, situation.left()
    numbers, old = {op: n for n, op in enumerate(left)}, repair.ahead_of_the_pins(situation)
    held = {op: slot.start for op, slot in old.items() if (e := entries.get(op[0])) and e.is_held}
    rest, state, _ = remainder_of(instance, situation.past, held)
    encoding = Encoding(rest, state)

    def orders() -> Iterator[dict[Operation, Slot]]:
        yield _past_closed_machines(situation, repair.completed(situation, old, in_gaps=True))
        if encoding.arrays.rules and len(old) < len(left):
            yield repair.with_new_work_last(situation)

    tried = []
    for order in orders():
        tried.append(_staffed(encoding, {numbers[op]: slot for op, slot in order.items()}))
        if is_feasible := encoding.value_of(tried[-1])[0] < INFEASIBLE:
            break
    slots = dict(zip(left, encoding.starts_of(tried[-1 if is_feasible else 0]), strict=True))
    return from_slots(instance, situation.facts() | slots, situation.past), is_feasible


def _past_closed_machines(
    situation: Situation, slots: dict[Operation, Slot]
) -> dict[Operation, Slot]:
    """Put work that must wait for a closed machine later in the order, with all that follows it.

    Each machine keeps its order. But a person does not leave other machines idle to wait for it.
    """
    instance = situation.instance
    if NEEDS not in instance.features or not {BLOCKING, MAX_WAITS}.isdisjoint(instance.features):
        return slots
    of, turns, last = calendars(instance), dict[Operation, Time](), dict[int, Time]()
    for (start, machine), together in groupby(
        slots, lambda op: (slots[op].start, slots[op].machine)
    ):
        load = list(together)
        before = (turns.get(other, 0) for op in load for other in predecessors(instance, op))
        turn = of[machine].opening(max(start, situation.past.now, last.get(machine, 0), *before))
        last[machine] = turn
        turns |= dict.fromkeys(load, turn)
    return {op: slots[op] for op in sorted(slots, key=turns.__getitem__)}


def _staffed(encoding: Encoding, slots: dict[int, Slot]) -> Sequence:
    """Encode the slots. Work that would wait for someone who is away goes to whoever is there."""
    sequence = meeting_the_pins(encoding, encoding.sequence(slots))
    for _ in range(_MOST_RESTAFFINGS if NEEDS in encoding.instance.features else 0):
        starts = list(map(encoding.instance.time, encoding.timed(sequence)[1].tolist()))
        waiting = [
            number
            for number, slot in slots.items()
            if slot.team and starts[number] > slot.start
            if _waits_for_its_people(encoding, slot, starts[number])
        ]
        if not waiting:
            break
        slots |= {number: slots[number]._replace(team=(), handovers=()) for number in waiting}
        sequence = meeting_the_pins(encoding, encoding.sequence(slots))
    return sequence


def _waits_for_its_people(encoding: Encoding, slot: Slot, start: Time) -> bool:
    """Tell whether one of a team comes back just at the start, after longer than the machine."""
    of, before = calendars(encoding.instance), subtract(start, encoding.instance.time(1))
    closed = of[slot.machine].break_at(before)
    breaks = filter(None, (of[member].break_at(before) for member in slot.team))
    return any(not closed or begin < closed[0] for begin, _ in breaks)


def _excused(plan: Schedule, past: Past) -> Schedule:
    return from_slots(plan.instance, slots_of(plan), past)


def _in_another_order(situation: Situation) -> Schedule:
    """Search by a fixed count of moves, first with the limits as they are and then without."""
    note("the old order of work is no longer possible, so a short search has changed it")
    with suppress(FailedError):
        return _searched(situation)
    shop = shop_of(situation.instance)
    pinned = frozenset(number for number, task in enumerate(shop.tasks) if task.pin)
    jobs = frozenset(range(len(shop.jobs)))
    past = replace(situation.past, missed_pins=pinned, missed_deadlines=jobs)
    plan = _searched(situation.with_past(past))
    return _excused(plan, with_misses(situation.past, misses_in(plan, situation.past)))


def _searched(situation: Situation) -> Schedule:
    moves = max(_MOVES_AN_OPERATION * min(len(situation.left()), 500), 10_000)
    search = Replanning(situation, math.inf, moves, 1)
    for _ in search.improvements(np.random.default_rng(0)):
        pass
    return search.schedule()
