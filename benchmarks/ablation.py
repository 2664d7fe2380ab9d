"""What each part of the solver is worth: the loss when it alone is switched off.

Runs with and without a part take turns, seed by seed. The loss is the rise of the mean objective,
as a mean over the part's shops, with its standard error. For the parts of planning again, the
operations that move are counted too. Without a PART, all are measured.
"""

import argparse
import copy
import math
import random
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np
import shops
from common import head, row
from numpy.typing import NDArray
from real_shops import checked, jobs_of
from shops import GENERATED

import jspga
from jspga.model.variants import VARIANTS
from jspga.planner.replanning import engine, nearness, repair
from jspga.solver import constants, methods, operators, surrogate
from jspga.solver.classic import Classic
from jspga.study.archive.provenance import hardware

ON_EVERY_STEP = {"teardown": 15, "max_wait": 60}  # as in "setups-40-teardown"
OPERATORS = {"dmu48": 10, "swv04": 8, "ta18": 10}


class Part(NamedTuple):
    cases: str  # each is a shop, "shop:objective", or "shop+event" for planning again
    switched_off: Callable[[], AbstractContextManager[Any]]


def with_constants(**values: Any) -> Callable[[], AbstractContextManager[Any]]:
    return lambda: patch.multiple(constants, **values)


def with_method(**changes: Any) -> Callable[[], AbstractContextManager[Any]]:
    usual = methods.method_for
    return lambda: patch.object(methods, "method_for", lambda shop: usual(shop)._replace(**changes))


def replaced(owner: object, name: str, by: Any) -> Callable[[], AbstractContextManager[Any]]:
    return lambda: patch.object(owner, name, by)


def with_sweeps(search: constants.SweptSearch, **changes: Any) -> constants.SweptSearch:
    return search._replace(sweeps=search.sweeps._replace(**changes))


FLEXIBLE = "mk10 dpp13a makespan-setups"
PARTS = {
    "classic-sweeps": Part("square-50", with_constants(LEAST_SWEPT=math.inf)),
    "stages": Part("dmu56 dmu76", with_constants(IN_STAGES=math.inf)),
    "stage-sweeps": Part("dmu56 dmu76", with_constants(LEAST_SWEPT=math.inf)),
    "colder-children": Part(
        "dmu56 dmu76",
        with_constants(SHOP_IN_STAGES=with_sweeps(constants.SHOP_IN_STAGES, last_heat=1)),
    ),
    "forward-backward": Part(
        "dmu46 dmu51", replaced(Classic, "prepare", lambda _, start, *__: start)
    ),
    "tuned-rules": Part("crew-200 shifts-300", with_constants(MOST_FOR_RULES=0)),
    "slices": Part("crew-200 shifts-300 crew-40", with_method(slices=False)),
    "annealing-between-slices": Part(
        "crew-200 shifts-300 crew-40", with_constants(ANNEALED=(0, 0))
    ),
    "sweeps-before-slices": Part(
        "setups-200 setups-200:max_tardiness setups-200:tardy_jobs",
        replaced(methods, "_by_the_shop", lambda _, annealing: methods._sliced(annealing)),
    ),
    "tails-by-job": Part("wta26 wta31 choice-40 setups-40", with_constants(MOST_BY_JOB=0)),
    "recombination": Part(
        "wta21 wta26 wta31", with_constants(SMALL_SHOP=constants.SMALL_WITH_CHOICE)
    ),
    "noise": Part("wta20 wta26 wta36", with_constants(NOISE=0)),
    "surrogate": Part(
        "wtb26:flow_time wtb26:tardiness=1,earliness=1 setups-200:max_tardiness "
        "setups-200:tardy_jobs setups-200:tardiness=10,setup_time=1",
        replaced(methods, "method_for", methods.annealing_alone),
    ),
    "giving-up": Part(
        "wtb26:tardy_jobs wtb31:tardy_jobs wtc33:tardy_jobs",
        replaced(methods, "_can_give_up", lambda _: False),
    ),
    "makespan-sweeps": Part(FLEXIBLE, with_method(sweeps=None)),
    "tabu-search": Part(FLEXIBLE, with_method(is_tabu_search=False)),
    "operator-search": Part(
        " ".join(OPERATORS), replaced(operators, "has_only_operators", lambda _: False)
    ),
    "tabu-before-operators": Part(" ".join(OPERATORS), with_constants(SELDOM_SHORT=0)),
    "job-insertion": Part(
        "ta02-blocking abz7-blocking swv02-no-wait ta11-no-wait",
        with_constants(LEAST_TIED=math.inf),
    ),
    "dispatched-insertion": Part("setups-200-max_wait", with_constants(LEAST_DISPATCHED=math.inf)),
    "plain-shop": Part(
        "setups-40-teardown setups-200-teardown",
        replaced(surrogate, "plain_shop", lambda shop: shop),
    ),
    "displacing": Part("setups-200+rush shifts-300+rush", replaced(repair, "_MOST_DISPLACING", 0)),
    "can-stay": Part(
        "setups-200+down shifts-300+down", replaced(engine, "_MANY_DELAYED", math.inf)
    ),
    "giving-way": Part(
        "setups-200+pin shifts-300+pin",
        replaced(engine, "meeting_the_pins", lambda _, sequence: sequence),
    ),
    "ahead-of-pins": Part(
        "setups-200+pin shifts-300+pin",
        replaced(repair, "ahead_of_the_pins", lambda situation: situation.old),
    ),
    "splicing": Part(
        "setups-200+rush shifts-300+down", replaced(nearness, "spliced", lambda _, new, *__: new)
    ),
}


