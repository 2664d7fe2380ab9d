"""Sets a plan beside what the floor has reported, and finds the routings whose times are wrong."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import mean, median, stdev
from typing import Any, NamedTuple

from jspga.formats.source.pages import Page
from jspga.model import times
from jspga.model.errors import InputError, plural
from jspga.model.instance import Operation, length_in_words, moment_in_words, shop_of, step_number
from jspga.model.past import FINISHED, PLANNED
from jspga.model.reports import reports_of
from jspga.model.rows import dating_of
from jspga.model.schedule import past_of
from jspga.planner.decisions.baseline import Baseline
from jspga.planner.decisions.findings import Findings
from jspga.planner.decisions.observations import Observation, observations_in
from jspga.planner.floor.entries import shown
from jspga.planner.replanning.old_plan_files import old_plan_from


class _Row(NamedTuple):
    """A row is for one step of a routing. Its times and its ratio are means."""

    product: str
    step: times.Time
    observations: int
    planned: float
    actual: float
    ratio: float
    ratio_from: float | None = None
    ratio_to: float | None = None
    verdict: str = "too few to tell"

    @property
    def is_wrong(self) -> bool:
        return self.verdict in (_LONGER, _SHORTER)


HEADER = _Row._fields

_LONGER, _SHORTER = "takes longer", "takes less"
_STEPS = (
    *("order", "step", "planned_machine", "machine"),
    *("planned_start", "started", "planned_end", "finished"),
)
_LEAST_OBSERVATIONS, _LEAST_ERROR, _CONFIDENCE = 3, 0.1, 0.95
_MOST_NAMED = 10


def review_of(baseline: Baseline, is_the_accepted: bool) -> Findings:
    """Review a baseline's old plan. Of the accepted ones, that is the last that somebody chose."""
    instance, source = baseline.plan.instance, baseline.source
    observations = observations_in(instance, source, baseline.now)
    if not (observations or reports_of(instance)):
        remedy = "Report work with `jspga floor`, on the board or in a sheet Progress."
        raise InputError("no work has been reported, so there is nothing to review", remedy)
    summary, rows = list[str](), _routings(observations)
    if is_the_accepted and source and (chosen := source.history.chosen):
        baseline = baseline._replace(old=old_plan_from(source.history.plan_of(chosen), instance))
        summary += [f"This is about the plan that was accepted at {shown(chosen.at)}."] * bool(
            chosen.at
        )
    summary += [*_adherence_in_words(baseline), *_routings_in_words(rows, len(observations))]
    wrong = {place for place, row in enumerate(rows) if row.is_wrong}
    return Findings(summary, Page("Routings", HEADER, rows, marked=wrong), _steps(baseline))


def _compared(baseline: Baseline) -> list[Operation]:
    """List the steps that the plan had yet to begin, and that have begun or should have by now."""
    rows, begun = baseline.old.entries, past_of(baseline.plan).begun
    planned = (op for op in baseline.plan.instance.operations if op.number in rows)
    planned = (op for op in planned if rows[op.number].status == PLANNED)
    return [op for op in planned if op.number in begun or rows[op.number].start < baseline.now]


def _adherence_in_words(baseline: Baseline) -> Iterator[str]:
    plan, rows, ops = baseline.plan, baseline.old.entries, _compared(baseline)
    instance, past, reports = plan.instance, past_of(plan), reports_of(plan.instance)
    due = [op for op in ops if (end := rows[op.number].end) is not None and end <= past.now]
    done = sum(past.status(op.number) == FINISHED for op in due)
    by = moment_in_words(instance, past.now)
    planned = f"The plan had {plural(len(due), 'step')} finished by {by}"
    yield f"{planned}, and the floor has finished {done:,}."
    begun = [op for op in ops if op in reports and reports[op].started is not None]
    if not begun:
        return
    there = [op for op in begun if rows[op.number].machine == plan.machines[op.job][op.step]]
    queues = defaultdict(list)
    for op in sorted(there, key=plan.start):
        queues[plan.machine(op)].append(rows[op.number].start)
    in_turn = len(there) - sum(a > b for queue in queues.values() for a, b in pairwise(queue))
    machines = f"{len(there):,} ran on the planned machine, and {in_turn:,} of those in their turn"
    yield f"Of {plural(len(begun), 'reported start')}, {machines}."
    delay = median(float(plan.start(op) - rows[op.number].start) for op in begun)
    length = length_in_words(instance, times.exact(abs(delay)))
    when = f"{length} {'later' if delay > 0 else 'sooner'} than planned" if delay else "as planned"
    yield f"The median start was {when}."


def _steps(baseline: Baseline) -> Page:
    plan, rows = baseline.plan, []
    instance, tasks = plan.instance, shop_of(plan.instance).tasks

    def dated(moment: times.Time | None) -> Any:
        return None if moment is None else dating_of(instance)(moment)

    for op in sorted(_compared(baseline), key=lambda op: baseline.old.entries[op.number].start):
        row, said = baseline.old.entries[op.number], tasks[op.number].report
        machine = said and said.machine is not None and instance.machine_names[said.machine]
        started, finished = (said.started, said.finished) if said else (None, None)
        moments = row.start, started, row.end, finished
        named = instance.job_names[op.job], step_number(instance, op), row.machine, machine or None
        rows.append((*named, *map(dated, moments)))
    return Page("Steps", _STEPS, rows)


def _routings(observations: list[Observation]) -> list[_Row]:
    """Make a row for each step of a routing, with those that are wrong first."""
    groups = defaultdict(list)
    for observation in observations:
        groups[observation.routing, observation.step].append(observation)
    return sorted(
        map(_row, groups.values()), key=lambda row: (not row.is_wrong, -abs(row.ratio - 1))
    )


def _row(own: list[Observation]) -> _Row:
    from scipy.special import stdtrit

    ratios = [each.ratio for each in own]
    means = mean(each.planned for each in own), mean(each.actual for each in own), mean(ratios)
    planned, actual, ratio = (round(value, 2) for value in means)
    row = _Row(own[0].routing, own[0].step, len(own), planned, actual, ratio)
    if len(own) < _LEAST_OBSERVATIONS:
        return row
    quantile, ratio = float(stdtrit(len(own) - 1, (1 + _CONFIDENCE) / 2)), mean(ratios)
    margin = quantile * stdev(ratios) / math.sqrt(len(own))
    is_wrong = abs(ratio - 1) > margin and round(abs(ratio - 1), 6) >= _LEAST_ERROR
    verdict = (_LONGER if ratio > 1 else _SHORTER) if is_wrong else "no clear error"
    low, high = round(max(ratio - margin, 0), 2), round(ratio + margin, 2)
    return row._replace(ratio_from=low, ratio_to=high, verdict=verdict)


def _routings_in_words(rows: list[_Row], observations: int) -> Iterator[str]:
    judged = sum(row.observations >= _LEAST_OBSERVATIONS for row in rows)
    wrong = [row for row in rows if row.is_wrong]
    yield f"Finished steps with a reported start and end: {observations:,}."
    enough = f"Steps of routings with at least {_LEAST_OBSERVATIONS} of those: {judged:,}"
    yield f"{enough}. Consistently wrong among them: {len(wrong):,}."
    for row in wrong[:_MOST_NAMED]:
        by = f"a mean of {row.ratio:.0%} of its time, in {row.observations:,} observations"
        likely = f"likely {row.ratio_from:.0%} to {row.ratio_to:.0%}"
        yield f"  {row.product} step {times.text(row.step)} takes {by} ({likely})."
