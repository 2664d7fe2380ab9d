"""This module reads a plan whose shop has changed since, so that planning can go on from it."""

import copy
import os
from collections import Counter
from dataclasses import replace
from datetime import datetime, time, timedelta
from fractions import Fraction
from itertools import permutations
from typing import Any

from jspga.formats.schedules import handovers, reading, result_file, schedule_table
from jspga.formats.source.cells import Sheet, is_numeric, text_of
from jspga.formats.source.dates import Dates
from jspga.formats.source.numbers import Numbers
from jspga.formats.tables.hints import Hints
from jspga.model import times
from jspga.model.clock import UNITS, date_text
from jspga.model.errors import InputError, listed, located, note, plural, tell
from jspga.model.instance import (
    Instance,
    attach_details,
    clock_of,
    follows_progress,
    moment_in_words,
    shop_of,
)
from jspga.model.past import PLANNED
from jspga.model.people import in_one_text
from jspga.model.reports import last_reported, reports_of
from jspga.model.result import Result
from jspga.model.schedule import Schedule
from jspga.model.times import Time
from jspga.planner.replanning import old_plan
from jspga.planner.replanning.old_plan import OldPlan, PlanRow, PlanRows, PlanSoFar

_BETWEEN_UNITS = {Fraction(*two) for two in permutations(UNITS.values(), 2)}


def planning_from(
    instance: Instance,
    source: Any,
    now: Any,
    hints: Hints | None = None,
    order: str | None = None,
    needs_a_plan: bool = False,
) -> tuple[Instance, PlanSoFar]:
    """Give the shop as it stands at a moment, and the old plan from which planning goes on.

    `hints` are for the plan's file, and `order` is that of day and month in a date in `now`.
    """
    remedy = "Name the old one with --start PLAN"
    if source is None and not shop_of(instance).details.accepted_plan:
        if needs_a_plan:
            raise InputError("there is no plan to go on from", f"{remedy}, or open the board.")
        if not follows_progress(instance):
            remedy += ", or say what has begun in a sheet Progress or with `jspga floor`."
            raise InputError("now is given without a plan", remedy)
    instance, moment = at_the_moment(instance, source, now, order)
    so_far = PlanSoFar(old_plan_in(instance, source, hints), moment)
    note_an_empty_sheet(instance, so_far)
    return instance, so_far


def at_the_moment(
    instance: Instance, source: Any, now: Any, order: str | None = None
) -> tuple[Instance, Time]:
    """Settle the moment from which planning goes on, and give the shop as it stands then.

    With the plan that was accepted on the floor, only reports say what has happened.
    """
    if now is not None:
        with located("now"):
            moment = moment_of(now, instance, order)
        if str(now).strip().lower() == "today":  # Work may have been reported today already.
            moment = max(moment, last_reported(instance))
    else:
        moment, whence = last_reported(instance), "the last report"
        made = shop_of(instance).details.accepted_for if source is None and instance.start else None
        if made and moment_of(made, instance) > moment:
            moment, whence = moment_of(made, instance), "when it was accepted"
        if moment:
            at = moment_in_words(instance, moment)
            note(f"the plan goes on from {whence}, {at}; for the clock's time, say --now now")
    details, clock = shop_of(instance).details, clock_of(instance)
    if details.as_of and clock:
        date, latest = clock.date(moment), last_reported(instance)
        instance = details.as_of(date).with_objective(instance.objective)
        has_later, moment = latest > moment, moment_of(date_text(date), instance)
        if has_later and last_reported(instance) <= moment:
            note(f"what the log reports for after {date_text(date)} is left out")
    if source is None and details.accepted_plan:
        instance = by_its_reports(instance)
    return instance, moment


def by_its_reports(instance: Instance) -> Instance:
    """Give the shop in which only reports say what has happened, even if there are none yet."""
    if follows_progress(instance):
        return instance
    attach_details(
        other := copy.copy(instance), replace(shop_of(instance).details, has_progress=True)
    )
    return other


