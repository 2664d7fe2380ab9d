"""A schedule has start times for an instance's operations. The checker judges its feasibility."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from jspga.model import choices, rows, times
from jspga.model.errors import InputError, listed, located
from jspga.model.holdups import Holdup, holdups_in
from jspga.model.idle_time import held_back
from jspga.model.instance import (
    HANDOVERS,
    LOTS,
    NEEDS,
    SHARES,
    Instance,
    Operation,
    cost_in_words,
    duration_on,
    shop_of,
)
from jspga.model.objective import Ranked, objective_of
from jspga.model.past import NO_PAST, Past
from jspga.model.people import takeovers
from jspga.model.precedence import arcs_into, steps_before
from jspga.model.terms import Costs
from jspga.model.timeline import Handover, Slot, Team, Timeline, in_time_order
from jspga.model.times import Time

if TYPE_CHECKING:
    import pandas as pd


class Schedule:
    """A schedule's `starts[j][k]` is when job j's k-th operation starts, in the instance's unit.

    Where there is a choice, `machines[j][k]` says on which machine, by its name or its number.
    Where there are needs, `resources[j][k]` lists a person or tool for each in the same way.
    Where others take over, `handovers[j][k]` lists `[need, time, name]` for each of them.
    """

    _past = NO_PAST

    def __init__(
        self,
        instance: Instance,
        starts: Iterable[Iterable[float | Decimal]],
        machines: Iterable[Iterable[str | int]] | None = None,
        resources: Iterable[Iterable[Iterable[str | int]]] | None = None,
        handovers: Iterable[Iterable[Iterable[Sequence[Any]]]] | None = None,
    ) -> None:
        remedy = "Give a list of start times for each job of this instance."
        try:
            by_job = [list(row) for row in starts]
        except TypeError:
            raise InputError("the start times are not a list of lists", remedy) from None
        if len(by_job) != len(instance.jobs):
            cause = f"there are starts for {len(by_job)} jobs, and {instance.name} has"
            raise InputError(f"{cause} {len(instance.jobs)}", remedy)
        exact = []
        for name, job, row in zip(instance.job_names, instance.jobs, by_job, strict=True):
            with located(f"job {name}"):
                if len(row) != len(job):
                    raise InputError(f"{len(row)} starts for {len(job)} operations", remedy)
                exact.append(tuple(map(times.exact, row)))
        self.instance = instance
        self.starts = tuple(exact)
        self._chosen = choices.machines_in(instance, machines)  # by operation number
        self._teams = (
            choices.teams_in(instance, resources, self._past) if NEEDS in instance.features else ()
        )
        self._handovers = choices.handovers_in(instance, handovers)

    def start(self, op: Operation) -> Time:
        """Give the time at which the operation starts."""
        return self.starts[op.job][op.step]

    def machine(self, op: Operation) -> int:
        """Give the number of the machine that does the operation."""
        return self._chosen[op.number] if self._chosen else op.machine

    def duration(self, op: Operation) -> Time:
        """Give the operation's working time, without pauses or a set-up that it skips."""
        whole = duration_on(self.instance, op, self.machine(op))
        if LOTS not in self.instance.features:
            return whole
        return times.subtract(whole, self._timeline.skipped.get(op.number, 0))

    def end(self, op: Operation) -> Time:
        """Give the time at which the operation ends, after any pauses."""
        return self._timeline.ends[op.number] or 0

    @cached_property
    def _timeline(self) -> Timeline:
        starts = [start for job in self.starts for start in job]
        machines = self._chosen or self.instance.machine_of.tolist()
        return Timeline.of(
            self.instance, starts, machines, self._teams, self._handovers, self._past
        )

    @cached_property
    def _slots(self) -> dict[Operation, Slot]:
        return {op: slot_of(self, op) for op in self.instance.operations}

    @cached_property
    def _holdups(self) -> dict[Operation, Holdup]:
        return holdups_in(self._timeline, slots_of(self), loads_of(self))

    @property
    def machines(self) -> tuple[tuple[str, ...], ...]:
        """`machines[j][k]` names the machine of job j's k-th operation."""
        names = self.instance.machine_names
        return tuple(tuple(names[self.machine(op)] for op in job) for job in self.instance.jobs)

    @property
    def resources(self) -> tuple[tuple[tuple[str, ...], ...], ...]:
        """`resources[j][k]` names the people and tools of job j's k-th operation."""
        of, jobs = shop_of(self.instance).resources, self.instance.jobs
        return tuple(
            tuple(tuple(of[member].name for member in team_of(self, op)) for op in job)
            for job in jobs
        )

    @property
    def handovers(self) -> tuple[tuple[tuple[tuple[int, Time, str], ...], ...], ...]:
        """`handovers[j][k]` has the need, time and name of each who takes over that operation."""
        of = shop_of(self.instance).resources
        return tuple(
            tuple(
                tuple(
                    (need, time, of[member].name) for time, need, member in handovers_of(self, op)
                )
                for op in job
            )
            for job in self.instance.jobs
        )

    @cached_property
    def completions(self) -> tuple[Time, ...]:
        """A job is complete when its last operation has ended, and the wait after it."""
        return tuple(map(self._timeline.completion, range(len(self.starts))))

    @cached_property
    def makespan(self) -> Time:
        """The makespan is the time at which all jobs are complete."""
        return max(*self.completions, *map(self.end, self.instance.operations))

    @cached_property
    def tardiness(self) -> Time:
        """The tardiness is the sum, over the late jobs, of weight × lateness."""
        return self._costs.tardiness

    @cached_property
    def _costs(self) -> Costs:
        """Give the schedule's costs without the set-up time, which takes longer to find."""
        costs = objective_of(self.instance).costs(dict(enumerate(self.completions)))
        return costs._replace(makespan=self.makespan)

    @property
    def value(self) -> Time:
        """This is the value of the instance's objective."""
        return objectives(self)[0]

    def critical_path(self) -> list[Operation]:
        """Find a chain to the makespan in which each operation had to wait for the one before.

        It reaches back to time 0 or a release, unless the schedule has avoidable waiting.
        """
        instance, timeline = self.instance, self._timeline
        holdups = holdups_of(self)

        def causes(op: Operation) -> Iterator[Operation]:
            if op not in holdups:
                return iter(())
            slot = slot_of(self, op)
            limits = [(holdups[op].before, holdups[op].setup.end)]
            for arc in arcs_into(instance, op):
                limits.append((arc.source, timeline.met(arc)))
            found = [
                cause
                for cause, at in limits
                if cause and timeline.first_from(op, slot, at).start == slot.start
            ]
            overlapped = (step for step in steps_before(instance, op) if self.end(step) > slot[0])
            return iter(found or overlapped)

        # A search, not a walk: operations of zero duration open blind alleys.
        earliest = max(instance.operations, key=lambda op: self.end(op) + instance.waits[op.number])
        following: dict[Operation, Operation | None] = {earliest: None}
        stack = [earliest]
        while stack and self.start(earliest) > 0:
            op = stack.pop()
            earliest = min(earliest, op, key=self.start)
            for other in causes(op):
                if other not in following:
                    following[other] = op
                    stack.append(other)
        path = [earliest]
        while after := following[path[-1]]:
            path.append(after)
        return path

    def to_dataframe(self) -> "pd.DataFrame":
        """Make a row for each operation, with job, step (from 1), machine, start, end and duration.

        The start and the end are dates if the shop has dates. A real shop may have more columns.
        """
        import pandas as pd  # here, so that a search never pays for it

        frame = pd.DataFrame(columns_of(self))
        numbers = rows.COLUMNS[5:] if self.instance.start else rows.COLUMNS[3:]
        decimal = self.instance.decimals or any(frame[time].dtype == object for time in numbers)
        return frame.astype(dict.fromkeys(numbers, float)) if decimal else frame

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and (
            (self.instance, self.starts, self._chosen, self._teams, self._handovers)
            == (other.instance, other.starts, other._chosen, other._teams, other._handovers)
        )

    def __hash__(self) -> int:
        return hash(self.starts)

    def __repr__(self) -> str:
        return f"<Schedule of {self.instance.name!r}: {value_in_words(self)}>"


