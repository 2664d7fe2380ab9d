"""Runs an algorithm in a process of its own. The clock, the checks and the history are kept here.

This process sleeps while the search goes on, and checks afterwards, so it takes none of its time.
"""

import contextlib
import math
import os
import pickle
import queue
import signal
import threading
import time
from collections.abc import Iterator
from multiprocessing.connection import Connection
from typing import Any

from jspga.algorithms import runner
from jspga.algorithms.flags import CROWDED, HUNG, NO_SCHEDULE, TOO_MANY_THREADS
from jspga.algorithms.processes import Family
from jspga.algorithms.runner import Job as Job
from jspga.algorithms.runner import Report
from jspga.model.errors import FailedError, InputError
from jspga.model.result import Watch
from jspga.model.schedule import Schedule, measures, objectives

_SECONDS_TO_LOAD, _SECONDS_TO_STOP, _SECONDS_BETWEEN_LOOKS = 60, 0.5, 0.25
_TOLERANCE, _CLOCK_NOISE = 0.1, 0.05  # a share of the time, and seconds

Arrival = tuple[float, Report]


def judge(job: Job, threads: int, watch: Watch | None) -> tuple[Schedule | None, dict[str, Any]]:
    """The best schedule that came in time, and the fields of its record."""
    with _started(job, threads) as (family, arrivals):
        race = _Race(job, family, arrivals)
        race.follow(watch)

    best, history, clock = None, [], []
    for seconds, report in race.in_time:
        schedule = Schedule(job.instance, *report.content)
        runner.require_feasible(schedule, job.algorithm)
        if best is None or objectives(schedule) < objectives(best):
            best = schedule
            history.append(dict(schedules=report.schedules, **measures(best)))
            clock.append(round(seconds, 6))

    greedy = race.worked > (threads + _TOLERANCE) * race.seconds + _CLOCK_NOISE
    # Threads beyond those that it was given wait for each other, which is no fault of the machine.
    starved = race.worked < (1 - _TOLERANCE) * threads * race.seconds
    crowded = starved and race.waited > _TOLERANCE * race.worked + _CLOCK_NOISE
    raised = {NO_SCHEDULE: not best, HUNG: race.hung, TOO_MANY_THREADS: greedy, CROWDED: crowded}
    timing = dict(
        seconds=round(race.seconds, 6),
        processor_seconds=round(race.worked, 6),
        history_seconds=clock,
        flags=[flag for flag, up in raised.items() if up],
    )
    return best, dict(
        seed=job.seed,
        interrupted=race.interrupted,
        repeatable=job.time_limit is None,
        history=history,
        timing=timing,
    )


class _Race:
    def __init__(self, job: Job, family: Family, arrivals: "queue.Queue[Arrival]") -> None:
        self._job, self._family, self._arrivals = job, family, arrivals
        self.in_time: list[Arrival] = []
        self.hung = self.interrupted = False
        self.seconds = self.worked = self.waited = 0.0

    def follow(self, watch: Watch | None) -> None:
        limit = self._job.time_limit or math.inf
        self._start()
        done, look_at, value = False, 0.0, None
        while not (done or self.interrupted) and self._clock() < limit:
            if arrival := self._next(min(look_at, limit) - self._clock()):
                done = self._take(arrival, limit)
            if self._clock() >= look_at:
                look_at = self._clock() + _SECONDS_BETWEEN_LOOKS
                self._read_the_meters()
                if watch and self.in_time:
                    value = Schedule(self._job.instance, *self.in_time[-1][1].content).value
                self.interrupted = bool(watch and watch(self._clock() / limit, value))
        self.seconds = self._clock()
        self._read_the_meters()
        while not (done or self.interrupted or self.hung):
            arrival = self._next(limit + _SECONDS_TO_STOP - self._clock())
            self.hung = not arrival
            done = bool(arrival and self._take(arrival, limit))

    def _start(self) -> None:
        orders = self._family.process.stdin
        assert orders
        with contextlib.suppress(BrokenPipeError):  # it has died, which is said below
            pickle.dump(self._job, orders, pickle.HIGHEST_PROTOCOL)
            orders.flush()
        if not self._next(_SECONDS_TO_LOAD):
            remedy = "Move the work from the top of the file into the function."
            cause = f"it is still loading after {_SECONDS_TO_LOAD} seconds"
            raise InputError(cause, remedy, self._job.algorithm)
        self._before = self._family.used()
        self._began = time.perf_counter()
        orders.write(b"!")
        orders.flush()

    def _clock(self) -> float:
        return time.perf_counter() - self._began

    def _read_the_meters(self) -> None:
        worked, waited = self._family.used()
        self.worked = max(self.worked, worked - self._before[0])
        self.waited = waited - self._before[1]

    def _take(self, arrival: Arrival, limit: float) -> bool:
        """Whether that was the last."""
        seconds, report = arrival[0] - self._began, arrival[1]
        if seconds <= limit:
            self.worked = max(self.worked, report.processor_seconds)  # finer than the system's
            if report.kind == "better":
                self.in_time.append((seconds, report))
        return report.kind == "done"

    def _next(self, seconds: float) -> Arrival | None:
        try:
            arrival = self._arrivals.get(timeout=max(seconds, 0))
        except queue.Empty:
            return None
        if arrival[1].kind == "failed":
            infeasible, words = arrival[1].content
            raise (FailedError if infeasible else InputError)(*words)
        if arrival[1].kind == "died":
            code = arrival[1].content
            how = f"by {signal.strsignal(-code)}" if code < 0 else f"with exit code {code}"
            remedy = "Look for a crash in native code, an exit, or a lack of memory."
            raise InputError(f"its process ended early, {how}", remedy, self._job.algorithm)
        return arrival


@contextlib.contextmanager
def _started(job: Job, threads: int) -> Iterator[tuple[Family, "queue.Queue[Arrival]"]]:
    (ours, theirs), (lifeline, held) = os.pipe(), os.pipe()
    code = f"import {runner.__name__} as runner; runner.main({theirs}, {lifeline})"
    family, arrivals = Family(code, [theirs, lifeline], threads), queue.Queue[Arrival]()
    os.close(theirs)
    os.close(lifeline)

    def listen() -> None:
        with contextlib.suppress(EOFError, OSError), Connection(ours) as reports:
            while True:
                report = reports.recv()
                arrivals.put((time.perf_counter(), report))

    def mourn() -> None:
        arrivals.put((0, Report("died", family.process.wait())))

    for task in (listen, mourn):
        threading.Thread(target=task, daemon=True).start()
    try:
        yield family, arrivals
    finally:
        family.end()
        os.close(held)
