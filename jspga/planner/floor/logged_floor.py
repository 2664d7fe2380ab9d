"""Answers the workbook's reader from the log, and leaves out the entries that do not fit."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from functools import partial
from operator import attrgetter

from jspga.formats.source.cells import Sheet, tidy_rows
from jspga.model import times
from jspga.model.clock import UNITS
from jspga.model.errors import quoted
from jspga.model.times import Time
from jspga.planner.floor import amendments, entries, spans
from jspga.planner.floor.entries import REPORTS, SET_ASIDE, Entry, moment_text, parsed, shown
from jspga.planner.floor.history import History, Turn, turn_of
from jspga.planner.floor.misfits import Misfit, of_an_earlier_order, terms_of
from jspga.planner.floor.stretches import Reported, Stretches
from jspga.planner.workbook import lots
from jspga.planner.workbook.calendars import Change
from jspga.planner.workbook.floor_input import Floor
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.orders import Order
from jspga.planner.workbook.pins import FloorPin, Pin
from jspga.planner.workbook.progress import Work
from jspga.planner.workbook.routings import Route
from jspga.planner.workbook.workbook import Workbook


class LoggedFloor(Floor):
    """Gives the floor as the log has it. Reports of work for after `now` are left out.

    Once the reader is done, the attributes say what was found. `refused` has the cause for each
    entry with which the reader has failed before.
    """

    def __init__(self, history: History, now: datetime | None, refused: Mapping[int, str]) -> None:
        super().__init__(now)
        self.history, self._refused, self.has_reports = history, refused, history.has_reports
        self.jobs: dict[str, Order] = {}  # the planned orders
        self.stated: dict[str, dict[str, str]] = {}  # what the workbook itself says of them
        self.work: Work = {}
        self.members: Mapping[str, list[str]] = {}  # of each machine, group, person and calendar
        self.away: dict[str, spans.Away] = {}  # by machine and person
        self.latest = ""  # the moment of the last report
        self.news: list[str] = []
        self._misfits: dict[object, Misfit] = {}
        self._pins: dict[tuple[str, Time | None], Entry] = {}
        self._until, self._digits = entries.LAST_MOMENT, 16  # what counts, and how exactly
        self._amendments = defaultdict[str, list[Entry]](list)
        for entry in self._of_kinds(entries.AMEND, entries.SPLIT):
            self._amendments[entry.order].append(entry)

    def __bool__(self) -> bool:
        return self.history.changes_the_shop

    @property
    def misfits(self) -> list[Misfit]:
        return sorted(self._misfits.values(), key=attrgetter("number"))

    def orders(self, products: Collection[str]) -> Sheet | None:
        added = []
        for entry in filter(self._is_accepted, self.history.added_orders):
            if (product := entry.details.get("product", "")) in products:
                added.append(entry)
            else:
                self._add_misfit(entry, f"there is no product {quoted(product)}")
        keys = list(dict.fromkeys(key for entry in added for key in entry.details))
        rows = [(f"entry {e.number}", [e.order, *map(e.details.get, keys)]) for e in added]
        header = "the header", ["Order", *map(str.capitalize, keys)]
        return Sheet(tidy_rows([header, *rows]), "Orders", file=self._file) if added else None

    def further_machines(self, machines: Machines) -> Mapping[str, str]:
        found: dict[str, str] = {}
        for entry in filter(self._is_accepted, self._of_kinds(entries.MACHINE)):
            if entry.machine not in machines.names and entry.machine not in found:
                self._add_unknown_machine(entry, list(machines.names))
            elif entry.details["name"] not in machines.names:
                found[entry.details["name"]] = entry.machine
        return found

    def amend(self, job: Order, route: Route) -> Route:
        self.stated[job.name] = amendments.stated_terms(job)
        if not (own := self._amendments.get(job.name)):
            return route
        return amendments.amend(job, route, list(filter(self._is_accepted, own)), self._add_misfit)

    def hours(self, members: Mapping[str, list[str]]) -> list[Change]:
        self.members, fitting = members, []
        for entry in filter(self._is_accepted, self._of_kinds(*entries.SPANS)):
            if not entry.machine or entry.machine in members:
                fitting.append(entry)
            elif entry.kind != entries.UP:
                self._add_unknown_machine(entry, list(members))
        changes, self.away = spans.changes_in(fitting, members, self.history, self.now)
        people = {entry.machine for entry in fitting if entry.details.get("is_a_person")}
        people = {name for group in people for name in members[group]}
        endless = (name for name, away in self.away.items() if not away.until)
        self.news += (self.away[name].in_words(name, name in people) for name in endless)
        return changes

    def add_work(self, work: Work, book: Workbook, machines: Machines, jobs: list[Order]) -> None:
        self.jobs, self.work = {job.name: job for job in jobs if job.is_routed}, work
        if not self:
            return
        self._book, self._machines = book, machines
        self._digits = 19 if book.settings.unit == "seconds" else 16
        if self.now:
            self._until = f"{moment_text(self.now)[: self._digits]}:59"[:19]
        reports = defaultdict[tuple[str, Time | None], list[Reported]](list)
        for job in self.jobs.values():
            if own := self.history.by_order.get(job.name):
                self._sort(job, own, reports)
        running = (key for key, rows in work.items() if any(row.is_running for row in rows))
        for key in dict.fromkeys([*reports, *running]):
            self._continue(key, reports[key])
        names = {job.name for job in jobs} | book.closed_orders.keys()
        for name in sorted(self.history.unfinished - names):
            for entry in self.history.by_order[name]:
                cause = f"there is no order {quoted(name)}, and it was not complete"
                self._add_misfit(entry, cause, "order", list(self.jobs))

    def _sort(
        self, job: Order, own: list[Entry], reports: dict[tuple[str, Time | None], list[Reported]]
    ) -> None:
        """Sort an order's entries into the reports and the pin of each step."""
        terms, steps = terms_of(job), {times.text(s.number or 0): s for s in reversed(job.steps)}
        if earlier := of_an_earlier_order(job, own, terms):
            self._misfits["earlier", job.name] = earlier
            own = [entry for entry in own if entry not in earlier.entries]
        for entry in own:
            step = steps.get(entry.step or (next(iter(steps)) if len(steps) == 1 else ""))
            if entry.kind in REPORTS and (entry.at > self._until or not self._is_accepted(entry)):
                continue
            if not step or self._is_another_step(entry, terms, step.costs):
                cause = f"{job.name} has no step {entry.step}"
                cause = f"the steps of {job.name} have changed" if step else cause
                self._add_misfit(entry, cause, "step", list(reversed(steps)))
                continue
            is_known = not entry.machine or entry.machine in self._machines.names
            if entry.kind not in REPORTS:
                pin = self._pins.setdefault((job.name, step.number), entry)
                self._pins[job.name, step.number] = max(pin, entry, key=attrgetter("number"))
            elif not is_known:
                self._add_unknown_machine(entry, list(self._machines.names))
            if entry.kind == entries.SET_UP and entry.machine in self._machines.loads:
                continue  # since an oven's Setup is the time that a load stays in it
            if entry.kind == entries.DONE or (is_known and entry.kind in REPORTS):
                needs, machine = step.terms.get("needs", ()), entry.machine if is_known else ""
                reports[job.name, step.number].append(self._reported(entry, machine, needs))
                self.latest = max(self.latest, entry.at)

    def _is_another_step(self, entry: Entry, terms: str, able: Collection[str]) -> bool:
        """Tell whether the routing has changed so that the entry's number may mean another step.

        That is so if the steps were renumbered, or if the entry's machine cannot do this one.
        """
        if entry.terms in ("", terms):
            return False
        then, now = parsed(entry.terms)["steps"], parsed(terms)["steps"]
        is_renumbered = len(then) == len(now) and {*then} != {*now}
        if is_renumbered and (entry.step, entry.step) not in zip(then, now, strict=True):
            return True
        return then != now and entry.machine not in able and entry.machine in self._machines.names

    def _reported(
        self, entry: Entry, machine: str, needs: Sequence[Mapping[str, Collection[str]]]
    ) -> Reported:
        details, remaining = entry.details, None
        who = details.get("people", entry.by)
        names = (who, *map(str.strip, who.split(","))) if needs else ()
        is_able = any(name in need["one_of"] for name in names for need in needs)
        if "remaining" in details:
            unit = details["unit"] or UNITS[self._book.settings.unit or "minutes"]
            remaining = times.multiply(times.exact(Decimal(details["remaining"])), unit)
        at = self._seconds(entry.at) if entry.at else 0
        return Reported(
            entry, _place_of(entry), at, machine or None, who * is_able or None, remaining
        )

    def _continue(self, key: tuple[str, Time | None], reports: list[Reported]) -> None:
        """Let a step's reports continue what the sheet Progress says of it."""
        order, number = key[0], times.text(key[1] or 0)
        steps = [step for step in self.jobs[order].steps if step.number == key[1]]
        only = steps[0].options[0][0] if len(steps[0].options) == 1 else None
        rows = [
            (row._replace(machine=row.machine or only), self._turn_at(row.started))
            for row in self.work.get(key, ())
        ]
        is_split, after = lots.count_of(steps[0]) > 1, partial(self._next_start, (order, number))
        stretches = Stretches(rows, is_split, bool(steps[1:]) and not is_split, after)
        for report in reports:
            stretches.add(report)
        stretches.close()
        if stretches.rows:
            self.work[key] = stretches.rows
        if stretches.is_reopened and stretches.rows[-1].finished is None:
            self.news.append(f"{order} step {number} was done, and is open since it began again")
        if (turn := stretches.displaced) and stretches.rows[-1].stopped is not None:
            other = self.history.entry(int(turn[1]))
            assert other
            since = f"since {shown(other.at)}, when {other.order} started on {other.machine}"
            self.news.append(f"{order} step {number} counts as paused {since}")

    def _next_start(
        self, step: tuple[str, str], machine: str | None, after: Turn
    ) -> tuple[Time, Turn] | None:
        if (
            not machine
            or machine in self._machines.loads
            or self._machines.are_suppliers.get(machine)
        ):
            return None
        other = self.history.next_start(machine, after, step)
        return (
            (self._seconds(other.at), turn_of(other)) if other and other.at <= self._until else None
        )

    def last_elsewhere(self, book: Workbook) -> Iterator[tuple[str, Time, str, str, Time]]:
        for entry in self.history.last_on_machines(self._until) if self else ():
            earlier = self._misfits.get(("earlier", entry.order))
            is_gone = entry.order not in self.jobs or (earlier and entry in earlier.entries)
            if is_gone and entry.machine in self._machines.names:
                product = parsed(entry.terms).get("product") or book.closed_orders.get(entry.order)
                step = times.exact(Decimal(entry.step.removesuffix(SET_ASIDE) or 0))
                yield entry.machine, self._seconds(entry.at), entry.order, product or "", step

    def pins(self) -> Iterator[FloorPin]:
        for (order, step), entry in self._pins.items():
            is_over = all(own.report for own in self.jobs[order].steps if own.number == step)
            if entry.kind == entries.UNPIN or is_over or not self._is_accepted(entry):
                continue
            if entry.machine and entry.machine not in self.members:
                self._add_unknown_machine(entry, list(self._machines.names))
                continue
            start, machines = entry.details.get("start"), {*self.members.get(entry.machine, ())}
            moment = datetime.fromisoformat(start) if start else None
            yield order, step, Pin(Sheet([], file=self._file), _place_of(entry), machines, moment)

    def has_pinned(self, order: str, step: Time | None) -> bool:
        return (order, step) in self._pins and self._pins[order, step].kind == entries.PIN

    @property
    def _file(self) -> str:
        return self.history.files[0] if self.history.files else "the log"

    def _seconds(self, moment: str) -> Time:
        """Count a moment from the plan's start, to the minute unless the shop counts seconds."""
        return self._book.seconds(datetime.fromisoformat(moment[: self._digits]))

    def _turn_at(self, seconds: Time | None) -> Turn:
        """Give the turn of something in the sheet Progress, which is last in its minute."""
        if seconds is None or not self._book.start:
            return entries.LAST_MOMENT, 0
        moment = self._book.start + timedelta(seconds=float(seconds))
        return f"{moment_text(moment)[: self._digits]}:59"[:19], float("inf")

    def _of_kinds(self, *kinds: str) -> Iterator[Entry]:
        return (entry for entry in self.history.others if entry.kind in kinds)

    def _is_accepted(self, entry: Entry) -> bool:
        if entry.number in self._refused:
            self._add_misfit(entry, self._refused[entry.number])
        return entry.number not in self._refused

    def _add_unknown_machine(self, entry: Entry, choices: list[str]) -> None:
        what = "person" if entry.details.get("is_a_person") else "machine"
        self._add_misfit(entry, f"there is no {what} {quoted(entry.machine)}", "machine", choices)

    def _add_misfit(
        self, entry: Entry, cause: str, field: str = "", choices: Sequence[str] = ()
    ) -> None:
        """List an entry with those that have the same fault, unless it has been set aside."""
        name = getattr(entry, field) if field else ""
        key = (field, name, entry.order if field == "step" else "") if field else entry.number
        if not name.endswith(SET_ASIDE):
            self._misfits.setdefault(key, Misfit([], cause, field, choices)).entries.append(entry)


def _place_of(entry: Entry) -> str:
    return f"entry {entry.number}"
