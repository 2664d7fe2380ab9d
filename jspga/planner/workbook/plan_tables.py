"""Lays a plan out for a planner: its operations, its orders, and a list a machine and person."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from jspga.formats.schedules.own_files import LAST_RAN, SHEETS, UNKNOWN
from jspga.formats.source.page_files import frame
from jspga.formats.source.pages import Page
from jspga.model.delays import reasons
from jspga.model.duties import Duty, duties_of
from jspga.model.instance import Instance, shop_of
from jspga.model.past import FINISHED
from jspga.model.people import names_during
from jspga.model.result import Result, schedule_in
from jspga.model.rows import COLUMNS, dating_of, due_as_shown
from jspga.model.schedule import (
    Schedule,
    columns_of,
    costs_of,
    lateness_of,
    past_of,
    queues_of,
    setups_of,
    team_of,
)
from jspga.model.terms import TERMS, factors_of
from jspga.model.timeline import Slot
from jspga.model.times import multiply
from jspga.planner.workbook.workload import Workload, teardowns_of, workload_of, workloads

if TYPE_CHECKING:
    import pandas as pd

_LIST = ("start", "end", "duration", "task", "order", "step")
_REPEATED = ("operation", "product", "quantity", "status", "customer")
_WORKLOAD = ("operations", "working", "set-up", "idle", "closed", "busy %")
_SYMBOLS = {"seconds": "s", "minutes": "min", "hours": "h", "days": "d"}

Dues = Callable[[Instance, int], Any]  # what is shown as a job's due date


def plan_tables(found: Result | Schedule) -> "dict[str, pd.DataFrame]":
    """Give the sheets of a plan's workbook: Schedule, Orders, Machines, and the machines' Lists.

    A shop with people or tools also has People, and all their Duties. One that is judged by more
    than its makespan or its tardiness has Objective.
    """

    def joined(key: str, pages: list[Page]) -> "pd.DataFrame":
        rows = [(page.title, *row) for page in pages for row in page.rows]
        return frame((key, *pages[0].header), rows)

    summaries, lists, duties = _pages(found, _due_as_a_moment)
    tables = {page.title: frame(page.header, page.rows) for page in summaries}
    tables["Lists"] = joined("machine", lists)
    if duties:
        tables["Duties"] = joined("name", duties)
    return tables


def pages_of(found: Result | Schedule) -> list[Page]:
    return [page for some in _pages(found, due_as_shown) for page in some]


def _pages(found: Result | Schedule, dues: Dues) -> tuple[list[Page], list[Page], list[Page]]:
    schedule = schedule_in(found)
    duties, whole = duties_of(schedule), operations(schedule)
    summaries = [whole, _orders(schedule, dues), _machines(schedule)]
    if duties:
        people = [
            (person.name, *_figures(workload_of(schedule, person, own))) for person, own in duties
        ]
        summaries.append(_page(schedule, "People", ("name", *_WORKLOAD), people))
    if schedule.instance.objective not in ("makespan", "tardiness"):
        summaries.append(_objective(schedule))
    about = _about(whole)
    lists = [_duties(schedule, person.name, own, about) for person, own in duties]
    return summaries, _lists(schedule, whole, about), lists


def operations(schedule: Schedule) -> Page:
    columns = columns_of(schedule)
    rows = list(zip(*columns.values(), strict=True))
    return _page(schedule, SHEETS[0], list(columns), rows, weekdays=False)


def _orders(schedule: Schedule, dues: Dues) -> Page:
    instance, dated, why = schedule.instance, dating_of(schedule.instance), reasons(schedule)
    header: tuple[str, ...] = (
        "order",
        "release",
        "completion",
        "due",
        "lateness",
        "weight",
        "status",
        "why",
    )
    orders, limits = shop_of(instance).details.orders, _limits(instance)
    header += tuple(limits)
    carried = list(dict.fromkeys(key for cells in orders for key in cells))
    rows = [
        (
            instance.job_names[job],
            dated(instance.releases[job]),
            dated(schedule.completions[job]),
            dues(instance, job),
            lateness,
            instance.weights[job],
            "late" if lateness else None if instance.dues[job] is None else "on time",
            why.get(job),
            *(moments[job] for moments in limits.values()),
            *(_as_carried(orders[job].get(key)) for key in carried),
        )
        for job, lateness in enumerate(lateness_of(schedule))
    ]
    names = (f"{key} (as given)" if key.lower() in header else key for key in carried)
    return _page(schedule, SHEETS[1], (*header, *names), rows, marked=why)


def _limits(instance: Instance) -> dict[str, list[Any]]:
    """Give the columns of limits on the orders' completions, as far as any order has one."""
    jobs, dated = shop_of(instance).jobs, dating_of(instance)
    columns = {
        "hard deadline": [None if job.deadline is None else dated(job.deadline) for job in jobs],
        "complete no sooner": [dated(j.earliest_end) if j.earliest_end else None for j in jobs],
    }
    return {name: cells for name, cells in columns.items() if set(cells) != {None}}


