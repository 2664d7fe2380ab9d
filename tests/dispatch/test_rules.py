"""Tests that each bundled rule is a few lines on episodes, and that it takes any shop."""

import importlib

import numpy as np
import pytest

import jspga
from jspga.algorithms import bundled


def atc(job, mean):
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(job["duration"] / job["weight"]) + job["slack"].clip(0) / (2 * mean)


DATED = "edd", "slack", "atc"
KEYS = {
    "fifo": lambda job, mean: job["ready"],
    "spt": lambda job, mean: job["duration"],
    "lpt": lambda job, mean: -job["duration"],
    "mwkr": lambda job, mean: -job["work_remaining"],
    "mor": lambda job, mean: -job["operations_remaining"],
    "edd": lambda job, mean: job["due"],
    "slack": lambda job, mean: job["slack"],
    "atc": atc,
}


def by_rule(name, shop, seed=0):
    module = importlib.import_module(bundled.module_name(name))
    return next(module.search(shop, np.random.default_rng(seed), 1))


def on_episodes(name, shop, seed):
    episodes = jspga.Episodes(shop)
    ties = np.random.default_rng(seed).permutation(len(shop.operations))
    job = dict(zip(episodes.feature_names, episodes.features[0].T, strict=True))
    while not episodes.done:
        keys = KEYS[name](job, shop.ticks.mean())
        keys = np.where(job["has_due_date"], keys, np.inf) if name in DATED else keys
        episodes.step(np.lexsort((ties[episodes.operations[0]], keys, ~episodes.mask[0]))[0])
    return episodes.schedules()[0]


@pytest.mark.parametrize("name", KEYS)
def test_a_rule_is_reproduced_on_episodes_with_its_ties(name):
    shops = [jspga.read_instance(own) for own in ("ft06", "ft20", "orb07", "ta21")]
    shops += jspga.generate("due-dates", jobs=12, machines=5, count=3, factor=2.5)
    for seed, shop in enumerate(shops):
        assert by_rule(name, shop, seed).starts == on_episodes(name, shop, seed).starts


@pytest.mark.parametrize(
    ("name", "order"),
    [("edd", "CBAD"), ("slack", "BCAD"), ("atc", "CABD"), ("lpt", "BACD")],
)
@pytest.mark.parametrize("needs", [[], [{"one_of": ["P"]}]])
def test_a_rule_orders_one_machine_as_by_hand_with_or_without_people(name, order, needs):
    """The mean duration is 4. At 0, the indexes of A, B and C are 0.27, 0.10 and 0.39."""
    terms = dict(A=(4, 20, 8), B=(9, 10, 1), C=(2, 4, 1), D=(1, None, 1))
    jobs = [
        dict(name=job, due=due, weight=weight, operations=[{"on": {"Saw": time}, "needs": needs}])
        for job, (time, due, weight) in terms.items()
    ]
    schedule = by_rule(name, jspga.Instance(jobs, resources=[{"name": "P"}] * len(needs)))
    assert jspga.check(schedule).feasible
    assert "".join(job for _, job in sorted(zip(schedule.starts, terms, strict=True))) == order
