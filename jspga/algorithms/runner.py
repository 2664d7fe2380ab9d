"""Runs an algorithm inside its own process, and reports to judge.py, which keeps the time."""

import contextlib
import importlib
import math
import os
import pickle
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from jspga.algorithms import bundled
from jspga.algorithms.bundled import ARGUMENTS
from jspga.algorithms.counting import EVALUATIONS, BudgetSpent
from jspga.algorithms.seeding import seeded
from jspga.algorithms.settings import GRACE
from jspga.formats.source import own_code
from jspga.kernels.sources import KernelError
from jspga.model.checker import clashes
from jspga.model.errors import FailedError, InputError, as_a_bug, located, quoted
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, choices_of, objectives


class Job(NamedTuple):
    instance: Instance
    seed: int
    algorithm: str
    time_limit: float | None
    keywords: dict[str, Any]
    folder: str = "."  # the working folder of the algorithm
    watched: Callable[[], contextlib.AbstractContextManager[Any]] = contextlib.nullcontext
    grace: float = GRACE
    counts: Mapping[str, int] = {}  # the budgets of a user's function that has no time limit
    function: tuple[list[str], bytes] | None = None  # sys.path and a pickle, if it has no file
    launch: Callable[["Job", "Send"], "Report"] | None = None  # starts an outside program


class Report(NamedTuple):
    kind: str  # ready, better, done, failed or died; a program also sends printed and file
    content: Any = None  # a Schedule's arguments and the work so far, or what went wrong
    processor_seconds: float = 0


Send = Callable[[Report], None]


def require_feasible(schedule: Schedule, where: str) -> None:
    if clash := next(clashes(schedule), None):
        cause = f"it yielded an infeasible schedule: {clash}"
        raise FailedError(cause, "Mend the algorithm.", where)


def main(descriptor: int) -> None:
    """Read a job from standard input, run it, and write its reports to the file descriptor."""
    reports = os.fdopen(descriptor, "wb")

    def send(report: Report) -> None:
        reports.write(pickle.dumps(report, pickle.HIGHEST_PROTOCOL))
        reports.flush()

    try:
        job: Job = pickle.load(sys.stdin.buffer)
        os.chdir(job.folder)
        beside = job.keywords["crossover"] if job.algorithm == "ga" else job.algorithm
        with job.watched(), own_code.importing_beside(beside):
            last = (job.launch or _run)(job, send)
    except InputError as error:
        last = Report("failed", (isinstance(error, FailedError), error.args))
    except (KernelError, MemoryError, OSError) as error:
        last = Report("failed", (False, (str(error) or "out of memory",)))
    except Exception as error:
        last = Report("failed", (False, (as_a_bug(error).rstrip("."),)))
    send(last)
    sys.stdin.buffer.read()  # until the judge has read the clocks, and ends it


def wait_for_the_start(send: Send) -> None:
    send(Report("ready"))
    if not sys.stdin.buffer.read(1):
        sys.exit()


def _run(job: Job, send: Send) -> Report:
    path, search = _loaded(job)
    rng, seconds = seeded(job.seed), job.time_limit or math.inf
    EVALUATIONS.budget = job.counts.get("evaluations", math.inf)
    # A function that is told its budget may yield a first schedule, and then one for each step.
    budgets = (n + 1 if key in job.keywords else n for key, n in job.counts.items())
    most = min(budgets, default=math.inf)

    def blamed() -> contextlib.AbstractContextManager[None]:
        return own_code.blamed_on(path, ARGUMENTS) if path else contextlib.nullcontext()

    wait_for_the_start(send)
    end, processor = time.perf_counter() + seconds, time.process_time()
    best: Any = (math.inf,)
    count, over = 0, object()
    with contextlib.suppress(BudgetSpent):
        with blamed():
            found = search(job.instance, rng, seconds, **job.keywords)
            schedules = iter(found if isinstance(found, Iterable) else [found])
        while count < most and (not count or time.perf_counter() < end):
            with blamed():
                if (found := next(schedules, over)) is over:
                    break
            count += 1
            if path:
                found = _checked(found, job.instance, _place_of(schedules, str(path)))
            if objectives(found) < best:
                best, work = objectives(found), {"schedules": count}
                if "evaluations" in job.counts:
                    work["evaluations"] = max(EVALUATIONS.count, count)
                content = found.starts, *choices_of(found), work
                send(Report("better", content, time.process_time() - processor))
    return Report("done", None, time.process_time() - processor)


def _loaded(job: Job) -> tuple[Path | None, Callable[..., Any]]:
    """Load the job's function, and return its file (None if it is bundled) and the function."""
    if job.function:
        sys.path[:], pickled = job.function
        with own_code.blamed_on(Path(job.algorithm)):
            search = pickle.loads(pickled)
        if hasattr(search, "__code__"):  # a copy has lost the name of its file
            search.__code__ = search.__code__.replace(co_filename=job.algorithm)
        return Path(job.algorithm), search
    if own_code.parts(job.algorithm):
        return own_code.load(job.algorithm, ARGUMENTS)
    return None, importlib.import_module(bundled.module_name(job.algorithm)).search


def _place_of(schedules: object, file: str) -> str:
    """Name a generator's file, with the line of the `yield` at which it has paused."""
    frame = getattr(schedules, "gi_frame", None)
    return f"{file}, line {frame.f_lineno}" if frame and frame.f_code.co_filename == file else file


def _checked(found: Any, instance: Instance, where: str) -> Schedule:
    """Check what a user's function yielded, on a copy, since the user may have altered it."""
    with located(where):
        if not isinstance(found, Schedule):
            remedy = "Yield jspga.Schedule(instance, starts), or what jspga.decode returns."
            raise InputError(f"it gave {quoted(found)}, which is not a Schedule", remedy)
        schedule = Schedule(instance, found.starts, *choices_of(found))
    require_feasible(schedule, where)
    return schedule