def handovers_of(schedule: Schedule, op: Operation) -> tuple[Handover, ...]:
    return schedule._handovers.get(op.number, ())


def takeovers_of(schedule: Schedule, op: Operation) -> list[tuple[Time, str]]:
    """List when an operation passes to another person, and to whom."""
    has_a_team = bool(team_of(schedule, op))
    return takeovers(schedule._timeline, op, slot_of(schedule, op)) if has_a_team else []


def team_of(schedule: Schedule, op: Operation) -> Team:
    return schedule._teams[op.number] if schedule._teams else ()


def choices_of(schedule: Schedule) -> tuple[Any, Any, Any]:
    """Give the further arguments of Schedule that make this one again from its starts."""
    features = schedule.instance.features
    return (
        schedule.machines if features else None,
        schedule.resources if NEEDS in features else None,
        schedule.handovers if schedule._handovers else None,
    )


def from_ticks(
    instance: Instance,
    starts: Iterable[int],
    machines: Iterable[int] | None = None,
    teams: Iterable[Team] | None = None,
    handovers: Iterable[Iterable[tuple[int, int, int]]] | None = None,
) -> Schedule:
    """Make a schedule from each operation's start in ticks, and perhaps its machine and team.

    Each operation's hand-overs are given as a time in ticks, a need and a member.
    """

    def by_job(values: Iterator[Any]) -> list[list[Any]]:
        return [[next(values) for _ in job] for job in instance.jobs]

    chosen = by_job(iter(machines)) if machines is not None and instance.features else None
    schedule = Schedule(
        instance, by_job(map(instance.time, starts)), chosen, _named(instance, teams)
    )
    for number, own in enumerate(handovers or ()):
        if turns := sorted(Handover(instance.time(at), int(n), int(who)) for at, n, who in own):
            schedule._handovers[number] = tuple(turns)
    return schedule


def with_past(past: Past, instance: Instance, *arguments: Any) -> Schedule:
    """Make a schedule that has a past. The further arguments are those of Schedule."""
    schedule = Schedule.__new__(Schedule)
    schedule._past = past
    Schedule.__init__(schedule, instance, *arguments)
    return schedule


