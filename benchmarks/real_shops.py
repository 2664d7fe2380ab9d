"""`jspga solve` on real shops, beside PyJobShop and the bundled plain annealing.

flexible    seven instances with a choice of machines
tardiness   five of Lawrence's with Singer and Pinedo's due dates
generated   sixteen shops from shops.py, with seeds that nothing was tuned on
large       20,000 operations with every feature, through the command line

Each run has 10 s on 2 threads, and each value is a mean over the same seeds.
Best known values are read only to report gaps.
"""

import argparse
import json
import statistics
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import shops
from common import ask, head, print_solved, row

import jspga
from jspga.algorithms.bundled import annealing
from jspga.formats.shops import bounds, library
from jspga.model.instance import features_in_words
from jspga.study.archive.provenance import hardware

SECONDS, THREADS, FIRST_SEED = 10, 2, 1000
FLEXIBLE = ("mk06", "mk10", "mk13", "mk15", "dpp07a", "dpp13a", "dpp18a")
TARDINESS = ("wta16", "wta21", "wta26", "wta31", "wta36")

Case = tuple[str, dict[str, Any], int | None]  # a name, the shop's JSON, and its best known value


def jobs_of(name: str) -> list[dict[str, Any]]:
    instance = jspga.read_instance(name)
    steps = [
        {"on": {f"M{m}": t for m, t in instance.options(op).items()}} for op in instance.operations
    ]
    return [
        {"name": f"J{job[0].job}", "operations": [steps[op.number] for op in job]}
        for job in instance.jobs
    ]


def flexible() -> Iterator[Case]:
    for name in FLEXIBLE:
        yield name, {"jobs": jobs_of(name)}, bounds.table()[name].best_known


def tardiness() -> Iterator[Case]:
    for name in TARDINESS:
        shop = json.loads(library.locate(name).read_bytes())
        yield (
            name,
            {key: shop[key] for key in ("objective", "jobs")},
            bounds.table()[name].best_known,
        )


def generated() -> Iterator[Case]:
    with tempfile.TemporaryDirectory() as folder:
        for path in shops.write(Path(folder), 16, FIRST_SEED):
            yield path.stem, json.loads(path.read_bytes()), None


def checked(schedule: jspga.Schedule) -> float:
    assert jspga.check(schedule)
    return float(schedule.value)


def annealed(instance: jspga.Instance, seed: int) -> float:
    """The better of a run on each thread."""

    def run(thread: int) -> jspga.Schedule:
        *_, last = annealing.search(instance, np.random.default_rng([seed, thread]), SECONDS)
        return last

    with ThreadPoolExecutor(THREADS) as pool:
        return min(map(checked, list(pool.map(run, range(THREADS)))))


def values_of(shop: dict[str, Any], seed: int) -> list[float]:
    """One run of each solver. A solver that finds no schedule gets NaN."""
    instance = jspga.Instance(**shop)
    ours = jspga.solve(instance, time_limit=SECONDS, threads=THREADS, seed=seed).schedule
    theirs = ask("constraints", shop=shop, seconds=SECONDS, threads=THREADS, seed=seed)["value"]
    return [checked(ours), annealed(instance, seed), np.nan if theirs is None else theirs]


def compare(cases: Iterator[Case], seeds: int) -> None:
    head("shop", "features", "best known", "solve", "annealing", "PyJobShop")
    gaps, ratios = [], {"makespan": [], "tardiness": []}
    for name, shop, best in cases:
        instance = jspga.Instance(**shop)
        values = np.array([values_of(shop, seed) for seed in range(1, seeds + 1)])
        ours, plain, _ = means = values.mean(axis=0)
        shown = ("none" if np.isnan(one) else f"{one:.1f}" for one in means)
        row(name, ", ".join(features_in_words(instance)), best or "", *shown)
        if best:
            gaps.append(values / best - 1)
        elif ours and plain:
            ratios[instance.objective].append(ours / plain)
    if gaps:
        for seed, found in enumerate(by_seed := np.mean(gaps, axis=0), 1):
            row(f"mean gap, seed {seed}", "", "", *(f"{one:.1%}" for one in found))
        row("mean gap", "", "", *(f"{one:.1%}" for one in by_seed.mean(axis=0)))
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
    parts = {"flexible": flexible, "tardiness": tardiness, "generated": generated}
    parser.add_argument("part", choices=[*parts, "large"])
    parser.add_argument("--seeds", type=int, default=3, metavar="N")
    given = parser.parse_args()
    print(hardware())
    large() if given.part == "large" else compare(parts[given.part](), given.seeds)


if __name__ == "__main__":
    main()
