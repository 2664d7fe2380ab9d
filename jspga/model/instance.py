"""A shop: the classic one (§3) with jobs of any length, or a real one with any further feature."""

import copy
import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from jspga.model import clock, description, times
from jspga.model.calendar import Calendar
from jspga.model.errors import InputError, listed
from jspga.model.names import name_of, numbering
from jspga.model.times import Time

MOST_OPERATIONS = 500_000
CHOICE = "a choice of machines"

_IDENTITY = ("sha256", "job_names", "machine_names", "objective", "dues")

Derived = TypeVar("Derived")


class Operation(NamedTuple):
    """`job`, `step` and `machine` count from 0; `number` does so too, job after job.

    With a choice of machines, `machine` and `duration` are those of the quickest.
    """

    number: int
    job: int
    step: int
    machine: int
    duration: Time


class Instance:
    """Jobs, each a list of (machine, duration) pairs in the order they must run.

    >>> Instance([[(0, 3), (1, 2)], [(1, 4), (0, 1)]])
    <Instance 'instance': 2 jobs, 2 machines, 4 operations>
    >>> Instance({"Shaft": [("Saw", 0.25), ("Lathe", 2)]}, name="week 12").machine_names
    ('Saw', 'Lathe')

    Jobs and machines stand in the order of their first mention, unless they are numbered. For a
    real shop, the arguments are the keys of its JSON, so `Instance(**shop)` takes that whole.
    """

    def __init__(
        self,
        jobs: Iterable[Any] | Mapping[Any, Any],
        name: str = "instance",
        *,
        machines: Iterable[Any] | None = None,
        setups: Iterable[Mapping[str, Any]] | None = None,
        objective: str | None = None,
        start: datetime | str | None = None,
        unit: str | None = None,
    ) -> None:
        self.start = clock.start_of(start)  # the date of time 0, if the shop has dates
        self.unit = clock.unit_of(unit) or ("minutes" if self.start else None)
        given = description.jobs_of(jobs, dated=bool(self.start))
        steps = [options for job in given.values() for options in job.options]
        require_size(len(steps))
        self.name, self.job_names = name_of(name), tuple(given)
        calendars = description.calendars_of(machines, given)
        used = dict.fromkeys(machine for options in steps for machine, _ in options)
        if numbers := numbering(used):
            used = dict.fromkeys(sorted(used, key=numbers.__getitem__))
        changes = description.setups_of(setups, list(calendars | used))

        # By job, and then by operation number.
        number_of = {job: j for j, job in enumerate(given)}
        self.releases = tuple(job.release for job in given.values())
        self.dues = tuple(job.due for job in given.values())
        self.weights = tuple(job.weight for job in given.values())
        self.after = tuple(tuple(map(number_of.__getitem__, job.after)) for job in given.values())
        places = [(job, step) for job in given.values() for step in range(len(job.options))]
        self.waits = tuple(job.waits.get(step, 0) for job, step in places)
        self.families = tuple(job.families.get(step, "") for job, step in places)

        present = {
            CHOICE: any(options[1:] for options in steps),
            "release dates": any(self.releases),
            "assembly": any(self.after),
            "waits": any(self.waits),
            "breaks": any(calendar.breaks for calendar in calendars.values()),
            "set-ups": bool(changes),
        }
        # What a schedule must respect besides the classic rules. Due dates only judge it.
        self.features = tuple(feature for feature, there in present.items() if there)

        self.machine_names = tuple(calendars | used if self.features else used)
        index, always = {machine: m for m, machine in enumerate(self.machine_names)}, Calendar()
        self._calendars = tuple(calendars.get(machine, always) for machine in self.machine_names)
        self.setups = {(index[m], a, b): time for (m, a, b), time in changes.items()}
        self._number_operations(given.values(), index)
        self._set_objective(objective)
        self._derived: dict[object, Any] = {}

    def _number_operations(self, jobs: Iterable[description.Job], index: dict[str, int]) -> None:
        operations: list[Operation] = []
        by_job, self._choices = [], {}
        for j, job in enumerate(jobs):
            first = len(operations)
            for step, options in enumerate(job.options):
                machine, duration = index[options[0][0]], options[0][1]
                if len(options) > 1:
                    choice = dict(sorted((index[name], length) for name, length in options))
                    machine = min(choice, key=choice.__getitem__)
                    self._choices[first + step], duration = choice, choice[machine]
                operations.append(Operation(first + step, j, step, machine, duration))
            by_job.append(tuple(operations[first:]))
        self.operations, self.jobs = tuple(operations), tuple(by_job)
        # By operation number, for code that works on arrays.
        self.job_of: NDArray[np.int32] = _frozen([op.job for op in operations], np.int32)
        self.machine_of: NDArray[np.int32] = _frozen([op.machine for op in operations], np.int32)

    def _set_objective(self, objective: str | None) -> None:
        self.objective = description.objective_of(objective)
        if self.objective == "tardiness" and not has_due_dates(self):
            remedy = "Give some jobs a due date, or take the objective makespan."
            raise InputError("the objective is tardiness, and no job has a due date", remedy)
        self.is_classic = not self.features and self.objective == "makespan"

        self.decimals = max(map(times.decimals, set(self._times())))
        ticks = [times.to_ticks(op.duration, self.decimals) for op in self.operations]
        latest = sum(ticks) if self.is_classic else times.to_ticks(horizon(self), self.decimals)
        if latest >= 10**times.DIGITS:
            raise InputError(
                f"the {'durations' if self.is_classic else 'times'} add up to "
                f"{times.text(self.time(latest))}, which takes more than the {times.DIGITS} digits "
                "that stay exact",
                "Round them to fewer decimals, or use a larger unit.",
            )
        self.ticks: NDArray[np.int64] = _frozen(ticks, np.int64)

    def _times(self) -> Iterator[Time]:
        yield from (op.duration for op in self.operations)
        if not self.is_classic:
            yield from (time for choice in self._choices.values() for time in choice.values())
            yield from (*self.releases, *filter(None, self.dues), *self.waits)
            yield from self.setups.values()
            for calendar in self._calendars:
                yield from (moment for span in calendar.breaks for moment in span)
                yield from calendar.repeat or ()

    def options(self, op: Operation) -> dict[int, Time]:
        """The machines that an operation may run on, each with its duration there."""
        return dict(self._choices.get(op.number) or {op.machine: op.duration})

    @property
    def breaks(self) -> tuple[tuple[tuple[Time, Time], ...], ...]:
        """By machine: in order, joined where they touch, and without their repeats."""
        return tuple(calendar.breaks for calendar in self._calendars)

    def with_objective(self, objective: str) -> "Instance":
        """The same shop, judged by "makespan" or by "tardiness"."""
        if objective == self.objective:
            return self
        other = copy.copy(self)
        vars(other).pop("sha256", None)
        other._set_objective(objective)
        return other

    @cached_property
    def sha256(self) -> str:
        """The digest of the canonical form, which holds the numbers and no names."""
        return hashlib.sha256(self.canonical().encode()).hexdigest()

    def canonical(self) -> str:
        """For a classic shop, OR-Library text with machines from 0, single spaces, no comments."""
        if not self.is_classic:
            return "\n".join([*_real_lines(self), ""])
        rows = (
            " ".join(f"{op.machine} {times.text(op.duration)}" for op in job) for job in self.jobs
        )
        return "\n".join([f"{len(self.jobs)} {len(self.machine_names)}", *rows, ""])

    def time(self, ticks: int) -> Time:
        """A count of ticks in the instance's own unit."""
        return times.from_ticks(int(ticks), self.decimals)

    def __eq__(self, other: object) -> bool:
        """The same numbers, jobs and machines. The instance's own name does not count."""
        return isinstance(other, Instance) and (
            self is other or all(getattr(self, key) == getattr(other, key) for key in _IDENTITY)
        )

    def __hash__(self) -> int:
        return hash(self.sha256)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_derived": {}}  # a copy may get another objective

    def __repr__(self) -> str:
        return f"<Instance {self.name!r}: {size_in_words(self)}>"


