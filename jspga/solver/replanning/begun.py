"""What has begun by now, and the smaller shop that is left to plan."""

from typing import Any, NamedTuple

from jspga.model.described import described, described_machine
from jspga.model.errors import InputError, listed, note
from jspga.model.instance import Instance, Operation, calendars, moment_in_words
from jspga.model.old_plan import OldPlan, entry_of
from jspga.model.times import Time, add
from jspga.solver.routes import Routes


class Place(NamedTuple):
    start: Time
    end: Time
    machine: int


class Begun:
    """In the order of their starts, operations are kept unless they clash with one that is."""

    def __init__(self, instance: Instance, old: OldPlan, now: Time) -> None:
        self.instance, self.now = instance, now
        self.homes: dict[Operation, Place] = {}  # where the old plan has them, if they can be there
        self.kept: dict[Operation, Place] = {}
        self.lost: list[str] = []  # why each that had begun is planned again
        self._lasts: dict[int, Operation] = {}  # by machine
        self._find_homes(old)
        depth = Routes(instance).depth
        for op in sorted(self.homes, key=lambda op: (self.homes[op][:2], depth[op.job], op.number)):
            if (home := self.homes[op]).start >= now:
                break
            if reason := self._obstacle(op, home):
                self._lose(op, home.start, reason)
            else:
                self.kept[op], self._lasts[home.machine] = home, op
        self.left = [op for op in instance.operations if op not in self.kept]
        self.families = {m: instance.families[op.number] for m, op in self._lasts.items()}

    def done(self, op: Operation) -> Time | None:
        """With its wait, if it is kept."""
        place = self.kept.get(op)
        return place and add(place.end, self.instance.waits[op.number])

    def rest(self) -> Instance:
        """Its operations are those that are `left`. A machine is closed until its kept ones end."""
        instance, shop = self.instance, described(self.instance)
        jobs = [self._rest_of(number, job) for number, job in enumerate(shop["jobs"])]
        for machine, op in self._lasts.items():
            calendar = calendars(instance)[machine].closed_until(self.kept[op].end)
            shop["machines"][machine] = described_machine(instance.machine_names[machine], calendar)
        shop["jobs"] = [job for job in jobs if job["operations"]]
        return Instance(**shop)

    def _rest_of(self, number: int, job: dict[str, Any]) -> dict[str, Any]:
        instance = self.instance
        route, parts = instance.jobs[number], instance.after[number]
        ends = [self.done(op) for op in (*route, *(instance.jobs[part][-1] for part in parts))]
        open_parts = [part for part in parts if instance.jobs[part][-1] not in self.kept]
        return (
            ({} if "due" in job else {"due": 0})
            | job
            | {
                "weight": instance.weights[number] if "due" in job else 0,
                "release": max([self.now, instance.releases[number], *filter(None, ends)]),
                "after": [instance.job_names[part] for part in open_parts],
                "operations": job["operations"][sum(op in self.kept for op in route) :],
            }
        )

    def _find_homes(self, old: OldPlan) -> None:
        instance = self.instance
        number = {name: machine for machine, name in enumerate(instance.machine_names)}
        for op in instance.operations:
            if not (entry := entry_of(old, instance, op)):
                continue
            if entry.start < 0:
                began, zero = (moment_in_words(instance, one) for one in (entry.start, 0))
                cause = f"the old plan has work at {began}, before the shop's start, {zero}"
                remedy = "Set Start, in a sheet Settings, to that of the old plan."
                raise InputError(cause, f"{remedy} It is --now that says from when to plan.")
            options = instance.options(op)
            machine = op.machine if entry.machine is None else number.get(entry.machine, -1)
            if machine in options:
                end = calendars(instance)[machine].finish(entry.start, options[machine])
                self.homes[op] = Place(entry.start, end, machine)
            elif entry.start < self.now:
                self._lose(op, entry.start, f"{entry.machine} cannot do it")
        counts = zip(instance.job_names, map(len, instance.jobs), strict=True)
        if other := [name for name, count in counts if name in old and len(old[name]) != count]:
            note(f"the old plan has other steps for {listed(other, 8)}; matched them by number")

    def _obstacle(self, op: Operation, home: Place) -> str | None:
        instance, calendar = self.instance, calendars(self.instance)[home.machine]
        if calendar.break_at(home.start):
            return f"{instance.machine_names[home.machine]} is closed then"
        if not op.step and home.start < instance.releases[op.job]:
            return "that is before its release"
        parts = [instance.jobs[part][-1] for part in instance.after[op.job]]
        for other in [instance.operations[op.number - 1]] if op.step else parts:
            if (done := self.done(other)) is None or done > home.start:
                return f"{self._name(other)} is not done by then"
        if last := self._lasts.get(home.machine):
            pair = instance.families[last.number], instance.families[op.number]
            setup = instance.setups.get((home.machine, *pair), 0)
            if calendar.finish(self.kept[last].end, setup) > home.start:
                return f"its machine is not ready after {self._name(last)}"
        return None

    def _lose(self, op: Operation, start: Time, reason: str) -> None:
        at = moment_in_words(self.instance, start)
        self.lost.append(f"{self._name(op)} cannot have begun at {at}: {reason}")

    def _name(self, op: Operation) -> str:
        return f"{self.instance.job_names[op.job]} step {op.step + 1}"
