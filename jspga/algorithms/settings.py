"""Finds which settings an algorithm has, by parsing its source without running it.

This module must not need the compiled kernels, since an experiment is read before they are built.
"""

import ast
import importlib.util
import inspect
import json
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jspga.algorithms import bundled
from jspga.formats.source import own_code
from jspga.ga.settings import ENDLESS, KEYS, settings_from
from jspga.model import result
from jspga.model.errors import InputError, listed, note, quoted, suggestion
from jspga.model.instance import Instance, has_due_dates

COMMON = ("algorithm", "time_limit", "threads", "iterations")
KNOWN = (*COMMON, *KEYS)
COUNTS = ("evaluations", "iterations")  # the budgets that need no clock
_BY_DUE_DATES = ("edd", "slack", "atc")
GRACE = 1.0  # seconds after the time limit, in which a result may still be handed in

_OR_A_LIMIT = (
    "or move it into an entry of `also` with a time_limit. "
    f"With `version: 2` it gets {result.DEFAULT_SECONDS:g} s."
)


class Parameters(NamedTuple):
    """Lists the parameters that an algorithm takes after `instance`, `rng` and `seconds`."""

    required: tuple[str, ...]
    optional: tuple[str, ...]
    open: bool  # the function takes any keyword, or its source does not tell
    is_timed: bool = False  # no count of iterations or evaluations can end the algorithm
    needs_seconds: bool = False  # the algorithm is a program whose command needs the time limit

    def takes(self, key: str) -> bool:
        return key in self.required or key in self.optional or (self.open and key not in KNOWN)


def parameters_in(source: str | bytes, function: str) -> Parameters:
    found = Parameters((), (), True)
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef) and node.name == function:
            given = node.args
            placed = [argument.arg for argument in (*given.posonlyargs, *given.args)]
            required = placed[3 : len(placed) - len(given.defaults)]
            names = (argument.arg for argument in given.kwonlyargs)
            named = dict(zip(names, given.kw_defaults, strict=True))
            required += (key for key, default in named.items() if default is None)
            optional = (key for key in (*placed[3:], *named) if key not in required)
            found = Parameters(tuple(required), tuple(optional), given.kwarg is not None)
    return found


def parameters_of_function(function: Callable[..., Any]) -> Parameters:
    given = list(inspect.signature(function).parameters.values())
    placed = [arg for arg in given if arg.kind <= arg.POSITIONAL_OR_KEYWORD]
    named = placed[3:] + [arg for arg in given if arg.kind == arg.KEYWORD_ONLY]
    required = tuple(arg.name for arg in named if arg.default is arg.empty)
    optional = tuple(arg.name for arg in named if arg.name not in required)
    return Parameters(required, optional, any(arg.kind == arg.VAR_KEYWORD for arg in given))


@cache
def _bundled_parameters(algorithm: str) -> Parameters:
    if algorithm == "ga":
        return Parameters((), tuple(KEYS), False)
    return parameters_in(bundled.path_of(algorithm).read_bytes(), "search")


def parameters_of(algorithm: str, folder: Path = Path()) -> Parameters:
    if not (own := own_code.parts(algorithm)):
        return _bundled_parameters(algorithm)
    source = own_code.source(folder / own[0])
    with own_code.blamed_on(folder / own[0]):
        return parameters_in(source, own[1])


def has(algorithm: str, parameters: Parameters, key: str) -> bool:
    """Say whether a setting applies to an algorithm.

    A user's algorithm has `threads` even without that parameter, since its libraries may use them.
    """
    return key in COMMON[:2] or (key == "threads" and is_own(algorithm)) or parameters.takes(key)


def is_own(algorithm: str) -> bool:
    return algorithm not in bundled.names()


def can_be_counted(algorithm: str, parameters: Parameters, key: str) -> bool:
    """Say whether the key is a count at which jspga itself can end a user's function."""
    return key in COUNTS and is_own(algorithm) and not parameters.is_timed


def checked(key: str, value: Any) -> Any:
    """Check the value of a setting that is not the GA's. A limit may be None, for no limit."""
    if key == "algorithm":
        return checked_algorithm(value)
    if key == "threads":
        return result.whole_number(key, value, 1, result.MOST_THREADS)
    if key == "time_limit" and value is not None:
        return result.time_limit_of(value)
    if key == "iterations" and value is not None:
        return _count(key, value)
    return plain_value(key, value)


def plain_value(key: str, value: Any) -> Any:
    """Require a value that a record's JSON can hold as it is."""
    try:
        if json.loads(json.dumps(value, allow_nan=False)) == value:
            return value
    except (TypeError, ValueError):
        pass
    remedy = "Allowed: a finite number, text, true, false, null, or a list of those."
    raise InputError(f"{key} cannot be {quoted(value)}", remedy)


