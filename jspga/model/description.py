"""Builds a shop from plain lists and mappings, and checks them. See docs/real-shops.md.

A job is a list of operations, or a mapping with one. An operation is a pair, or a mapping.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import nullcontext
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

from jspga.model import clock, times
from jspga.model.calendar import Calendar
from jspga.model.description_parts import Step, resources_from, step_from, task_from
from jspga.model.errors import InputError, listed, located, note, quoted
from jspga.model.fields import amount_in, as_name, list_in, optional_amount, require_keys, unknown
from jspga.model.names import name_of, numbering
from jspga.model.setups import ANY, Entry, Family, Setups
from jspga.model.shop import Job, Resource, Shop, Task
from jspga.model.terms import objective_name
from jspga.model.times import Time

MOST_OPERATIONS = 500_000
KEYS = ("jobs", "name", "machines", "resources", "setups", "objective", "start", "unit")

_JOB = ("name", "operations", "release", "due", "deadline", "earliest_end", "weight", "after")
_PAIRS = "Give each job as a list of (machine, duration) pairs."
_PLACE = "job {}, operation {}"

_ALWAYS, _ANYWHERE = Calendar(), nullcontext()

Changes = dict[tuple[str, Family, Family], Entry]  # by machine, and the families before and after


class _Job(NamedTuple):
    """This is a job as read, which still names its parts."""

    steps: list[Step]
    after: tuple[str, ...] = ()
    amounts: Mapping[str, Any] = {}  # those fields of Job that are stated


def shop_from(
    jobs: Any, machines: Any, resources: Any, setups: Any, objective: Any, start: Any, unit: Any
) -> Shop:
    """Build and check a shop from the arguments of Instance."""
    start = clock.start_of(start)
    unit = clock.unit_of(unit) or ("minutes" if start else None)
    given = _jobs(jobs, dated=bool(start))
    steps = [step for job in given.values() for step in job.steps]
    require_size(len(steps))
    distinct: dict[Step, tuple[str, int]] = {}  # each with the job and the place where it is first
    for name, job in given.items():
        for number, step in enumerate(job.steps, start=1):
            distinct.setdefault(step, (name, number))
    if stated := resources_from(machines, "machine"):
        _require_listed(stated, distinct)
    used = dict.fromkeys(machine for step in distinct for machine, _ in step.on)
    if numbers := numbering(used):
        used = dict.fromkeys(sorted(used, key=numbers.__getitem__))
    named = (*(step.family for step in distinct), *(m.set_up_for for m in stated.values()))
    families = tuple(filter(None, dict.fromkeys(named)))
    suppliers = {name for name, machine in stated.items() if machine.is_unlimited}
    changes = _setups(setups, list(stated | used), suppliers, ANY in families)
    ovens = {name: machine.capacity for name, machine in stated.items() if machine.capacity}
    numbered = tuple(_numbered(given))
    # A classic shop has only the machines that it uses, so that its digest depends on nothing else.
    is_classic = not (
        changes
        or ovens
        or suppliers
        or any(step.on[1:] or step.wait or step.has_further_terms for step in distinct)
        or any(job.release or job.after or job.deadline is not None for job in numbered)
        or any(job.earliest_end for job in numbered)
        or any(machine.calendar.breaks for machine in stated.values())
    )
    index = {name: number for number, name in enumerate(used if is_classic else stated | used)}
    needed = (name for step in distinct for need in step.needs for name in need.one_of)
    others = resources_from(resources, "resource") or {
        name: Resource(name, _ALWAYS) for name in dict.fromkeys(needed)
    }
    others_index = {name: len(index) + number for number, name in enumerate(others)}

    tasks: dict[Step, Task] = {}
    for step, place in distinct.items():
        with located(_PLACE.format(*place)) if ovens or step.has_further_terms else _ANYWHERE:
            tasks[step] = task_from(step, index, others_index, ovens)
    return Shop(
        (*(stated.get(name) or Resource(name, _ALWAYS) for name in index), *others.values()),
        len(index),
        numbered,
        tuple(map(tasks.__getitem__, steps)),
        Setups({(index[key[0]], *key[1:]): time for key, time in changes.items()}, families),
        objective_name(objective),
        start,
        unit,
    )


def _numbered(jobs: dict[str, _Job]) -> Iterator[Job]:
    numbers, first = {name: number for number, name in enumerate(jobs)}, 0
    for name, (steps, parts, amounts) in jobs.items():
        after = tuple(numbers[part] for part in parts)
        yield Job(name, range(first, first + len(steps)), after=after, **amounts)
        first += len(steps)


def require_size(count: int, what: str = "operations") -> None:
    if count > MOST_OPERATIONS:
        cause = f"{count:,} {what} pass the limit of {MOST_OPERATIONS:,} operations"
        raise InputError(cause, "If that count is right, split the shop into parts.")


def _jobs(jobs: Any, dated: bool) -> dict[str, _Job]:
    """Read the jobs, in the instance's order. With dates, a job may be overdue from the start."""
    if isinstance(jobs, str) or not isinstance(jobs, Iterable) or hasattr(jobs, "columns"):
        remedy = f"{_PAIRS} For a file or table, use read_instance."
        raise InputError("these are not jobs", remedy)
    if isinstance(jobs, Mapping) and _is_a_whole_shop(jobs):
        raise InputError("this is a whole shop, and not its jobs", "Write Instance(**shop).")
    found, named = {}, False
    for label, given in jobs.items() if isinstance(jobs, Mapping) else enumerate(jobs):
        if isinstance(given, Mapping) and not isinstance(jobs, Mapping):
            with located(f"job number {label + 1}"):
                if "name" not in given:
                    require_keys(given, _JOB, required=1)
                named, label = True, name_of(given["name"], "J")
        name = name_of(label, "J")
        with located(f"job {name}"):
            if name in found:
                raise InputError("two jobs have this name", "Rename one.")
            found[name] = _job(given, name, dated)
    if not found:
        raise InputError("there are no jobs", _PAIRS)
    require_no_cycle({name: job.after for name, job in found.items()})
    return found if named else {name: found[name] for name in in_usual_order(list(found))}


