"""Reads a table of operations, with any of a planner's further sheets, into a draft of a shop.

docs/planning.md describes the sheets. Every cell is read before any mistake is told.
"""

from dataclasses import replace
from datetime import date, datetime, time

from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.source.cells import Sheet
from jspga.formats.source.dates import looks_like_a_date
from jspga.formats.tables.roles.orders import ORDER_TERMS
from jspga.model.clock import date_text
from jspga.model.shop import Details, OtherWork
from jspga.planner.workbook import (
    calendars,
    orders,
    pins,
    progress_rows,
    routings,
    step_terms,
    working_days,
)
from jspga.planner.workbook.changeovers import Changeovers
from jspga.planner.workbook.column_signs import Known, sign_in
from jspga.planner.workbook.floor_input import Floor
from jspga.planner.workbook.kinds import fits as fits
from jspga.planner.workbook.kinds import is_surely_a_table as is_surely_a_table
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.people import People
from jspga.planner.workbook.reported_work import ReportedWork
from jspga.planner.workbook.resources import Resources
from jspga.planner.workbook.sheet_signs import ask_about_sheets
from jspga.planner.workbook.units import Convert, converted, in_one_unit
from jspga.planner.workbook.workbook import Workbook
from jspga.planner.workbook.working_hours import WorkingHours


def read(
    source: Source, draft: Draft, operations: Sheet | None, prefixes: tuple[str, str]
) -> Draft:
    book, floor = Workbook(source, draft, operations), source.floor
    assert isinstance(floor, Floor)
    machines = Machines(book, prefixes[1])
    people = People(book, machines)
    routes = routings.read(book, machines, people, prefixes[0])
    if added := floor.orders({key.name for key in routes if not key.part}):
        book.add_orders(added)
    for name, like in floor.further_machines(machines).items():
        machines.add_one_like(like, name)
        for route in routes.values():
            route.add_machine_like(like, name)
    jobs = orders.read(book, routes, machines, floor.amend)
    machines.settle_suppliers()
    setups = Changeovers(book, machines, jobs)
    hours = calendars.read(book, machines, people, floor.hours)
    _settle_start(book, jobs, has_hours=bool(hours or floor))
    for job in jobs:
        job.require_shelf_life_in_reach(book)
    work, other_work = progress_rows.read(book, machines, jobs, routes)
    floor.add_work(work, book, machines, jobs)
    for machine, end, order, product, number in floor.last_elsewhere(book):
        family = progress_rows.family_of(routes, order, product, number)
        other_work.append(OtherWork(machine, end, family))
    clock = WorkingHours(book, machines, hours, jobs)
    (reported := ReportedWork(work, book, machines, clock, floor.now)).apply(jobs)
    pins.read(book, machines, jobs, floor.pins(), floor.lost_pins)
    floor.pinned_in, floor.pieces = book.pinned_in, reported.pieces
    for_dues = book.tables["orders"] and any(job.due is not None for job in jobs)
    objective = book.settings.objective or ("tardiness" if for_dues else None)
    known = Known(
        jobs={job.name for job in jobs},
        machines={*machines.names, *machines.groups},
        products={key.name for key in routes if key.role == "product"},
        families={step.family for job in jobs for step in job.steps},
        start=book.start if book.is_started else None,
        for_tardiness=book.asks_for_tardiness
        or book.asks_for_flow
        or (book.hints.objective or objective) == "tardiness",
    )
    _ask_about_the_rest(book, known)
    book.problems.raise_any()
    for job in jobs:
        job.steps = step_terms.completed(
            working_days.with_begun_waits(job.steps, book, hours), machines
        )

    def with_jobs(convert: Convert) -> Draft:
        return replace(
            draft,
            jobs={job.name: [converted(step, book, convert) for step in job.steps] for job in jobs},
            terms={job.name: job.described(book, convert) for job in jobs},
            shop={"objective": objective},
            is_questioned=True,
        )

    if book.is_plain:
        return in_one_unit(book, with_jobs)
    resources = Resources(book, machines, people, hours, jobs)
    for job in jobs:
        job.steps = list(map(resources.with_relays, job.steps))
    draft.products = {key.name: routes[key].needs_a_quantity for key in routes if not key.part}
    draft.persons, cells = people.persons, orders.shown_cells(jobs)

    def with_everything(convert: Convert) -> Draft:
        found = with_jobs(convert)
        found.shop |= resources.described(convert)
        found.shop["setups"] = setups.described(convert)
        found.details = Details(
            orders=cells,
            has_progress=progress_rows.is_in_use(book) or floor.has_reports,
            other_work=tuple(gone._replace(end=convert(gone.end)) for gone in other_work),
            closings=tuple(sorted(reported.closings)),
        )
        return found

    return in_one_unit(book, with_everything)


def _settle_start(book: Workbook, jobs: list[Order], has_hours: bool) -> None:
    """Give a start to a workbook that has dates and states none."""
    if book.start:
        return
    releases = [job.release for job in jobs if isinstance(job.release, datetime)]
    stated = [getattr(job, role.name) for job in jobs for role in ORDER_TERMS]
    stated += (term for job in jobs for step in job.steps for term in step.terms.values())
    reported = (
        cell
        for table in book.tables["progress"] + book.tables["pins"]
        for role in ("started", "stopped", "finished", "date", "start")
        for cell in table.column(role)
    )
    has_dates = any(isinstance(value, datetime) for value in stated)
    if has_hours or has_dates or any(map(looks_like_a_date, reported)):
        book.start = min(releases, default=datetime.combine(date.today(), time()))
        book.is_started = bool(releases)
        whence = "the earliest release" if releases else "today"
        book.draft.notes.append(
            f"there is no Start in a sheet Settings, so the plan counts from {whence}, "
            f"{date_text(book.start)}"
        )


def _ask_about_the_rest(book: Workbook, known: Known) -> None:
    for kind, tables in (*book.tables.items(), *book.bare_lists.items()):
        for table in tables:
            for index in table.free():
                if sign := sign_in(table, index, kind.replace("added", "orders"), known):
                    table.ask(index, *sign)
            if tables is book.tables[kind]:
                book.list_columns(table)
            else:
                book.draft.notes.append(f"ignored the {table.sheet.place}")
    ask_about_sheets(book.source, book.draft, known, book.problems)
