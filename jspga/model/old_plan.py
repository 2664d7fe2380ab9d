"""A plan that was made before its shop changed, and how a new one differs from it."""

from typing import Any, NamedTuple

from jspga.model.errors import InputError
from jspga.model.instance import Instance, Operation, clock_of
from jspga.model.people import in_one_text
from jspga.model.precedence import arc_to_completion
from jspga.model.schedule import Schedule, lateness_of, timeline_of
from jspga.model.times import Time, add


class Entry(NamedTuple):
    machine: str | None
    start: Time  # on the clock of the shop as it is now
    end: Time | None
    people: str = ""  # as a plan's column has them


OldPlan = dict[str, dict[int, Entry]]  # by the job's name, and by step from 0


class PlanSoFar(NamedTuple):
    """The work has followed this plan until now."""

    plan: OldPlan
    now: Time


def old_plan_of(schedule: Schedule, instance: Instance) -> OldPlan:
    then, now = clock_of(schedule.instance), clock_of(instance)
    if then and not now:
        raise InputError("the old plan has dates, and the shop has none", "Give the shop a start.")

    def moment(time: Time) -> Time:
        return now.time(then.date(time)) if then and now else time

    shop = schedule.instance
    return {
        name: {
            op.step: Entry(
                machines[op.step],
                moment(schedule.start(op)),
                moment(schedule.end(op)),
                in_one_text(teams[op.step]),
            )
            for op in job
        }
        for name, job, machines, teams in zip(
            shop.job_names, shop.jobs, schedule.machines, schedule.resources, strict=True
        )
    }


def entry_of(old: OldPlan, instance: Instance, op: Operation) -> Entry | None:
    return old.get(instance.job_names[op.job], {}).get(op.step)


def changes(old: OldPlan, schedule: Schedule) -> dict[str, Any]:
    """Counts of operations, and lists of jobs. Both plans are judged by today's due dates."""
    instance = schedule.instance
    moved = elsewhere = 0
    for op in instance.operations:
        if entry := entry_of(old, instance, op):
            other = entry.machine not in (None, instance.machine_names[schedule.machine(op)])
            moved, elsewhere = (
                moved + (other or entry.start != schedule.start(op)),
                elsewhere + other,
            )
    late = dict(zip(instance.job_names, map(bool, lateness_of(schedule)), strict=True))
    was = {name: _was_late(old, schedule, job) for job, name in enumerate(instance.job_names)}
    return {
        "moved": moved,
        "to_another_machine": elsewhere,
        "new": [name for name in late if name not in old],
        "dropped": [name for name in old if name not in late],
        "newly_late": [name for name in late if late[name] and name in old and not was[name]],
        "rescued": [name for name in late if was[name] and not late[name]],
    }


def _was_late(old: OldPlan, schedule: Schedule, job: int) -> bool:
    instance = schedule.instance
    steps, last = old.get(instance.job_names[job]), instance.jobs[job][-1]
    if not steps or (due := instance.dues[job]) is None:
        return False
    entry = steps[max(steps)]
    end = entry.end or timeline_of(schedule).slot(last, schedule.machine(last), entry.start).end
    return add(end, arc_to_completion(instance, job).lag) > due
