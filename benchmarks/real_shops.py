"""`jspga solve` on real shops, beside PyJobShop and the bundled plain annealing.

generated   sixteen shops from shops.py, with seeds that nothing was tuned on
large       20,000 operations with every feature, through the command line

Each run has 10 s on 2 threads, and each value is a mean over the same seeds.
"""

import argparse
import json
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import shops
from common import ask, head, print_solved, row

import jspga
from jspga.algorithms.bundled import annealing
from jspga.model.instance import features_in_words
from jspga.study.archive.provenance import hardware

SECONDS, THREADS, FIRST_SEED = 10, 2, 1000


def jobs_of(name: str | Path) -> list[dict[str, Any]]:
    instance = jspga.read_instance(name)
    steps = [
        {"on": {f"M{m}": t for m, t in instance.options(op).items()}} for op in instance.operations
    ]
    return [
        {"name": f"J{job[0].job}", "operations": [steps[op.number] for op in job]}
        for job in instance.jobs
    ]


def checked(schedule: jspga.Schedule) -> float:
    assert jspga.check(schedule)
    return float(schedule.value)


def annealed(instance: jspga.Instance, seed: int, seconds: float, threads: int) -> float:
    """The better of a run on each thread."""

    def run(thread: int) -> jspga.Schedule:
        *_, last = annealing.search(instance, np.random.default_rng([seed, thread]), seconds)
        return last

    with ThreadPoolExecutor(threads) as pool:
        return min(map(checked, list(pool.map(run, range(threads)))))


def values_of(shop: dict[str, Any], seed: int) -> list[float]:
    """One run of each solver. A solver that finds no schedule gets NaN."""
    instance = jspga.Instance(**shop)
    ours = jspga.solve(instance, time_limit=SECONDS, threads=THREADS, seed=seed).schedule
    theirs = ask("constraints", shop=shop, seconds=SECONDS, threads=THREADS, seed=seed)["value"]
    return [
        checked(ours),
        annealed(instance, seed, SECONDS, THREADS),
        np.nan if theirs is None else theirs,
    ]


def generated(seeds: int) -> None:
    head("shop", "features", "solve", "annealing", "PyJobShop")
    ratios = {"makespan": [], "tardiness": []}
    with tempfile.TemporaryDirectory() as folder:
        paths = shops.write(Path(folder), 16, FIRST_SEED)
        given = {path.stem: json.loads(path.read_bytes()) for path in paths}
    for name, shop in given.items():
        instance = jspga.Instance(**shop)
        values = np.array([values_of(shop, seed) for seed in range(1, seeds + 1)])
        ours, plain, _ = means = values.mean(axis=0)
        shown = ("none" if np.isnan(one) else f"{one:.1f}" for one in means)
        row(name, ", ".join(features_in_words(instance)), *shown)
        if ours and plain:
            ratios[instance.objective].append(ours / plain)
    for objective, found in ratios.items():
        if found:
            mean, worst = statistics.geometric_mean(found), max(found)
            print(f"{objective}, {len(found)} shops: {mean:.2f}× annealing, at worst {worst:.2f}×")


def large() -> None:
    with tempfile.TemporaryDirectory() as folder:
        shop = Path(folder, "shop.json")
        given = shops.shop(FIRST_SEED, 3350, "tardiness", set(shops.FEATURES))
        shop.write_text(json.dumps(given))
        print(f"{sum(len(job['operations']) for job in given['jobs']):,} operations")
        for limit in (0.1, 2, SECONDS):
            print_solved(shop, limit, "--threads", THREADS)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=["generated", "large"])
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    given = parser.parse_args()
    print(hardware())
    large() if given.part == "large" else generated(given.seeds)


if __name__ == "__main__":
    main()
