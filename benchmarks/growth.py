"""Time and memory at ten times the usual population, budget, operations and trials.

usage: growth.py [INSTANCE …]    further shops to measure, such as a real one with many jobs
"""

import json
import sys
import tempfile
from pathlib import Path

from common import command, head, row, write_random_shop

from jspga.study.archive.provenance import hardware


def trial(folder: Path, label: str, shop: object, population: int, evaluations: int) -> None:
    settings = "--selection", "roulette", "--population", population, "--evaluations", evaluations
    _, megabytes = command("run", shop, *settings, "--out", folder / "trial.json")
    record = json.loads((folder / "trial.json").read_bytes())
    seconds, operations = record["timing"]["seconds"], sum(map(len, record["starts"]))
    nanoseconds = 1e9 * seconds / (record["forcings"] * operations)
    sizes = (f"{size:,}" for size in (operations, population, evaluations))
    row(label, *sizes, f"{seconds:.2f}", f"{nanoseconds:.0f}", f"{megabytes:.0f}")


def pipeline(folder: Path, trials: int, *more: str) -> None:
    grid = "{crossover: [order, position], evaluations: 1000}"
    experiment = folder / f"of-{trials}.yaml"
    experiment.write_text(f"instances: [ft10]\ntrials: {trials // 2}\ngrid: {grid}")
    seconds, megabytes = command("reproduce", experiment, "--dir", folder, "--cores", 2, *more)
    label = f"{trials:,} short trials" + (", dry run" if more else "")
    row(label, f"{seconds:.0f}", f"{1000 * seconds / trials:.0f}", f"{megabytes:.0f}")


def main(folder: Path) -> None:
    print(hardware())
    head("a trial", "operations", "population", "budget", "seconds", "ns a forced operation", "MB")
    trial(folder, "ft10", "ft10", 500, 500_000)
    trial(folder, "population × 10", "ft10", 5000, 500_000)
    trial(folder, "budget × 10", "ft10", 500, 5_000_000)
    for jobs, machines in ((20, 20), (63, 63), (200, 20), (2000, 20)):
        shop = write_random_shop(folder / "shop.txt", jobs, machines)
        trial(folder, f"{jobs} jobs × {machines}", shop, 100, 2000)
    for given in sys.argv[1:]:
        trial(folder, Path(given).stem, given, 100, 2000)

    head("an experiment on 2 cores", "seconds", "ms a trial", "MB in the largest process")
    pipeline(folder, 50)
    pipeline(folder, 500)
    for trials in (1000, 10_000):
        pipeline(folder, trials, "--", "--dry-run")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
