"""People, overlap, ovens and pins: the search, enumeration and CP-SAT must agree."""

import copy
import math
import random
from decimal import Decimal

import numpy as np
import pytest
from crews import FEATURES, Floor, crew_shop

import jspga
from jspga import Instance
from jspga.algorithms.bundled import annealing, cp_sat, fifo, mwkr, spt, tabu
from jspga.model.errors import FailedError


def solved(shop, **more):
    return jspga.solve(Instance(**shop), iterations=30_000, threads=1, **more)


def proven(shop):
    found = list(cp_sat.search(Instance(**shop), np.random.default_rng(0), math.inf))
    assert all(map(jspga.check, found))
    return found[-1].value


def with_operators(name, count):
    needs = [{"one_of": [f"P{number}" for number in range(count)]}]
    jobs = [
        [{"on": {f"M{op.machine}": op.duration}, "needs": needs} for op in job]
        for job in jspga.read_instance(name).jobs
    ]
    return {"jobs": [{"name": f"J{n}", "operations": job} for n, job in enumerate(jobs)]}


@pytest.mark.parametrize("mix", range(64))
def test_search_enumeration_and_cp_sat_agree_on_every_mix_of_features(mix):
    has = {one for bit, one in enumerate(FEATURES[:6]) if mix >> bit & 1}
    shop = crew_shop(mix, has | set(random.Random(mix).sample(FEATURES[6:], 2)))
    if (optimum := Floor(shop).optimum()) is None:
        for search in solved, proven:
            with pytest.raises(FailedError, match="pin"):
                search(shop)
    else:
        solution = solved(shop)
        assert solution.lower_bound <= solution.schedule.value == optimum == proven(shop)


@pytest.mark.parametrize("seed", range(0, 60, 3))
def test_a_plan_that_is_made_just_in_time_or_again_is_no_worse(seed):
    shop = crew_shop(seed, set(FEATURES) - {"pin"})
    early, late = (solved(shop, just_in_time=is_late).schedule for is_late in (False, True))
    assert late.value == early.value
    for job, before, after in zip(shop["jobs"], early.completions, late.completions, strict=True):
        assert before <= after <= max(before, job["due"])
    for old in early, late:
        again = solved(shop, start=old, now=seed % 10)
        assert (again.schedule.starts, again.changes["not_kept"]) == (old.starts, [])


def test_just_in_time_starts_work_at_the_last_moment():
    steps = [{"on": {"Saw": 30}, "needs": [{"one_of": ["P"]}]}, {"on": {"Mill": 10}, "wait": 5}]
    shop = {
        "objective": "tardiness",
        "resources": [{"name": "P", "breaks": [[60, 70]]}],
        "jobs": [{"name": "Shaft", "due": 100, "operations": steps}],
    }
    assert solved(shop, just_in_time=True).schedule.starts == ((45, 85),)


@pytest.mark.parametrize("seed", range(4))
def test_a_proof_ends_at_the_optimum(seed):
    shop = crew_shop(seed, set(FEATURES) - {"pin"})
    solution = jspga.solve(Instance(**shop), prove=True, threads=2, time_limit=60)
    assert solution.lower_bound == solution.schedule.value == Floor(shop).optimum()


@pytest.mark.parametrize("operators", [2, 4, 5, 6])
def test_the_search_for_alike_operators_reaches_what_cp_sat_proves(operators):
    shop = with_operators("ft06", operators)
    found = jspga.solve(Instance(**shop), iterations=300_000).schedule
    assert found.makespan == (math.ceil(197 / 2) if operators == 2 else proven(shop))


def test_a_seed_gives_one_plan_on_any_number_of_threads():
    shop = Instance(**with_operators("la01", 4))
    one, other = (jspga.solve(shop, iterations=50_000, threads=n).schedule for n in (1, 2))
    assert (one.starts, one.resources) == (other.starts, other.resources)


@pytest.mark.parametrize("seed", range(10))
def test_the_rules_plan_such_a_shop_and_the_plain_searches_say_that_they_cannot(seed):
    shop, rng = Instance(**crew_shop(seed, set(FEATURES) - {"pin"})), np.random.default_rng(0)
    assert all(jspga.check(next(rule.search(shop, rng, math.inf))) for rule in (spt, mwkr, fifo))
    for module in annealing, tabu:
        with pytest.raises(jspga.InputError, match="oven"):
            next(module.search(shop, rng, math.inf, iterations=10))


@pytest.mark.parametrize("seed", range(0, 90, 3))
def test_the_checker_refuses_every_plan_that_only_a_freer_shop_allows(seed):
    """A plan that beats the optimum must break a rule."""
    shop = crew_shop(seed, set(FEATURES) - {"pin"})
    optimum, instance = Floor(shop).optimum(), Instance(**shop)
    changes = {"for": 1, "earliest": 0, "size": 1, "after": 1, "behind": 0, "time": 0, "breaks": []}
    for key, value in changes.items():
        freer = copy.deepcopy(shop)
        steps = [step for job in freer["jobs"] for step in job["operations"]]
        parts = [one for step in steps for one in (*step.get("needs", []), step.get("overlap", {}))]
        for entry in (*steps, *parts, *freer["resources"], *freer["setups"]):
            if key in entry or (key == "for" and "one_of" in entry):
                entry[key] = value
        plan = jspga.solve(Instance(**freer), iterations=2000, threads=1).schedule
        same = jspga.Schedule(instance, plan.starts, plan.machines, plan.resources)
        assert same.value >= optimum or not jspga.check(same)


@pytest.mark.parametrize("seed", range(12))
def test_any_pace_on_the_floor_leads_to_a_plan_that_reads_back(seed, tmp_path):
    rng, shop = random.Random(seed), crew_shop(seed, set(FEATURES) - {"pin"})
    old = solved(shop).schedule
    pace, now = rng.choice([1, 2, 3]), rng.randint(1, int(old.makespan) + 1)
    for op in (op for op in old.instance.operations if old.start(op) * pace < 2 * now):
        started, finished = (Decimal(at * pace) / 2 for at in (old.start(op), old.end(op)))
        report = {"machine": old.machines[op.job][op.step], "started": started}
        report |= (
            {"finished": finished} if finished <= now else {"remaining": rng.choice([None, 3])}
        )
        shop["jobs"][op.job]["operations"][op.step]["progress"] = report
    new = solved(shop, start=old, now=now, just_in_time=seed % 2 == 1)
    for name in "plan.json", "plan.xlsx", "plan.csv":
        jspga.write_schedule(new, tmp_path / name)
        read = jspga.read_schedule(jspga.Instance(**shop), tmp_path / name)
        assert (jspga.check(read).reasons, read.completions) == ((), new.schedule.completions)
