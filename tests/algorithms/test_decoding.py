"""Decoding, the rules and annealing, against definitions written out here."""

import math
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import shops

import jspga
from jspga.algorithms.bundled import annealing, fifo, mwkr, spt

FT06 = jspga.read_instance("ft06")


def by_hand(instance, sequence):
    starts, job_free, machine_free = [[] for _ in instance.jobs], {}, {}
    for job in sequence:
        op = instance.jobs[job][len(starts[job])]
        starts[job].append(max(job_free.get(job, 0), machine_free.get(op.machine, 0)))
        job_free[job] = machine_free[op.machine] = starts[job][-1] + op.duration
    return jspga.Schedule(instance, starts)


def orders_of(instance, sequence):
    orders, steps = [[] for _ in instance.machine_names], [0] * len(instance.jobs)
    for job in sequence:
        orders[instance.jobs[job][steps[job]].machine].append(job)
        steps[job] += 1
    return orders


@given(shops().map(jspga.Instance), st.integers(0, 99))
def test_a_sequence_and_its_orders_give_the_earliest_schedule(instance, seed):
    batch = np.random.default_rng(seed).permuted(np.tile(instance.job_of, (3, 1)), axis=1)
    expected = [by_hand(instance, one.tolist()) for one in batch]
    orders = [orders_of(instance, one) for one in batch]
    assert jspga.decode(instance, batch[0]) == expected[0]
    assert jspga.decode(instance, orders=orders[1]) == expected[1]
    makespans = [float(one.makespan) for one in expected]
    assert jspga.evaluate(instance, batch).tolist() == makespans
    assert jspga.evaluate(instance, orders=orders).tolist() == makespans


def test_just_the_orders_of_no_sequence_deadlock():
    shop = jspga.Instance([[(0, 1), (1, 2)], [(1, 3), (0, 1)], [(0, 2), (1, 1)]])
    possible = [orders_of(shop, one) for one in set(permutations(shop.job_of.tolist()))]
    every = np.array(list(product(permutations(range(3)), repeat=2)))
    finite = np.isfinite(jspga.evaluate(shop, orders=every))
    assert finite.tolist() == [one in possible for one in every.tolist()]
    with pytest.raises(jspga.InputError, match="circle"):
        jspga.decode(shop, orders=every[~finite][0])
    assert jspga.evaluate(shop, []).shape == (0,)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (dict(sequence=[0] * 36), "job 0 stands too often"),
        (dict(sequence=[0] * 35), "36 whole numbers"),
        (dict(sequence=[0.5] * 36), "float64"),
        (dict(sequence=[2**32] * 36), "from 0 to 5"),
        (dict(orders=[[0, 1, 2, 3, 4, 4]] * 6), "job 4 stands too often in the order of machine 0"),
        (dict(orders=[[0, 1]] * 6), "lengths"),
        (dict(orders=3), "lengths"),
        ({}, "either"),
    ],
)
def test_a_wrong_encoding_is_explained(given, message):
    with pytest.raises(jspga.InputError, match=message):
        jspga.decode(FT06, **given)


def work_left(schedule, op):
    return sum(one.duration for one in schedule.instance.jobs[op.job][op.step :])


def ready(schedule, op):
    return schedule.end(schedule.instance.jobs[op.job][op.step - 1]) if op.step else 0


@pytest.mark.parametrize(
    ("rule", "key"),
    [(spt, lambda _, op: op.duration), (mwkr, lambda s, op: -work_left(s, op)), (fifo, ready)],
)
@pytest.mark.parametrize("name", ["ft06", "la16"])
def test_a_rule_takes_its_first_choice_and_never_idles(rule, key, name):
    instance = jspga.read_instance(name)
    (schedule,) = rule.search(instance, np.random.default_rng(0), math.inf)
    assert jspga.check(schedule).status == "active"
    for op in instance.operations:
        others = [one for one in instance.operations if one.machine == op.machine]
        start = schedule.start(op)
        waiting = [one for one in others if ready(schedule, one) <= start <= schedule.start(one)]
        assert key(schedule, op) == min(key(schedule, one) for one in waiting)
        for moment in range(ready(schedule, op), start):
            assert any(schedule.start(one) <= moment < schedule.end(one) for one in others)


@given(shops().map(jspga.Instance), st.integers(0, 99))
def test_rules_and_annealing_are_feasible_on_any_shop(instance, seed):
    rng = np.random.default_rng(seed)
    found = list(annealing.search(instance, rng, math.inf, iterations=300))
    assert [one.makespan for one in found] == sorted({one.makespan for one in found})[::-1]
    assert all(map(jspga.check, [*found, *spt.search(instance, rng, math.inf)]))
