"""Pins and deadlines, which the searches take as penalties."""

import json
import math
import random
import runpy
from pathlib import Path

import numpy as np
import pytest
from crews import FEATURES, Floor, crew_shop
from workshops import save

import jspga
from jspga import Instance
from jspga.algorithms.bundled import cp_sat
from jspga.formats.source.files import PROJECT
from jspga.model.errors import FailedError
from jspga.planner.replanning.engine import Replanner
from jspga.planner.replanning.giving_way import meeting_the_pins
from jspga.planner.replanning.old_plan_files import planning_from
from jspga.planner.replanning.situation import situation_of
from jspga.solver import feasibility
from jspga.solver.encoding import Encoding
from jspga.solver.methods import method_for
from jspga.solver.proof import proving

generated = runpy.run_path(PROJECT / "benchmarks" / "shops.py")["shop"]


def two_jobs(deadline):
    return {
        "objective": "tardiness",
        "jobs": [
            {
                "name": "Shaft",
                "deadline": deadline,
                "operations": [{"on": {"Mill": 60}, "wait": 5}],
            },
            {"name": "Rush", "due": 30, "operations": [{"on": {"Mill": 30}}]},
        ],
    }


@pytest.mark.parametrize("seed", range(60))
def test_search_enumeration_and_cp_sat_agree_on_shops_with_a_deadline(seed):
    has = {"deadline", *random.Random(seed).sample(FEATURES[3 * (seed % 2) :], 4)}
    instance = Instance(**(shop := crew_shop(seed, has)))
    searches = (
        lambda: jspga.solve(instance, iterations=30_000, threads=1).schedule,
        lambda: list(cp_sat.search(instance, np.random.default_rng(0), math.inf))[-1],
    )
    for search in searches:
        if (optimum := Floor(shop).optimum()) is None:
            with pytest.raises(FailedError, match=r"deadline|pin"):
                search()
        else:
            assert (bool(jspga.check(found := search())), found.value) == (True, optimum)


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
@pytest.mark.parametrize("features", [{"choice"}, {"choice", "setups", "breaks", "releases"}])
def test_limits_that_some_plan_meets_are_met_by_the_same_method(objective, features):
    shop = generated(3, 30, objective, features)
    free = Instance(**shop)
    known = jspga.solve(free, iterations=20_000, seed=5).schedule
    for job in range(0, 30, 6):
        step, machine = shop["jobs"][job]["operations"][1], known.machines[job][1]
        step |= {"on": {machine: step["on"][machine]}, "start": known.starts[job][1]}
        shop["jobs"][job + 1]["deadline"] = known.completions[job + 1]
    limited = Instance(**shop)
    with_limits, without = method_for(Encoding(limited)), method_for(Encoding(free))
    assert (with_limits.sweeps, with_limits.slices) == (without.sweeps, without.slices)
    assert jspga.check(jspga.solve(limited, iterations=200_000).schedule)


def test_the_checker_counts_the_last_wait():
    plans = [jspga.Schedule(Instance(**two_jobs(deadline)), [[30], [0]]) for deadline in (95, 94)]
    reason = "Shaft is complete at 95, after its deadline of 94"
    assert [jspga.check(plan).reasons for plan in plans] == [(), (reason,)]


def test_a_missed_deadline_names_its_job_and_a_kept_one_survives_conversion(cli):
    for name, deadline in ("tight", 64), ("loose", 65.5):
        Path(f"{name}.json").write_text(json.dumps(two_jobs(deadline)))
    code, _, err = cli("solve", "tight.json", "--iterations", 100)
    assert (code, "the deadline of Shaft, 64" in err) == (1, True)
    assert (
        json.loads(cli("convert", "loose.json", "--to", "json").out)["jobs"][0]["deadline"] == 65.5
    )
    assert "cannot hold waits, deadlines" in cli("convert", "loose.json", "--to", "csv").err
    assert len({Instance(**two_jobs(deadline)).sha256 for deadline in (None, 70, 80)}) == 3


