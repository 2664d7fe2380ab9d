"""Times one operation from its start, whatever else the shop does. timeline.py builds on this."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, reduce
from typing import NamedTuple

from jspga.model.calendar import Calendar, joint
from jspga.model.instance import (
    Instance,
    Operation,
    calendars,
    duration_on,
    kept_on_instance,
    shop_of,
)
from jspga.model.precedence import depths, steps_before
from jspga.model.shop import Need, Task
from jspga.model.times import Time, add, subtract

Team = tuple[int, ...]  # a person or tool for each of an operation's needs


class Handover(NamedTuple):
    """A hand-over gives a need of an operation to another person or tool from some time on."""

    time: Time
    need: int
    member: int


class Slot(NamedTuple):
    """A slot says when and where an operation runs. Its team is the one that begins."""

    start: Time
    end: Time
    machine: int
    team: Team = ()
    handovers: tuple[Handover, ...] = ()  # in order of time
    skipped: Time = 0  # its own set-up, where it directly follows its lot


class Holding(NamedTuple):
    """An operation holds this share of a person or tool, for its need of this number."""

    end: Time
    begin: Time
    member: int
    share: Time
    need: int
    op: Operation


class Timing:
    """A timing knows the shop's hours, and so when an operation with a given start is done."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self._shop = instance, shop_of(instance)
        self._calendars, self._joint = calendars(instance), _joints(instance)

    def is_oven(self, machine: int) -> bool:
        return self._shop.resources[machine].capacity is not None

    def is_supplier(self, machine: int) -> bool:
        return self._shop.resources[machine].is_unlimited

    def calendar(self, machine: int, team: Team = ()) -> Calendar:
        """Give the calendar of when the machine and the whole team work."""
        return self._joint(machine, team) if team else self._calendars[machine]

    def opening(self, machine: int, moment: Time, team: Team = ()) -> Time:
        """Find the first moment, at or after the given one, at which machine and team work."""
        return self.calendar(machine, team).opening(moment)

    def load_opening(self, machine: int, moment: Time, length: Time) -> Time:
        """Find the first start, from the moment on, of a load that overlaps no closed span."""
        start = self.opening(machine, moment)
        for begin, end in self._shop.resources[machine].closed:
            if start < end and begin < add(start, length):
                start = self.opening(machine, end)
        return start

    def needs_in(self, op: Operation, slot: Slot) -> Iterator[tuple[int, Need, int]]:
        """Yield the number, the terms and the first member of each need that is not skipped."""
        pairs = zip(self._shop.tasks[op.number].needs, slot.team, strict=False)
        for number, (need, member) in enumerate(pairs):
            if not slot.skipped or need.length is None or need.length > slot.skipped:
                yield number, need, member

    def present(self, op: Operation, slot: Slot) -> Team:
        """Give those of the team who must be there for the operation's set-up and its start."""
        return tuple(each[2] for each in self.needs_in(op, slot)) if slot.skipped else slot.team

    def work(self, op: Operation, slot: Slot) -> Time:
        """Give the working time that the operation takes in the slot."""
        return subtract(duration_on(self.instance, op, slot.machine), slot.skipped)

    def timed(self, op: Operation, slot: Slot) -> Slot:
        """Give a slot its end. The operation pauses over breaks, unless it is in an oven."""
        if self.is_oven(slot.machine):
            end = add(slot.start, self.work(op, slot))
        elif slot.team:
            end = self.done_by(op, slot, None)
        else:
            end = self._calendars[slot.machine].finish(slot.start, self.work(op, slot))
        return Slot(slot.start, end, *slot[2:])

    def first_from(self, op: Operation, slot: Slot, moment: Time) -> Slot:
        """Move a slot to the first start that the hours allow from the moment on."""
        if self._shop.resources[slot.machine].closed:
            start = self.load_opening(slot.machine, moment, self.work(op, slot))
        else:
            start = self.opening(slot.machine, moment, self.present(op, slot))
        return self.timed(op, Slot(start, start, slot.machine, slot.team, (), slot.skipped))

    def last_opening(self, op: Operation, slot: Slot, moment: Time) -> Time:
        """Find the last start that the hours allow, from the slot's own up to the moment."""
        calendar = self.calendar(slot.machine, self.present(op, slot))
        closed, length = self._shop.resources[slot.machine].closed, subtract(slot.end, slot.start)
        while moment > slot.start:
            if span := calendar.break_at(moment):
                moment = subtract(span[0], self.instance.time(1))
            elif begins := [begin for begin, _ in closed if moment < begin < add(moment, length)]:
                moment = subtract(begins[0], length)
            else:
                return moment
        return slot.start

    def load_key(self, op: Operation, slot: Slot) -> object:
        """Give a key that only the operations of one load share."""
        can_share = self.is_oven(slot.machine) and duration_on(self.instance, op, slot.machine)
        return (slot.start, slot.machine) if can_share else op.number

    def lengthened(self, slots: Mapping[Operation, Slot]) -> dict[Operation, Slot]:
        """Give the slots that are in ovens, each ending with the longest of its load."""
        keys = {op: self.load_key(op, at) for op, at in slots.items() if self.is_oven(at.machine)}
        ends: dict[object, Time] = {}
        for op, key in keys.items():
            ends[key] = max(ends.get(key, slots[op].end), slots[op].end)
        return {op: slots[op]._replace(end=ends[key]) for op, key in keys.items()}

    def done_by(self, op: Operation, slot: Slot, work: Time | None) -> Time:
        """Find when so much work is done, or all if it is None. A skipped set-up counts as done."""
        moment, done, team = slot.start, slot.skipped, slot.team
        if not slot.handovers:
            for calendar, length in self._stages(op, slot.machine, team, done, work):
                moment = calendar.finish(moment, length)
            return moment
        for until, need, taker in (*slot.handovers, (None, 0, 0)):
            for calendar, length in self._stages(op, slot.machine, team, done, work):
                end = calendar.finish(moment, length)
                if until is not None and end > until:
                    until = max(until, moment)
                    moment, done = until, add(done, calendar.worked_between(moment, until))
                    break
                moment, done = end, add(done, length)
            else:
                break
            team = (*team[:need], taker, *team[need + 1 :])
        return moment

    def holdings(self, op: Operation, slot: Slot) -> Iterator[Holding]:
        """Yield each span for which the operation holds a person or tool, need after need."""
        for number, need, member in self.needs_in(op, slot):
            end = slot.end if need.length is None else self.done_by(op, slot, need.length)
            begin, end = slot.start, min(end, slot.end)
            for time, handed, taker in slot.handovers:
                if handed == number and begin < time < end:
                    yield Holding(time, begin, member, need.share, number, op)
                    begin, member = time, taker
            yield Holding(end, begin, member, need.share, number, op)

    def latest_start(self, op: Operation, slot: Slot, work: Time | None, by: Time) -> Time:
        """Find the last start from which the first team has done the work by `by`.

        The slot must allow that.
        """
        stages = self._stages(op, slot.machine, slot.team, slot.skipped, work)
        for calendar, length in reversed(stages):
            if not length and calendar.break_at(by):
                return slot.start
            by = calendar.latest_start(by, length)
        return by

    def _stages(
        self, op: Operation, machine: int, team: Team, done: Time, work: Time | None
    ) -> list[tuple[Calendar, Time]]:
        """Split the work beyond `done` into stages, each with the calendar of all that it needs."""
        whole = duration_on(self.instance, op, machine)
        work = max(whole if work is None else min(work, whole), done)
        if not team:
            return [(self._calendars[machine], subtract(work, done))]
        needs = self._shop.tasks[op.number].needs
        lengths = [work if need.length is None else min(need.length, work) for need in needs]
        if min(lengths) == work:
            return [(self.calendar(machine, team), subtract(work, done))]
        stages: list[tuple[Calendar, Time]] = []
        for upto in sorted({*lengths, work}):
            if upto > done or not done:
                members = zip(team, lengths, strict=True)
                held = tuple(member for member, time in members if time >= upto)
                stages.append((self.calendar(machine, held), subtract(upto, done)))
                done = upto
        return stages