def _is_a_whole_shop(given: Mapping[Any, Any]) -> bool:
    jobs = given.get("jobs")
    return isinstance(jobs, list) and any(isinstance(job, dict) and "name" in job for job in jobs)


def in_usual_order(names: Sequence[str]) -> tuple[str, ...]:
    # J1 … Jn have one order however the rows were sorted. Order numbers like 4711 are just names.
    numbers = numbering(names)
    if numbers and max(numbers.values()) - min(numbers.values()) == len(names) - 1:
        return tuple(sorted(names, key=numbers.__getitem__))
    return tuple(names)


def _job(given: Any, name: str, dated: bool) -> _Job:
    terms = {"name": name, **given} if isinstance(given, Mapping) else None
    if terms:
        require_keys(terms, _JOB, required=2)
    route = terms["operations"] if terms else given
    if isinstance(route, str | Mapping) or not isinstance(route, Iterable):
        raise InputError(f"{quoted(route)} is not a {'list' if terms else 'job'}", _PAIRS)
    job = _Job([])
    for step, operation in enumerate(route):
        if isinstance(operation, dict):
            with located(f"operation {step + 1}"):
                job.steps.append(step_from(operation, step))
            continue
        try:
            machine, duration = operation
        except (TypeError, ValueError):
            raise InputError(f"{quoted(route)} is not a job", _PAIRS) from None
        job.steps.append(_plain_step(as_name(machine, "M"), times.duration(duration)))
    if not job.steps:
        raise InputError("it has no operations", "Give it one, or remove it." if terms else _PAIRS)
    if not terms:
        return job
    amounts = {
        key: amount_in(terms, key, signed=dated and key in ("due", "deadline"))
        for key in _JOB[2:-1]
        if terms.get(key) is not None
    }
    if amounts.get("earliest_end", 0) > max(amounts.get("deadline", math.inf), 0):
        raise InputError("its earliest_end lies after its deadline", "Move one of the two.")
    parts = (as_name(part, "J") for part in list_in(terms, "after"))
    return _Job(job.steps, tuple(dict.fromkeys(parts)), amounts)


