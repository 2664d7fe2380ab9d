"""Tests what a review makes of the reports."""

import pytest
from floors import Shop, at

import jspga

ROUTINGS = "Product,Step,Machine,Duration; Slow,10,Mill,60; Right,10,Saw,60"
SHIFTS = "Days,From,To; Mon-Sun,06:00,14:00"


def orders(status=""):
    rows = (
        f"; {product[0]}{n},{product},1,{status * (n < 3)}"
        for product in ("Slow", "Right")
        for n in range(4)
    )
    return f"Order,Product,Quantity,Status{''.join(rows)}"


@pytest.mark.parametrize("status", ["", "finished"])
def test_a_time_that_is_always_too_short_is_named_also_once_its_orders_are_closed(cli, status):
    shop = Shop(cli, Routings=ROUTINGS, Orders=orders(), Shifts=SHIFTS)
    assert cli("solve", "shop", "--iterations", 500, "--out", "first.csv").code == 0
    for n, (slow, right) in enumerate([("06:25", "06:50"), ("06:30", "07:10"), ("06:35", "07:00")]):
        shop.floor(f"start S{n} 10", "13:00", day=n + 1)
        shop.floor(f"done S{n} 10", slow, day=n + 2)
        shop.floor(f"start R{n} 10", "06:00", day=n + 1)
        shop.floor(f"done R{n} 10", right, day=n + 1)
    shop.edit(Orders=orders(status))
    found = jspga.review("shop", "first.csv")
    assert found.table.drop(columns="step").to_numpy().tolist() == [
        ["Slow", 3, 60, 90, 1.5, 1.29, 1.71, "takes longer"],
        ["Right", 3, 60, 60, 1, 0.59, 1.41, "no clear error"],
    ]
    assert "Slow step 10 takes a mean of 150% of its time, in 3 observations" in str(found)


def test_it_counts_what_was_kept_of_the_plan(cli):
    dues = "".join(f"; S{n},Slow,{at(f'0{7 + n}:00')}" for n in range(3))
    shop = Shop(cli, Routings=ROUTINGS, Orders=f"Order,Product,Due{dues}")
    assert cli("solve", "shop", "--iterations", 500, "--out", "first.csv").code == 0
    ran = cli("review", "shop", "first.csv")
    assert (ran.code, "nothing to review" in ran.err) == (2, True)
    for words, clock in ("start S1", "06:00"), ("done S1", "07:20"), ("start S0", "07:20"):
        shop.floor(f"{words} 10", clock)
    assert cli("review", "shop", "first.csv", "--now", at("08:10")).out.splitlines()[:3] == [
        f"The plan had 2 steps finished by {at('08:10')}, and the floor has finished 1.",
        "Of 2 reported starts, 2 ran on the planned machine, and 1 of those in their turn.",
        "The median start was 10 min later than planned.",
    ]
