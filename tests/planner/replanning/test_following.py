"""Tests that a plan follows its shop with no search, and that a search leaves frozen work alone."""

import copy
import logging
import random
import re
from contextlib import contextmanager, suppress
from itertools import pairwise

import pytest
from floors import Shop, at
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from planned_shops import QUICKLY, SEEDS, planned

import jspga
from jspga.model.schedule import past_of


@contextmanager
def notes():
    found, logger = [], logging.getLogger("jspga")
    handler = logging.Handler()
    handler.emit = lambda record: found.append(record.getMessage())
    logger.addHandler(handler)
    try:
        yield found
    finally:
        logger.removeHandler(handler)


def queues(plan, ops):
    """List by machine the given operations that take time, in their order."""
    found = {}
    for op in sorted((op for op in ops if plan.end(op) > plan.start(op)), key=plan.start):
        found.setdefault(plan.machines[op.job][op.step], []).append(op)
    return {name: own for name, own in found.items() if name not in ("Outside", "Oven")}


@settings(max_examples=150)
@given(SEEDS)
@example(9438)
def test_following_an_unchanged_shop_changes_nothing(seed):
    _, plan, now = planned(seed)
    for moment in 0, now, now + 3:
        again = jspga.solve(plan.instance, start=plan, now=moment, follow=True).schedule
        assert again == plan
        plan = again


def disturbed(shop, plan, now, rng):
    """Report what had begun by the plan, with overruns, and close a machine for a while."""
    shop = copy.deepcopy(shop)
    for op in (op for op in plan.instance.operations if plan.start(op) < now):
        report = {"machine": plan.machines[op.job][op.step], "started": plan.start(op)}
        report |= (
            {"finished": plan.end(op)} if plan.end(op) <= now else {"remaining": rng.randint(0, 9)}
        )
        shop["jobs"][op.job]["operations"][op.step]["progress"] = report
    begin = now + rng.randint(0, 6)
    rng.choice(shop["machines"][:3])["breaks"].append([begin, begin + rng.randint(1, 9)])
    with suppress(jspga.InputError):  # as when two pins have come to collide
        return jspga.Instance(**shop)
    assume(False)


@settings(max_examples=200)
@given(SEEDS)
def test_following_breaks_no_rule_but_the_limits_that_it_names(seed):
    shop, plan, now = planned(seed)
    instance = disturbed(shop, plan, now, random.Random(seed))
    with notes() as said:
        new = jspga.solve(instance, start=plan, now=now, follow=True).schedule
    assert new == jspga.solve(instance, start=plan, now=now, follow=True, seed=5).schedule
    left, said = (
        [op for op in instance.operations if op.number not in past_of(new).begun],
        str(said),
    )

    # The checker excuses only pins, deadlines and longest waits, so those are tested here.
    for op in left:
        job, step = shop["jobs"][op.job], f"J{op.job} step {op.step + 1}"
        own = job["operations"][op.step]
        if own.get("start", -1) >= now and own["start"] != new.start(op):
            assert f"the pin of {step} on" in said
        for before in own.get("after_steps", [op.step - 1] if op.step else []):
            most, other = job["operations"][before].get("max_wait"), instance.jobs[op.job][before]
            if most is not None and new.start(op) > new.end(other) + most:
                assert f"{step} starts at" in said or f"{step} cannot start before" in said
    for number, job in enumerate(shop["jobs"]):
        if new.completions[number] > job.get("deadline", new.completions[number]):
            assert re.search(rf"deadline of J{number}|J{number} [^']*its deadline", said)
    assert jspga.check(new).feasible
    if "pins" not in instance.features and "no longer possible" not in said:
        assert queues(new, left) == queues(plan, left)


