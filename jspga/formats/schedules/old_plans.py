"""Reading a plan whose shop has changed since, to plan again from it."""

import os
from typing import Any

from jspga.formats.schedules import reading, result_file, schedule_table
from jspga.formats.source.cells import Sheet, is_numeric
from jspga.formats.source.dates import Dates
from jspga.formats.source.numbers import Numbers
from jspga.formats.tables.hints import Hints
from jspga.model import times
from jspga.model.errors import InputError, listed, located, note, tell
from jspga.model.instance import Instance, clock_of
from jspga.model.old_plan import Entry, OldPlan, PlanSoFar, old_plan_of
from jspga.model.people import in_one_text
from jspga.model.result import Result
from jspga.model.schedule import Schedule
from jspga.model.times import Time


def read_old_plan(
    instance: Instance, source: Any, now: Any, hints: Hints | None = None, order: str | None = None
) -> PlanSoFar:
    """`hints` are for the plan's file, and `order` for a date in `now`."""
    if source is None:
        raise InputError("now is given without a plan", "Name the old one with --start PLAN.")
    with located("now"):
        moment = _moment(now, instance, order)
    source = source.schedule if isinstance(source, Result) else source
    if isinstance(source, Schedule):
        plan = old_plan_of(source, instance)
    else:
        plan = _read(instance, source, hints or Hints())
    names = set(instance.job_names)
    if names.isdisjoint(plan):
        cause = f"the old plan has none of the shop's jobs, but {listed(plan, 5)}"
        raise InputError(
            cause, "Jobs are matched by name, so name the plan that was made for them."
        )
    if new := [name for name in instance.job_names if name not in plan]:
        note(f"new since the old plan: {listed(new, 12)}")
    if gone := [name for name in plan if name not in names]:
        note(f"no longer in the shop, and so dropped: {listed(gone, 12)}")
    return PlanSoFar(plan, moment)


def _moment(now: Any, instance: Instance, order: str | None) -> Time:
    if is_numeric(now) and str(now).count(".") < 2:
        return times.amount(Numbers([now])(now), "time")
    date = Dates([now], order)(now)
    if not (dates := clock_of(instance)):
        raise InputError(
            "it is a date, and the shop has none", "Give a number, in the shop's unit."
        )
    return max(dates.time(date), 0)


def _read(instance: Instance, source: Any, hints: Hints) -> OldPlan:
    with reading.opened(source, hints) as content:
        if isinstance(document := content.data, dict) and "starts" in document:
            plan = _from_record(document, instance)
        elif document is not None:
            plan = _from_table(reading.entries_in(document), instance, hints)
        else:
            with located((sheet := reading.the_table(content, hints)).place):
                plan = _from_table(sheet, instance, hints)
    if isinstance(source, str | os.PathLike):
        tell(f"read {reading.name_of(source)} ({content.kind}): an old plan of {len(plan):,} jobs")
    return plan


def _from_table(sheet: Sheet, instance: Instance, hints: Hints) -> OldPlan:
    by_job = schedule_table.entries_of(sheet, instance, hints)[0]
    counts = dict(zip(instance.job_names, map(len, instance.jobs), strict=True))
    plan = {}
    for name, entries in by_job.items():
        name = f"J{name}" if name not in counts and f"J{name}" in counts else name
        schedule_table.require_single_steps(entries, name)
        entries.sort(key=lambda entry: (entry.step or 0, entry.start))
        steps = [entry.step or 0 for entry in entries]
        counted = set(steps) <= set(range(1, counts.get(name, 0) + 1))  # so a row may be missing
        plan[name] = {
            int(step) - 1 if counted else place: Entry(
                entry.machine, entry.start, entry.stated.get("end"), entry.people
            )
            for place, (step, entry) in enumerate(zip(steps, entries, strict=True))
        }
    return plan


def _from_record(record: dict[str, Any], instance: Instance) -> OldPlan:
    result_file.require_known_format(record)
    about, starts = record.get("instance"), record["starts"]
    names: Any = about.get("job_names") if isinstance(about, dict) else list(instance.job_names)
    moment = result_file.moments_of(record, instance)
    try:
        blank = [[None] * len(row) for row in starts]
        rows = zip(
            names,
            record.get("machines") or blank,
            starts,
            record.get("ends") or blank,
            record.get("resources") or blank,
            strict=True,
        )
        return {
            str(name): {
                step: Entry(
                    machine and str(machine),
                    moment(start),
                    None if end is None else moment(end),
                    in_one_text(team or ()),
                )
                for step, (machine, start, end, team) in enumerate(zip(*columns, strict=True))
            }
            for name, *columns in rows
        }
    except InputError:
        raise
    except (TypeError, ValueError):
        cause = "its job names, starts, machines and ends do not match up"
        raise InputError(cause, "Take a result as jspga wrote it, or a table.") from None
