"""These are the checker's rules for the times of each job: its route, its limits and its pins."""

from collections.abc import Iterator

from jspga.model.instance import (
    BRANCHES,
    MAX_WAITS,
    Instance,
    length_in_words,
    moment_in_words,
    shop_of,
)
from jspga.model.layout import Placed, at_start, between, describe, done_at, done_by, steps_before
from jspga.model.past import Past
from jspga.model.times import Time, add, subtract
from jspga.model.working_time import after_working, break_at


def route_clashes(instance: Instance, placed: list[Placed]) -> Iterator[str]:
    """Check that each operation follows the steps before it, on a machine that can do it."""
    for entry in (entry for entry in placed if not entry.has_begun):
        if entry.start < 0:
            zero = f"the start, {moment_in_words(instance, 0)}" if instance.start else "time 0"
            yield f"{describe(instance, entry)} starts before {zero}"
        elif entry.start < entry.ready:
            for number in steps_before(instance, entry.op):
                yield from _early_step(instance, placed[number], entry)
        if entry.machine != entry.op.machine and entry.machine not in instance.options(entry.op):
            able = " or ".join(instance.machine_names[m] for m in instance.options(entry.op))
            yield f"{describe(instance, entry)} is on a machine that cannot do it; it needs {able}"


def limit_clashes(instance: Instance, placed: list[Placed], past: Past) -> Iterator[str]:
    """Check the rules that only a real shop, or a plan with a past, has for its times."""
    planned, lasts = [entry for entry in placed if not entry.has_begun], _lasts(instance, placed)
    yield from _early_jobs(instance, planned, lasts)
    yield from _bad_completions(instance, lasts, past)
    if MAX_WAITS in instance.features:
        yield from _long_waits(instance, placed, past)
    yield from _starts_in_breaks(instance, planned)
    yield from _off_their_pins(instance, planned, past)
    yield from _against_the_past(instance, placed, past)


def _early_step(instance: Instance, before: Placed, entry: Placed) -> Iterator[str]:
    task, done = shop_of(instance).tasks[before.op.number], done_at(instance, before)
    if entry.start >= done:
        return
    if task.overlap:
        overrun = subtract(before.end, done_by(instance, before, None)) if before.has_begun else 0
        passed = add(done_by(instance, before, task.overlap.after), max(overrun, 0))
        passed = add(min(passed, before.end), task.wait)
        least = after_working(instance, (entry.machine,), done, task.overlap.behind)
        if entry.start >= passed and entry.end >= least:
            return
    own, other = describe(instance, entry), describe(instance, before)
    if not task.overlap:
        over = f"the wait after {other} is over, at {moment_in_words(instance, done)}"
        yield f"{own} starts before {over if task.wait else f'{other} ends'}"
    elif entry.start < passed:
        yield f"{own} starts before {other} passes work on, at {moment_in_words(instance, passed)}"
    else:
        yield f"{own} follows {other}, so it cannot end before {moment_in_words(instance, least)}"


def _lasts(instance: Instance, placed: list[Placed]) -> list[list[Placed]]:
    """List for each job the steps that no other follows."""
    if BRANCHES not in instance.features:
        return [[placed[job[-1].number]] for job in instance.jobs]
    followed = {number for op in instance.operations for number in steps_before(instance, op)}
    return [[placed[op.number] for op in job if op.number not in followed] for job in instance.jobs]


def _completion(instance: Instance, lasts: list[Placed]) -> Time:
    return max(done_at(instance, last) for last in lasts)


def _early_jobs(
    instance: Instance, planned: list[Placed], lasts: list[list[Placed]]
) -> Iterator[str]:
    tasks = shop_of(instance).tasks
    for first in (e for e in planned if not e.op.step or tasks[e.op.number].after_steps == ()):
        if 0 <= first.start < (release := instance.releases[first.op.job]):
            at = moment_in_words(instance, release)
            yield f"{describe(instance, first)} starts before its release at {at}"
        for part in instance.after[first.op.job]:
            if first.start < (done := _completion(instance, lasts[part])):
                at = moment_in_words(instance, done)
                what = f"its part {instance.job_names[part]} is complete, at {at}"
                yield f"{describe(instance, first)} starts before {what}"


def _bad_completions(instance: Instance, lasts: list[list[Placed]], past: Past) -> Iterator[str]:
    """Check each job's deadline and earliest end, which bind only the last steps yet to begin."""
    for job, own in zip(shop_of(instance).jobs, lasts, strict=True):
        planned = [last for last in own if not last.has_begun]
        if not planned or (job.deadline is None and not job.earliest_end):
            continue
        done = _completion(instance, own)
        complete = f"{job.name} is complete at {moment_in_words(instance, done)}"
        is_missed = own[0].op.job in past.missed_deadlines
        if (
            job.deadline is not None
            and _completion(instance, planned) > job.deadline
            and not is_missed
        ):
            yield f"{complete}, after its deadline of {moment_in_words(instance, job.deadline)}"
        if done < job.earliest_end:
            earliest = moment_in_words(instance, job.earliest_end)
            yield f"{complete}, before its earliest end of {earliest}"


def _long_waits(instance: Instance, placed: list[Placed], past: Past) -> Iterator[str]:
    """Check the longest waits. One that had run out before the plan was made is a fact."""
    tasks = shop_of(instance).tasks
    for entry in (entry for entry in placed if not entry.has_begun):
        for number in steps_before(instance, entry.op):
            if (most := tasks[number].max_wait) is None:
                continue
            limit = add((before := placed[number]).end, most)
            has_run_out = before.has_begun and limit < past.now
            if entry.start > limit and not (has_run_out or entry.op.number in past.missed_waits):
                waited = length_in_words(instance, subtract(entry.start, before.end))
                yield (
                    f"{describe(instance, entry)} starts {waited} after "
                    f"{describe(instance, before)} ends, and the longest wait is "
                    + length_in_words(instance, most)
                )


def _starts_in_breaks(instance: Instance, planned: list[Placed]) -> Iterator[str]:
    for entry in planned:
        for resource in at_start(instance, entry):
            if span := break_at(instance, resource, entry.start):
                name = shop_of(instance).resources[resource].name
                whose = "" if resource == entry.machine else f" of {name}"
                during = f"the break{whose} from {between(instance, *span)}"
                yield f"{describe(instance, entry)} starts in {during}"


def _against_the_past(instance: Instance, placed: list[Placed], past: Past) -> Iterator[str]:
    tasks = shop_of(instance).tasks
    for entry, task in zip(placed, tasks, strict=True):
        if not entry.has_begun and 0 <= entry.start < past.now:
            yield f"{describe(instance, entry)} starts before the plan was made"
        if report := task.report:
            said = report.started, report.finished, report.machine
            own = entry.start, entry.end, entry.machine
            if any(a not in (None, b) for a, b in zip(said, own, strict=True)):
                yield f"{describe(instance, entry)} is not as the floor has reported it"


def _off_their_pins(instance: Instance, placed: list[Placed], past: Past) -> Iterator[str]:
    for entry in placed:
        pin = (task := shop_of(instance).tasks[entry.op.number]).pin
        binds = pin and pin.start >= past.now and entry.op.number not in past.missed_pins
        if pin and binds and (pin.start, pin.machine) != (entry.start, entry.machine):
            pinned = moment_in_words(instance, pin.start)
            yield f"{describe(instance, entry)} is pinned at {pinned}"
        if 0 <= entry.start < task.earliest:
            earliest = moment_in_words(instance, task.earliest)
            yield f"{describe(instance, entry)} starts before {earliest}"