def test_work_that_is_made_later_or_again_keeps_to_its_deadline(caplog):
    shop = two_jobs(100)
    shop["jobs"][0]["due"] = 500
    instance = Instance(**shop)
    assert jspga.solve(instance, iterations=100, just_in_time=True).schedule.completions[0] == 100
    old = jspga.Schedule(instance, [[200], [0]])
    assert jspga.solve(instance, iterations=100, start=old, now=10).schedule.completions[0] <= 100
    assert "misses" not in caplog.text
    assert jspga.solve(instance, iterations=100, start=old, now=201).schedule.completions[0] == 265
    assert "Shaft step 1 has begun and is done at 265, so it misses its deadline" in caplog.text


@pytest.mark.parametrize("start", [[["Start", "2027-03-01 00:00"]], [["Unit", "minutes"]]])
def test_a_hard_deadline_in_a_workbook_means_the_end_of_its_day(tmp_path, start):
    sheets = {
        "Settings": start,
        "Orders": [
            ["Order", "Release", "Deadline", "Hard deadline"],
            ["A", "2027-03-01", "2027-03-01", "2027-03-02"],
        ],
        "Routings": [["Order", "Step", "Machine", "Duration"], ["A", 1, "Saw", 30]],
    }
    jspga.write_instance(
        jspga.read_instance(save(tmp_path / "shop.xlsx", sheets)), tmp_path / "a.json"
    )
    [job] = json.loads((tmp_path / "a.json").read_text())["jobs"]
    assert (job["due"], job["deadline"]) == (1440, 2880)


@pytest.mark.parametrize(("deadline", "is_hopeless"), [(59, True), (60, False)])
def test_a_longer_search_is_advised_only_for_a_deadline_that_a_job_could_meet(
    deadline, is_hopeless, monkeypatch
):
    monkeypatch.setattr(feasibility, "has_cp_sat", lambda: False)
    jobs = [{"name": name, "deadline": deadline, "operations": [("Mill", 60)]} for name in "AB"]
    with pytest.raises(FailedError) as raised:
        jspga.solve(Instance(jobs), iterations=100)
    advice = "even alone" in str(raised.value), "Search for longer" in str(raised.value)
    assert advice == (is_hopeless, not is_hopeless)


def test_a_deadline_of_any_size_is_taken():
    instance = Instance(**two_jobs(10**19))
    assert jspga.solve(instance, prove=True, threads=1).schedule.value == 0
    assert list(cp_sat.search(instance, np.random.default_rng(0), math.inf))[-1].value == 0


def test_a_proof_on_one_thread_searches_on_while_no_plan_meets_the_limits(monkeypatch):
    monkeypatch.setattr(proving, "_SEARCH_SHARE", 0)
    routes = ([(op.machine, op.duration) for op in job] for job in jspga.read_instance("ft06").jobs)
    jobs = [{"name": j, "deadline": 55, "operations": route} for j, route in enumerate(routes)]
    assert jspga.solve(Instance(jobs), prove=True, threads=1, time_limit=1).makespan == 55


def test_planning_again_keeps_a_step_of_no_duration_ahead_of_one_that_starts_with_it():
    jobs = [
        {"name": "Long", "due": 10, "operations": [{"on": {"Mill": 10}}]},
        {"name": "Instant", "due": 11, "operations": [{"on": {"Mill": 0}}]},
    ]
    old = jspga.Schedule(instance := Instance(jobs), [[5], [5]])
    engine = Replanner(situation_of(*planning_from(instance, old, 5)))
    assert engine.schedule(engine.as_before).starts == old.starts


def test_clearing_the_way_for_a_pin_keeps_a_long_route_in_its_order():
    steps = [{"on": {"Mill": 1}} for _ in range(39)] + [{"on": {"Mill": 1}, "start": 39}]
    jobs = [{"name": "Other", "operations": [("Mill", 5)]}, {"name": "Long", "operations": steps}]
    encoding = Encoding(Instance(jobs))
    cleared = meeting_the_pins(encoding, np.arange(41, dtype=np.int32))
    assert [option for option in cleared if option] == list(range(1, 41))
