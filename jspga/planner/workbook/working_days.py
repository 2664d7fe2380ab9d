"""Counts a wait in working days from the reported end of the step before it."""

from datetime import datetime, time, timedelta
from typing import Any

from jspga.formats.shops.common.draft import Step
from jspga.formats.source.dates import DAY
from jspga.model import times
from jspga.model.times import Time
from jspga.planner.workbook import suppliers
from jspga.planner.workbook.calendars import Hours
from jspga.planner.workbook.workbook import Workbook


def with_begun_waits(steps: list[Step], book: Workbook, hours: dict[str, Hours]) -> list[Step]:
    """Turn a wait in working days into plain time once its step is finished.

    Nobody reports such a wait, so as a step of its own it would only begin now.
    """
    for wait in [s for s in steps if suppliers.is_a_wait(s) and not s.report]:
        (place,) = wait.follows
        own = [at for at, step in enumerate(steps) if step.place == place]
        ends: list[Any] = [steps[at].report.get("finished") for at in own]
        if None in ends:
            continue
        end, last = max(zip(ends, own, strict=True))
        over = _days_after(book, hours[suppliers.WAITING], end, wait.options[0][1])
        steps[last] = steps[last].with_terms(wait=times.subtract(over, end))
        steps = [
            step._replace(follows=tuple(place if p == wait.place else p for p in step.follows))
            for step in steps
            if step.place != wait.place
        ]
    return steps


def _days_after(book: Workbook, own: Hours, begin: Time, length: Time) -> Time:
    """Find when a supplier has worked so long after a moment, which may lie before the start."""
    assert book.start
    moment, left = book.start + timedelta(seconds=float(begin)), timedelta(seconds=float(length))
    usual = {first // 86400 for first, _ in own.shifts}
    while left:
        day = datetime.combine(moment.date(), time())
        span = day, day + DAY
        is_open = span in own.overtime or (day.weekday() in usual and span not in own.holidays)
        worked = min(left, span[1] - moment) if is_open and span not in own.closed else None
        moment, left = (moment + worked, left - worked) if worked else (span[1], left)
    return book.seconds(moment)
