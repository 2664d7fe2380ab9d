"""Reads the floor's reports off a shop, and refuses those that contradict each other."""

from collections import defaultdict
from collections.abc import Iterator

from jspga.model.errors import InputError, listed
from jspga.model.instance import Instance, Operation, moment_in_words, shop_of, step_in_words
from jspga.model.precedence import nearest_before
from jspga.model.shop import Report
from jspga.model.times import Time

_MOST_SHOWN = 30

Contradiction = tuple[list[Operation], str, str]  # with its cause and its remedy


def reports_of(instance: Instance) -> dict[Operation, Report]:
    tasks = zip(instance.operations, shop_of(instance).tasks, strict=True)
    return {op: task.report for op, task in tasks if task.report}


def last_reported(instance: Instance) -> Time:
    """Find the latest moment that any report names, or 0."""
    reports = reports_of(instance).values()
    own = (at for report in reports for at in (*_moments(report), report.counted))
    others = (work.end for work in shop_of(instance).details.other_work)
    return max([0, *filter(None, own), *others])


def require_no_contradiction(instance: Instance, now: Time | None = None) -> None:
    """Fail for reports that cannot all be true, or that lie after `now`."""
    reports, rows = reports_of(instance), shop_of(instance).details.reported_in
    found = [*_alone(instance, reports, now), *_in_jobs(instance, reports)]
    errors = [
        InputError(
            cause, remedy, " and ".join(dict.fromkeys(rows[op.number] for op in ops if rows))
        )
        for ops, cause, remedy in found or _on_machines(instance, reports)
    ]
    if errors[1:]:
        lines = [f"{len(errors):,} contradictions:", *map(str, errors[:_MOST_SHOWN])]
        raise InputError("\n  ".join(lines).removesuffix("."))
    if errors:
        raise errors[0]


def _alone(
    instance: Instance, reports: dict[Operation, Report], now: Time | None
) -> Iterator[Contradiction]:
    for op, report in reports.items():
        step, stated = step_in_words(instance, op), _moments(report)
        if stated != sorted(stated):
            yield [op], f"{step} finished before it started", "Check both times."
        elif now is not None and stated and stated[-1] > now:
            at, present = (moment_in_words(instance, moment) for moment in (stated[-1], now))
            cause = f"{step} is reported for {at}, and now is only {present}"
            yield [op], cause, "Check that time, or give a later --now."
        if report.finished is not None and report.remaining:
            yield [op], f"{step} is finished, and has time remaining", "Clear one of the two."
        needs_a_machine = not report.logged and (report.finished is None or instance.setups)
        if report.machine is None and needs_a_machine:
            able = listed((instance.machine_names[machine] for machine in instance.options(op)), 8)
            yield [op], f"the machine of {step} is missing", f"Name the one that it took of {able}."


def _in_jobs(instance: Instance, reports: dict[Operation, Report]) -> Iterator[Contradiction]:
    """Yield steps that overtake the one before them. They may start while that one runs.

    The steps of a job with a pause, or with entries in the log, may have run in any order.
    """
    excused = {op.job for op, report in reports.items() if report.paused or report.logged}
    reports = {op: report for op, report in reports.items() if op.job not in excused}
    pairs = ((before, op) for op in reports for before in nearest_before(instance, op, reports))
    for before, other in pairs:
        first, second = reports[before], reports[other]
        earlier, later = step_in_words(instance, before), step_in_words(instance, other)
        if first.started is not None and any(at < first.started for at in _moments(second)):
            yield [before, other], f"{later} ran before {earlier} started", "Check their times."
        elif second.finished is not None and first.finished is None:
            cause = f"{later} is finished, and {earlier} is not"
            yield [before, other], cause, f"Say when {earlier} finished."
        elif second.finished is not None and second.finished < _moments(first)[-1]:
            yield [before, other], f"{later} finished before {earlier} did", "Check their times."


def _on_machines(instance: Instance, reports: dict[Operation, Report]) -> Iterator[Contradiction]:
    resources, endless = shop_of(instance).resources, float("inf")
    queues = defaultdict(list)
    for op, said in reports.items():
        if said.machine is None or said.logged or resources[said.machine].is_unlimited:
            continue
        if not resources[said.machine].capacity:
            end = endless if said.finished is None else said.finished
            queues[said.machine].append((end if said.started is None else said.started, end, op))
    for machine, queue in queues.items():
        (_, free, holder), *rest = sorted(queue)
        for start, end, op in rest:
            if start < free or free == endless:
                held, other = step_in_words(instance, holder), step_in_words(instance, op)
                cause = f"{resources[machine].name} runs {held} and {other} at once"
                remedy = f"Say when {held} finished or stopped."
                remedy = remedy if free == endless else "Check their times."
                yield [holder, op], cause, remedy
            if end > free:
                free, holder = end, op


def _moments(report: Report) -> list[Time]:
    return [moment for moment in (report.started, report.finished) if moment is not None]
