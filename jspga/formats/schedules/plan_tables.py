"""A plan as a planner reads it: its operations, its orders, and each machine's list and load."""

from decimal import Decimal
from typing import TYPE_CHECKING, Any

from jspga.formats.source.pages import Page
from jspga.model.delays import reasons
from jspga.model.result import Result, schedule_and_now
from jspga.model.schedule import (
    COLUMNS,
    Schedule,
    dating_of,
    lateness_of,
    queues_of,
    rows_of,
    setups_of,
)
from jspga.model.times import Time
from jspga.model.workload import workloads

if TYPE_CHECKING:
    import pandas as pd

SHEETS = ("Schedule", "Orders", "Machines")  # and then one for each machine


def plan_tables(found: Result | Schedule) -> "dict[str, pd.DataFrame]":
    """The sheets of a plan's workbook: Schedule, Orders, Machines, and all the machines' Lists."""
    import pandas as pd

    def frame(header: Any, rows: Any) -> pd.DataFrame:
        plain = [[float(one) if isinstance(one, Decimal) else one for one in row] for row in rows]
        return pd.DataFrame(plain, columns=list(header))

    pages = pages_of(found)
    lists = [(page.title, *row) for page in pages[len(SHEETS) :] for row in page.rows]
    tables = {page.title: frame(page.header, page.rows) for page in pages[: len(SHEETS)]}
    return tables | {"Lists": frame(("machine", *pages[-1].header), lists)}


def pages_of(found: Result | Schedule) -> list[Page]:
    schedule, now = schedule_and_now(found)
    return [operations(schedule), _orders(schedule, now), _machines(schedule), *_lists(schedule)]


def operations(schedule: Schedule) -> Page:
    return Page(SHEETS[0], COLUMNS, list(rows_of(schedule)), weekdays=False)


def _orders(schedule: Schedule, now: Time) -> Page:
    instance, dated, why = schedule.instance, dating_of(schedule.instance), reasons(schedule, now)
    rows = [
        (
            instance.job_names[job],
            dated(instance.releases[job]),
            dated(schedule.completions[job]),
            None if (due := instance.dues[job]) is None else dated(due),
            lateness,
            instance.weights[job],
            "late" if lateness else None if due is None else "on time",
            why.get(job),
        )
        for job, lateness in enumerate(lateness_of(schedule))
    ]
    header = ("order", "release", "completion", "due", "lateness", "weight", "status", "why")
    return Page(SHEETS[1], header, rows, marked=why, notes=_unit(schedule, "lateness"))


def _machines(schedule: Schedule) -> Page:
    loads = zip(schedule.instance.machine_names, workloads(schedule), strict=True)
    rows = [(name, *load, round(100 * load.busy, 1)) for name, load in loads]
    header = ("machine", "operations", "working", "set-up", "idle", "closed", "busy %")
    return Page(SHEETS[2], header, rows, notes=_unit(schedule, *header[2:6]))


def _lists(schedule: Schedule) -> list[Page]:
    instance, dated, setups = schedule.instance, dating_of(schedule.instance), setups_of(schedule)
    header = ("start", "end", "duration", "task", "order", "step", "family")
    pages = []
    for name, queue in zip(instance.machine_names, queues_of(schedule), strict=True):
        rows: list[tuple[Any, ...]] = []
        faint = []
        for op in queue:
            about = instance.job_names[op.job], op.step + 1, instance.families[op.number] or None
            if op in setups:
                begin, end, time = setups[op]
                faint.append(len(rows))
                rows.append((dated(begin), dated(end), time, "set-up", *about))
            span = dated(schedule.start(op)), dated(schedule.end(op))
            rows.append((*span, schedule.duration(op), "run", *about))
        pages.append(Page(name, header, rows, faint=faint))
    return pages


def _unit(schedule: Schedule, *columns: str) -> dict[str, str]:
    unit = schedule.instance.unit
    return dict.fromkeys(columns, f"In {unit}.") if unit else {}
