"""A quote gives a new order its date, and keeps the promises to the others."""

import pytest
from floors import Shop
from two_orders import ORDERS, B, at, sheets
from workshops import save


@pytest.mark.parametrize(
    ("due", "delivery"), [(at(9), "09:30"), (at(9, 30), "09:00"), (at(12), "09:00")]
)
def test_a_quote_breaks_no_promise(cli, tmp_path, due, delivery):
    """The quoted hour on the Saw goes first only if B can wait for it."""
    save(tmp_path / "shop.xlsx", sheets(Orders=[ORDERS, [*B[:3], due]]))
    ran = cli("quote", "shop.xlsx", "--product", "Cover", "--quantity", 2, "--time-limit", 0.3)
    assert f"delivery       2027-03-01 {delivery} (Monday)" in ran.out


def test_a_quote_goes_on_from_the_old_plan(cli, tmp_path):
    save(tmp_path / "shop.xlsx", sheets())
    assert cli("solve", "shop.xlsx", "--iterations", 500, "--out", "plan.xlsx").code == 0
    assert cli("check", "shop.xlsx", "plan.xlsx").code == 0
    flags = "--quantity", 5, "--start", "plan.xlsx", "--now", at(8, 30), "--time-limit", 0.3
    assert "2027-03-01 12:00" in cli("quote", "shop.xlsx", "--product", "Shaft", *flags).out
    assert "Did you mean Shaft?" in cli("quote", "shop.xlsx", "--product", "shaf", *flags).err


def test_a_quote_includes_the_parts_of_an_assembly(cli):
    routings = "Product,Step,Machine,Time per piece; Pin,10,Saw,1; Hinge,10,Bench,2"
    orders = "Order,Product,Quantity,After; P,Pin,20,; H,Hinge,10,P"
    shop, flags = (
        Shop(cli, Routings=routings, Orders=orders),
        ("--product", "Hinge", "--quantity", 30),
    )

    def quoted(*more):
        return cli("quote", "shop", *flags, "--spread", 0, "--time-limit", 0.3, *more)

    assert "its parts      60 × Pin\ndelivery       2027-03-01 08:00" in quoted().out
    assert "nine in ten    by 2027-03-01 08:00" in quoted().out
    shop.edit(Orders=f"{orders}; Q,Pin,5,; I,Hinge,1,Q")
    assert (quoted().code, "--part none" in quoted().err) == (2, True)
    assert "delivery       2027-03-01 07:00" in quoted("--part", "none").out
    assert "delivery       2027-03-01 07:10" in quoted("--part", "Pin=10").out
