"""What shows signs of bearing on the plan is understood, or stops the run with advice that works.

Each case is a file as people keep it, and the same shop written plainly. Sheets are parted by |,
a sheet's name ends in a colon, and rows are parted by semicolons.
"""

import json
import re
import shlex
from itertools import product
from pathlib import Path

import pytest
from workshops import save

ROUTES = "Routings: Product,Step,Machine,Minutes; Shaft,10,Saw,30; Shaft,20,Mill,40; Hub,10,Mill,50"
START = "Settings: Start,2031-03-03"
ORDERS = "Orders: Order,Product; A,Shaft; B,Hub"
FAMILIES = "Routings: Job,Machine,Minutes,Family; A,Saw,3,oak; B,Saw,4,elm"
CHANGES = "Changeovers: From,To,Time; oak,elm,7; elm,oak,9"
PLAIN = "Job,Step,Machine,Minutes; A,10,Saw,30; A,20,Mill,40; B,10,Mill,50; B,20,Saw,20"
WEEK = f"{START} | {ORDERS} | {ROUTES} | Shifts: Machine,Days,From,To; Saw,Mon-Fri,06:00,14:00"


def plus(table, header, *cells):
    """Add one more column to a table."""
    rows = zip(table.split("; "), (header, *cells), strict=True)
    return "; ".join(f"{row},{cell}" for row, cell in rows)


def with_orders(header, *cells):
    return f"{START} | {plus(ORDERS, header, *cells)} | {ROUTES}"


def with_machines(header, *cells):
    return f"{PLAIN} | {plus('Machines: Machine; Saw; Mill', header, *cells)}"


def typed(cell):
    return float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell


@pytest.fixture
def convert(cli):
    def run(text, *flags):
        parts = [re.fullmatch(r"(?:([\w ]+): )?(.*)", part).groups() for part in text.split(" | ")]
        sheets = {
            name or "Routings": [list(map(typed, row.split(","))) for row in rows.split("; ")]
            for name, rows in parts
        }
        ran = cli("convert", save(Path("shop.xlsx"), sheets), "--to", "json", *flags)
        return ran if ran.code else json.loads(ran.out)

    return run


