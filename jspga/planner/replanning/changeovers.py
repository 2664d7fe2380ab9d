"""Allows for the changeovers that are under way when a shop is planned again."""

from dataclasses import replace

from jspga.model.instance import Instance, Operation, follows_progress, shop_of
from jspga.model.past import FINISHED, Past, setups_after
from jspga.model.timeline import Slot, Timeline, in_time_order
from jspga.model.times import Time, add, subtract
from jspga.planner.replanning.old_plan import OldPlan


def with_planned_changeovers(
    instance: Instance, past: Past, plan: OldPlan, old: dict[Operation, Slot]
) -> Past:
    """Count what each machine has had time for, of the changeover to its next step in the old plan.

    Such a changeover may or may not have been done. So the step that it was for needs only what is
    left, and any other family takes the longer of the changeovers from the old family and the new.
    """
    timeline = Timeline(instance, replace(past, setups_from=0))
    setups, nexts, spent = dict(past.next_setups), {}, past.setup_time
    for op in reversed(in_time_order(instance, old)):
        nexts[old[op].machine] = op
    for machine, op in nexts.items():
        time = timeline.setup(timeline.last.get(machine), op, machine)
        if time and (left := _left(timeline, plan, op, old[op], time)) is not None:
            family, stated = instance.families[op.number], shop_of(instance).resources[machine]
            undone = setups.get(machine, setups_after(instance, machine, stated.set_up_for))
            done = setups_after(instance, machine, family)
            both = ((key, (undone.get(key, 0), done.get(key, 0))) for key in undone | done)
            setups[machine] = {
                key: None if None in times else max(filter(None, times)) for key, times in both
            }
            setups[machine][family] = left
            spent = add(spent, subtract(time, left))
    return replace(past, next_setups=setups, setup_time=spent)


def _left(timeline: Timeline, plan: OldPlan, op: Operation, slot: Slot, time: Time) -> Time | None:
    """Give what is left of an operation's changeover, or None if that cannot have begun."""
    last, now = timeline.last.get(slot.machine), timeline.past.now
    planned = timeline.setup_slot(last, op, slot.machine, slot.team)
    calendar = timeline.calendar(slot.machine, planned.team)
    if planned.start >= now:
        return None
    if not follows_progress(timeline.instance):
        had_room = now <= slot.start and planned.end <= slot.start
        return min(time, calendar.worked_between(now, slot.start)) if had_room else None
    # If the machine was free already when the plan was made, the changeover began no sooner than
    # that plan needed it to.
    begin, entry = planned.start, plan.entries.get(last.number) if last else None
    if (not entry or entry.status == FINISHED) and planned.end <= slot.start:
        begin = max(begin, calendar.latest_start(slot.start, time))
    return max(subtract(time, calendar.worked_between(begin, now)), 0) if begin < now else None
