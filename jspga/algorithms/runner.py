"""The process in which an algorithm runs. It only reports: judge.py times, checks and keeps."""

import contextlib
import fcntl
import importlib
import math
import os
import pickle
import signal
import sys
import time
from collections.abc import Callable, Iterable
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import numpy as np

from jspga.algorithms import bundled
from jspga.algorithms.bundled import ARGUMENTS
from jspga.formats.source import own_code
from jspga.kernels.sources import KernelError
from jspga.model.checker import clashes
from jspga.model.errors import FailedError, InputError, as_a_bug, located, quoted
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, objectives


class Job(NamedTuple):
    instance: Instance
    seed: int
    algorithm: str
    time_limit: float | None
    keywords: dict[str, Any]
    folder: str = "."  # in which it runs
    watched: Callable[[], contextlib.AbstractContextManager[Any]] = contextlib.nullcontext


class Report(NamedTuple):
    kind: str  # ready, better, done, failed or died
    content: Any = None  # the starts and machines, or what went wrong
    schedules: int = 0  # yielded so far
    processor_seconds: float = 0


def require_feasible(schedule: Schedule, where: str) -> None:
    if clash := next(clashes(schedule), None):
        cause = f"it yielded an infeasible schedule: {clash}"
        raise FailedError(cause, "Mend the algorithm.", where)


def main(reports: int, lifeline: int) -> None:
    # However the judge ends, its end of the lifeline closes, and the system then kills this group.
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, -os.getpgrp())
    if hasattr(fcntl, "F_SETSIG"):
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    send = Connection(reports).send
    try:
        job: Job = pickle.load(sys.stdin.buffer)
        os.chdir(job.folder)
        beside = job.keywords["crossover"] if job.algorithm == "ga" else job.algorithm
        with job.watched(), own_code.importing_beside(beside):
            last = _run(job, send)
    except InputError as error:
        last = Report("failed", (type(error) is FailedError, error.args))
    except (KernelError, MemoryError, OSError) as error:
        last = Report("failed", (False, (str(error) or "out of memory",)))
    except Exception as error:
        last = Report("failed", (False, (as_a_bug(error).rstrip("."),)))
    send(last)
    sys.stdin.buffer.read()  # until the judge has read the clocks, and ends it


def _run(job: Job, send: Callable[[Report], None]) -> Report:
    if own_code.parts(job.algorithm):
        path, search = own_code.load(job.algorithm, ARGUMENTS)
    else:
        path, search = None, importlib.import_module(bundled.module_name(job.algorithm)).search
    rng, seconds = np.random.Generator(np.random.PCG64(job.seed)), job.time_limit or math.inf

    def blamed() -> contextlib.AbstractContextManager[None]:
        return own_code.blamed_on(path, ARGUMENTS) if path else contextlib.nullcontext()

    send(Report("ready"))
    if not sys.stdin.buffer.read(1):
        sys.exit()
    end, processor = time.perf_counter() + seconds, time.process_time()
    best: Any = (math.inf,)
    count, over = 0, object()
    with blamed():
        found = search(job.instance, rng, seconds, **job.keywords)
        schedules = iter(found if isinstance(found, Iterable) else [found])
    while time.perf_counter() < end:
        with blamed():
            if (found := next(schedules, over)) is over:
                break
        count += 1
        if path:
            found = _checked(found, job.instance, _place_of(schedules, str(path)))
        if objectives(found) < best:
            best, machines = objectives(found), found.machines if job.instance.features else None
            send(Report("better", (found.starts, machines), count, time.process_time() - processor))
    return Report("done", None, count, time.process_time() - processor)


def _place_of(schedules: object, file: str) -> str:
    """With the line of the `yield` at which it stands."""
    frame = getattr(schedules, "gi_frame", None)
    return f"{file}, line {frame.f_lineno}" if frame and frame.f_code.co_filename == file else file


def _checked(found: Any, instance: Instance, where: str) -> Schedule:
    """A copy, since anything in the user's own may have been changed."""
    with located(where):
        if not isinstance(found, Schedule):
            remedy = "Yield jspga.Schedule(instance, starts), or what jspga.decode returns."
            raise InputError(f"it gave {quoted(found)}, which is not a Schedule", remedy)
        schedule = Schedule(instance, found.starts, found.machines if instance.features else None)
    require_feasible(schedule, where)
    return schedule
