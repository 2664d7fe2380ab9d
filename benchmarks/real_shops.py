"""`jspga solve` on real shops, beside PyJobShop and the bundled plain annealing.

flexible    seven instances with a choice of machines
tardiness   five of Lawrence's with Singer and Pinedo's due dates
generated   sixteen shops from shops.py, with seeds that nothing was tuned on
large       20,000 operations with every feature, through the command line

Each gets 10 s on 2 threads. Best known values are read only to report gaps.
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
from common import ask, command, head, row

import jspga
from jspga.algorithms.bundled import annealing
from jspga.formats.shops import bounds
from jspga.model.instance import features_in_words
from jspga.study.archive.provenance import hardware

SECONDS, THREADS, FIRST_SEED = 10, 2, 1000
FLEXIBLE = ("mk06", "mk10", "mk13", "mk15", "dpp07a", "dpp13a", "dpp18a")
# As Bierwirth and Kuhpfahl (2017) list them.
TARDINESS = {"la16": 1169, "la21": 3560, "la26": 8753, "la31": 26566, "la36": 2957}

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
    """A job is due at 1.3 times its work. The first fifth weigh 4, the last 1, and the rest 2."""
    for name, best in TARDINESS.items():
        for number, job in enumerate(jobs := jobs_of(name)):
            work = sum(sum(step["on"].values()) for step in job["operations"])
            job |= {"due": 13 * work // 10, "weight": (4, 2, 2, 2, 1)[5 * number // len(jobs)]}
        yield name, {"objective": "tardiness", "jobs": jobs}, best


def generated() -> Iterator[Case]:
    with tempfile.TemporaryDirectory() as folder:
        for path in shops.write(Path(folder), 16, FIRST_SEED):
            yield path.stem, json.loads(path.read_bytes()), None


def checked(schedule: jspga.Schedule) -> float:
    assert jspga.check(schedule)
    return float(schedule.value)


def annealed(instance: jspga.Instance) -> float:
    """The better of a run on each thread."""

    def run(seed: int) -> jspga.Schedule:
        *_, last = annealing.search(instance, np.random.default_rng(seed), SECONDS)
        return last

    with ThreadPoolExecutor(THREADS) as pool:
        return min(map(checked, list(pool.map(run, range(THREADS)))))


def compare(cases: Iterator[Case]) -> None:
    head("shop", "features", "best known", "solve", "annealing", "PyJobShop")
    gaps, ratios = [], {"makespan": [], "tardiness": []}
    for name, shop, best in cases:
        instance = jspga.Instance(**shop)
        ours = checked(jspga.solve(instance, time_limit=SECONDS, threads=THREADS, seed=1).schedule)
        plain = annealed(instance)
        theirs = ask("constraints", shop=shop, seconds=SECONDS, threads=THREADS)["value"]
        values = ("none" if one is None else f"{one:.0f}" for one in (ours, plain, theirs))
        row(name, ", ".join(features_in_words(instance)), best or "", *values)
        if best:
            gaps.append([one / best - 1 for one in (ours, plain, theirs or np.nan)])
        elif ours and plain:
            ratios[instance.objective].append(ours / plain)
    if gaps:
        row("mean gap", "", "", *(f"{one:.1%}" for one in np.mean(gaps, axis=0)))
    for objective, found in ratios.items():
        if found:
            mean, worst = statistics.geometric_mean(found), max(found)
            print(f"{objective}, {len(found)} shops: {mean:.2f}× annealing, at worst {worst:.2f}×")


def large() -> None:
    with tempfile.TemporaryDirectory() as folder:
        shop, plan = Path(folder, "shop.json"), Path(folder, "plan.json")
        given = shops.shop(FIRST_SEED, 3350, "tardiness", set(shops.FEATURES))
        shop.write_text(json.dumps(given))
        print(f"{sum(len(job['operations']) for job in given['jobs']):,} operations")
        for limit in (0.1, 2, SECONDS):
            flags = "--time-limit", limit, "--threads", THREADS, "--out", plan
            seconds, megabytes = command("solve", shop, *flags)
            command("check", shop, plan)
            value = json.loads(plan.read_bytes())["objective"]["value"]
            print(f"limit {limit} s: {value:,} after {seconds:.1f} s in all, {megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parts = {"flexible": flexible, "tardiness": tardiness, "generated": generated}
    parser.add_argument("part", choices=[*parts, "large"])
    part = parser.parse_args().part
    print(hardware())
    large() if part == "large" else compare(parts[part]())


if __name__ == "__main__":
    main()