@cache
def shop_named(name: str) -> jspga.Instance:
    if ":" in name:
        shop, objective = name.split(":")
        return shop_named(shop).with_objective(objective)
    if name == "square-50":
        rng = np.random.default_rng(0)
        routes = (
            zip(rng.permutation(50).tolist(), rng.integers(1, 100, 50).tolist(), strict=True)
            for _ in range(50)
        )
        return jspga.Instance(routes)
    if (rule := name.rpartition("-")[2]) in ON_EVERY_STEP:
        shop = shops.shop(*GENERATED[name.rpartition("-")[0]])
        for step in (step for job in shop["jobs"] for step in job["operations"]):
            step[rule] = ON_EVERY_STEP[rule]
        return jspga.Instance(**shop)
    if (variant := name.partition("-")[2]) in VARIANTS:
        return jspga.read_instance(name.partition("-")[0], variant=variant)
    if name in OPERATORS:
        jobs, people = jobs_of(name), [f"P{number}" for number in range(OPERATORS[name])]
        for step in (step for job in jobs for step in job["operations"]):
            step["needs"] = [{"one_of": people}]
        return jspga.Instance(jobs)
    return (
        jspga.Instance(**shops.shop(*GENERATED[name]))
        if name in GENERATED
        else jspga.read_instance(name)
    )


@cache
def old_plan(name: str) -> jspga.Schedule:
    return jspga.solve(shop_named(name), time_limit=10).schedule


def disturbed(name: str, event: str, seed: int) -> tuple[jspga.Instance, int]:
    """Return a generated shop after a rush order, a breakdown or a pin, and the moment of that."""
    shop, old, rng = shops.shop(*GENERATED[name]), old_plan(name), random.Random(seed)
    now = int(old.makespan) // 10
    if event == "rush":
        order = copy.deepcopy(rng.choice(shop["jobs"]))
        shop["jobs"].append(
            order | {"name": "Rush", "release": now, "due": now, "weight": 20, "after": []}
        )
    elif event == "down":
        machine = rng.choice(shop["machines"])
        machine["breaks"] = [*machine.get("breaks", []), [now + 200, now + 680]]
    else:  # a step takes the place of one that is a few ahead of it on its machine
        later = [op for op in old.instance.operations if old.start(op) > 5 * now and op.step == 1]
        op = rng.choice(
            [op for op in later if old.instance.releases[op.job] < old.start(op) - 2000] or later
        )
        ahead = sorted(
            old.start(u)
            for u in old.instance.operations
            if old.machine(u) == old.machine(op) and old.start(u) < old.start(op)
        )
        step, machine = shop["jobs"][op.job]["operations"][op.step], old.machines[op.job][op.step]
        step |= {"on": {machine: step["on"][machine]}, "start": ahead[-5:][0]}
    return jspga.Instance(**shop), now


def outcome(case: str, seed: int, limits: dict[str, Any]) -> tuple[float, float]:
    """Return the objective and the operations moved, or NaN if no plan met the pins."""
    name, _, event = case.partition("+")
    if not event:
        return checked(jspga.solve(shop_named(name), seed=seed, **limits).schedule), 0
    instance, now = disturbed(name, event, seed)
    try:
        found = jspga.solve(instance, seed=seed, start=old_plan(name), now=now, **limits)
    except jspga.InputError:
        return math.nan, math.nan
    return checked(found.schedule), found.changes["moved"]


def measure(name: str, part: Part, seeds: int, limits: dict[str, Any]) -> None:
    def both_ways(case: str, seed: int) -> list[tuple[float, float]]:
        usual = outcome(case, seed, limits)
        with part.switched_off():
            return [usual, outcome(case, seed, limits)]

    cases = part.cases.split()
    runs = np.array([[both_ways(case, seed) for seed in range(1, seeds + 1)] for case in cases])
    (value, moved), (value_without, moved_without) = runs.transpose(2, 3, 0, 1)
    usual = np.nanmean(value, axis=1, keepdims=True)
    loss = "{:+.1%} ± {:.1%}".format(*mean_and_error((value_without - value) / usual))
    more_moved = "{:+.0f} ± {:.0f}".format(*mean_and_error(moved_without - moved))
    failures = np.isnan(value).sum(), np.isnan(value_without).sum()
    failed = "{} with it, {} without".format(*failures) if any(failures) else ""
    row(name, part.cases, loss, more_moved if "+" in part.cases else "", failed)


def mean_and_error(rises: NDArray[np.float64]) -> tuple[float, float]:
    """Return the mean over the shops, which are the rows, and its standard error by the seeds."""
    variances = np.nanvar(rises, axis=1, ddof=1) / np.isfinite(rises).sum(axis=1)
    return np.nanmean(rises, axis=1).mean(), math.sqrt(variances.sum()) / len(rises)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=5, metavar="N")
    parser.add_argument("--seconds", type=float, default=3)
    parser.add_argument("--threads", type=int, default=1, metavar="N")
    given = parser.parse_args()
    print(hardware())
    head("part", "shops", "loss without it", "more operations moved", "runs with no plan")
    for name in given.parts or PARTS:
        measure(
            name, PARTS[name], given.seeds, dict(time_limit=given.seconds, threads=given.threads)
        )


if __name__ == "__main__":
    main()
