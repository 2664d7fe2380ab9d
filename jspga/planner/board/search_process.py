"""Runs the board's searches in a process of their own, so that no page ever waits for one."""

import copy
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from jspga.formats.schedules.result_file import record_of
from jspga.formats.source.files import PACKAGE
from jspga.model.checker import checked
from jspga.model.errors import FailedError, InputError, as_a_bug
from jspga.model.instance import Instance, attach_details, shop_of
from jspga.planner.replanning.old_plan import PlanSoFar
from jspga.planner.replanning.solving import solve_or_replan
from jspga.solver.solve import Request

_NICENESS = 10
_BELOW_NORMAL = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)  # on Windows


class Job(NamedTuple):
    instance: Instance
    so_far: PlanSoFar
    request: Request
    freeze: float  # hours


def searched(job: Job) -> dict[str, Any]:
    """Search in this process, and give the plan's record. A limit that is missed stops nothing."""
    if not job.so_far.plan.entries:
        with suppress(FailedError):
            return _record(job, None)
    return _record(job, job.freeze)


def followed(job: Job) -> dict[str, Any]:
    return _record(job, None, follow=True)


def _record(job: Job, freeze: float | None, follow: bool = False) -> dict[str, Any]:
    solution = solve_or_replan(job.instance, job.request, job.so_far, follow, freeze)
    return record_of(checked(solution.schedule))


def searched_apart(job: Job) -> dict[str, Any]:
    """Search in another process, which gives way to all others, and wait for its answer."""
    details = replace(shop_of(job.instance).details, as_of=None, accepted_plan=None)
    attach_details(instance := copy.copy(job.instance), details)
    done = subprocess.run(
        [sys.executable, "-c", f"import {__name__} as own; own.main()"],
        input=pickle.dumps(job._replace(instance=instance)),
        capture_output=True,
        cwd=PACKAGE.parent,
        creationflags=_BELOW_NORMAL,
    )
    if done.returncode:
        raise FailedError(f"the search ended with code {done.returncode}", "Try again.")
    found = pickle.loads(done.stdout)
    if isinstance(found, str):
        raise FailedError(found.removesuffix("."))
    return dict(found)


def main() -> None:
    """Read a job from the standard input, and write its record or else the error's text."""
    if sys.platform != "win32":
        os.nice(_NICENESS)
    found: object
    try:
        found = searched(pickle.load(sys.stdin.buffer))
    except InputError as error:
        found = str(error)
    except Exception as error:
        found = as_a_bug(error)
    pickle.dump(found, sys.stdout.buffer)
