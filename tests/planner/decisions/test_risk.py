"""Tests the chances and the dates of `risk` against closed forms."""

import math
from statistics import NormalDist

import pytest
from floors import Shop, at
from hypothesis import given, settings
from planned_shops import QUICKLY, SEEDS, planned

import jspga
from jspga.model.instance import RARE_RULES

SIGMA, RUNS = math.sqrt(math.log(1 + 0.3**2)), 8000
LOG = NormalDist(math.log(10) - SIGMA**2 / 2, SIGMA)  # of a duration of 10, with a spread of 30%


def risk_of(*jobs, machines=None):
    shop = jspga.Instance(list(jobs), machines=machines)
    plan = jspga.solve(shop, **QUICKLY)
    return jspga.risk(shop, plan, spread=30, runs=RUNS).table.iloc[-1]


def job(name, *steps, **terms):
    return {"name": name, "operations": list(steps), **terms}


def test_one_step_has_the_log_normal_distribution():
    found = risk_of(job("A", {"on": {"Mill": 10}}, due=11))
    assert found.on_time == pytest.approx(LOG.cdf(math.log(11)), abs=0.02)
    assert [found.p50, found.p90] == pytest.approx(
        [math.exp(LOG.inv_cdf(p)) for p in (0.5, 0.9)], rel=0.02
    )


def test_an_assembly_waits_for_the_slower_of_two_parts():
    parts = (job(name, {"on": {name: 10}}) for name in "AB")
    found = risk_of(*parts, job("C", {"on": {"C": 0}, "wait": 5}, due=16, after=["A", "B"]))
    assert found.on_time == pytest.approx(LOG.cdf(math.log(11)) ** 2, abs=0.02)


def test_work_that_runs_into_a_break_ends_after_it():
    found = risk_of(
        job("A", {"on": {"Mill": 10}}, due=50), machines=[{"name": "Mill", "breaks": [[12, 100]]}]
    )
    assert found.on_time == pytest.approx(LOG.cdf(math.log(12)), abs=0.02)
    assert found.p90 == pytest.approx(88 + math.exp(LOG.inv_cdf(0.9)), abs=0.3)


@given(SEEDS)
@settings(max_examples=60)
def test_with_no_spread_every_run_is_the_plan_or_is_said_not_to_be(seed):
    shop, plan, now = planned(seed)
    shop = jspga.Instance(**shop)
    followed = jspga.solve(shop, start=plan, now=now, follow=True).schedule
    found = jspga.risk(shop, plan, now=now, spread=0, runs=2)
    is_the_plan = list(found.table.p90) == list(map(float, followed.completions))
    assert is_the_plan != ("figures are rough" in str(found))
    assert is_the_plan or not set(RARE_RULES).isdisjoint(shop.features)
    assert jspga.risk(shop, plan, now=now, spread=80, runs=20).table.p90.max() < 1e6


def test_the_spread_is_asked_for_until_the_log_shows_one(cli):
    orders = "".join(f"; N{n},Part,15" for n in range(11))
    shop = Shop(cli, Orders=f"Order,Product,Quantity{orders}")
    for n in range(10):
        ran = cli("risk", "shop", "plan.csv") if n == 9 and shop.plan("06:00", day=10) else None
        shop.floor(f"start N{n} 10", "06:00", day=n + 1)
        shop.floor(f"done N{n} 10", "07:30", day=n + 1)
    assert (ran.code, "--spread 20" in ran.err) == (2, True)
    told = cli("risk", "shop", "plan.csv", "--now", at("08:00", 10)).out
    assert "a mean of 150% of their time and vary by 0%" in told
    assert f"all is done by {at('09:30', 10)}" in told
