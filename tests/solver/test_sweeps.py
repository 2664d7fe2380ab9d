"""Annealing in sweeps, against the checker and against shops whose optimum is known."""

import math

import numpy as np
import pytest
import real_shops
from crews import crew_shop
from hypothesis import given, settings
from hypothesis import strategies as st

import jspga
from jspga import Instance
from jspga.kernels.any_shop import Cooling, Run
from jspga.kernels.local_search import Incumbent
from jspga.solver.classic import Classic
from jspga.solver.constants import SHOP_IN_STAGES
from jspga.solver.encoding import Encoding
from jspga.solver.engine import Start
from jspga.solver.general import General
from jspga.solver.methods import annealing_alone
from jspga.solver.plain_shop import plain_shop
from jspga.solver.sweeps import cooling_of


def swept(encoding, first, turns, seed=0, hot=0.3, by_job=False, guide=None):
    run, kernel = (
        Run(turns, math.inf, (-1, 0), seed, Incumbent(), Cooling(hot, 0.03)),
        encoding.kernel,
    )
    search = (kernel.sweep, first, by_job) if guide is None else (kernel.recombine, first, guide)
    (best, value, _), incumbent = run.improve(*search), run.incumbent
    assert value == encoding.timed(best)[0]  # which refuses a broken order
    assert incumbent.best == value[0]
    return value, best


def without_idle_time(machines, steps, seed):
    """All machines are busy from 0 to 50 × steps, and each job goes from one to another."""
    rng = np.random.default_rng(seed)
    lengths = rng.multinomial(49 * steps, rng.dirichlet(np.full(steps, 3)), machines) + 1
    ends = lengths.cumsum(axis=1)
    jobs = [[(0, -1, 0)] for _ in range(machines + 5)]
    for start, end, machine in sorted(
        (ends[m, i] - lengths[m, i], ends[m, i], m) for m in range(machines) for i in range(steps)
    ):
        free = [job for job in jobs if job[-1][0] <= start]
        job = free[rng.integers(len(free))]
        job.append((end, machine, int(end - start)))
    return Instance([[step[1:] for step in job[1:]] for job in jobs])


@settings(max_examples=300)
@given(real_shops.shops(operations=14), st.integers(0, 99), st.sampled_from([0.3, 5]))
def test_it_keeps_true_times_in_any_shop_without_breaks_and_never_loses(shop, seed, hot):
    shop["machines"] = [{"name": machine["name"]} for machine in shop["machines"]]
    engine = General(encoding := Encoding(instance := Instance(**shop)))
    first, guide = (
        engine.sequence_of(jspga.random_active_schedule(instance, s)) for s in (seed, seed + 1)
    )
    for how in ({}, {"by_job": True}, {"guide": guide}):
        value, best = swept(encoding, first, 600, seed, hot, **how)
        assert jspga.check(schedule := encoding.schedule(best))
        assert engine.in_units(value)[0] == schedule.value
        assert value <= encoding.timed(first)[0] or "guide" in how


@pytest.mark.parametrize("name", ["ft06", "mk01"])
def test_it_alone_finds_small_optima(name):
    encoding = Encoding(instance := jspga.read_instance(name))
    first = encoding.arrays.first_option[:-1].astype(np.int32)
    assert swept(encoding, first, 300_000)[0][0] == {"ft06": 55, "mk01": 40}[instance.name]


@pytest.mark.parametrize("jobs", [1, 5, 16, 40])
@pytest.mark.parametrize("origin", [0, 10**12])
def test_tails_by_job_find_smiths_order_on_one_machine_at_any_date(jobs, origin):
    """All are late, so the least duration for each weight goes first. Forty must share lanes."""
    rng = np.random.default_rng(jobs)
    terms = [(int(rng.integers(1, 30)), int(rng.choice([1, 3, 9]))) for _ in range(jobs)]
    dates = {"release": origin, "due": origin}
    shop = {
        f"J{j}": {"operations": [("A", length)], "weight": weight, **dates}
        for j, (length, weight) in enumerate(terms)
    }
    lengths, weights = np.transpose(sorted(terms, key=lambda one: one[0] / one[1]))
    least = weights @ lengths.cumsum()
    encoding = Encoding(Instance(shop, objective="tardiness"))
    first = np.arange(jobs, dtype=np.int32)
    for guide in (None, first):
        value, _ = swept(encoding, first, 100_000, by_job=True, guide=guide)
        assert least <= value[0] <= least * (1.03 if jobs > 16 else 1)