LOTS = "Job,Machine,Minutes; A,Saw,1200; B,Saw,900"
READ = {
    "units joined to headers": (
        "Job,Machine,SETUPMINS,run_hrs; A,Saw,30,2",
        "Job,Machine,Minutes; A,Saw,150",
    ),
    "a unit in each cell": (
        "Job,Machine,Time; A,Saw,2 h; A,Mill,5 min",
        "Job,Machine,Time; A,Saw,120; A,Mill,5",
    ),
    "a column of units": (
        "Job,Machine,Time,UoM; A,Saw,2,hrs; A,Mill,5,min",
        "Job,Machine,Time; A,Saw,120; A,Mill,5",
    ),
    "a column of units for each time": (
        "Job,Machine,Setup,Setup unit,Run,Run unit; A,Saw,10,min,2,h",
        "Job,Machine,Time; A,Saw,130",
    ),
    "a total beside its parts": (
        "Job,Machine,Setup,Run time,Duration; A,Saw,10,20,30; A,Mill,5,1,6",
        "Job,Machine,Time; A,Saw,30; A,Mill,6",
    ),
    "waits of zero": (plus(PLAIN, "Wait", 0, 0, 0, 0), PLAIN),
    "a longer header for the quantity": (
        "Job,Machine,Qty to make,Min/pc; A,Saw,600,2; B,Saw,300,3",
        LOTS,
    ),
    "a mass": (with_orders("Net weight [lb]", 70, 80), with_orders("Customer", "x", "y")),
    "closed orders": (
        with_orders("State", "Shipped", "In progress"),
        f"{START} | Orders: Order,Product; B,Hub | {ROUTES}",
    ),
    "a status for the whole job": (
        plus(PLAIN, "Status", "Open", "", "Voided", ""),
        PLAIN.split("; B")[0],
    ),
    "a finished part": (
        f"Orders: Order,Product,Status,After; A,Shaft,Done; B,Hub,,A | {ROUTES}",
        f"Orders: Order,Product; B,Hub | {ROUTES}",
    ),
    "a matrix of changeovers": (
        f"{FAMILIES} | Setups: Minutes; ,oak,elm; oak,-,7; elm,9,-",
        f"{FAMILIES} | {CHANGES}",
    ),
    "a matrix by columns": (
        f"{FAMILIES} | Changeovers: To \\ From,elm,oak; elm,0,7; oak,9,0",
        f"{FAMILIES} | {CHANGES}",
    ),
    "a step of its own": (
        f"{ORDERS} | {plus(ROUTES, 'Order', '', '', '')}; ,20,Saw,5,A",
        f"{ORDERS} | {ROUTES.replace('20,Mill,40', '20,Saw,5')}",
    ),
    "dates as eight digits": (
        with_orders("Due", 20310305, 20310306),
        with_orders("Due", "2031-03-05", "2031-03-06"),
    ),
    "shifts by calendar": (
        f"{START} | {ORDERS} | {ROUTES} | Machines: Machine,Calendar; Saw,Day; Mill"
        " | Shifts: Calendar,Days,From,To; Day,Mon-Fri,6,14",
        WEEK,
    ),
    "answers in Settings": (
        f"{START}; Column,due=Wanted; Ignore,Lead days | "
        f"{plus(plus(ORDERS, 'Wanted', '2031-03-05', ''), 'Lead days', 3, 4)} | {ROUTES}",
        with_orders("Due", "2031-03-05", ""),
    ),
}
SETTLED = {  # by one of the answers to each question
    "a takt": (
        "Job,Machine,Takt time,Pieces; A,Saw,2,600; B,Saw,3,300",
        LOTS,
        "--column",
        "duration=Takt time",
    ),
    "too little time for the lot": ("Job,Machine,Minutes,Qty; A,Saw,2,600; B,Saw,3,300", LOTS),
    "an unknown count": ("Job,Machine,Time each,Demand; A,Saw,2,600; B,Saw,3,300", LOTS),
    "a cycle and an unknown count": (
        "Job,Machine,Cycle time,Demand; A,Saw,2,600; B,Saw,3,300",
        LOTS,
    ),
    "a set-up": (plus(PLAIN, "Prep", 1, 0, 0, 0), PLAIN.replace("30", "31")),
    "a set-up by its unit": (plus(PLAIN, "Rigging [min]", 1, 0, 0, 0), PLAIN.replace("30", "31")),
    "a set-up with no unit": (
        "Job,Machine,Setup,Hours; A,Saw,30,2",
        "Job,Machine,Minutes; A,Saw,150",
    ),
    "a wait": (plus(PLAIN, "Transport h", 1, 0, 0, 0), plus(PLAIN, "Wait", 60, 0, 0, 0)),
    "a due date": (with_orders("Wanted", "2031-03-05", ""), with_orders("Due", "2031-03-05", "")),
    "an overdue promise": (
        with_orders("Ship by", "2031-03-01", ""),
        with_orders("Due", "2031-03-01", ""),
    ),
    "a release": (
        with_orders("Stock ETA", "5 March 2031", ""),
        with_orders("Release", "2031-03-05", ""),
    ),
    "day counts": (
        "Job,Machine,Minutes,Release; A,Saw,3,47910; B,Saw,4,47911",
        "Job,Machine,Minutes,Release; A,Saw,3,2031-03-03; B,Saw,4,2031-03-04",
    ),
    "an order of steps": (
        "Job,Machine,Minutes,Z; A,Mill,40,2; A,Saw,30,1; B,Mill,50,1; B,Saw,20,2",
        "Job,Step,Machine,Minutes; A,2,Mill,40; A,1,Saw,30; B,1,Mill,50; B,2,Saw,20",
    ),
    "one number for two operations": (
        plus(PLAIN.replace("A,20", "A,10"), "Activity", "Cut", "Slot", "Slot", "Cut"),
        PLAIN,
    ),
    "versions": (plus(f"{PLAIN}; B,15,Saw,99", "Rev", "A", "A", "B", "B", "A"), PLAIN),
    "a second machine": (
        plus(PLAIN, "Or", "Mill", "", "", ""),
        PLAIN.replace("A,10,Saw", "A,10,Saw|Mill"),
    ),
    "a remark that cancels": (
        with_orders("Notes", "cancelled by phone", ""),
        f"{START} | Orders: Order,Product; B,Hub | {ROUTES}",
    ),
    "a tick that cancels": (
        with_orders("Active", "no", "yes"),
        f"{START} | Orders: Order,Product; B,Hub | {ROUTES}",
    ),
    "assembly": (with_orders("Needs first", "", "A"), with_orders("After", "", "A")),
    "a parent": (with_orders("Parent", "B", ""), with_orders("After", "", "A")),
    "a colour": (f"{FAMILIES.replace('Family', 'Colour')} | {CHANGES}", f"{FAMILIES} | {CHANGES}"),
    "washing": (
        f"{FAMILIES} | Wash: Old,New,Takes; oak,elm,7; elm,oak,9",
        f"{FAMILIES} | {CHANGES}",
    ),
    "a roster": (WEEK.replace("Shifts: Machine,Days,From,To", "Roster: Asset,When,In,Out"), WEEK),
    "days off": (
        f"{WEEK} | Days off: Day,Why; 2031-03-05,Fair",
        f"{WEEK} | Closed: From; 2031-03-05",
    ),
    "orders by another name": (
        f"{START} | {ROUTES} | Backlog: Order,Product,Due; A,Shaft,2031-03-05; B,Hub",
        with_orders("Due", "2031-03-05", ""),
    ),
    "how many machines": (
        with_machines("Units", 1, 2),
        f"{PLAIN.replace('Mill', 'Mill 1|Mill 2')} | Machines: Machine,Group; Saw; Mill 1; Mill 2",
    ),
    "how fast they are": (
        with_machines("Efficiency %", 50, 100),
        PLAIN.replace("30", "60").replace("Saw,20", "Saw,40"),
    ),
    "two questions": (
        plus(plus(PLAIN, "Prep", 1, 0, 0, 0), "Drying", 9, 0, 0, 0),
        plus(PLAIN.replace("30", "31"), "Wait", 9, 0, 0, 0),
    ),
}
ORDINARY = {
    "Customer": ("West yard", "Mill & Sons"),
    "Cost per hour": (61.5, 40),
    "Drawing no.": (46123, 47999),
    "Entered": ("2031-02-11", "2031-03-03"),
    "Order date": ("2031-02-11", "2031-02-12"),
    "Remarks": ("handle with care", "call first"),
    "Length (m)": (2, 3),
    "Unit": ("pcs", "kg"),
    "Size": ("S", "M"),
    "Status": ("Released", "Firm"),
    "Planner": ("North desk", "South desk"),
}
STOPPED = {
    "a person too": (
        PLAIN.replace("A,10,Saw", "A,10,Saw and Fitter"),
        "row 2, cell C2: .* 2 resources at once",
    ),
    "one person at two machines": (
        plus(PLAIN, "Operator", "P1", "P1", "P2", "P2"),
        "'Operator' names one person",
    ),
    "a slip in the case": (PLAIN.replace("B,20,Saw", "B,20,saw "), "cell C5: 'saw' differs"),
    "on hold": (with_orders("Status", "On hold", "Open"), "cell C2: it is not clear"),
    "a status in code": (with_orders("Status", "X", "Open"), "cell C2: it is not clear"),
    "a machine that is down": (
        with_machines("Condition", "good", "out of service"),
        "'Condition' says",
    ),
    "an afternoon": (WEEK.replace("14:00", "2:00"), "cell D2: .* Write 14:00"),
    "several days": (f"{WEEK} | Closed: From; March 10 to 14 2031", "cell A2: .* several days"),
    "the year first": (with_orders("Due", "31/03/05", ""), "--dates year-first"),
    "some steps of its own": (
        f"{ORDERS} | {plus(ROUTES, 'Order', '', '', '')}; ,10,Saw,5,A",
        "only some steps",
    ),
    "hours in Settings": (f"{START}; Hours a day,8 | {PLAIN}", "'Hours a day' is no setting"),
    "travel between machines": (
        f"{PLAIN} | Distances: ,Saw,Mill; Saw,0,5; Mill,5,0",
        "sheet 'Distances'",
    ),
}


