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
from jspga.charts.folding import Folds
from jspga.charts.signature import signed_page
from jspga.model.checker import check
from jspga.model.clock import UNITS
from jspga.model.delays import reasons
from jspga.model.instance import (
    amount_in_words,
    has_due_dates,
    is_pinned_at,
    moment_in_words,
    shop_of,
    size_in_words,
    step_number,
)
from jspga.model.schedule import Schedule, lateness_of, past_of, setups_of

_OWN_PARTS = {"style": "page.css", "words": "words.js", "script": "page.js"}


def render(schedule: Schedule) -> bytes:
    data = json.dumps(data_of(schedule), default=float, separators=(",", ":"))
    parts = {
        "title": html.escape(schedule.instance.name),
        "summary": html.escape(summary_of(schedule) + ("" if check(schedule) else " · infeasible")),
        "data": data.replace("<", "\\u003c"),  # so that no name can close the script
    }
    return signed_page(filled(asset("page.html"), parts).encode())


def asset(name: str) -> str:
    return files("jspga.charts").joinpath(name).read_text("utf-8")


def filled(template: str, parts: dict[str, str]) -> str:
    """Put the parts, and the chart's own, in place of their names in double braces."""
    parts = {name: asset(file) for name, file in _OWN_PARTS.items()} | parts
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], template)


def summary_of(schedule: Schedule) -> str:
    instance, late = schedule.instance, sum(map(bool, lateness_of(schedule)))
    end = moment_in_words(instance, schedule.makespan)
    size = size_in_words(instance).replace("job", "order" if instance.start else "job")
    parts = [size, f"all done {end}" if instance.start else f"all done at {end}"]
    if has_due_dates(instance):
        parts.append(f"{late:,} late, tardiness {amount_in_words(instance, schedule.tardiness)}")
    return " · ".join(parts)


def data_of(schedule: Schedule) -> dict[str, Any]:
    """What page.js draws."""
    instance, setups, why = schedule.instance, setups_of(schedule), reasons(schedule)
    chart, count, past = chart_of(schedule), len(instance.operations), past_of(schedule)
    start = instance.start and 1000 * instance.start.replace(tzinfo=UTC).timestamp()
    folds, shop = Folds(schedule, chart), shop_of(instance)
    orders = shop.details.orders or [dict[str, Any]()] * len(instance.jobs)
    return {
        "clock": instance.start and {"start": start, "unit": 1000 * UNITS[instance.unit or ""]},
        "unit": instance.unit or "",
        "now": past.now,
        "end": schedule.makespan,
        "folds": {"spans": folds.spans, "width": folds.width},
        "machines": [
            {"name": row.name, "breaks": list(row.calendar.breaks_before(schedule.makespan))}
            for row in chart.rows
        ],
        "machineCount": shop.machines,
        "lanes": [(bar.op.number, bar.lane, bar.lanes) for bar in chart.bars if bar.lanes > 1],
        "duties": [
            (bar.op.number, *bar[1:4], is_setup)
            for is_setup, bars in enumerate([chart.bars[count:], chart.setups])
            for bar in bars
            if bar.row >= shop.machines
        ],
        "jobs": [
            {"name": name, "due": instance.dues[j], "done": schedule.completions[j]}
            | {"parts": instance.after[j], "why": why.get(j)}
            | {key: str(orders[j].get(key, "")) for key in ("product", "quantity", "customer")}
            for j, name in enumerate(instance.job_names)
        ],
        "operations": [
            [
                *(op.job, step_number(instance, op), schedule.machine(op), schedule.start(op)),
                *(schedule.end(op), schedule.duration(op), task.family, setups.get(op)),
                past.status(op.number),
                is_pinned_at(instance, op, schedule.start(op)),
            ]
            for op, task in zip(instance.operations, shop.tasks, strict=True)
        ],
    }
