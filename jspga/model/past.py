"""The past is what had happened when a plan was made. As a fact, it may break any rule."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from jspga.model.instance import LOTS, Instance, duration_on, shop_of
from jspga.model.shop import OtherWork
from jspga.model.slots import Handover, Slot
from jspga.model.times import Time, subtract, total

PLANNED, RUNNING, FINISHED = "planned", "running", "finished"

Setups = dict[str, Time | None]  # by the family that comes next; None forbids it


class Begun(NamedTuple):
    """An operation has finished or is under way. If it is under way, its end is an expected one."""

    start: Time
    end: Time
    machine: int
    team: tuple[int, ...] = ()  # empty if it is finished, and nobody says by whom
    is_finished: bool = True
    handovers: tuple[Handover, ...] = ()
    skipped: Time = 0

    @classmethod
    def of(cls, slot: Slot, is_finished: bool) -> "Begun":
        return cls(*slot[:4], is_finished, slot.handovers, slot.skipped)

    @property
    def slot(self) -> Slot:
        return Slot(*self[:4], self.handovers, self.skipped)


@dataclass(frozen=True)
class Past:
    """Planned operations start from `now` on, and their set-ups from `setups_from` on.

    The two differ only in a plan that was read from a file, which does not say when it was made.
    """

    now: Time = 0
    setups_from: Time = 0
    begun: Mapping[int, Begun] = field(default_factory=dict)  # by operation
    next_setups: Mapping[int, Setups] = field(default_factory=dict)  # by machine, if it has worked
    other_work: tuple[OtherWork, ...] = ()  # where that is the last that a machine ran
    setup_time: Time = 0  # that has gone into set-ups
    # The past, or the order of work that a plan follows, has put these out of reach.
    missed_pins: frozenset[int] = frozenset()  # by operation
    missed_deadlines: frozenset[int] = frozenset()  # by job
    missed_waits: frozenset[int] = frozenset()  # by the operation that should have followed sooner

    def __bool__(self) -> bool:
        excuses = self.missed_pins or self.missed_deadlines or self.missed_waits
        return bool(self.now or self.begun or self.next_setups or excuses)

    @property
    def after_other_work(self) -> set[str]:
        """Name the machines whose last work is no longer in the shop."""
        return {work.machine for work in self.other_work}

    def status(self, number: int) -> str:
        begun = self.begun.get(number)
        return PLANNED if not begun else FINISHED if begun.is_finished else RUNNING


NO_PAST = Past()


def past_from(
    instance: Instance, now: Time, begun: Mapping[int, Begun], other_work: Iterable[OtherWork]
) -> Past:
    """Build the past, with each machine set up for what it ran last. Skipped steps do not count."""
    names, details = instance.machine_names, shop_of(instance).details
    ran = [(begun[n].machine, begun[n].end, instance.families[n]) for n in in_turn(instance, begun)]
    own = (OtherWork(names[machine], end, family) for machine, end, family in ran)
    others = [work for work in (*details.other_work, *other_work) if work.machine in names]
    last = {
        work.machine: work
        for work in sorted([*others, *own], key=_order)
        if shop_of(instance).has_setups or LOTS in instance.features
    }
    worked = [m for m, name in enumerate(names) if name in last]
    setups = {m: setups_after(instance, m, last[names[m]].family) for m in worked}
    gone = tuple(work for work in last.values() if work in others)
    families, spent = [machine.set_up_for for machine in shop_of(instance).resources], []
    for machine, _, family in ran:
        spent.append(shop_of(instance).setups.between(machine, families[machine], family))
        families[machine] = family
    return Past(now, now, begun, setups, gone, total(spent))


def in_turn(instance: Instance, begun: Mapping[int, Begun]) -> list[int]:
    """List the begun operations in the order of their ends, without those that were passed over."""
    tasks, operations = shop_of(instance).tasks, instance.operations

    def has_run(number: int) -> bool:
        task, step = tasks[number], begun[number]
        if step.end > step.start:
            return True
        work = subtract(
            duration_on(instance, operations[number], step.machine), task.own_setup_on(step.machine)
        )
        is_reported = bool(task.report and task.report.says_where)
        return is_reported or not (work and operations[number].duration)

    return sorted(
        filter(has_run, begun), key=lambda number: (begun[number].end, begun[number].start)
    )


def _order(work: OtherWork) -> tuple[Time, bool]:
    return work.end, work.family is not None


def setups_after(instance: Instance, machine: int, family: str | None) -> Setups:
    """Give a machine's set-ups from this family, or for None the longest from any."""
    setups, families = shop_of(instance).setups, dict.fromkeys(instance.families)
    if family is not None:
        entries = ((after, setups.entry(machine, family, after)) for after in families)
        return {after: entry for after, entry in entries if entry != 0}
    longest: dict[str | None, Time] = {}
    for (where, _, after), time in setups.stated.items():
        if where == machine and time:
            longest[after] = max(time, longest.get(after, 0))
    times = ((after, max(longest.get(after, 0), longest.get(None, 0))) for after in families)
    return {after: time for after, time in times if after and time}
