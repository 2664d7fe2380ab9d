"""Where things stand when a shop is planned again."""

from typing import NamedTuple

from jspga.model.checker import clashes
from jspga.model.errors import listed, note
from jspga.model.instance import (
    Instance,
    Operation,
    follows_progress,
    shop_of,
    step_in_words,
)
from jspga.model.past import PLANNED, Begun, Past, past_from
from jspga.model.precedence import next_steps
from jspga.model.schedule import Schedule, from_slots
from jspga.model.shop import OtherWork
from jspga.model.timeline import Slot, Timeline
from jspga.planner.replanning.changeovers import with_planned_changeovers
from jspga.planner.replanning.from_old_plan import followed
from jspga.planner.replanning.from_reports import reported
from jspga.planner.replanning.missed_limits import with_missed_limits
from jspga.planner.replanning.old_plan import OldPlan, PlanRow, PlanSoFar, slot_in

_MOST_NOTES = 10


class Situation(NamedTuple):
    instance: Instance
    past: Past
    plan: OldPlan
    old: dict[Operation, Slot]  # where the old plan or a pin has those that have not begun
    refused: list[str]  # why each that the old plan had begun is planned again

    def facts(self) -> dict[Operation, Slot]:
        operations = self.instance.operations
        return {operations[number]: begun.slot for number, begun in self.past.begun.items()}

    def left(self) -> list[Operation]:
        return [op for op in self.instance.operations if op.number not in self.past.begun]

    def with_past(self, past: Past) -> "Situation":
        """Give the situation with another past, which may excuse further pins."""
        return self._replace(past=past, old=_old_slots(self.instance, self.plan, past))

    def unchanged(self) -> Schedule | None:
        """Give the old plan just as it is, if it has all that is left and still breaks no rule."""
        tasks = shop_of(self.instance).tasks
        slots = ((self.old.get(op), tasks[op.number].needs) for op in self.left())
        if not all(slot and len(slot.team) == len(needs) for slot, needs in slots):
            return None
        schedule = from_slots(self.instance, self.facts() | self.old, self.past)
        return None if any(clashes(schedule)) else schedule


def situation_of(instance: Instance, so_far: PlanSoFar) -> Situation:
    (plan, now), has_reports = so_far, follows_progress(instance)
    begun, refused = (reported(instance, so_far), []) if has_reports else followed(instance, so_far)
    for reason in refused[:_MOST_NOTES]:
        note(f"{reason}; it is planned again")
    if more := refused[_MOST_NOTES:]:
        note(f"{len(more):,} more that had begun are planned again; a result in JSON lists them")
    others = [
        OtherWork(gone.machine, min(gone.start if gone.end is None else gone.end, now), gone.family)
        for gone in plan.left_over
        if gone.machine and (gone.status != PLANNED or (gone.start < now and not has_reports))
    ]
    past = past_from(instance, now, _with_passed(instance, begun), [*plan.other_work, *others])
    if unknown := [work.machine for work in past.other_work if work.family is None]:
        cause = f"the family that {listed(unknown, 8)} ran last is not known"
        note(f"{cause}, so the longest changeover is allowed for")
    old = _old_slots(instance, plan, past)
    pins = ((op, shop_of(instance).tasks[op.number].pin) for op in instance.operations)
    passed = (op for op, pin in pins if pin and pin.start < now and op.number not in past.begun)
    if names := listed((step_in_words(instance, op) for op in passed), 8):
        note(
            f"these have not begun, and their pins have passed, so they are planned again: {names}"
        )
    if instance.setups:
        past = with_planned_changeovers(instance, past, plan, old)
    return Situation(instance, with_missed_limits(instance, past), plan, old, refused)


def _with_passed(instance: Instance, begun: dict[int, Begun]) -> dict[int, Begun]:
    """A step counts as finished once a later one has begun. It gets no time of its own."""
    passed = []
    for op in (op for op in reversed(instance.operations) if op.number not in begun):
        following = (begun.get(step.number) for step in next_steps(instance, op))
        if starts := [step.start for step in following if step]:
            begun[op.number] = Begun(min(starts), min(starts), op.machine)
            passed.append(step_in_words(instance, op))
    if passed:
        note(f"a later step has begun, so these count as finished: {listed(passed[::-1], 8)}")
    return begun


def _old_slots(instance: Instance, plan: OldPlan, past: Past) -> dict[Operation, Slot]:
    slots, tasks = {}, shop_of(instance).tasks
    numbers = {name: machine for machine, name in enumerate(instance.machine_names)}
    for op in (op for op in instance.operations if op.number not in past.begun):
        entry, pin = plan.entries.get(op.number), tasks[op.number].pin
        if pin and pin.start >= past.now and not (entry and op.number in past.missed_pins):
            pinned = (entry or PlanRow(None, 0))._replace(start=pin.start)
            slots[op] = slot_in(instance, op, pinned, pin.machine)
        elif entry:
            able, machine = instance.options(op), numbers.get(entry.machine or "", op.machine)
            report = tasks[op.number - 1].report if op.step else None
            if report and report.paused and entry.start < (report.finished or 0):
                # The old plan did not know of the pause, so the rest stays where it stopped.
                machine = report.machine if report.machine in able else machine
            if machine is not None and machine in able:
                slots[op] = slot_in(instance, op, entry, machine)
    return Timeline(instance, past).all_timed(slots)