def kept_on_instance(derive: Callable[[Instance], Derived]) -> Callable[[Instance], Derived]:
    """Keep a function's result on the instance that it was computed from.

    A cache by equality would be wrong, since equal shops may number their families differently.
    """

    @wraps(derive)
    def kept(instance: Instance) -> Derived:
        if derive not in instance._derived:
            instance._derived[derive] = derive(instance)
        found: Derived = instance._derived[derive]
        return found

    return kept


def calendars(instance: Instance) -> tuple[Calendar, ...]:
    return instance._calendars


def clock_of(instance: Instance) -> clock.Clock | None:
    places = max(instance.decimals, clock.PLACES)
    return clock.Clock(instance.start, instance.unit or "", places) if instance.start else None


def moment_in_words(instance: Instance, time: Time) -> str:
    dates = clock_of(instance)
    return clock.date_text(dates.date(time)) if dates else times.text(time)


def length_in_words(instance: Instance, time: Time) -> str:
    dates = clock_of(instance)
    return dates.length(time) if dates else times.text(time)


def has_due_dates(instance: Instance) -> bool:
    return any(due is not None for due in instance.dues)


def digests(instance: Instance) -> Iterator[str]:
    """Its own, and that under the other objective, for which a plan is just as feasible."""
    yield instance.sha256
    if has_due_dates(instance):
        yield from (instance.with_objective(one).sha256 for one in description.OBJECTIVES)


