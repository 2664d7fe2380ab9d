"""What the benchmarks share. Rivals take turns within one run, because a machine's speed drifts."""

import json
import os
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import jspga
from jspga import Instance, Schedule
from jspga.formats.shops import bounds

HERE = Path(__file__).parent
RIVALS_PYTHON = os.environ.get("RIVALS_PYTHON") or HERE.parent / ".venv-rivals" / "bin" / "python"


class Run(NamedTuple):
    schedule: Schedule
    evaluations: int
    seconds: float


def rival(module: str, instance: Instance, **arguments: Any) -> Run:
    jobs = [[(op.machine, op.duration) for op in job] for job in instance.jobs]
    answer = ask(module, jobs=jobs, **arguments)
    return Run(Schedule(instance, answer["starts"]), answer["evaluations"], answer["seconds"])


def ask(module: str, **arguments: Any) -> Any:
    server = _server(module)
    print(json.dumps(arguments), file=server.stdin, flush=True)
    return json.loads(server.stdout.readline() or sys.exit(f"the rival {module} failed"))


@cache
def _server(module: str) -> Any:
    if not Path(RIVALS_PYTHON).exists():
        sys.exit("The rivals are not installed. Run `make rivals`.")
    command, pipe = [RIVALS_PYTHON, HERE / "rivals", module], subprocess.PIPE
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=one_thread)


def gap(schedule: Schedule) -> float:
    """In percent of the best known makespan, once the checker has passed it."""
    name, verdict = schedule.instance.name, jspga.check(schedule)
    if not verdict.feasible:
        sys.exit(f"{name}: {verdict.reasons[0]}")
    return 100 * (verdict.makespan / bounds.table()[name].best_known - 1)


# A process's peak starts from its parent's, so a small one stands between.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def command(*arguments: object) -> tuple[float, float]:
    """The seconds of a jspga command, and the peak megabytes of its largest process."""
    jspga_command = [sys.executable, "-m", "jspga", *map(str, arguments)]
    began = time.perf_counter()
    peak = int(subprocess.check_output([sys.executable, "-S", "-c", _MEASURE, *jspga_command]))
    return time.perf_counter() - began, peak / (1e6 if sys.platform == "darwin" else 1e3)


def print_solved(shop: Path, limit: float, *flags: object) -> None:
    """Solve and check it through the command line, with the plan beside it."""
    plan = shop.with_name("plan.json")
    seconds, megabytes = command("solve", shop, "--time-limit", limit, *flags, "--out", plan)
    command("check", shop, plan)
    value = json.loads(plan.read_bytes())["objective"]["value"]
    print(f"limit {limit} s: {value:,} after {seconds:.1f} s in all, {megabytes:.0f} MB")


def write_random_shop(path: Path, jobs: int, machines: int, seed: int = 0) -> Path:
    """As Taillard's are: random routes, and durations from 1 to 99."""
    rng = np.random.default_rng(seed)
    routes = rng.permuted(np.tile(np.arange(machines), (jobs, 1)), axis=1)
    rows = np.dstack([routes, rng.integers(1, 100, routes.shape)]).reshape(jobs, -1)
    np.savetxt(path, rows, "%d", header=f"{jobs} {machines}", comments="")
    return path


def head(*cells: object) -> None:
    print()
    row(*cells)
    row("---", *["--:"] * (len(cells) - 1))


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
