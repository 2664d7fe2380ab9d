"""A small workbook to start from. It solves as it is, and its notes explain each column."""

from datetime import date, datetime, time, timedelta

from jspga.formats.source import files
from jspga.formats.source.pages import Page
from jspga.formats.source.workbooks import xlsx_writer

_SUBJECT = "A shop"
_MACHINES, _PRODUCTS = "=Machines!$A$2:$A$500", "=Routings!$A$2:$A$5000"
_SOME_MACHINES = "A machine or a group. Leave it empty for all machines."


def write_template(path: files.PathLike) -> None:
    """Write a planner's workbook as .xlsx, for a small shop that starts next Monday."""
    files.suffix_of(path, (".xlsx",))
    monday = date.today() + timedelta(7 - date.today().weekday())
    days = [monday + timedelta(day) for day in range(12)]
    pages = [_settings(days), _orders(days), _routings(), *_machines(), _closed(days), _changes()]
    files.write(path, xlsx_writer.render(pages, _SUBJECT))


def is_own_template(data: bytes) -> bool:
    return xlsx_writer.is_as_rendered(data, _SUBJECT)


def _page(
    title: str, notes: dict[str, str], rows: list[tuple[object, ...]], **choices: str
) -> Page:
    """The notes' keys are the header. A row may leave out its last cells."""
    full = [(*row, *[None] * (len(notes) - len(row))) for row in rows]
    return Page(title, list(notes), full, notes=notes, choices=choices)


def _settings(days: list[date]) -> Page:
    rows = [
        ("Start", datetime.combine(days[0], time(6))),
        ("Unit", "minutes"),
        ("Objective", "tardiness"),
    ]
    notes = {
        "Setting": "Each of the three may be left out.",
        "Value": "The note on each setting says what it may be.",
        "Start": "Nothing is planned earlier. Leave it as it is when you plan again.",
        "Unit": "Of every duration in this workbook: seconds, minutes, hours or days.",
        "Objective": "tardiness keeps the orders on time. makespan gets everything done soonest.",
    }
    choices: dict[str, str | list[str]] = {
        "Unit": ["seconds", "minutes", "hours", "days"],
        "Objective": ["tardiness", "makespan"],
    }
    return Page("Settings", ("Setting", "Value"), rows, notes=notes, choices=choices)


def _orders(days: list[date]) -> Page:
    notes = {
        "Order": "A name of its own. Orders are matched by it when you plan again.",
        "Product": "One from the sheet Routings, whose steps the order follows.",
        "Quantity": "It multiplies each time per piece.",
        "Release": "It starts no earlier. A day alone means its first moment. Empty means at once.",
        "Due": "A day alone means its end. With no due date, it is never late.",
        "Weight": "How much its lateness counts. Empty means 1.",
        "After": "Orders that must be complete before it starts, with commas between them.",
    }
    rows: list[tuple[object, ...]] = [
        ("A-101", "Shaft", 40, None, days[1]),
        ("A-102", "Housing", 20, None, days[2]),
        ("A-103", "Gearbox", 20, None, days[3], 3, "A-101, A-102"),
        ("A-104", "Bush", 120, None, days[1]),
        ("A-105", "Shaft", 25, days[1], days[3]),
        ("A-106", "Housing", 30, days[1], datetime.combine(days[4], time(12)), 2),
    ]
    return _page("Orders", notes, rows, Product=_PRODUCTS)


def _routings() -> Page:
    notes = {
        "Product": "A row for each of its steps.",
        "Step": "Steps run by their numbers. Rows with the same number are alternatives.",
        "Machine": "A machine, a group, or several with | between them. The plan picks one.",
        "Setup": "Working time that the step takes once, whatever the quantity.",
        "Time per piece": "The step takes Setup + Quantity × this. It may be empty.",
        "Family": "What the sheet Changeovers goes by, such as a material or a colour.",
        "Wait": "Time that must pass afterwards, as for drying. It needs no machine and no shift.",
    }
    rows: list[tuple[object, ...]] = [
        ("Shaft", 10, "Saw", 10, 2, "steel"),
        ("Shaft", 20, "Lathes", 30, 9, "steel"),
        ("Shaft", 30, "Mill", 20, 4, "steel"),
        ("Housing", 10, "Mill", 45, 14, "aluminium"),
        ("Housing", 20, "Paint", 15, 3, None, 240),
        ("Bush", 10, "Saw", 10, 0.5, "brass"),
        ("Bush", 20, "Lathe 1", 30, 3, "brass"),
        ("Bush", 20, "Lathe 2", 20, 4.5, "brass"),
        ("Gearbox", 10, "Bench", 0, 18),
    ]
    return _page("Routings", notes, rows, Machine=_MACHINES)


def _machines() -> tuple[Page, Page]:
    machines = {
        "Machine": "Anything that does one step at a time: a machine, a bench or a person.",
        "Group": "A name for machines that can stand in for each other.",
        "Calendar": "One from the sheet Shifts. With none, the machine always works.",
    }
    rows: list[tuple[object, ...]] = [
        ("Saw", None, "Day"),
        ("Lathe 1", "Lathes", "Day and night"),
        ("Lathe 2", "Lathes", "Day"),
        ("Mill", None, "Day and night"),
        ("Paint", None, "Day"),
        ("Bench", None, "Day"),
    ]
    shifts = {
        "Calendar": "A row for each of its shifts. They repeat every week.",
        "Days": "On which the shift begins, as in Mon-Fri or Sat, Sun.",
        "From": "A time of day, such as 06:00.",
        "To": "If it is earlier than From, the shift runs into the next day.",
    }
    hours: list[tuple[object, ...]] = [
        ("Day", "Mon-Fri", time(6), time(14)),
        ("Day and night", "Mon-Fri", time(6), time(14)),
        ("Day and night", "Mon-Thu", time(22), time(6)),
    ]
    return (
        _page("Machines", machines, rows, Calendar="=Shifts!$A$2:$A$500"),
        _page("Shifts", shifts, hours),
    )


def _closed(days: list[date]) -> Page:
    notes = {
        "Machine": _SOME_MACHINES,
        "From": "A day alone means its first moment. For a breakdown, give the time too.",
        "To": "A day alone means its end. Work that is under way pauses until then.",
    }
    service = ("Mill", datetime.combine(days[2], time(8)), datetime.combine(days[2], time(12)))
    return _page("Closed", notes, [service, (None, days[11], days[11])], Machine=_MACHINES)


def _changes() -> Page:
    notes = {
        "Machine": _SOME_MACHINES,
        "From": "The family of the step before, or * for any.",
        "To": "The family of the step after, or * for any.",
        "Time": "Working time between the two. A pair that is not listed needs none.",
    }
    rows: list[tuple[object, ...]] = [
        ("Lathes", "steel", "brass", 40),
        ("Lathes", "brass", "steel", 25),
        ("Mill", "*", "*", 30),
    ]
    return _page("Changeovers", notes, rows, Machine=_MACHINES)