def horizon(instance: Instance) -> Time:
    """No schedule in which everything starts as early as its order allows ends later."""
    begin = max((*instance.releases, *(spans[-1][1] for spans in instance.breaks if spans)))
    change, of = max(instance.setups.values(), default=0), calendars(instance)
    work = sum(
        max(of[machine].longest(change + time) for machine, time in instance.options(op).items())
        for op in instance.operations
    )
    return times.exact(begin + work + sum(instance.waits))


def require_classic(instance: Instance, what: str) -> None:
    if not instance.is_classic:
        has = listed(instance.features) or "the objective tardiness"
        raise InputError(
            f"{what} is for the classic job shop, and {instance.name} has {has}",
            "Use `jspga solve`, or in an experiment `algorithm: solve`.",
        )


def _real_lines(instance: Instance) -> Iterator[str]:
    """Machines and families go by the order of their names, so a file's own plays no part."""
    text, names = times.text, instance.machine_names
    numbers: Any = numbering(names) or dict(zip(names, names, strict=True))
    order = sorted(range(len(names)), key=lambda machine: numbers[names[machine]])
    rank = {machine: place for place, machine in enumerate(order)}
    named = sorted({family for _, *pair in instance.setups for family in pair})
    family = {name: place for place, name in enumerate(named)}
    for j, job in enumerate(instance.jobs):
        due = "" if (date := instance.dues[j]) is None else text(date)
        terms = f"{text(instance.releases[j])} due {due} {text(instance.weights[j]) * bool(due)}"
        yield f"job {terms} after {sorted(instance.after[j])}"
        for op in job:
            on = sorted((rank[m], text(length)) for m, length in instance.options(op).items())
            kind = family.get(instance.families[op.number], "")
            yield f"on {on} family {kind} wait {text(instance.waits[op.number])}"
    breaks = instance.breaks
    for machine in order:
        yield from (f"break {rank[machine]} {text(a)} {text(b)}" for a, b in breaks[machine])
        if repeat := calendars(instance)[machine].repeat:
            yield f"repeat {rank[machine]} {text(repeat[0])} {text(repeat[1])}"
    yield from sorted(
        f"set-up {rank[machine]} {family[one]} {family[other]} {text(time)}"
        for (machine, one, other), time in instance.setups.items()
    )


def size_in_words(instance: Instance) -> str:
    parts = dict(job=instance.jobs, machine=instance.machine_names, operation=instance.operations)
    return ", ".join(f"{len(of):,} {noun}{'s' * (len(of) != 1)}" for noun, of in parts.items())


def features_in_words(instance: Instance) -> tuple[str, ...]:
    return (*instance.features, *["due dates"] * has_due_dates(instance))


def require_size(count: int, what: str = "operations") -> None:
    if count > MOST_OPERATIONS:
        raise InputError(
            f"{count:,} {what} pass the limit of {MOST_OPERATIONS:,} operations",
            "If that count is right, split the shop into parts.",
        )


def _frozen(values: list[int], dtype: type) -> NDArray[Any]:
    array: NDArray[Any] = np.array(values, dtype)
    array.flags.writeable = False
    return array