@settings(max_examples=60)
@given(SEEDS, st.integers(1, 12))
def test_a_search_leaves_the_frozen_period_alone_and_is_never_worse(seed, hours):
    shop, plan, now = planned(seed)
    instance = disturbed(shop, plan, now, random.Random(seed))
    followed = jspga.solve(instance, start=plan, now=now, follow=True).schedule
    new = jspga.solve(instance, start=plan, now=now, freeze=hours, **QUICKLY).schedule
    left = [op for op in instance.operations if op.number not in past_of(new).begun]
    for machine, queue in queues(followed, left).items():
        frozen = [op for op in queue if followed.start(op) < now + hours]
        assert queues(new, left).get(machine, [])[: len(frozen)] == frozen
    assert new.value <= followed.value or past_of(new) != past_of(followed)


THREE = dict(
    Routings="Product,Step,Machine,Duration; Part,10,Mill,60",
    Orders="Order,Product,Due; "
    + "; ".join(
        f"{n},Part,{at(t)}" for n, t in zip("ABC", ("07:00", "08:00", "15:00"), strict=True)
    ),
)


def starts(plan):
    return {name: rows[0].split()[1][:5] for name, rows in plan.items()}


@pytest.mark.parametrize("name", ["old.csv", "old.xlsx", "old.json"])
@pytest.mark.parametrize(("flags", "last"), [([], "07:30"), (["--just-in-time"], "14:00")])
def test_work_moves_up_when_time_is_freed_unless_it_is_held_back(cli, name, flags, last):
    shop = Shop(cli, **THREE)
    assert cli("solve", "shop", "--iterations", 500, "--out", name, *flags).code == 0
    shop.floor("start A 10", "06:00")
    shop.floor("done A 10", "06:30")
    plan = shop.plan("06:30", "--start", name, "--follow")
    assert starts(plan) == {"A": "06:00", "B": "06:30", "C": last}


def test_work_moves_up_when_a_machine_is_back_sooner(cli):
    shop = Shop(cli, **THREE)
    shop.floor("down Mill", "06:00", "--until", at("12:00"))
    assert cli("solve", "shop", "--iterations", 500, "--out", "old.csv").code == 0
    shop.floor("accept old.csv")
    shop.floor("up Mill", "08:00")
    assert sorted(starts(shop.plan("08:00", "--follow")).values()) == ["08:00", "09:00", "10:00"]


def test_a_rush_order_waits_for_the_frozen_period_and_a_missed_pin_is_named(cli):
    shop = Shop(cli, **THREE)
    assert cli("solve", "shop", "--iterations", 500, "--out", "old.csv").code == 0
    shop.edit(Orders=f"{THREE['Orders']}; Rush,Part,{at('06:01')}".replace("07:00", "12:00"))
    assert starts(shop.plan("06:00", "--start", "old.csv", "--follow"))["Rush"] == "09:00"
    plan = starts(shop.plan("06:00", "--start", "old.csv", "--freeze", 0.5))
    assert (plan["A"], {plan["B"], plan["Rush"]}) == ("06:00", {"07:00", "08:00"})
    shop.edit(Pins=f"Order,Step,Machine,Start; B,10,Mill,{at('07:00')}")
    shop.floor("start A 10", "06:30")
    plan = starts(shop.plan("06:30", "--start", "old.csv", "--follow"))
    assert all(plan[a] < plan[b] for a, b in pairwise(["A", "B", "C", "Rush"]))
    assert "misses the pin of B step 10 on Mill at 2027-03-01 07:00" in shop.err


def test_work_does_not_wait_for_someone_who_is_away_if_another_can_do_it(cli):
    routings = "Product,Step,Machine,Duration,Needs; Part,10,Mill,60,milling"
    shop = Shop(
        cli, **THREE | dict(Routings=routings), People="Name,Skills; Ann,milling; Bo,milling"
    )
    before = shop.plan("06:00", "--start", _first(cli))
    shop.floor("accept plan.csv")
    shop.floor(f"down {shop.rows[0]['people']}", "06:00", "--until", at("06:00", 5))
    assert shop.plan("06:00", "--follow") == before


def _first(cli):
    assert cli("solve", "shop", "--iterations", 500, "--out", "old.csv").code == 0
    return "old.csv"


def test_there_is_nothing_to_follow_without_a_plan(cli):
    Shop(cli)
    ran = cli("solve", "shop", "--follow")
    assert (ran.code, "--start PLAN" in ran.err) == (2, True)