@lru_cache(maxsize=100_000, typed=True)
def _plain_step(machine: str, duration: Time) -> Step:
    return Step(((machine, duration),))


def _require_listed(machines: dict[str, Resource], steps: dict[Step, tuple[str, int]]) -> None:
    """Refuse a machine that is not listed, unless the list only adds breaks or the like."""
    used: dict[str, tuple[str, int]] = {}
    for step, place in steps.items():
        for machine, _ in step.on:
            used.setdefault(machine, place)
    if not (unlisted := [name for name in used if name not in machines]):
        return
    says_more = (
        machine.calendar.breaks or machine.capacity or machine.set_up_for or machine.is_unlimited
        for machine in machines.values()
    )
    if not (all(says_more) and machines.keys() <= used.keys()):
        with located(_PLACE.format(*used[unlisted[0]])):
            raise unknown("machine", unlisted[0], machines)
    note(f"machines does not list {listed(unlisted, 8)}, so no breaks apply there")


def _setups(setups: Any, machines: Sequence[str], suppliers: set[str], has_star: bool) -> Changes:
    """Read the set-ups. An entry without a machine is for all that lack their own for that pair.

    A star stands for any family, unless the shop has a family of that name.
    """
    stated: Changes = {}
    known = set(machines)
    for number, given in enumerate(list_in({"setups": setups}, "setups"), start=1):
        with located(f"set-up number {number}"):
            require_keys(given, ("from", "to", "time", "machine"), required=3)
            machine = "" if given.get("machine") is None else as_name(given["machine"], "M")
            if machine and machine not in known:
                raise unknown("machine", machine, machines)
            if machine in suppliers:
                raise InputError(
                    f"{machine} is unlimited, so it has no set-ups", "Remove this one."
                )
            names = as_name(given["from"]), as_name(given["to"])
            before, after = (None if name == ANY and not has_star else name for name in names)
            if given["time"] is False or str(given["time"]).lower() in ("never", "forbidden"):
                remedy = "To forbid the set-up, write null, or in Python None."
                raise InputError(f"the time cannot be {quoted(given['time'])}", remedy)
            time = optional_amount(given, "time")
            if stated.setdefault((machine, before, after), time) != time:
                cause = f"the set-up from {names[0]} to {names[1]} stands twice"
                raise InputError(f"{cause}, with different times", "Remove one.")

    def is_overruled(machine: str, before: Family, after: Family) -> bool:
        wider = product({before, None}, {after, None}) if before is None or before != after else ()
        return any((machine, *pair) in stated for pair in wider)

    for_all = {
        (machine, before, after): time
        for (named, before, after), time in stated.items()
        for machine in (() if named else machines)
        if machine not in suppliers and not is_overruled(machine, before, after)
    }
    found = {key: time for key, time in (for_all | stated).items() if key[0]}
    with_any = {key[0] for key, time in found.items() if None in key and time != 0}
    return {key: time for key, time in found.items() if time != 0 or key[0] in with_any}


def require_no_cycle(jobs: Mapping[str, Sequence[str]]) -> None:
    """Refuse unknown parts, and jobs that wait for each other. `jobs` has the parts of each job."""
    graph = {name: parts for name, parts in jobs.items() if parts}
    if not graph:
        return
    from graphlib import CycleError, TopologicalSorter

    for name, parts in graph.items():
        for part in parts:
            if part not in jobs:
                with located(f"job {name}, after"):
                    raise unknown("job", part, jobs)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        cause = f"the jobs wait for each other in a cycle: {' after '.join(cycle[:50])}"
        raise InputError(cause, "Remove one of these from `after`.", f"job {cycle[0]}") from None