def _objective(schedule: Schedule) -> Page:
    factors, costs = factors_of(schedule.instance.objective), costs_of(schedule)
    rows: list[tuple[Any, ...]] = [
        (term, amount, factor, multiply(amount, factor))
        for term, amount, factor in zip(TERMS, costs, factors, strict=True)
        if factor
    ]
    rows.append(("objective", None, None, schedule.value))
    return _page(schedule, "Objective", ("term", "amount", "factor", "value"), rows)


def _as_carried(cell: Any) -> Any:
    is_plain = cell is None or type(cell) in (int, float, Decimal, date, datetime)
    return cell if is_plain else str(cell)


def _due_as_a_moment(instance: Instance, job: int) -> Any:
    return None if (due := instance.dues[job]) is None else dating_of(instance)(due)


def _machines(schedule: Schedule) -> Page:
    """Make the sheet Machines, which also keeps what each last ran for an order that is gone."""
    dated = dating_of(schedule.instance)
    last = {
        work.machine: (UNKNOWN if work.family is None else work.family, dated(work.end))
        for work in past_of(schedule).other_work
    }
    rows = [
        (name, *_figures(load), *last.get(name, (None, None) if last else ()))
        for name, load in zip(schedule.instance.machine_names, workloads(schedule), strict=True)
    ]
    return _page(schedule, SHEETS[2], ("machine", *_WORKLOAD, *(LAST_RAN if last else ())), rows)


def _figures(load: Workload) -> tuple[Any, ...]:
    return *load, round(100 * load.busy, 1)


def _about(whole: Page) -> Page:
    """Pick the columns that the lists repeat for each operation."""
    places = [n for n, name in enumerate(whole.header) if name in _REPEATED]
    rows = [tuple(row[n] for n in places) for row in whole.rows]
    return Page("", [whole.header[n] for n in places], rows)


def _lists(schedule: Schedule, whole: Page, about: Page) -> list[Page]:
    instance, dated, setups = schedule.instance, dating_of(schedule.instance), setups_of(schedule)
    has_people = instance.resource_names and "people" in whole.header
    people = [whole.header.index("people")] if has_people else []
    header, pages = (*_LIST, "family", *["people"] * len(people), *about.header), []
    teardowns, nobody = teardowns_of(schedule), [None] * len(people)
    for name, queue in zip(instance.machine_names, queues_of(schedule), strict=True):
        rows, faint = list[tuple[Any, ...]](), []
        for op in (op for op in queue if past_of(schedule).status(op.number) != FINISHED):
            job, step, _, *span = (own := whole.rows[op.number])[: len(COLUMNS)]
            what, more = (job, step, instance.families[op.number] or None), about.rows[op.number]
            if op in setups:
                begin, until, time = setups[op]
                faint.append(len(rows))
                team = Slot(begin, until, schedule.machine(op), team_of(schedule, op))
                who = (names_during(instance, team) for _ in people)
                rows.append((dated(begin), dated(until), time, "set-up", *what, *who, *more))
            rows.append((*span, "run", *what, *(own[n] for n in people), *more))
            if op in teardowns:
                begin, until, time = teardowns[op]
                faint.append(len(rows))
                rows.append((dated(begin), dated(until), time, "tear-down", *what, *nobody, *more))
        pages.append(_page(schedule, name, header, rows, faint=faint))
    return pages


def _duties(schedule: Schedule, name: str, duties: list[Duty], about: Page) -> Page:
    instance, dated = schedule.instance, dating_of(schedule.instance)
    duties = [duty for duty in duties if past_of(schedule).status(duty.op.number) != FINISHED]
    rows = []
    for start, end, work, op, is_setup, _ in duties:
        when = dated(start), dated(end), work, "set-up" if is_setup else "run"
        what = instance.job_names[op.job], op.step + 1, instance.machine_names[schedule.machine(op)]
        rows.append((*when, *what, *about.rows[op.number]))
    faint = [number for number, duty in enumerate(duties) if duty.is_setup]
    return _page(schedule, name, (*_LIST, "machine", *about.header), rows, faint=faint)


def _page(schedule: Schedule, title: str, header: Sequence[str], rows: Any, **looks: Any) -> Page:
    units = {"quantity": "pcs"}
    if unit := schedule.instance.unit:
        units |= dict.fromkeys(("duration", "lateness", *_WORKLOAD[1:5]), _SYMBOLS[unit])
    return Page(title, header, rows, units=units, **looks)
