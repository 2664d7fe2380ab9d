"""The GA's speed, beside its scalar path and its rivals. Ratios are medians over the rounds.

forcing   each kernel path against the scalar one
trial     a whole trial's time an evaluation, against the rivals'
quality   the makespans that each reaches in the same time
paper     `jspga reproduce`, and the memory of its largest trial
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from statistics import mean, median
from typing import Any
from unittest.mock import patch

import numpy as np
from common import Run, command, gap, head, rival, row

import jspga
from jspga.ga import selection
from jspga.ga.chromosomes import random_chromosomes
from jspga.ga.evaluation import kernels_for
from jspga.kernels import _ga, batch
from jspga.study.archive.provenance import hardware

FT10 = jspga.read_instance("ft10")

Timer = Callable[[], float]


def in_turns(timers: dict[str, Timer], rounds: int) -> dict[str, list[float]]:
    """After a round that warms caches and compilers."""
    results = [[timer() for timer in timers.values()] for _ in range(1 + rounds)]
    return dict(zip(timers, map(list, zip(*results[1:], strict=True)), strict=True))


def ratio(slow: list[float], fast: list[float]) -> str:
    return f"{median(np.divide(slow, fast)):.1f}×"


def forcing_timer(instance: jspga.Instance, path: str) -> Timer:
    """Microseconds a chromosome, on more of them than a branch predictor can learn by heart."""
    rng, count = np.random.default_rng(0), max(1, 2000 // len(instance.operations))
    batches = [random_chromosomes(instance, 500, rng) for _ in range(count)]
    force = batch.Forcing(kernels_for(instance), path)

    def timer() -> float:
        began = time.perf_counter()
        for genes in batches:
            force(genes)
        return 1e6 * (time.perf_counter() - began) / (500 * count)

    return timer


def forcing() -> None:
    head("µs a forcing", *batch.PATHS)
    for name in ("ft10", "ta21", "ta41", "ta71"):
        instance = jspga.read_instance(name)
        times = in_turns({path: forcing_timer(instance, path) for path in batch.PATHS}, 11)
        row(name, *(f"{median(t):.2f} ({ratio(times['scalar'], t)})" for t in times.values()))


def roulette(population: int) -> Any:
    return jspga.run(FT10, selection="roulette", population=population)


def ours(population: int) -> float:
    """All of a trial's time, shared among the chromosomes that were really forced."""
    began = time.perf_counter()
    forcings = roulette(population).forcings
    return 1e6 * (time.perf_counter() - began) / forcings


def theirs(module: str, **arguments: Any) -> float:
    run = rival(module, FT10, seconds=0.4, seed=1, **arguments)
    return 1e6 * run.seconds / run.evaluations


def trial() -> None:
    for population in (500, 50):
        moptipy = partial(theirs, "moptipy_ea", population=population, rate=1.0)
        timers = {
            "jspga": partial(ours, population),
            "scalar forcing alone": forcing_timer(FT10, "scalar"),
            "moptipy, gap crossover": partial(moptipy, crossover="gap"),
            "moptipy, ox2 crossover": partial(moptipy, crossover="ox2"),
            "pymoo": partial(theirs, "pymoo_ga", population=population),
        }
        times = in_turns(timers, 7)
        head(f"ft10, population {population}", "µs an evaluation", "jspga's lead")
        for name, values in times.items():
            row(name, f"{median(values):.2f}", ratio(values, times["jspga"]))
        found = roulette(population)
        outside = median(share_outside_the_kernels(population) for _ in range(7))
        print(
            f"\njspga forced {found.forcings / found.evaluations:.0%} of its children, and spent "
            f"{outside:.0%} of its time outside the kernels."
        )


def share_outside_the_kernels(population: int) -> float:
    """The stopwatches' own time counts as outside."""
    inside = 0.0

    def timed(kernel: Any) -> Any:
        def call(*arguments: Any) -> Any:
            nonlocal inside
            began = time.perf_counter()
            result = kernel(*arguments)
            inside += time.perf_counter() - began
            return result

        return call

    with ExitStack() as stack:
        stack.enter_context(patch.object(selection, "keep_the_elite", timed(_ga.keep_the_elite)))
        for owner in (_ga, _ga.Shop, _ga.Forcing):
            for name, value in list(vars(owner).items()):
                if callable(value) and name[0].islower():
                    stack.enter_context(patch.object(owner, name, timed(value)))
        began = time.perf_counter()
        roulette(population)
        return 1 - inside / (time.perf_counter() - began)


