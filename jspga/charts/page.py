"""A Gantt chart as one HTML page, which page.js draws on a canvas.

Charting libraries make an element of each bar, or weigh megabytes; neither suits 10,000 on a phone.
"""

import html
import json
import re
from datetime import UTC
from importlib.resources import files
from typing import Any

from jspga.charts.bars import chart_of
from jspga.charts.signature import signed_page
from jspga.model import times
from jspga.model.checker import check
from jspga.model.clock import UNITS
from jspga.model.delays import reasons
from jspga.model.instance import has_due_dates, moment_in_words, size_in_words
from jspga.model.schedule import Schedule, lateness_of, setups_of
from jspga.model.times import Time


def render(schedule: Schedule, now: Time) -> bytes:
    data = json.dumps(_data(schedule, now), default=float, separators=(",", ":"))
    parts = {
        "title": html.escape(schedule.instance.name),
        "summary": html.escape(_summary(schedule)),
        "data": data.replace("<", "\\u003c"),  # so that no name can close the script
        "script": _asset("page.js"),
    }
    page = re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], _asset("page.html"))
    return signed_page(page.encode())


def _asset(name: str) -> str:
    return files("jspga.charts").joinpath(name).read_text("utf-8")


def _summary(schedule: Schedule) -> str:
    instance, late = schedule.instance, sum(map(bool, lateness_of(schedule)))
    end = moment_in_words(instance, schedule.makespan)
    parts = [
        size_in_words(instance),
        f"all done {end}" if instance.start else f"all done at {end}",
    ]
    if has_due_dates(instance):
        parts.append(f"{late:,} late, tardiness {times.text(schedule.tardiness)}")
    if not check(schedule):
        parts.append("infeasible")
    return " · ".join(parts)


def _data(schedule: Schedule, now: Time) -> dict[str, Any]:
    instance, setups, why = schedule.instance, setups_of(schedule), reasons(schedule, now)
    chart, count = chart_of(schedule), len(instance.operations)
    start = instance.start and 1000 * instance.start.replace(tzinfo=UTC).timestamp()
    return {
        "clock": instance.start and {"start": start, "unit": 1000 * UNITS[instance.unit or ""]},
        "now": now,
        "end": schedule.makespan,
        "machines": [
            {"name": row.name, "breaks": list(row.calendar.breaks_before(schedule.makespan))}
            for row in chart.rows
        ],
        "lanes": [(bar.op.number, bar.lane, bar.lanes) for bar in chart.bars if bar.lanes > 1],
        "duties": [
            (bar.op.number, *bar[1:4], is_setup)
            for is_setup, bars in enumerate([chart.bars[count:], chart.setups])
            for bar in bars
            if bar.row >= len(instance.machine_names)
        ],
        "jobs": [
            {"name": name, "due": instance.dues[j], "done": schedule.completions[j]}
            | {"parts": instance.after[j], "why": why.get(j)}
            for j, name in enumerate(instance.job_names)
        ],
        "operations": [
            [
                *(op.job, op.step + 1, schedule.machine(op), schedule.start(op), schedule.end(op)),
                *(schedule.duration(op), instance.families[op.number], setups.get(op)),
            ]
            for op in instance.operations
        ],
    }
