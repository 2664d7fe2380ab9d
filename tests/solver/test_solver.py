"""The solver against brute force, on shops that break the textbook's assumptions."""

import json
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import numpy as np
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jspga
from jspga import InputError, Instance, Schedule
from jspga.kernels.local_search import Incumbent, LocalSearch, Search
from jspga.kernels.sequences import Improved
from jspga.solver import diversity
from jspga.solver.bound import lower_bound
from jspga.solver.classic import Classic
from jspga.solver.engine import Start

SMALL = oracles.shops(jobs=4, steps=4, operations=7)
LARGER = st.sampled_from([1, 4, 10**12]).flatmap(
    lambda longest: oracles.shops(jobs=8, steps=8, machines=4, durations=st.integers(0, longest))
)
SEEDS = st.integers(0, 1000)


def kernel_of(instance):
    return LocalSearch(instance.job_of, instance.machine_of, instance.ticks)


def any_sequence(instance, rng):
    steps = [iter(job) for job in instance.jobs]
    return np.array([next(steps[job]).number for job in rng.permutation(instance.job_of)], np.int32)


def orders_of(instance, sequence):
    ops = [instance.operations[number] for number in sequence]
    machines = range(len(instance.machine_names))
    return [[(op.job, op.step) for op in ops if op.machine == machine] for machine in machines]


def pairs_of(instance, sequence):
    return {pair for order in orders_of(instance, sequence) for pair in combinations(order, 2)}


@given(SMALL, SEEDS)
@settings(max_examples=300)
def test_it_finds_the_optimum_that_brute_force_finds(shop, seed):
    solution = jspga.solve(Instance(shop), iterations=2000, threads=1, seed=seed)
    assert oracles.is_feasible(shop, solution.schedule.starts)
    assert solution.lower_bound <= oracles.optimum(shop) == solution.makespan
    assert solution.optimal == (solution.makespan == solution.lower_bound)


@given(LARGER, SEEDS, st.integers(1, 30))
@settings(max_examples=200)
def test_search_in_windows_keeps_true_times_and_never_loses(shop, seed, width):
    instance = Instance(shop)
    kernel, first = kernel_of(instance), any_sequence(instance, np.random.default_rng(seed))
    found = kernel.improve(Search(first, seed, iterations=200, window=width, stay=9), Incumbent())
    before, after = (Classic(instance).schedule(one) for one in (first, found.sequence))
    assert oracles.is_feasible(shop, after.starts)
    assert found.value[0] == after.makespan <= before.makespan


def test_dispatching_forward_backward_mends_the_order_of_jobs_in_two_stages():
    engine = Classic(jspga.read_instance("swv11"))
    plain, better = (engine.prepare(Start(None, 1), seconds, Incumbent()) for seconds in (0, 0.05))
    assert (
        engine.schedule(better.sequence).makespan < 0.95 * engine.schedule(plain.sequence).makespan
    )


@given(LARGER, SEEDS, st.sampled_from([1, 2, 5, 30, 700]))
@settings(max_examples=400)
def test_tabu_search_makes_no_cycle_and_keeps_true_times(shop, seed, iterations):
    instance = Instance(shop)
    kernel, first = kernel_of(instance), any_sequence(instance, np.random.default_rng(seed))
    incumbent = Incumbent()
    found = kernel.improve(Search(first, seed, iterations=iterations, patience=100), incumbent)
    starts = oracles.earliest_starts(shop, orders_of(instance, found.sequence))
    assert starts is not None
    assert kernel.starts(found.sequence).tolist() == [start for job in starts for start in job]
    assert incumbent.best == found.value[0] == oracles.makespan(shop, starts)
    assert found.value[0] <= (kernel.starts(first) + instance.ticks).max()


@given(LARGER, SEEDS, st.integers(0, 200))
@settings(max_examples=200)
def test_each_step_of_relinking_is_feasible_and_one_pair_nearer(shop, seed, steps):
    instance, rng = Instance(shop), np.random.default_rng(seed)
    kernel, mother, father = kernel_of(instance), *(any_sequence(instance, rng) for _ in "mf")
    search = Search(mother, seed, guide=father, steps=steps, iterations=0)
    child = kernel.improve(search, Incumbent()).sequence
    hers, his, its = (pairs_of(instance, one) for one in (mother, father, child))
    assert oracles.earliest_starts(shop, orders_of(instance, child)) is not None
    assert hers & his <= its
    assert kernel.distance(mother, father) == len(hers - his)
    assert len(hers - its) == min(steps, len(hers - his))


