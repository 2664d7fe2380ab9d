"""Tests that a what-if shows what a change does, and nothing else."""

from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest
from floors import Shop, at
from hypothesis import given, settings
from planned_shops import QUICKLY, SEEDS, busy_workbook, planned
from workshops import rows, save

import jspga

NOTHING = ["  Nothing changes.", "  There is no difference."]


@given(SEEDS)
@settings(max_examples=30)
def test_a_what_if_that_changes_nothing_shows_nothing(seed):
    shop, plan, now = planned(seed)
    sides = jspga.Instance(**shop), jspga.Instance(**shop)
    found = jspga.what_if(*sides, plan, now=now, iterations=200, seeds=2)
    assert [line for line in found.summary if line in NOTHING] == NOTHING
    assert found.table.before.equals(found.table.after)
    assert found.table.best_before.equals(found.table.best_after)


def test_both_sides_have_the_first_shops_log_and_an_order_that_one_lacks_is_blank(cli):
    shop = Shop(cli, Orders="Order,Product,Quantity; A,Part,100; B,Part,10")
    shop.floor("start A 10", "06:30")
    shop.plan("07:00")
    changed = shop.sheets | dict(Orders="Order,Product,Quantity; A,Part,50; C,Part,5")
    save(Path("changed"), {name: rows(text) for name, text in changed.items()})
    flags = "--start", "plan.csv", "--now", at("07:00"), "--iterations", 200, "--out", "found.csv"
    ran = [cli("what-if", "shop", "changed", *flags) for _ in range(2)][-1]
    assert (ran.code, "New: C." in ran.out, "Gone: B." in ran.out) == (0, True, True)
    table = pd.read_csv("found.csv", keep_default_na=False, index_col="order")
    assert [[cell[11:16] for cell in row] for row in table.to_numpy()] == [
        ["10:20", "08:40"] * 2,
        ["11:10", ""] * 2,
        ["", "09:20"] * 2,
    ]


@pytest.mark.parametrize(
    ("machines", "verdict"),
    [
        ("Press,1,; Lathe,2,Day; Paint,1,Day", "no difference"),
        ("Press,1,; Lathe,2,Day; Paint,1,", "Every run is better"),
    ],
)
def test_a_difference_that_every_seed_shows_is_called_one(tmp_path, machines, verdict):
    given = busy_workbook(0)
    shop = save(tmp_path / "shop.xlsx", given)
    changed = save(
        tmp_path / "changed.xlsx", given | {"Machines": rows(f"Machine,Count,Calendar; {machines}")}
    )
    plan = jspga.solve(jspga.read_instance(shop), iterations=20_000)
    assert verdict in jspga.what_if(shop, changed, plan, iterations=5000).summary[-1]


def test_a_difference_within_the_spread_between_seeds_is_called_that():
    shop = jspga.read_instance("ft10")
    jobs = [[(op.machine, op.duration + (op.number == 0)) for op in job] for job in shop.jobs]
    plan = jspga.random_active_schedule(shop, seed=0)
    found = jspga.what_if(shop, jspga.Instance(jobs), plan, iterations=2000)
    assert "within the spread between seeds" in found.summary[-1]


def test_the_two_sides_may_count_in_other_units(tmp_path):
    def shop(unit, duration):
        sheets = {
            "Settings": [["Start", datetime(2027, 3, 1, 6)], ["Unit", unit]],
            "Orders": [["Order", "Product", "Due"], ["A", "Part", datetime(2027, 3, 1, 7)]],
            "Routings": [
                ["Product", "Step", "Machine", "Duration"],
                ["Part", 10, "Mill", duration],
            ],
        }
        return save(tmp_path / f"{unit}.xlsx", sheets)

    first, second = shop("minutes", 90), shop("hours", 1.5)
    found = jspga.what_if(
        first, second, jspga.solve(jspga.read_instance(first), **QUICKLY), iterations=100
    )
    assert [line for line in found.summary if line in NOTHING] == NOTHING
