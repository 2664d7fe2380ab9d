"""Tests the sheet Progress with pauses, scrap, breakdowns and people who come and go."""

import json

import pytest
from floors import Shop, at

import jspga

HEADER = "Order,Step,Machine,Started,Stopped,Finished,Pieces done,Scrap"
TWO_ORDERS = "Order,Product,Quantity; A,Part,100; B,Part,10"
TWO_STEPS = "Product,Step,Machine,Setup,Time per piece; Part,10,Saw,0,1; Part,20,Mill,30,2"
SHIFTS = "Calendar,Days,From,To; Early,Mon-Fri,06:00,14:00; Late,Mon-Fri,14:00,22:00"


def progress(*rows):
    """Write rows of the sheet, whose three times are given as a time of day or left empty."""
    cells = (
        [*row[:3], *(at(t) if t else "" for t in row[3:6]), *map(str, row[6:])] for row in rows
    )
    return "; ".join([HEADER, *map(",".join, cells)])


PAUSED = "A", "10", "Mill", "06:00", "07:10", "", 20


def test_the_rest_of_a_paused_step_takes_its_setup_again_after_other_work(cli):
    shop = Shop(cli, Orders=TWO_ORDERS, Progress=progress(PAUSED, ("B", "10", "Mill", "07:10")))
    assert shop.plan("07:30") == {
        "A": ["Mill 06:00-07:10 finished", "Mill 08:00-11:10 planned"],
        "B": ["Mill 07:10-08:00 running"],
    }
    assert [row["quantity"] for row in shop.rows] == ["20", "80", "10"]


@pytest.mark.parametrize(
    ("stopped", "count", "rest"),
    [
        ("07:10", 20, "08:00-10:40"),
        ("07:10", "", "08:00-10:40"),
        ("07:10", 0, "08:00-11:20"),
        ("06:10", "", "08:00-11:40"),
    ],
    ids=["by its count", "by the clock", "with no piece made", "within its setup"],
)
def test_with_nothing_between_it_goes_on_where_it_stopped(cli, stopped, count, rest):
    shop = Shop(cli, Progress=progress(("A", "10", "Mill", "06:00", stopped, "", count)))
    assert shop.plan("08:00")["A"] == [f"Mill 06:00-{stopped} finished", f"Mill {rest} planned"]


def test_a_step_goes_on_at_another_machine_and_its_counts_are_totals(cli):
    rows = ("A", "10", "Mill 1", *PAUSED[3:]), ("A", "10", "Mill 2", "07:30", "", "", 50)
    shop = Shop(cli, Machines="Machine,Count; Mill,2", Progress=progress(*rows))
    assert shop.plan("09:00")["A"] == ["Mill 1 06:00-07:10 finished", "Mill 2 07:30-10:40 running"]


@pytest.mark.parametrize(
    ("now", "plan"),
    [
        ("08:00", ["Mill 1 06:00-Thu 10:40 running"]),
        ("09:00", ["Mill 1 06:00-09:00 finished", "Mill 2 09:00-12:10 planned"]),
    ],
)
def test_a_running_step_may_leave_a_machine_that_is_closed_now(cli, now, plan):
    shop = Shop(
        cli,
        Machines="Machine,Count; Mill,2",
        Closed=f"Machine,From,To; Mill 1,{at('09:00')},{at('09:00', 4)}",
        Progress=progress(("A", "10", "Mill 1", "06:00", "", "", 20)),
    )
    assert shop.plan(now)["A"] == plan
    solved = jspga.solve(jspga.read_instance("shop"), now=at(now), iterations=100)
    assert len(solved.schedule.starts[0]) == len(plan)


def test_the_rest_is_still_planned_when_the_next_step_has_begun_on_the_pieces_made(cli):
    rows = ("A", "10", "Saw", "06:00", "06:20", "", 20), ("A", "20", "Mill", "06:20")
    shop = Shop(cli, Routings=f"{TWO_STEPS}; Part,30,Bench,0,1", Progress=progress(*rows))
    assert shop.plan("09:00")["A"] == [
        "Saw 06:00-06:20 finished",
        "Saw 09:00-10:20 planned",
        "Mill 06:20-10:10 running",
        "Bench 10:20-12:00 planned",
    ]


