"""Turns one stretch of progress into the model's reports, for a step or for each of its loads."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from jspga.formats.shops.common.draft import Step
from jspga.model import times
from jspga.model.times import Time
from jspga.planner.workbook.costs import to_a_tenth
from jspga.planner.workbook.progress import Progress
from jspga.planner.workbook.working_hours import WorkingHours

Report = dict[str, Any]  # as the key "progress" of the JSON has it


def machine_of(step: Step, row: Progress) -> str | None:
    """Name the machine on which a step ran. The log may tell of one that the shop has lost."""
    is_implied = not step.options[1:] and not (row.is_logged and row.finished is not None)
    return row.machine or (step.options[0][0] if is_implied else None)


def setup_on(step: Step, machine: str | None) -> Time:
    """Give a step's Setup on a machine, or on its first if the routing does not have that one."""
    return step.costs.get(machine or "", step.costs[step.options[0][0]]).setup


def run_on(step: Step, machine: str | None) -> Time:
    """Give a step's time without its Setup, on a machine as for `setup_on`."""
    whole = dict(step.options).get(machine or "", step.options[0][1])
    return times.subtract(whole, setup_on(step, machine))


def report_of(step: Step, row: Progress, started: Time | None, finished: Time | None) -> Report:
    report = dict(started=started, finished=finished, machine=machine_of(step, row))
    return report | dict(people=row.people, logged=row.is_logged)


def with_reports(steps: list[Step], row: Progress) -> list[Step]:
    """Give a step, or its loads, what a row says. Loads that have not begun get no report."""
    parts = _begun_loads(row, steps) if row.finished is None else _finished_loads(row, len(steps))
    found = list(steps)
    for at, (started, finished, remaining) in enumerate(parts):
        report = report_of(steps[0], row, started, finished) | {"remaining": remaining}
        report["counted"] = None if remaining is None else row.counted
        found[at] = steps[at].with_terms(progress=report)._replace(reported_in=row.place)
    return found


def with_its_setup_timed(step: Step, row: Progress, hours: WorkingHours) -> Step:
    """Let a running step's report allow for when its Setup was done, or for a count of 0.

    Those who are needed only for the Setup are free from the moment at which it was over.
    """
    machine, report = machine_of(step, row) or step.options[0][0], dict(step.report)
    setup, over = setup_on(step, machine), row.set_up

    def worked(until: Time) -> Time:
        begin = until if row.started is None else row.started
        return min(hours.work_done(step, machine, 0, begin, until), setup)

    if (row.made and step.pieces) or row.remaining is not None:
        over = row.counted if over is None else over
    elif over is not None:
        counted = over if row.counted is None or row.made is None else max(over, row.counted)
        report |= dict(remaining=run_on(step, machine), counted=counted)
    elif row.made == 0 and row.counted is not None:
        left = times.subtract(setup, worked(row.counted))
        report |= dict(remaining=times.add(run_on(step, machine), left), counted=row.counted)
    step, needs = step.with_terms(progress=report), step.terms.get("needs", ())
    if over is None or not any(need["for"] for need in needs):
        return step
    return step.with_terms(needs=[n | {"for": worked(over)} if n["for"] else n for n in needs])


Moments = tuple[Time | None, Time | None, Time | None]  # started, finished and remaining


def _finished_loads(row: Progress, count: int) -> Iterator[Moments]:
    """Share the time of a finished step equally among its loads."""
    assert row.finished is not None
    begin = row.finished if row.started is None else row.started
    each = 60 * int((row.finished - begin) // (60 * count))
    for load in range(1, count + 1):
        start = row.started if load == 1 else begin + (load - 1) * each
        yield start, row.finished if load == count else begin + load * each, row.remaining


def _begun_loads(row: Progress, steps: list[Step]) -> Iterator[Moments]:
    """Find the time that is left by the pieces. Of several loads, only one is in the oven.

    Nothing says when the earlier loads were done, so they take no time, and the last ends now.
    """
    done, started = row.made, row.started
    for step in steps:
        if done and step.pieces and done >= step.pieces and step is not steps[-1]:
            if not (done := times.subtract(done, step.pieces)) and row.remaining is None:
                yield started, None, 0
                return
            yield (started, None, 0) if started is None else (started, started, None)
            continue
        if row.remaining is not None or done is None or not step.pieces or (steps[1:] and not done):
            yield started, None, row.remaining
        elif not done:
            yield started, None, times.add(setup_on(step, row.machine), run_on(step, row.machine))
        else:
            run = _run_left(step, row.machine, done)
            yield started, None, math.ceil(run) if row.counted is None else to_a_tenth(run)
        return


def _run_left(step: Step, machine: str | None, done: Time) -> Fraction:
    assert step.pieces
    counts = [max(Fraction(step.pieces - done), Fraction()), Fraction(step.pieces)]
    if cycle := step.costs.get(machine or "", step.costs[step.options[0][0]]).cycle:
        counts = [Fraction(math.ceil(count / Fraction(cycle))) for count in counts]
    return Fraction(run_on(step, machine)) * counts[0] / counts[1]
