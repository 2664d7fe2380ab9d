"""These are the parts of a shop. description.py builds and checks them from a user's lists.

Resources, jobs and operations are numbered from 0. The machines come before the people and tools,
and the operations go job after job.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, NamedTuple

from jspga.model.calendar import Calendar, Span
from jspga.model.setups import Setups
from jspga.model.times import Time


@dataclass(frozen=True, slots=True)
class Resource:
    """A resource is a machine, person or tool. It serves one operation or load at a time."""

    name: str
    calendar: Calendar
    set_up_for: str = ""  # the family that it has before its first operation
    capacity: Time | None = None  # which makes it an oven
    people: tuple["Resource", ...] = ()  # who hand its work over, each for their own hours
    is_unlimited: bool = False  # which makes it a supplier, with any number of operations at once
    closed: tuple[Span, ...] = ()  # which no load of an oven overlaps; they are breaks too
    usual_hours: Calendar | None = None  # its calendar without those, where that differs


class Option(NamedTuple):
    """An option is one way to do an operation: a machine, and the working time there."""

    machine: int
    duration: Time


@dataclass(frozen=True, slots=True)
class Need:
    """A need takes one of these resources for the first `length` of the work, or for all of it."""

    one_of: tuple[int, ...]
    length: Time | None = None
    share: Time = 1  # of the resource; the shares that it serves at one time sum to at most 1
    hands_over: bool = False  # whether another may take over when the work stops


@dataclass(frozen=True, slots=True)
class Overlap:
    """The next step may start once `after` of the work is done, if it then ends `behind` later."""

    after: Time
    behind: Time


@dataclass(frozen=True, slots=True)
class Pin:
    """An operation with a pin starts at just this moment, on this machine."""

    start: Time
    machine: int


@dataclass(frozen=True, slots=True)
class Report:
    """A report is what the floor says of a begun operation. Its times may lie before time 0."""

    machine: int | None = None
    started: Time | None = None
    finished: Time | None = None
    remaining: Time | None = None  # working time
    people: str = ""  # as a plan's column has them
    counted: Time | None = None  # when so much was remaining, if that was before now
    paused: bool = False  # whether the operation is a stretch of a step that stopped unfinished
    logged: bool = False  # whether it is from the floor's log, whose entries are never refused

    @property
    def says_where(self) -> bool:
        """Tell whether the operation is known to have used the machine that a plan shows."""
        return self.machine is not None or not self.logged


@dataclass(frozen=True, slots=True)
class Task:
    """A task is what one operation needs. Operations that need the same may share one."""

    options: tuple[Option, ...]  # in the order of their machines
    family: str = ""  # by which set-ups go
    wait: Time = 0  # that must pass after it
    earliest: Time = 0
    pin: Pin | None = None
    needs: tuple[Need, ...] = ()  # beyond its machine
    overlap: Overlap | None = None
    size: Time = 1  # its share of an oven
    report: Report | None = None
    max_wait: Time | None = None  # from its end to the start of each next step
    blocks: bool = False  # whether it keeps its machine until all its next steps have started
    after_steps: tuple[int, ...] | None = None  # which it follows, in place of the step before
    teardowns: tuple[Time, ...] = ()  # by option, or empty if it has none
    lot: str = ""
    own_setups: tuple[Time, ...] = ()  # likewise: the work that it skips directly after its lot

    def teardown_on(self, machine: int) -> Time:
        """Give the working time for which the operation keeps this machine after it has left."""
        return self._on(machine, self.teardowns)

    def own_setup_on(self, machine: int) -> Time:
        """Give the first part of the duration, which is skipped after another of the same lot."""
        return self._on(machine, self.own_setups)

    def _on(self, machine: int, amounts: tuple[Time, ...]) -> Time:
        by_option = zip(self.options, amounts, strict=False)
        return next((amount for option, amount in by_option if option.machine == machine), 0)


@dataclass(frozen=True, slots=True)
class Job:
    """A job's operations follow each other in a chain, unless some have `after_steps`."""

    name: str
    operations: range
    release: Time = 0
    due: Time | None = None
    weight: Time = 1
    after: tuple[int, ...] = ()  # the jobs that must be complete before it starts
    deadline: Time | None = None  # by which it must be complete
    earliest_end: Time = 0  # before which it must not be


class OtherWork(NamedTuple):
    """A machine ran something that is no longer in the shop, and may still be set up for it."""

    machine: str
    end: Time
    family: str | None  # None if it is not known


@dataclass(frozen=True)
class Details:
    """The details are what a planner's workbook says beyond the shop's JSON."""

    steps: tuple[Time, ...] = ()  # the planner's own numbers, by operation
    orders: tuple[Mapping[str, Any], ...] = ()  # by job: its product, quantity and other cells
    pieces: tuple[Time | None, ...] = ()  # by operation, which a lot, a load or a yield changes
    has_progress: bool = False  # whether it has a sheet Progress, even an empty one
    reported_in: Mapping[int, str] = field(default_factory=dict)  # the row, by operation
    other_work: tuple[OtherWork, ...] = ()
    # A log, or a machine that closes under a running step, makes the shop depend on the moment.
    as_of: Callable[[datetime], Any] | None = None  # gives the instance as it stands then
    closings: tuple[datetime, ...] = ()  # when those machines close
    has_breakdowns: bool = False  # whether some of its breaks come from the floor's log
    accepted_plan: Callable[[], dict[str, Any]] | None = None  # gives its record, from the log
    accepted_for: datetime | None = None  # the moment for which the board made that plan


@dataclass(frozen=True)
class Shop:
    """A shop holds all that a plan must respect, and what the plan is judged by."""

    resources: tuple[Resource, ...]
    machines: int  # how many of those are machines
    jobs: tuple[Job, ...]
    tasks: tuple[Task, ...]  # by operation
    setups: Setups
    objective: str = "makespan"
    start: datetime | None = None  # the date of time 0
    unit: str | None = None
    details: Details = field(default_factory=Details)

    @property
    def has_setups(self) -> bool:
        return bool(self.setups.stated)
