"""A planner's workbook: orders, routings, machines, shifts, closures and changeovers, in dates.

docs/planning.md has the sheets. Every cell is read first, so that all mistakes are told at once.
"""

from typing import Any

from jspga.formats.shops.common.draft import Draft, Source
from jspga.formats.shops.planner import calendars, changeovers, orders, routings, sheets
from jspga.formats.shops.planner.book import Book
from jspga.formats.shops.planner.machines import Machines
from jspga.formats.shops.planner.settings import Settings
from jspga.formats.shops.planner.timing import Timing

fits = sheets.fits


def read(source: Source) -> Draft:
    book = Book(source)
    settings, machines = Settings(book), Machines(book)
    routes = routings.read(book, machines, settings)
    jobs = orders.read(book, routes, settings)
    changes = changeovers.read(book, machines, routes, settings)
    shifts, closures = calendars.shifts_of(book, machines), calendars.closures_of(book, machines)
    book.require_no_mistakes()

    timing = Timing(settings, jobs, bool(shifts or closures), book.draft)
    described = [orders.described(job, timing) for job in jobs]
    shop: dict[str, Any] = {
        "jobs": described,
        "machines": calendars.described(machines, shifts, closures, described, timing),
        "setups": [
            {"machine": machine, "from": one, "to": other, "time": time}
            for (machine, one, other), time in changes.items()
        ],
    }
    for_dues = book.pages["orders"] and any(job.due is not None for job in jobs)
    objective = settings.objective or ("tardiness" if for_dues else None)
    book.draft.whole = timing.in_one_unit(shop) | {"objective": objective}
    return book.draft
