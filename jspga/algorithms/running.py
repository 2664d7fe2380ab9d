"""Runs any algorithm once, for `jspga.run` and the command `jspga run`."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from jspga.algorithms.flags import FLAGS
from jspga.algorithms.settings import (
    COMMON,
    Parameters,
    can_be_counted,
    checked,
    counts,
    has,
    is_counted_ga,
    keywords,
    no_setting,
    note_missing_due_dates,
    parameters_of,
    parameters_of_function,
    require_installed,
    require_room,
    that_apply,
    with_default_limit,
)
from jspga.formats.source import own_code
from jspga.ga import readings
from jspga.ga.result import run as run_ga
from jspga.ga.settings import KEYS
from jspga.model import checker
from jspga.model.errors import FailedError, InputError, note
from jspga.model.instance import Instance, require_no_progress
from jspga.model.result import Result, Watch, require_search_inputs


@dataclass(frozen=True, kw_only=True)
class Judged(Result):
    """Holds the result of an algorithm that the judge ran.

    `repeatable` is false under a time limit, where the clock decides how far a search gets.
    """

    repeatable: bool
    code_sha256: str | None = field(repr=False)  # of a user's own file


def run(instance: Instance, *, seed: int = 0, watch: Watch | None = None, **settings: Any) -> Any:
    """Run the GA once, or another `algorithm`. The keywords are the flags of `jspga run`.

    The `algorithm` may also be a function. A copy of it runs in a process of its own.

    During the run, `watch` is called with the share of the budget that is spent and the best
    objective so far. If it returns True, the run stops there.
    """
    require_search_inputs(instance, seed)
    require_no_progress(instance, "an algorithm")
    if (objective := settings.pop("objective", None)) is not None:
        instance = instance.with_objective(objective)
    given = settings.pop("algorithm", "ga")
    if function := given if callable(given) else None:
        algorithm = f"{getattr(function, '__name__', 'search')}()"
        parameters = parameters_of_function(function)
    else:
        algorithm = checked("algorithm", given)
        parameters = parameters_of(algorithm)
    if algorithm == "ga" and "reading" in settings:
        settings = readings.settings_of(settings.pop("reading")) | settings
    for key, value in list(settings.items()):
        if key not in KEYS or algorithm != "ga":
            settings[key] = checked(key, value)
        is_a_budget = can_be_counted(algorithm, parameters, key)
        if is_a_budget and not settings.get("time_limit"):
            continue
        if not has(algorithm, parameters, key):
            if key not in COMMON:
                raise no_setting(key, {algorithm: parameters})
            if settings.pop(key) not in (None, 1):
                note(f"{algorithm} has no setting {key}")
    settings = {"algorithm": algorithm, **settings}
    if is_counted_ga(settings):
        of_the_ga = {key: value for key, value in settings.items() if key in KEYS}
        result = run_ga(instance, seed=seed, watch=watch, **of_the_ga)
        checker.checked(result.schedule)
        return result
    return _judged(instance, int(seed), watch, settings, parameters, function)


def _judged(
    instance: Instance,
    seed: int,
    watch: Watch | None,
    given: dict[str, Any],
    parameters: Parameters,
    function: Callable[..., Any] | None,
) -> Judged:
    from jspga.algorithms import judge  # imported late, since the GA does not need it

    settings = that_apply(with_default_limit(given), parameters)
    algorithm, passed = settings["algorithm"], keywords(settings, parameters)
    require_installed([algorithm])
    require_room(settings, instance)
    note_missing_due_dates(algorithm, instance)
    digest = own_code.digest(passed["crossover"] if algorithm == "ga" else algorithm)
    job = judge.Job(instance, seed, algorithm, settings["time_limit"], passed)
    job = job._replace(counts=counts(settings))
    if function:
        job = job._replace(function=(sys.path, _pickled(function, algorithm)))
    schedule, fields = judge.judge(job, settings["threads"], watch)
    if schedule is None and fields["interrupted"]:
        raise KeyboardInterrupt
    if schedule is None:
        raise FailedError("it gave no schedule in time", "Give it longer.", algorithm)
    for flag in fields["timing"]["flags"]:
        note(f"{algorithm} {FLAGS[flag]}")
    return Judged(schedule=schedule, settings=settings, code_sha256=digest, **fields)


def _pickled(function: Callable[..., Any], name: str) -> bytes:
    import cloudpickle  # which, unlike pickle, takes a function that no file defines

    try:
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        remedy = "Make such objects inside the function, or put it into a file."
        cause = f"it uses something that cannot be copied to another process ({error})"
        raise InputError(cause, remedy, name) from None