@pytest.mark.parametrize("case", READ)
def test_it_is_understood(convert, case):
    given, plainly = map(convert, READ[case])
    assert isinstance(plainly, dict)
    assert given == plainly


@pytest.mark.parametrize("case", SETTLED)
def test_it_stops_and_its_advice_works(convert, case):
    text, plainly, *flags = SETTLED[case]
    stop = convert(text, *flags)
    assert stop.code == 2
    questions = [re.findall(r"(?:Say|;) (--.*?) if ", line) for line in stop.err.splitlines()]
    choices = [shlex.split(" ".join(answers)) for answers in product(*filter(None, questions))]
    assert isinstance(expected := convert(plainly), dict)
    assert any(convert(text, *flags, *answers) == expected for answers in choices)


@pytest.mark.parametrize("header", ORDINARY)
def test_a_column_with_no_sign_stops_nothing(convert, header):
    first, other = ORDINARY[header]
    assert convert(with_orders(header, first, other)) == convert(f"{START} | {ORDERS} | {ROUTES}")
    table = plus(PLAIN, header, first, first, other, other)
    assert convert(f"{START} | {table}") == convert(f"{START} | {PLAIN}")


@pytest.mark.parametrize(
    "sheet",
    [
        "Notes: Updated on Fridays; Ask before you change a routing",
        "Customers: Name,Town,Since; West yard,Hull,2019-05-01; North depot,York,2020-01-01",
        "Rates: Machine,Cost per hour,Bought; Saw,40,2019-05-01; Mill,55,2021-06-01",
        "Prices: Job,Price; A,400; B,350",
    ],
)
def test_a_sheet_with_no_sign_stops_nothing(convert, sheet):
    assert convert(f"{PLAIN} | {sheet}") == convert(PLAIN)


@pytest.mark.parametrize("case", STOPPED)
def test_what_cannot_be_understood_is_named(convert, case):
    stop = convert(STOPPED[case][0])
    assert stop.code == 2
    assert re.search(STOPPED[case][1], stop.err), stop.err


def test_dated_hours_are_the_only_working_time_and_overtime_adds_to_shifts(convert):
    hours = "Machine,Date,From,To; Saw,2031-03-08,08:00,09:00"
    alone = convert(f"{START} | {PLAIN} | Open: {hours}", "--sheet", "hours=Open")
    opens = 5 * 1440 + 480
    assert alone["machines"][0]["breaks"][:2] == [[0, opens], [opens + 60, opens + 7 * 1440]]
    saw = convert(f"{WEEK} | Overtime: {hours}")["machines"][0]
    assert saw["breaks"][5:7] == [[4 * 1440 + 840, opens], [opens + 60, 7 * 1440 + 360]]
