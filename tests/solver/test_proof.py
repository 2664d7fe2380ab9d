import importlib.util

import pytest
import real_shops
from hypothesis import given, settings
from hypothesis import strategies as st

import jspga
from jspga.model.schedule import standing
from jspga.solver.proof import relaxing
from jspga.solver.proof.prover import Prover


def proven(shop):
    """By CP-SAT alone, from a first schedule."""
    prover = Prover(shop, 1, float("inf"))
    prover.tell(jspga.solve(shop, iterations=1, threads=1).schedule)
    while prover.is_running_after(1):
        pass
    prover.close()
    return prover


@pytest.mark.parametrize("threads", [1, 2])
def test_it_proves_what_the_simple_bound_cannot(cli, threads):
    assert "may be all the bound's" in cli("solve", "ft06", "--iterations", 1000).out
    ran = cli("solve", "ft06", "--prove", "--threads", threads, "--time-limit", 600)
    assert (ran.code, "lower bound    55 (optimal)" in ran.out) == (0, True)


@settings(max_examples=60)
@given(real_shops.shops(4))
def test_the_bound_that_it_reaches_is_the_optimum_by_brute_force(shop):
    prover = proven(jspga.Instance(**shop))
    assert prover.bound == prover.best == real_shops.optimum(shop)[0]
    assert not prover.found or jspga.check(prover.found)


@settings(max_examples=40)
@given(real_shops.shops(4), st.integers(0, 1))
def test_a_relaxation_gives_a_valid_bound_and_no_schedule(shop, limit):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(relaxing, "_MOST_VARIABLES", limit)
        prover = proven(instance := jspga.Instance(**shop))
        is_relaxed = relaxing.within_reach(instance, 1) is not instance
    assert prover.bound <= real_shops.optimum(shop)[0]
    assert not (is_relaxed and prover.found)


def test_tardiness_under_shifts_that_repeat():
    machines = [{"name": "M", "breaks": [[2, 10]], "repeat": [0, 10]}]
    jobs = [{"name": f"of {n}", "due": 5, "operations": [{"on": {"M": n}}]} for n in (3, 1, 2)]
    found = jspga.solve(
        jspga.Instance(jobs, machines=machines), objective="tardiness", prove=True, time_limit=600
    )
    assert (found.optimal, found.lower_bound, standing(found.schedule)) == (True, 23, (23, 22))


def test_what_it_needs_is_said_before_the_search(cli, monkeypatch):
    assert "time limit" in cli("solve", "ft06", "--prove", "--iterations", 9).err
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    ran = cli("solve", "ft06", "--prove")
    assert (ran.code, "pip install ortools" in ran.err) == (2, True)
