"""Holds what an experiment says about tuning, and reads the file that keeps a tuning's choice."""

import json
import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jspga.formats.source import files
from jspga.model.errors import InputError, located
from jspga.model.instance import Instance

# By setting: a list of values, or a mapping with `from`, `to` and perhaps `log`.
Space = dict[str, Any]


@dataclass(frozen=True)
class TuningPlan:
    """The training instances and the budget are the same for every tuned algorithm."""

    instances: list[Instance]
    candidates: int
    trials: int  # of each candidate on each instance
    spaces: dict[str, Space]  # by algorithm

    @property
    def runs(self) -> int:
        return self.candidates * self.trials * len(self.instances)


@dataclass(frozen=True)
class Tuning:
    """A tuning is of one algorithm, at one point of the grid."""

    name: str
    fixed: dict[str, Any]  # the settings that are not tuned, with `algorithm`
    space: Space
    inputs: str  # the digest of all that its choice depends on, but for jspga's own code


def any_point_of(space: Space) -> dict[str, Any]:
    """Pick settings from a space, which stand in for the choice until the tuning has run."""
    return {
        key: values[0] if isinstance(values, list) else values["to"]
        for key, values in space.items()
    }


def is_of_whole_numbers(span: dict[str, Any]) -> bool:
    return isinstance(span["from"], int) and isinstance(span["to"], int)


def size_of(space: Space) -> float:
    """Count the different settings in a space. A range of fractions has infinitely many."""

    def count(values: Any) -> float:
        if isinstance(values, list):
            return len(values)
        return values["to"] - values["from"] + 1 if is_of_whole_numbers(values) else math.inf

    return math.prod(map(count, space.values()))


def require_apart(used: Iterable[Instance], tested: Iterable[Instance], purpose: str) -> None:
    """Refuse an instance that is used for "tuning" or for "training", and is also tested."""
    marks = _name_and_numbers if purpose == "tuning" else _routes
    seen = {mark: instance.name for instance in tested for mark in marks(instance)}
    for instance in used:
        for other in filter(None, map(seen.get, marks(instance))):
            as_what = "" if other == instance.name else f", as {other}"
            cause = f"{instance.name} is a training instance, and a test instance too{as_what}"
            remedy = f"Remove it from one list, or the report would flatter the {purpose}."
            raise InputError(cause, remedy)


def _name_and_numbers(instance: Instance) -> list[str]:
    """Give a shop's name, and a digest that is the same in any order of its jobs."""
    lines = instance.with_objective("makespan").canonical().splitlines()
    return [instance.name.casefold(), files.digest(repr(sorted(lines)))]


def _routes(instance: Instance) -> list[str]:
    """Digest a shop's routes and durations alone, under any names and order of jobs and machines.

    Each machine is described by the steps that it can do, and each job by its durations.
    """
    steps = defaultdict(list)
    for job in instance.jobs:
        durations = files.digest(
            repr([sorted(map(float, instance.options(op).values())) for op in job])
        )
        for op in job:
            for machine, time in instance.options(op).items():
                steps[machine].append((durations, op.step, float(time)))
    return [files.digest(repr(sorted(map(sorted, steps.values()))))]


def choice_in(path: Path, tuning: Tuning, plan: TuningPlan) -> dict[str, Any]:
    """Read the settings that a tuning chose, and refuse a file that is not its whole record."""
    budget = plan.candidates
    with located(str(path)):
        try:
            record = json.loads(files.read_bytes(path))
            best = min(record["candidates"], key=_score)
            is_whole = (
                record["inputs"] == tuning.inputs
                # Earlier versions repeated candidates, and so used the budget in a small space too.
                and len(record["candidates"]) in (budget, min(budget, size_of(tuning.space)))
                and record["choice"] == best["settings"]
                and record["choice"].keys() == tuning.space.keys()
            )
        except (ValueError, LookupError, TypeError, AttributeError):
            is_whole = False
        if not is_whole:
            raise InputError("it is not the record of this tuning", "Delete it and run again.")
    return dict(record["choice"])


def candidates_in(path: Path) -> int:
    """Count the different settings that a tuning's record has tried."""
    candidates = json.loads(files.read_bytes(path))["candidates"]
    return len({json.dumps(candidate["settings"], sort_keys=True) for candidate in candidates})


def _score(candidate: dict[str, Any]) -> float:
    return math.inf if candidate["score"] is None else float(candidate["score"])