def note_an_empty_sheet(instance: Instance, so_far: PlanSoFar) -> None:
    """Say what a sheet Progress with no reports takes from the old plan's past."""
    if not follows_progress(instance) or reports_of(instance):
        return
    entries = so_far.plan.entries.values()
    if count := sum(entry.start < so_far.now or entry.status != PLANNED for entry in entries):
        steps = f"{plural(count, 'step')} that the old plan has before now"
        cause = f"the sheet Progress reports no step, so nothing has begun, not even the {steps}"
        if shop_of(instance).details.accepted_plan:
            note(cause.replace("the sheet Progress", "the floor"))
        else:
            note(f"{cause}; to go by the old plan instead, delete that sheet")


def old_plan_in(instance: Instance, source: Any, hints: Hints | None = None) -> OldPlan:
    """Read the old plan that is given, or else the one that was accepted on the floor, if any."""
    source = source.schedule if isinstance(source, Result) else source
    if source is None and (accepted := shop_of(instance).details.accepted_plan):
        tell("going on from the plan that was accepted on the floor")
        plan = old_plan_from(accepted(), instance)
    elif source is None:
        return OldPlan()
    elif isinstance(source, Schedule):
        plan = old_plan.old_plan_of(source, instance)
    else:
        plan = _read(instance, source, hints or Hints())
    names = set(instance.job_names)
    if names.isdisjoint(plan.jobs) and not instance.start:
        cause = f"the old plan has none of the shop's jobs, but {listed(plan.jobs, 5)}"
        remedy = "Jobs are matched by name, so name the plan that was made for them."
        raise InputError(cause, remedy)
    if new := [name for name in instance.job_names if name not in plan.jobs]:
        note(f"new since the old plan: {listed(new, 12)}")
    if gone := [name for name in plan.jobs if name not in names]:
        note(f"no longer in the shop, and so dropped: {listed(gone, 12)}")
    return plan


def old_plan_from(
    record: dict[str, Any], instance: Instance, rows: PlanRows | None = None
) -> OldPlan:
    """Match a result's record with the shop. Its `rows` may be known from an earlier call."""
    other_work = result_file.other_work_in(record, instance)
    plan = old_plan.matched(rows or _from_record(record, instance), instance, other_work)
    return _in_todays_unit(plan, instance)


def moment_of(now: Any, instance: Instance, order: str | None = None) -> Time:
    """Turn a number, a date, "now" or "today" into a time that is not before the shop's start."""
    if is_numeric(now) and str(now).count(".") < 2:
        return times.amount(Numbers([now])(now), "time")
    present = datetime.now().replace(second=0, microsecond=0)
    words = {"now": present + timedelta(minutes=1), "today": datetime.combine(present, time())}
    date = words.get(str(now).strip().lower()) or Dates([now], order)(now)
    if not (clock := clock_of(instance)):
        remedy = "Give a number, in the shop's unit."
        raise InputError("it is a date, and the shop has none", remedy)
    moment = clock.time(date)
    if clock.date(moment) < date:  # The date is no exact number of the shop's unit.
        moment = times.add(moment, times.from_ticks(1, clock.places))
    return max(moment, 0)


def _read(instance: Instance, source: Any, hints: Hints) -> OldPlan:
    with reading.opened(source, hints) as content:
        if isinstance(document := content.data, dict) and "starts" in document:
            jobs = _from_record(document, instance)
            other_work = result_file.other_work_in(document, instance)
        elif document is not None:
            jobs, other_work = _from_table(reading.entries_in(document), instance, hints), []
        else:
            with located((sheet := reading.the_table(content, hints)).place):
                jobs = _from_table(sheet, instance, hints)
            other_work = reading.other_work_in(content, instance)
    if isinstance(source, str | os.PathLike):
        tell(f"read {reading.name_of(source)} ({content.kind}): an old plan of {len(jobs):,} jobs")
    plan = old_plan.matched(jobs, instance, other_work)
    lacks_families = any(entry.family is None for entry in plan.left_over)
    if shop_of(instance).has_setups and content.kind == "xlsx" and lacks_families:
        with reading.opened(source, hints, list) as content:
            plan = old_plan.matched(_with_families(jobs, content.sheets), instance, other_work)
    return _in_todays_unit(plan, instance)