@pytest.mark.parametrize(
    ("row", "milled", "short"),
    [
        (("08:00", 60, 40), "08:00-10:30", 40),
        (("08:00", "", 40), "08:00-10:30", 40),
        (("08:00", 100, 5), "08:00-11:50", 0),
        (("08:00", 0, 100), "08:00-08:00", 100),
        (("", 70, 10), "08:20-11:50", 10),
    ],
)
def test_later_steps_work_on_the_pieces_that_are_left_after_scrap(cli, row, milled, short):
    shop = Shop(cli, Routings=TWO_STEPS, Progress=progress(("A", "10", "Saw", "06:00", "", *row)))
    assert shop.plan("08:00")["A"][1] == f"Mill {milled} planned"
    assert (f"A is {short} short of its 100 pieces" in shop.err) == bool(short)


def test_scrap_that_the_yield_allowed_for_is_no_shortage(cli):
    routings = "Product,Step,Machine,Time per piece,Yield; Part,10,Saw,1,80%; Part,20,Mill,1,"
    for scrap, pieces in (25, "100"), (35, "90"):
        row = "A", "10", "Saw", "06:00", "", "08:00", "", scrap
        shop = Shop(cli, Routings=routings, Progress=progress(row))
        shop.plan("08:00")
        assert (shop.rows[1]["quantity"], "short of" in shop.err) == (pieces, scrap > 25)


def test_scrap_spares_an_oven_its_last_load(cli):
    shop = Shop(
        cli,
        Routings="Product,Step,Machine,Duration,Size; Part,10,Saw,60,; Part,20,Oven,60,1",
        Machines="Machine,Load size; Saw,; Oven,40",
        Progress=progress(("A", "10", "Saw", "06:00", "", "07:00", 70, 30)),
    )
    shop.plan("07:00")
    assert [row["quantity"] for row in shop.rows[1:]] == ["40", "30"]


@pytest.mark.parametrize("count", ["", 0])
def test_a_setup_waits_for_its_setter_while_the_operators_change(cli, count):
    shop = Shop(
        cli,
        Routings="Product,Step,Machine,Setup,Time per piece,Needs,Setup needs; "
        "Part,10,Mill,30,1,running,setting",
        People="Name,Skills,Calendar; Setter,setting,Early; Ann,running,Early; Bo,running,",
        Shifts=SHIFTS,
        Progress=progress(("A", "10", "Mill", "13:50", "", "", count)),
    )
    end = "08:00" if count == "" else "08:05"
    assert shop.plan("13:55")["A"] == [f"Mill 13:50-Tue {end} running"]


def test_a_step_was_begun_by_someone_who_was_there(cli):
    shop = Shop(
        cli,
        Routings="Product,Step,Machine,Duration,Needs; Part,10,Mill,600,running; Other,10,Saw,5,x",
        Orders="Order,Product; A,Part; B,Other",
        People="Name,Skills,Calendar; Ann,running~ x,Early; Bo,running,Late",
        Shifts=SHIFTS,
        Progress=progress(("A", "10", "Mill", "14:00")),
    )
    assert shop.plan("06:00", day=2)["A"] == ["Mill 14:00-Tue 08:00 running"]
    assert shop.rows[0]["people"] == "Bo then Ann"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("A", "10", "Mill", "07:00"), "goes on before it has stopped in line 2"),
        (("A", "10", "Mill", "07:30", "", "", 5), "Give the step's total so far"),
    ],
)
def test_stretches_that_cannot_both_be_true_stop_the_run(cli, row, words):
    Shop(cli, Progress=progress(PAUSED, row))
    ran = cli("solve", "shop", "--now", at("08:00"))
    assert (ran.code, "line 3" in ran.err, words in ran.err) == (2, True, True), ran.err


def test_a_paused_step_is_the_same_in_json(cli):
    Shop(cli, Progress=progress(PAUSED))
    shop = json.loads(cli("convert", "shop", "--to", "json").out)
    assert jspga.Instance(**shop) == jspga.read_instance("shop")
    assert shop["jobs"][0]["operations"][0]["progress"]["paused"] is True