def checked_algorithm(value: Any, programs: Iterable[str] = ()) -> str:
    if isinstance(value, str) and (value in bundled.names() or own_code.parts(value)):
        return value
    names = [*bundled.names(), *programs]
    remedy = f"{suggestion(value, names)}Allowed: {listed(names)}, or FILE.py:FUNCTION."
    raise InputError(f"algorithm cannot be {quoted(value)}", remedy)


def _count(key: str, value: Any) -> int:
    whole = isinstance(value, float) and value.is_integer()  # such as 1e6
    return result.whole_number(key, int(value) if whole else value, 1, result.MOST_ITERATIONS)


def no_setting(key: str, algorithms: Mapping[str, Parameters]) -> InputError:
    own = (name for taken in algorithms.values() for name in (*taken.required, *taken.optional))
    allowed = list(dict.fromkeys([*own, *COMMON]))
    remedy = f"{suggestion(key, allowed)}Allowed: {listed(allowed)}."
    of = f" of {listed(algorithms)}" if list(algorithms) != ["ga"] else ""
    return InputError(f"{quoted(key)} is not a setting{of}", remedy)


def is_counted_ga(given: Mapping[str, Any]) -> bool:
    """Say whether the settings ask for the GA with no time limit, which runs without the judge."""
    return given.get("algorithm", "ga") == "ga" and given.get("time_limit") is None


def that_apply(given: Mapping[str, Any], parameters: Parameters) -> dict[str, Any]:
    """Return the settings of one trial under the judge, as its record holds them.

    A trial with no other budget gets the default time limit, unless `time_limit` is None.
    """
    is_unlimited = "time_limit" in given and given["time_limit"] is None
    algorithm = given.get("algorithm", "ga")
    mine = {key: value for key, value in given.items() if has(algorithm, parameters, key)}
    limit, iterations = mine.pop("time_limit", None), mine.pop("iterations", None)
    if algorithm == "ga":
        mine.pop("algorithm", None)
        mine = settings_from(mine | {"evaluations": ENDLESS}).recorded()
        del mine["evaluations"]
    elif is_own(algorithm):
        counts = {key: given[key] for key in COUNTS if given.get(key) is not None}
        if counts and not limit and not parameters.is_timed:
            mine |= {key: _count(key, value) for key, value in counts.items()}
        elif not is_unlimited:
            limit = limit or result.DEFAULT_SECONDS  # nothing else could end it
        elif parameters.needs_seconds:
            cause = f"the command of {algorithm} asks for the time limit, which is null"
            raise InputError(cause, f"Take the limit out of its command, {_OR_A_LIMIT}")
    elif limit and iterations:
        remedy = "Give one of them. In an experiment, `null` takes the other away."
        raise InputError(f"{algorithm} was given both a time limit and iterations", remedy)
    elif parameters.takes("iterations") and not iterations:
        if is_unlimited:
            cause = f"{algorithm} would never end, with a time limit of null and no iterations"
            raise InputError(cause, f"Give it `iterations`, {_OR_A_LIMIT}")
        limit = limit or result.DEFAULT_SECONDS
    settings = {"algorithm": algorithm, "time_limit": limit, "threads": 1, **mine}
    settings |= {"iterations": iterations} if iterations else {}
    for key in parameters.required:
        if key not in settings:
            raise InputError(f"{algorithm} needs {key}", "Give it a value, or a default.")
    return settings


def with_default_limit(given: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out a time limit of None, so that the default applies where no count does."""
    return {key: value for key, value in given.items() if (key, value) != ("time_limit", None)}


def keywords(settings: Mapping[str, Any], parameters: Parameters) -> dict[str, Any]:
    """Pick the settings that are passed to the algorithm's function."""
    return {key: value for key, value in settings.items() if parameters.takes(key)}


def counts(settings: Mapping[str, Any]) -> dict[str, int]:
    """Return the counts of iterations or evaluations at which jspga ends a user's function."""
    is_counted = is_own(settings["algorithm"]) and not settings["time_limit"]
    return {key: settings[key] for key in COUNTS if is_counted and settings.get(key)}


def require_room(settings: Mapping[str, Any], instance: Instance) -> None:
    if settings["algorithm"] == "ga":
        of_the_ga = {key: value for key, value in settings.items() if key in KEYS}
        settings_from({"evaluations": ENDLESS} | of_the_ga).require_room(instance)


def note_missing_due_dates(algorithm: str, instance: Instance) -> None:
    if algorithm in _BY_DUE_DATES and not has_due_dates(instance):
        note(f"{algorithm} goes by due dates, so on a shop with none it chooses at random")


def require_installed(algorithms: Iterable[str]) -> None:
    if "cp-sat" in algorithms and not importlib.util.find_spec("ortools"):
        remedy = 'Run `make install` in a checkout, or else: pip install "jspga[cp-sat]".'
        raise InputError("cp-sat needs OR-Tools, which is not installed", remedy)