def _with_families(jobs: PlanRows, sheets: list[Sheet]) -> PlanRows:
    """Fill in families from the machines' lists, for a workbook whose first sheet has none."""
    for header, *rows in (sheet.rows for sheet in sheets):
        for row in rows if "family" in header.cells else ():
            cells = dict(zip(header.cells, row.cells, strict=False))
            steps = jobs.get(text_of(cells.get("order")), {})
            if is_numeric(cells.get("step")) and (step := int(cells["step"]) - 1) in steps:
                steps[step] = steps[step]._replace(family=text_of(cells.get("family", "")))
    return jobs


def _in_todays_unit(plan: OldPlan, instance: Instance) -> OldPlan:
    """Convert the old durations if their commonest ratio to today's is that of two units.

    A dated table does not say what its durations count, and the shop's unit may have changed.
    """
    pairs = ((instance.operations[n].duration, entry.duration) for n, entry in plan.entries.items())
    ratios = Counter(
        1 if new == old else Fraction(new) / Fraction(old) for new, old in pairs if new and old
    )
    factor = max(ratios, key=ratios.__getitem__, default=1)
    if not instance.start or factor not in _BETWEEN_UNITS:
        return plan
    entries = dict(plan.entries)
    for number, entry in plan.entries.items():
        if was := entry.duration:
            entries[number] = entry._replace(duration=times.exact(Fraction(was) * factor))
    return replace(plan, entries=entries)


def _from_table(sheet: Sheet, instance: Instance, hints: Hints) -> PlanRows:
    by_job = schedule_table.entries_of(sheet, instance, hints)[0]
    counts = dict(zip(instance.job_names, map(len, instance.jobs), strict=True))
    plan = {}
    for name, rows in by_job.items():
        name = f"J{name}" if name not in counts and f"J{name}" in counts else name
        schedule_table.require_single_steps(rows, name)
        rows.sort(key=lambda row: (row.step or 0, row.start))
        steps = [row.step or 0 for row in rows]
        # If the steps are counted from 1, each keeps its place even when a row is missing.
        counted = set(steps) <= set(range(1, counts.get(name, 0) + 1))
        plan[name] = {
            int(step) - 1 if counted else place: PlanRow(
                *(row.machine, row.start, row.stated.get("end"), row.people),
                *(row.stated.get("duration"), row.number, row.status, row.family),
                handovers=row.handovers,
                is_held=row.is_held,
            )
            for place, (step, row) in enumerate(zip(steps, rows, strict=True))
        }
    return plan


def _from_record(record: dict[str, Any], instance: Instance) -> PlanRows:
    result_file.require_known_format(record)
    about, moment = record.get("instance"), result_file.moments_of(record, instance)
    names: Any = about.get("job_names") if isinstance(about, dict) else list(instance.job_names)
    keys = ["machines", "starts", "ends", "resources"]
    keys += ["durations", "operations", "status", "families", "handovers"]

    def entry(cells: tuple[Any, ...]) -> PlanRow:
        machine, start, end, team, duration, number, status, family, turns, is_held = cells
        duration = None if duration is None else times.exact(duration)
        number = None if number is None else times.exact(number)
        span = moment(start), None if end is None else moment(end)
        people, status = in_one_text(team or ()), status or PLANNED
        row = PlanRow(machine and str(machine), *span, people, duration, number, status, family)
        return row._replace(handovers=handovers.in_result(turns, moment), is_held=is_held)

    with result_file.mismatches():
        blank = [[None] * len(row) for row in record["starts"]]
        held = [["held" not in record] * len(row) for row in record["starts"]]
        for job, step in record.get("held", ()):
            held[job][step] = True
        jobs = zip(names, *(record.get(key) or blank for key in keys), held, strict=True)
        return {
            str(name): dict(enumerate(map(entry, zip(*columns, strict=True))))
            for name, *columns in jobs
        }
