"""`jspga solve` beside its rivals, which take turns on each instance and seed.

rivals    the twelve instances: solve, its tabu search alone, and CP-SAT, at 10 s
long      the twelve at 60 s
ft10      how often 930 is reached within 2 s
large     a random shop of 100,000 operations, through the command line
library   all 162 instances once at 10 s, by family

Every schedule goes through the checker. Best known makespans are read only to report gaps.
"""

import argparse
import json
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from common import command, gap, head, rival, row, write_random_shop

import jspga
from jspga import Instance, Schedule
from jspga.formats.shops import bounds, library
from jspga.kernels.local_search import Beacon, LocalSearch, Search
from jspga.model.schedule import from_ticks
from jspga.solver.bound import lower_bound
from jspga.solver.first_schedules import Dispatcher
from jspga.study.archive.provenance import hardware

TWELVE = "ft10 la29 la40 abz8 yn1 swv06 swv11 ta11 ta21 ta31 ta41 ta51"
THREADS = 2
# One long search wants longer bans and more patience than a population's short ones.
ALONE = {"tenure": 2, "patience": 400_000}

Solver = Callable[[Instance, float, int], Schedule]


def memetic(instance: Instance, seconds: float, seed: int) -> Schedule:
    return jspga.solve(instance, time_limit=seconds, threads=THREADS, seed=seed).schedule


def tabu_alone(instance: Instance, seconds: float, seed: int) -> Schedule:
    """The best of one search a thread, each from a first schedule like the solver's."""
    kernel = LocalSearch(instance.job_of, instance.machine_of, instance.ticks)
    dispatcher, bound = Dispatcher(instance, kernel), lower_bound(instance)
    searches = [
        Search(dispatcher.draw(own), own, seconds=seconds, lower_bound=bound)._replace(**ALONE)
        for own in np.random.default_rng(seed).integers(2**63, size=THREADS).tolist()
    ]
    with ThreadPoolExecutor(THREADS) as pool:
        found = pool.map(partial(kernel.improve, beacon=Beacon()), searches)
        best = min(found, key=lambda one: one.makespan)
    return from_ticks(instance, kernel.starts(best.sequence).tolist())


def cp_sat(instance: Instance, seconds: float, seed: int) -> Schedule:
    return rival("cp_sat", instance, seconds=seconds, workers=THREADS, seed=seed).schedule


def compare(solvers: dict[str, Solver], names: list[str], seconds: float, seeds: int) -> None:
    head(f"mean gap, {seconds:g} s", *solvers)
    gaps = np.zeros((len(solvers), len(names), seeds))
    for n, name in enumerate(names):
        instance = jspga.read_instance(name)
        for seed in range(seeds):
            for s, solver in enumerate(solvers.values()):
                gaps[s, n, seed] = gap(solver(instance, seconds, seed + 1))
        row(name, *(f"{value:.2f}%" for value in gaps[:, n].mean(axis=1)))
    means = gaps.mean(axis=(1, 2))
    row("**mean**", *(f"**{mean:.3f}%**" for mean in means))
    if seeds > 1:
        errors = np.sqrt(gaps.var(axis=2, ddof=1).sum(axis=1) / seeds) / len(names)
        row("its standard error", *(f"{error:.3f}" for error in errors))
    if len(solvers) > 1 and means.all():
        row(
            "the first's gap over this one's", "", *(f"{means[0] / mean:.3f}" for mean in means[1:])
        )


def ft10() -> None:
    instance = jspga.read_instance("ft10")
    hits = sum(gap(memetic(instance, 2, seed)) == 0 for seed in range(1, 21))
    print(f"ft10: 930 within 2 s in {hits} of 20 seeds")


def large() -> None:
    for jobs, machines in ((5000, 20), (1000, 100), (316, 317)):
        with tempfile.TemporaryDirectory() as folder:
            shop = write_random_shop(Path(folder, "shop.txt"), jobs, machines)
            plan = Path(folder, "plan.json")
            loading, _ = command("convert", shop, "--to", "orlib")
            seconds, megabytes = command("solve", shop, "--threads", THREADS, "--out", plan)
            command("check", shop, plan)
            record = json.loads(plan.read_bytes())
        print(
            f"{jobs} × {machines}: {record['makespan'] / record['lower_bound'] - 1:.2%} above the "
            f"bound, {seconds - loading:.1f} s after loading, {megabytes:.0f} MB"
        )


def whole_library() -> None:
    head("family", "instances", "mean gap", "worst", "best known met", "proven optimal", "seconds")
    groups: dict[str, list[str]] = {}
    for name in library.names():
        family, known = library.family(name), bounds.table()[name]
        size = f" {known.jobs}×{known.machines}" if family == "ta" else ""
        groups.setdefault(family + size, []).append(name)
    everything = []
    for family, names in [*groups.items(), ("**all**", [])]:
        runs = [one_run(name) for name in names]
        everything += runs
        gaps, proven, seconds = zip(*(runs or everything), strict=True)
        means = f"{statistics.mean(gaps):.2f}%", f"{max(gaps):.2f}%"
        met = sum(value <= 0 for value in gaps)
        row(family, len(gaps), *means, met, sum(proven), f"{statistics.mean(seconds):.1f}")


def one_run(name: str) -> tuple[float, bool, float]:
    instance = jspga.read_instance(name)
    began = time.perf_counter()
    solution = jspga.solve(instance, threads=THREADS, seed=1)
    seconds = time.perf_counter() - began
    return gap(solution.schedule), solution.optimal, seconds


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=["rivals", "long", "ft10", "large", "library"])
    parser.add_argument("--instances", default=TWELVE, help="for rivals and long")
    parser.add_argument("--seeds", type=int, default=3, help="for rivals and long")
    arguments = parser.parse_args()
    print(hardware())

    rivals: dict[str, Solver] = {
        "jspga solve": memetic,
        "tabu search alone": tabu_alone,
        "CP-SAT": cp_sat,
    }
    names = arguments.instances.split()
    parts = {
        "rivals": partial(compare, rivals, names, 10, arguments.seeds),
        "long": partial(compare, {"jspga solve": memetic}, names, 60, arguments.seeds),
        "ft10": ft10,
        "large": large,
        "library": whole_library,
    }
    parts[arguments.part]()


if __name__ == "__main__":
    main()