@given(oracles.shops(jobs=4, steps=4, operations=8))
def test_the_bound_is_the_best_over_all_sets_of_one_machines_operations(shop):
    """Least head + all durations + least tail, whose largest value is the preemptive optimum."""
    queues = {}
    for job in shop:
        for k, (machine, duration) in enumerate(job):
            head, tail = (sum(length for _, length in part) for part in (job[:k], job[k + 1 :]))
            queues.setdefault(machine, []).append((head, duration, tail))
    sets = (s for ops in queues.values() for n in range(len(ops)) for s in combinations(ops, n + 1))
    values = (min(h) + sum(d) + min(t) for h, d, t in (zip(*s, strict=True) for s in sets))
    assert lower_bound(Instance(shop)) == max(values)


@pytest.mark.parametrize(("name", "bound"), [("ft10", 808), ("ta01", 1168)])
def test_the_published_bounds(name, bound):
    assert lower_bound(jspga.read_instance(name)) == bound


@pytest.mark.parametrize("name", ["orb07", "la23", "dmu56"])  # the second stops, the third is swept
def test_iterations_give_one_result_on_any_number_of_threads(name):
    instance = jspga.read_instance(name)
    one, *more = (jspga.solve(instance, iterations=50_001, threads=n, seed=3) for n in (1, 2, 7))
    assert more == [one, one]
    assert one.iterations < 50_001 if one.optimal else one.iterations == 50_001
    assert jspga.solve(instance, iterations=50_001, seed=4).history != one.history


def test_it_stops_on_reaching_the_bound_with_exact_decimals():
    shop = Instance({"A": [("x", 0.1), ("y", 0.2)], "B": [("y", 0.1), ("x", 0.1)]})
    solution = jspga.solve(shop, time_limit=1e6)
    assert (solution.optimal, solution.gap, solution.makespan) == (True, 0, Decimal("0.3"))


def test_a_time_limit_too_short_for_any_search_still_gives_a_schedule():
    assert jspga.check(jspga.solve(jspga.read_instance("ta41"), time_limit=1e-9).schedule)


@given(LARGER, SEEDS)
def test_the_result_is_never_worse_than_the_start(shop, seed):
    instance = Instance(shop)
    good = jspga.solve(instance, iterations=300, seed=seed).schedule
    late = Schedule(instance, [[start + 5 for start in job] for job in good.starts])
    assert jspga.solve(instance, iterations=1, start=late).makespan <= good.makespan


def test_a_watcher_can_stop_it_and_an_error_in_one_ends_the_threads():
    ft10 = jspga.read_instance("ft10")
    solution = jspga.solve(ft10, time_limit=1e6, watch=lambda share, makespan: True)
    assert solution.interrupted
    assert jspga.check(solution.schedule)
    with pytest.raises(ZeroDivisionError):
        jspga.solve(ft10, iterations=10**14, watch=lambda share, makespan: 1 / 0)


def test_survivors_are_the_best_that_keep_their_distance():
    instance = Instance([[(0, 1)]] * 4)
    orders = {10: [0, 1, 2, 3], 11: [1, 0, 2, 3], 12: [3, 2, 1, 0], 9: [0, 1, 2, 3]}
    pool = [Improved(np.array(order, np.int32), value, 0) for value, order in orders.items()]
    for apart, expected in {0: [9, 11], 3: [9, 12], 99: [9, 12]}.items():
        assert [
            one.value for one in diversity.survivors(Classic(instance), pool, 2, apart)
        ] == expected


@pytest.mark.parametrize("sequence", [[0, 0, 1], [1, 0, 2], [0, 1, 3], [-1, 0, 1], [0, 1]])
def test_a_broken_sequence_is_refused_not_followed(sequence):
    kernel = kernel_of(Instance([[(0, 1), (1, 1)], [(0, 1)]]))
    with pytest.raises(ValueError, match="operation"):
        kernel.improve(Search(np.array(sequence, np.int32), 0, iterations=5), Incumbent())


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"time_limit": 0}, "above 0"),
        ({"time_limit": float("nan")}, "above 0"),
        ({"time_limit": 1, "iterations": 5}, "one of them"),
        ({"threads": 0}, "from 1"),
        ({"start": Schedule(Instance([[(0, 2)]] * 2), [[0], [1]])}, "infeasible: .* overlaps"),
        ({"start": Schedule(Instance([[(0, 3)]]), [[0]])}, "not a Schedule of this instance"),
    ],
)
def test_wrong_arguments_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        jspga.solve(Instance([[(0, 2)]] * 2), **given)


def test_the_command(cli):
    assert cli("run", "la01", "--evaluations", 100, "--out", "first.csv").code == 0
    code, out, _ = cli(
        "solve", "la01", "--start", "first.csv", "--out", "s.json", "--gantt", "s.svg"
    )
    assert code == 0
    assert "lower bound    666 (optimal)" in out
    assert json.loads(Path("s.json").read_text())["optimal"]
    assert cli("check", "la01", "s.json").code == 0
    assert "makespan 666" in Path("s.svg").read_text()
    out = cli("solve", "ft06", "--iterations", 5000).out
    assert "lower bound    52 (gap 5.77%, which may be all the bound's)" in out
    assert "optimal" not in out