def teams(task: Task) -> Iterator[Team]:
    """Yield each way to give every need a resource of its own."""
    order = sorted(range(len(task.needs)), key=lambda need: len(task.needs[need].one_of))

    def extended(chosen: list[int]) -> Iterator[Team]:
        if len(chosen) == len(order):
            yield tuple(chosen[order.index(need)] for need in range(len(order)))
            return
        left = [set(task.needs[need].one_of).difference(chosen) for need in order[len(chosen) :]]
        if all(len(set().union(*left[:count])) >= count for count in range(1, len(left) + 1)):
            for resource in sorted(left[0]):
                yield from extended([*chosen, resource])

    return extended([])


def in_time_order(instance: Instance, slots: Mapping[Operation, Slot]) -> list[Operation]:
    """Sort operations by their starts. Among equals, one that frees something at once is first."""
    shop, depth = shop_of(instance), depths(instance)

    def when(op: Operation) -> tuple[Time, ...]:
        (start, end, _, team, *_), task = slots[op], shop.tasks[op.number]
        is_brief = team and any(need.length == 0 for need in task.needs)
        follows = is_brief and any(shop.tasks[n].overlap for n, *_ in steps_before(instance, op))
        return start, end > start, not is_brief or bool(follows), end, depth[op.job], op.number

    return sorted(slots, key=when)


@kept_on_instance
def _joints(instance: Instance) -> Callable[[int, Team], Calendar]:
    of, join = calendars(instance), cache(joint)
    return cache(lambda machine, team: reduce(join, (of[member] for member in team), of[machine]))