def test_a_broken_guide_is_refused():
    encoding = Encoding(jspga.read_instance("wta01"))
    first = np.arange(encoding.size, dtype=np.int32)
    with pytest.raises(ValueError, match="every operation once"):
        swept(encoding, first, 100, guide=first[::-1].copy())


def test_whole_jobs_move_to_the_proven_least_tardiness_on_any_threads():
    shop = jspga.read_instance("wta20")
    one, two = (jspga.solve(shop, iterations=300_000, threads=n) for n in (1, 2))
    assert one.schedule.starts == two.schedule.starts
    assert one.schedule.value == 805


@pytest.mark.parametrize("due", [47, 500])
def test_once_none_is_late_the_makespan_is_annealed_as_in_any_shop(due):
    """No job of ft06 is longer than 47, and its optimum is 55."""
    routes = ([(op.machine, op.duration) for op in job] for job in jspga.read_instance("ft06").jobs)
    jobs = [{"name": j, "due": due, "operations": one} for j, one in enumerate(routes)]
    encoding = Encoding(Instance(jobs, objective="tardiness"))
    assert (General(encoding).effort == annealing_alone(encoding).effort) == (due == 500)


def test_a_wide_shop_with_no_idle_time_gets_its_optimum():
    assert jspga.solve(without_idle_time(30, 40, seed=1), iterations=100_000).makespan == 2000


def test_a_wide_shop_gives_one_result_on_any_threads_and_keeps_to_its_iterations():
    rng = np.random.default_rng(0)
    routes = [rng.permutation(25).tolist() for _ in range(24)]
    shop = Instance([[(m, int(rng.integers(1, 99))) for m in route] for route in routes])
    one, two = (jspga.solve(shop, iterations=3000, threads=n) for n in (1, 2))
    assert one.schedule.starts == two.schedule.starts
    assert one.iterations == 3000


@pytest.mark.parametrize("seed", range(6))
def test_children_of_whole_jobs_keep_the_order_of_zero_durations_in_stages(seed):
    rng = np.random.default_rng(seed)
    jobs = [[(m, int(rng.integers(3))) for m in range(6)] for _ in range(8)]
    engine = Classic(instance := Instance(jobs))
    mother, father = (engine.sequence_of(jspga.random_active_schedule(instance, s)) for s in (1, 2))
    child = engine.improve(Start(mother, seed, father), 0, math.inf, Incumbent())
    assert jspga.check(engine.schedule(child.sequence))


@pytest.mark.parametrize("seed", range(20))
def test_the_plain_shop_times_tear_downs_exactly_where_there_are_no_breaks(seed):
    shop = crew_shop(seed, {"teardown", "setups", "after"})
    encoding = Encoding(jspga.Instance(**shop))
    plain, order = plain_shop(encoding), np.arange(encoding.size, dtype=np.int32)
    value, starts = encoding.timed(np.concatenate([order, encoding.choices({})]))
    assert not plain.has_joint_timing
    assert (value, starts.tolist()) == (plain.value_of(order), plain.timed(order)[1].tolist())


def test_only_children_are_swept_colder_as_the_budget_is_spent():
    sweeps, parent = SHOP_IN_STAGES.sweeps, np.zeros(1, np.int32)
    first, late = (cooling_of(sweeps, Start(parent, 0, parent, spent)) for spent in (0, 1))
    assert first == (sweeps.reheated, sweeps.cooling.cold)
    assert late == pytest.approx([sweeps.last_heat * heat for heat in first])
    assert cooling_of(sweeps, Start(parent, 0, None, 1)) == sweeps.cooling
