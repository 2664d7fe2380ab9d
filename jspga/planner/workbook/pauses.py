"""Cuts a step that was paused into the stretches that were worked, and the rest."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from jspga.formats.shops.common.draft import Step
from jspga.model import times
from jspga.model.times import Time
from jspga.planner.workbook.costs import run_time, to_a_tenth
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.progress import Progress
from jspga.planner.workbook.step_reports import machine_of, report_of, run_on, setup_on
from jspga.planner.workbook.working_hours import WorkingHours

_OF_THE_END = ("wait", "max_wait", "blocks", "teardown")  # terms that only the rest keeps
_LEAST_LEFT = 60  # seconds of a step that the clock alone would have finished

GoesOn = Callable[[Progress, Progress], bool]  # whether nothing came between two stretches


class Paused(NamedTuple):
    stretches: list[Step]
    rest: Step
    prepared: dict[str, Time]  # how much of its Setup is done, on the machine where it stopped

    def with_rest(self, steps: list[Step]) -> list[Step]:
        """List the stretches and then these steps, which skip the Setup that is done already."""
        if not any(self.prepared.values()):
            return [*self.stretches, *steps]
        lot = f"step {self.rest.place + 1}"
        stretches = (stretch.with_terms(lot=lot) for stretch in self.stretches)
        setups = (step.terms.get("setup", {}) for step in steps)
        rests = (
            step.with_terms(lot=lot, setup=own if any(own.values()) else self.prepared)
            for step, own in zip(steps, setups, strict=True)
        )
        return [*stretches, *rests]


def cut(
    step: Step, rows: list[Progress], machines: Machines, hours: WorkingHours, goes_on: GoesOn
) -> Paused:
    """Make an operation of each row, all of which have stopped, and one of what is left."""
    stretches, left, machine = list[Step](), Fraction(1), ""
    prepared: Time = 0
    for earlier, row in zip([None, *rows], rows, strict=False):
        machine = machine_of(step, row) or step.options[0][0]
        prepared = prepared if earlier and goes_on(earlier, row) else 0
        before, is_an_oven = left, machine in machines.loads
        counted = row._replace(done=None) if is_an_oven else row
        left, prepared = _after(step, counted, machine, hours, left, prepared)
        stretch = part_of(step, max(before - left, Fraction()), machines)
        terms = {key: value for key, value in stretch.terms.items() if key not in _OF_THE_END}
        report = report_of(step, row, row.started, row.stopped) | {"paused": True}
        stretches.append(
            stretch._replace(terms=terms | {"progress": report}, reported_in=row.place)
        )
    is_skipped = machine in step.costs and machine not in machines.loads
    return Paused(
        stretches, part_of(step, left, machines), {machine: prepared} if is_skipped else {}
    )


def _after(
    step: Step, row: Progress, machine: str, hours: WorkingHours, left: Fraction, prepared: Time
) -> tuple[Fraction, Time]:
    """Find the share of the run that is left after a stretch, and how much of the Setup is done.

    The last count holds for its own time, and from then on the work goes by the clock.
    """
    assert row.stopped is not None
    setup, run, since = setup_on(step, machine), Fraction(run_on(step, machine)), row.started
    if row.remaining is not None and run:
        left, since, prepared = Fraction(row.remaining) / run, row.counted, setup
    elif row.made and step.pieces:
        left = max(1 - Fraction(row.made) / Fraction(step.pieces), Fraction())
        since, prepared = row.counted, setup
    elif row.set_up is not None:
        since, prepared = row.set_up, setup
    if since is None or since >= row.stopped:
        return left, prepared
    if row.made == 0:  # so that until the count, only the Setup can have advanced
        until = row.stopped if row.counted is None else max(row.counted, since)
        prepared, since = min(hours.work_done(step, machine, prepared, since, until), setup), until
    worked = hours.work_done(step, machine, prepared, since, row.stopped)
    if run:
        advanced = Fraction(max(times.subtract(worked, setup), 0)) / run
        left = max(left - advanced, min(left, _LEAST_LEFT / run))
    return left, min(worked, setup)


def part_of(step: Step, share: Fraction, machines: Machines) -> Step:
    """Give a step with its whole Setup, and a share of its run. A load keeps its pieces."""
    pieces, is_whole = step.pieces, False
    if pieces and machines.loads.keys().isdisjoint(step.costs):
        places = times.decimals(pieces)
        exact = times.to_ticks(pieces, places) * share
        pieces, is_whole = times.from_ticks(math.ceil(exact), places), exact.denominator == 1
    options = []
    for name, _ in step.options:
        if pieces and is_whole and step.costs[name].is_per_piece:
            run = run_time(step.costs[name], pieces, machines.speeds.get(name))
        else:
            run = to_a_tenth(Fraction(run_on(step, name)) * share)
        options.append((name, times.add(setup_on(step, name), run)))
    return step._replace(options=options, pieces=pieces, share=step.share * share)
