"""What a planner wants to know of a plan first, in a few lines."""

from typing import Any

from jspga.model import times
from jspga.model.delays import reasons
from jspga.model.duties import duties_of
from jspga.model.errors import listed
from jspga.model.instance import has_due_dates, length_in_words, moment_in_words
from jspga.model.result import Result, schedule_and_now
from jspga.model.schedule import lateness_of
from jspga.model.workload import workload_of, workloads

_WORST_SHOWN = 3


def lines_of(result: Result) -> dict[str, str]:
    schedule, now = schedule_and_now(result)
    instance, lines = schedule.instance, {}
    if instance.start:
        lines["all done"] = moment_in_words(instance, schedule.makespan)
    if has_due_dates(instance):
        lateness, why = lateness_of(schedule), reasons(schedule, now)
        share = f"{len(why):,} of {len(instance.jobs):,} {'orders' if instance.start else 'jobs'}"
        lines["tardiness"] = f"{times.text(schedule.tardiness)} ({share} late)"
        worst = [
            f"{instance.job_names[job]}, by {length_in_words(instance, lateness[job])}: {why[job]}"
            for job in sorted(why, key=lateness.__getitem__, reverse=True)[:_WORST_SHOWN]
        ]
        lines |= {"worst": "\n".join(worst)} if worst else {}
        lines["objective"] = instance.objective
    if instance.features or instance.start:
        loads = dict(zip(instance.machine_names, workloads(schedule), strict=True))
        loads |= {one.name: workload_of(schedule, one, own) for one, own in duties_of(schedule)}
        name = max(loads, key=lambda name: loads[name].busy)
        lines["busiest"] = f"{name} ({loads[name].busy:.0%} of its open time)"
    return lines | _changes(getattr(result, "changes", None))


def _changes(changes: dict[str, Any] | None) -> dict[str, str]:
    if not changes:
        return {}
    lost, moved, elsewhere = (
        len(changes["not_kept"]),
        changes["moved"],
        changes["to_another_machine"],
    )
    return {
        "kept": f"{changes['kept']:,} operations that had begun"
        + (f"; {lost:,} could not be" if lost else ""),
        "moved": f"{moved:,} operations, {elsewhere:,} of them to another machine",
        "newly late": listed(changes["newly_late"], 8) or "none",
        "rescued": listed(changes["rescued"], 8) or "none",
    }