def past_of(schedule: Schedule) -> Past:
    return schedule._past


def from_slots(
    instance: Instance, slots: Mapping[Operation, Slot], past: Past = NO_PAST
) -> Schedule:
    starts = [[slots[op].start for op in job] for job in instance.jobs]
    machines = [[slots[op].machine for op in job] for job in instance.jobs]
    teams = (slots[op].team for op in instance.operations)
    schedule = with_past(past, instance, starts, machines, _named(instance, teams))
    schedule._handovers = {op.number: at.handovers for op, at in slots.items() if at.handovers}
    return schedule


def _named(instance: Instance, teams: Iterable[Team] | None) -> list[list[list[str]]] | None:
    if teams is None or NEEDS not in instance.features:
        return None
    of, each = shop_of(instance).resources, iter(teams)
    return [[[of[member].name for member in next(each)] for _ in job] for job in instance.jobs]


def slot_of(schedule: Schedule, op: Operation) -> Slot:
    where = schedule.machine(op), team_of(schedule, op), handovers_of(schedule, op)
    skipped = schedule._timeline.skipped.get(op.number, 0)
    return Slot(schedule.start(op), schedule.end(op), *where, skipped)


def slots_of(schedule: Schedule) -> dict[Operation, Slot]:
    return schedule._slots.copy()


def columns_of(schedule: Schedule) -> dict[str, list[Any]]:
    return rows.columns(schedule._timeline, slots_of(schedule), held_of(schedule))


def held_of(schedule: Schedule) -> set[Operation]:
    """Give the operations that a plan's files mark as held back. A classic plan marks none."""
    if schedule.instance.is_classic and not schedule._past:
        return set()
    return held_back(schedule._timeline, schedule._slots, schedule._holdups)


def timeline_of(schedule: Schedule) -> Timeline:
    return schedule._timeline


def costs_of(schedule: Schedule) -> Costs:
    """Give the amount of each of the seven terms in a schedule."""
    lengths = (length for _, _, length in setups_of(schedule).values())
    return schedule._costs._replace(setup_time=times.total([schedule._past.setup_time, *lengths]))


def objectives(schedule: Schedule) -> Ranked:
    """Give a schedule's objective, and then the cost that breaks its ties."""
    objective = objective_of(schedule.instance)
    return objective.ranked(costs_of(schedule) if objective.factors.setup_time else schedule._costs)


def lateness_of(schedule: Schedule) -> list[Time]:
    """Give each job's lateness, which is 0 if it is on time or has no due date."""
    lateness = objective_of(schedule.instance).lateness
    return [lateness(job, completion) for job, completion in enumerate(schedule.completions)]


def measures(schedule: Schedule) -> dict[str, Time]:
    """Give the makespan, and the objective or else the tardiness where there is one."""
    return objective_of(schedule.instance).measures(objectives(schedule))


def measures_in_words(schedule: Schedule) -> str:
    instance, stated = schedule.instance, measures(schedule).items()
    return listed(f"{name} {cost_in_words(instance, name, amount)}" for name, amount in stated)


def value_in_words(schedule: Schedule) -> str:
    return f"{schedule.instance.objective} {times.text(schedule.value)}"


def queues_of(schedule: Schedule) -> list[list[Operation]]:
    """List each machine's operations in order of time."""
    queues: list[list[Operation]] = [[] for _ in schedule.instance.machine_names]
    for op in sorted(
        schedule.instance.operations, key=lambda op: (schedule.start(op), schedule.end(op))
    ):
        queues[schedule.machine(op)].append(op)
    return queues


def loads_of(schedule: Schedule) -> list[list[Operation]]:
    """List the loads in order of time. An operation outside an oven is a load of its own."""
    loads: dict[object, list[Operation]] = {}
    for op in in_time_order(schedule.instance, slots := slots_of(schedule)):
        key = schedule._timeline.load_key(op, slots[op]), op.number in schedule._past.begun
        loads.setdefault(key, []).append(op)
    return list(loads.values())


def holdups_of(schedule: Schedule) -> dict[Operation, Holdup]:
    """Give the holdup of each operation that has not begun."""
    return schedule._holdups


def has_setups(schedule: Schedule) -> bool:
    return shop_of(schedule.instance).has_setups


def setups_of(schedule: Schedule) -> dict[Operation, tuple[Time, Time, Time]]:
    """Give the begin, end and working time of each operation's set-up, done as early as can be.

    Where people are shared or hand work over, one that needs them is done as late as can be.
    """
    holdups, found = holdups_of(schedule).items() if has_setups(schedule) else (), {}
    is_late = not {SHARES, HANDOVERS}.isdisjoint(schedule.instance.features)
    for op, (_, _, (begin, end, machine, team, *_), length) in holdups:
        if length and team and is_late:
            calendar = schedule._timeline.calendar(machine, team)
            if calendar.worked_by(schedule.start(op)) >= length:
                begin = calendar.latest_start(schedule.start(op), length)
                end = calendar.finish(begin, length)
        if length:
            found[op] = begin, end, length
    return found
