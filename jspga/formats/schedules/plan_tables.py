"""A plan for a planner: its operations and orders, and a list for each machine and person."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from jspga.formats.source.pages import Page
from jspga.model.delays import reasons
from jspga.model.duties import Duty, duties_of
from jspga.model.people import names_during
from jspga.model.result import Result, schedule_and_now
from jspga.model.schedule import (
    COLUMNS,
    Schedule,
    columns_of,
    dating_of,
    lateness_of,
    queues_of,
    rows_of,
    setups_of,
    team_of,
)
from jspga.model.timeline import Slot
from jspga.model.times import Time
from jspga.model.workload import Workload, workload_of, workloads

if TYPE_CHECKING:
    import pandas as pd

SHEETS = ("Schedule", "Orders", "Machines")  # then any People, and a list for each of them all
_LIST = ("start", "end", "duration", "task", "order", "step")


def plan_tables(found: Result | Schedule) -> "dict[str, pd.DataFrame]":
    """The sheets of a plan's workbook: Schedule, Orders, Machines, and all the machines' Lists.

    A shop with people or tools also has People, and all their Duties.
    """
    import pandas as pd

    def frame(header: Any, rows: Any) -> pd.DataFrame:
        plain = [[float(one) if isinstance(one, Decimal) else one for one in row] for row in rows]
        return pd.DataFrame(plain, columns=list(header))

    def joined(key: str, pages: list[Page]) -> pd.DataFrame:
        return frame(
            (key, *pages[0].header), [(page.title, *row) for page in pages for row in page.rows]
        )

    summaries, lists, duties = _pages(found)
    tables = {page.title: frame(page.header, page.rows) for page in summaries}
    return (
        tables
        | {"Lists": joined("machine", lists)}
        | ({"Duties": joined("name", duties)} if duties else {})
    )


def pages_of(found: Result | Schedule) -> list[Page]:
    return [page for some in _pages(found) for page in some]


def _pages(found: Result | Schedule) -> tuple[list[Page], list[Page], list[Page]]:
    schedule, now = schedule_and_now(found)
    instance, duties, whole = schedule.instance, duties_of(schedule), operations(schedule)
    machines = zip(instance.machine_names, workloads(schedule), strict=True)
    summaries = [
        whole,
        _orders(schedule, now),
        _workloads(schedule, SHEETS[2], "machine", machines),
    ]
    if duties:
        people = ((one.name, workload_of(schedule, one, own)) for one, own in duties)
        summaries.append(_workloads(schedule, "People", "name", people))
    return (
        summaries,
        _lists(schedule, whole),
        [_duties(schedule, one.name, own) for one, own in duties],
    )


def operations(schedule: Schedule) -> Page:
    return Page(SHEETS[0], columns_of(schedule.instance), list(rows_of(schedule)), weekdays=False)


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


def _workloads(
    schedule: Schedule, title: str, key: str, loads: Iterable[tuple[str, Workload]]
) -> Page:
    rows = [(name, *load, round(100 * load.busy, 1)) for name, load in loads]
    header = (key, "operations", "working", "set-up", "idle", "closed", "busy %")
    return Page(title, header, rows, notes=_unit(schedule, *header[2:6]))


def _lists(schedule: Schedule, whole: Page) -> list[Page]:
    instance, dated, setups = schedule.instance, dating_of(schedule.instance), setups_of(schedule)
    header = (*_LIST, "family", *whole.header[len(COLUMNS) :])
    pages = []
    for name, queue in zip(instance.machine_names, queues_of(schedule), strict=True):
        rows: list[tuple[Any, ...]] = []
        faint = []
        for op in queue:
            job, step, _, start, end, duration, *people = whole.rows[op.number]
            about = job, step, instance.families[op.number] or None
            if op in setups:
                begin, until, time = setups[op]
                faint.append(len(rows))
                team = Slot(begin, until, schedule.machine(op), team_of(schedule, op))
                rows.append(
                    (
                        dated(begin),
                        dated(until),
                        time,
                        "set-up",
                        *about,
                        *(names_during(instance, team) for _ in people),
                    )
                )
            rows.append((start, end, duration, "run", *about, *people))
        pages.append(Page(name, header, rows, faint=faint))
    return pages


def _duties(schedule: Schedule, name: str, duties: list[Duty]) -> Page:
    instance, dated = schedule.instance, dating_of(schedule.instance)
    rows = [
        (
            dated(start),
            dated(end),
            work,
            "set-up" if is_setup else "run",
            instance.job_names[op.job],
            op.step + 1,
            instance.machine_names[schedule.machine(op)],
        )
        for start, end, work, op, is_setup in duties
    ]
    return Page(
        name, (*_LIST, "machine"), rows, faint=[n for n, one in enumerate(duties) if one.is_setup]
    )


def _unit(schedule: Schedule, *columns: str) -> dict[str, str]:
    unit = schedule.instance.unit
    return dict.fromkeys(columns, f"In {unit}.") if unit else {}