def ga(instance: jspga.Instance, seconds: float, seed: int, **settings: Any) -> Run:
    end = time.perf_counter() + seconds
    found: Any = jspga.run(
        instance,
        seed=seed,
        watch=lambda *_: time.perf_counter() > end,
        evaluations=10**12,
        **settings,
    )
    return Run(found.schedule, found.forcings, found.timing["seconds"])


def solver(instance: jspga.Instance, seconds: float, seed: int) -> Run:
    found = jspga.solve(instance, time_limit=seconds, threads=1, seed=seed)
    return Run(found.schedule, found.iterations, found.timing["seconds"])


def quality() -> None:
    seconds, instances = 2, [FT10, jspga.read_instance("ta21")]
    moptipy = partial(rival, "moptipy_ea", crossover="gap")
    methods: dict[str, Any] = {
        "jspga: roulette, order, 500": partial(ga, selection="roulette", population=500),
        "jspga: family, jox, 500": partial(ga, selection="family", crossover="jox", population=500),
        "jspga solve": solver,
        "moptipy: 50, crossover at 1/8": partial(moptipy, population=50, rate=0.125),
        "moptipy: 2, swaps only": partial(moptipy, population=2, rate=0.0),
        "pymoo: 50": partial(rival, "pymoo_ga", population=50),
        "job-shop-lib's annealer": partial(rival, "annealer"),
    }
    runs: dict[str, list[Run]] = {name: [] for name in methods}
    for method in methods.values():
        method(FT10, seconds=0.1, seed=0)  # to compile
    for seed in range(1, 6):
        for name, method in methods.items():
            runs[name] += (method(instance, seconds=seconds, seed=seed) for instance in instances)
    head(f"mean gap of 5 seeds, {seconds} s, 1 thread", *(one.name for one in instances), "seconds")
    for name, found in runs.items():
        gaps = np.reshape([gap(run.schedule) for run in found], (-1, len(instances))).mean(axis=0)
        row(name, *(f"{value:.1f}%" for value in gaps), f"{mean(run.seconds for run in found):.1f}")


_GENERATIONS = """
import jspga
for size in (2, 50, 500):
    trial = jspga.run(jspga.read_instance("ft10"), population=size, evaluations=3000 * size)
    print(1e6 * trial.timing["seconds"] / trial.generations)
"""


def against(python: str) -> None:
    """In turns with the jspga that another Python has installed."""

    def run(interpreter: str, *arguments: str) -> tuple[list[float], bytes]:
        with tempfile.TemporaryDirectory() as folder:
            began, line = time.perf_counter(), [interpreter, *arguments]
            done = subprocess.run(line, cwd=folder, check=True, capture_output=True)
            return [time.perf_counter() - began], done.stdout

    def generations(interpreter: str) -> list[float]:
        return list(map(float, run(interpreter, "-c", _GENERATIONS)[1].split()))

    def reproduction(interpreter: str) -> list[float]:
        return run(interpreter, "-m", "jspga", "reproduce", "--cores", "2")[0]

    head("", "this", "the other", "ratio")
    sizes = [f"µs a generation of {size}" for size in (2, 50, 500)]
    for names, timer, rounds in (sizes, generations, 11), (["seconds for paper"], reproduction, 3):
        times = np.array([[timer(sys.executable), timer(python)] for _ in range(rounds)])
        for name, both in zip(names, times.T, strict=True):
            row(name, *(f"{median(one):.1f}" for one in both), f"{median(np.divide(*both)):.2f}×")


def paper() -> None:
    head("on 2 cores", "seconds", "MB in the largest process")
    seconds, megabytes = command("run", "ft10", "--population", 500, "--evaluations", 500_000)
    row("the paper's largest trial", f"{seconds:.1f}", f"{megabytes:.0f}")
    for name in ("quick", "paper"):
        with tempfile.TemporaryDirectory() as folder:
            seconds, megabytes = command("reproduce", name, "--dir", folder, "--cores", 2)
        row(f"jspga reproduce {name}", f"{seconds:.0f}", f"{megabytes:.0f}")


def main() -> None:
    parts = dict(forcing=forcing, trial=trial, quality=quality, paper=paper)
    layout = argparse.RawTextHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=layout)
    parser.add_argument("part", nargs="?", choices=parts, help="(default: all)")
    parser.add_argument("--against", metavar="PYTHON", help="only compare with that Python's jspga")
    arguments = parser.parse_args()
    print(hardware())
    if arguments.against:
        return against(arguments.against)
    chosen = arguments.part
    for name in [chosen] if chosen else parts:
        parts[name]()


if __name__ == "__main__":
    main()
