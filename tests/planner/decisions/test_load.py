"""Tests the work that is due in each week, and which resource is called the busiest."""

from datetime import date

from floors import Shop, at

import jspga

SHIFTS = "Days,From,To; Mon-Fri,06:00,14:00"


def rows_of(**more):
    table = jspga.load("shop", **more).table
    return table.astype(object).where(table.notna(), None).to_numpy().tolist()


def test_an_overload_shows_and_the_last_week_is_whole(cli):
    orders = "Order,Product,Quantity,Due,After; A,Part,60,2027-03-07,; B,Part,5,,; "
    orders += "C,Part,5,2027-03-08,B; D,Part,1,,"
    routings = "Product,Step,Machine,Time per piece; Part,10,Mill,60"
    Shop(cli, Routings=routings, Orders=orders, Shifts=SHIFTS)
    assert rows_of() == [
        ["Mill", date(2027, 3, 1), 60, 40, 1.5, 1.5],
        ["Mill", date(2027, 3, 8), 10, 40, 0.25, 0.875],
        ["Mill", None, 1, None, None, None],
    ]
    told = cli("load", "shop").out
    assert "Mill: 20.0 hours too few by the end of the week from 2027-03-01" in told
    assert "150% !" in told


def test_a_machine_that_alone_can_do_some_work_does_not_hide_in_its_group(cli):
    routings = "Product,Step,Machine,Duration; Large,10,Left,3000; Small,10,Left|Right,600"
    orders = "Order,Product,Due; A,Large,2027-03-05; B,Small,2027-03-05"
    Shop(cli, Routings=routings, Orders=orders, Shifts=SHIFTS)
    assert [(row[0], *row[2:4]) for row in rows_of()] == [
        ("Left", 50, 40),
        ("Left + Right", 60, 80),
    ]


def test_only_what_is_left_counts_and_overdue_work_falls_into_this_week(cli):
    shop = Shop(cli, Orders="Order,Product,Quantity,Due; A,Part,105,2027-03-01", Shifts=SHIFTS)
    shop.floor("start A 10", "13:00", day=5)
    assert rows_of(now=at("07:00", 8)) == [["Mill", date(2027, 3, 8), 2, 39, 0.051, 0.051]]


def test_a_machine_that_waits_for_its_people_is_not_the_busiest(cli):
    routings = "Product,Step,Machine,Duration,Needs; A,10,Mill,900,0.5 x Ann; B,10,Saw,1500,"
    shop = Shop(
        cli,
        Routings=routings,
        Orders="Order,Product; A,A; B,B",
        People="Name,Calendar; Ann,Day",
        Machines="Machine,Calendar; Mill,; Saw,",
        Shifts="Calendar,Days,From,To; Day,Mon-Fri,06:00,14:00",
    )
    shop.floor("start A 10", "06:00")
    told = cli("solve", "shop", "--now", at("06:00"), "--iterations", 100).out
    assert "busiest        Saw (81% of its open time)" in told


def test_groups_that_overlap_are_also_shown_as_one(cli):
    routings = "Product,Step,Machine,Duration; A,10,X|Y,3600; B,10,Y|Z,4200"
    orders = "Order,Product,Due; A,A,2027-03-05; B,B,2027-03-05"
    Shop(cli, Routings=routings, Orders=orders, Shifts=SHIFTS)
    assert "X + Y + Z: 10.0 hours too few" in cli("load", "shop").out


def test_on_a_weekend_what_is_overdue_counts_in_the_next_week(cli):
    Shop(cli, Orders="Order,Product,Quantity,Due; A,Part,105,2027-03-02", Shifts=SHIFTS)
    assert rows_of(now=at("09:00", 6)) == [["Mill", date(2027, 3, 8), 4, 40, 0.1, 0.1]]


def test_overtime_that_may_have_been_meant_to_end_at_midnight_is_pointed_out(cli):
    orders, overtime = (
        "Order,Product,Quantity,Due; A,Part,1,2027-03-02",
        f"Machine,From,To; Mill,{at('22:00')},",
    )
    for end, hours in ("2027-03-02", 58), (at("24:00"), 42):
        Shop(cli, Orders=orders, Shifts=SHIFTS, Overtime=overtime + end)
        assert (rows_of()[0][3], "24:00" in cli("load", "shop").err) == (hours, hours > 42)
