"""Proposes measures that might bring an order forward. advice.py tests whether they do.

Each comes from the order's *critical chain*: the steps, of any order, each of which had to wait for
the one before. A measure is a list of changes, as the board's what-if takes them.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from jspga.charts.bars import chart_of
from jspga.model import times
from jspga.model.calendar import Span
from jspga.model.clock import Clock, date_text
from jspga.model.errors import listed
from jspga.model.instance import (
    Operation,
    clock_of,
    is_pinned_at,
    shop_of,
    step_in_words,
    step_number,
)
from jspga.model.people import persons_in
from jspga.model.precedence import arcs_into, arcs_to_completion
from jspga.model.schedule import Schedule, holdups_of, past_of, slot_of, timeline_of
from jspga.model.times import Time
from jspga.planner.floor.entries import AMEND, OVERTIME, PIN, SPLIT

MORE_WEIGHT, LATER_PROMISE = "more weight", "later promise"  # The other kinds are those of entries.

_HOUR, _DAY = timedelta(hours=1), timedelta(days=1)
_SHORTEST_BREAK = 3 * _HOUR  # so that nobody is asked to work through lunch
_AFTER_A_SHIFT, _BEFORE_A_SHIFT, _ON_A_FREE_DAY = (4, 2), (2,), (8, 4)  # hours
_DAWN = 4  # the hour before which only a shop with a night shift is asked to work
_HEAVIER = 50  # times the usual weight
_MOST_BREAKS = 20  # of one step


class Measure(NamedTuple):
    kind: str
    words: str
    changes: tuple[dict[str, Any], ...]
    begin: datetime | None = None  # of overtime
    hours: float = 0  # of overtime
    hope: float = 1  # by which measures of one kind are ranked before they are tested


def overtime_for(names: Sequence[str], begin: datetime, hours: float) -> Measure:
    end = begin + hours * _HOUR
    until = f"{end:%H:%M}" if end.time() != time() else "24:00"
    words = f"{hours:g} h of overtime on {begin:%A} {date_text(begin)} to {until}"
    span = {"kind": OVERTIME, "from": date_text(begin), "to": date_text(end)}
    changes = tuple(span | {"machine": name} for name in names)
    return Measure(OVERTIME, f"{words} for {listed(names)}", changes, begin, hours)


def joined(measures: Iterable[Measure]) -> Iterator[Measure]:
    """Join all overtime that is proposed for the same hours, since the work flows on."""
    names = defaultdict[tuple[datetime, float], dict[str, None]](dict)
    for measure in measures:
        if measure.begin:
            names[measure.begin, measure.hours] |= {c["machine"]: None for c in measure.changes}
    return (overtime_for(list(own), *when) for when, own in names.items())


def without_the_idle(measure: Measure, plan: Schedule) -> Measure:
    """Leave those out of some overtime who do nothing in it, in the plan that has followed it."""
    if not ((begin := measure.begin) and (clock := clock_of(plan.instance))):
        return measure
    chart, first, last = (
        chart_of(plan),
        clock.time(begin),
        clock.time(begin + measure.hours * _HOUR),
    )
    bars = (bar for bar in (*chart.bars, *chart.setups) if bar.start < last and bar.end > first)
    busy = {chart.rows[bar.row].name for bar in bars}
    names = [change["machine"] for change in measure.changes if change["machine"] in busy]
    return overtime_for(names, begin, measure.hours) if names else measure


class Measures:
    """Proposes measures for the orders of one plan, which must have dates."""

    def __init__(self, plan: Schedule) -> None:
        self._plan, self._instance, self._timeline = plan, plan.instance, timeline_of(plan)
        self._shop, self._past = shop_of(plan.instance), past_of(plan)
        self._holdups = holdups_of(plan)
        clock = clock_of(plan.instance)
        assert clock
        self._clock: Clock = clock
        self._now = clock.date(self._past.now)
        midnight = datetime.combine(self._now, time())
        nights = [clock.time(midnight + n * _DAY + 2 * _HOUR) for n in range(1, 8)]
        calendars = (own.calendar for own in self._shop.resources if not own.is_unlimited)
        self._has_a_night_shift = any(
            c.repeat and not c.break_at(at) for c in calendars for at in nights
        )
        self._known: dict[Operation, list[Measure]] = {}

    def of(self, job: int) -> list[Measure]:
        """List the measures for a job, beginning at the end of its critical chain."""
        found: dict[str, Measure] = {}
        for op, since in self._chain(job):
            if op not in self._known:
                self._known[op] = [*self._overtime(op, since), *self._split(op)]
            found |= {measure.words: measure for measure in self._known[op]}
        own = (pin for op in self._instance.jobs[job] for pin in self._pin(op))
        return [*found.values(), *own]

    def later_promise(self, job: int) -> Measure:
        """Propose the day on which the plan completes an order as its new due date."""
        name, done = self._instance.job_names[job], self._clock.date(self._plan.completions[job])
        day = (done - timedelta(microseconds=1)).date()
        change = {"kind": AMEND, "order": name, "due": str(day)}
        return Measure(LATER_PROMISE, f"promise {name} for {day:%A} {day}", (change,))

    def more_weight(self, job: int) -> Measure:
        """Propose to let an order count for much more, in a plan that is made again."""
        name, weights = self._instance.job_names[job], sorted(self._instance.weights)
        weight = times.text(
            _HEAVIER * (max(self._instance.weights[job], weights[len(weights) // 2]) or 1)
        )
        change = {"kind": AMEND, "order": name, "weight": weight}
        return Measure(MORE_WEIGHT, f"give {name} the weight {weight}, and plan again", (change,))

    def _chain(self, job: int) -> Iterator[tuple[Operation, Time]]:
        """Yield the critical chain backwards, each step with the moment from which it could run."""
        timeline, seen = self._timeline, set[Operation]()
        op = max(arcs_to_completion(self._instance, job), key=timeline.met).source
        while op and op not in seen and self._plan.end(op) > self._past.now:
            seen.add(op)
            if op not in self._holdups or is_pinned_at(self._instance, op, self._plan.start(op)):
                yield op, max(self._plan.start(op), self._past.now)
                return
            ready, holdup = timeline.ready(op), self._holdups[op]
            if holdup.before and holdup.setup.end > ready:  # Its machine or its people held it up.
                yield (
                    op,
                    max(min(self._plan.end(holdup.before), holdup.setup.start), self._past.now),
                )
                op = holdup.before
            else:
                yield op, ready
                arcs = (a for a in arcs_into(self._instance, op) if timeline.met(a) == ready)
                op = next((arc.source for arc in arcs if arc.source), None)

    def _overtime(self, op: Operation, since: Time) -> Iterator[Measure]:
        """Propose overtime in each break for which a step waits or pauses."""
        slot, timeline = slot_of(self._plan, op), self._timeline
        if timeline.is_supplier(slot.machine):
            return
        throughout = (m for _, need, m in timeline.needs_in(op, slot) if need.length is None)
        stages = [(since, slot.start, timeline.present(op, slot))]
        if not timeline.is_oven(slot.machine):
            stages.append((max(slot.start, since), slot.end, tuple(throughout)))
        for moment, end, team in stages:
            calendar = timeline.calendar(slot.machine, team)
            for _ in range(_MOST_BREAKS):
                moment = moment if calendar.break_at(moment) else calendar.closing(moment)
                if moment >= end or not (span := calendar.break_at(moment)):
                    break
                for begin, hours in self._spans_in(span, self._clock.date(moment)):
                    yield from self._of_a_span((slot.machine, *team), begin, hours)
                moment = span[1]

    def _spans_in(self, span: Span, since: datetime) -> Iterator[tuple[datetime, int]]:
        """Yield the beginnings and hours of overtime that a shop could work within a break."""
        closes, opens = map(self._clock.date, span)
        if opens - closes < _SHORTEST_BREAK:
            return
        found: list[tuple[datetime, int]] = []
        days = (opens - n * _DAY for n in range((opens - closes) // _DAY, 0, -1))
        if free := next((d for d in days if d >= since and d.date() > closes.date()), None):
            found += ((free, hours) for hours in _ON_A_FREE_DAY)
        found += ((closes, hours) for hours in _AFTER_A_SHIFT if span[0])
        found += ((opens - hours * _HOUR, hours) for hours in _BEFORE_A_SHIFT)
        for begin, hours in found:
            until_dawn = begin.hour < _DAWN or begin.hour + begin.minute / 60 + hours > 24
            if until_dawn and not self._has_a_night_shift:
                continue
            if max(closes, self._now) <= begin and since < begin + hours * _HOUR <= opens:
                yield begin, hours

    def _of_a_span(
        self, members: tuple[int, ...], begin: datetime, hours: int
    ) -> Iterator[Measure]:
        """Give overtime to those of a machine and its team who would not be there anyway."""
        end, names = begin + hours * _HOUR, []
        first, last = self._clock.time(begin), self._clock.time(end)
        for resource in map(self._shop.resources.__getitem__, members):
            if resource.calendar.worked_between(first, last) < times.subtract(last, first):
                near = self._clock.time(begin - 2 * _HOUR), self._clock.time(end + 2 * _HOUR)
                people = sorted(persons_in(resource), key=lambda p: p.calendar.opening(first))
                names.append(max(people, key=lambda p: p.calendar.worked_between(*near)).name)
        if names:
            yield overtime_for(names, begin, hours)

    def _split(self, op: Operation) -> Iterator[Measure]:
        task, pieces = self._shop.tasks[op.number], self._shop.details.pieces[op.number]
        machines = [self._shop.resources[machine] for machine, _ in task.options]
        is_whole = not (task.lot or task.pin or any(m.capacity or m.is_unlimited for m in machines))
        if is_whole and op in self._holdups and machines[1:] and (pieces or 0) >= len(machines):
            words = f"split {step_in_words(self._instance, op)} among its {len(machines)} machines"
            size = float(self._plan.duration(op))
            yield Measure(SPLIT, words, (self._naming(op) | {"kind": SPLIT},), hope=size)

    def _pin(self, op: Operation) -> Iterator[Measure]:
        """Propose to start a step as soon as its parts have come, if it waits for other work."""
        if op not in self._holdups or self._shop.tasks[op.number].pin:
            return
        slot, begun = slot_of(self._plan, op), self._past.begun.values()
        busy = (b.end for b in begun if b.machine == slot.machine or {*b.team} & {*slot.team})
        free = max([self._past.now, *busy])
        calendar = self._timeline.calendar(slot.machine, self._timeline.present(op, slot))
        free = calendar.finish(free, self._shop.setups.longest if self._instance.setups else 0)
        start = self._clock.date(calendar.opening(max(free, self._timeline.ready(op))))
        start += timedelta(seconds=-start.second % 60)
        if (gain := times.subtract(slot.start, self._clock.time(start))) > 0:
            machine, name = (
                self._instance.machine_names[slot.machine],
                step_in_words(self._instance, op),
            )
            change = self._naming(op) | {"kind": PIN, "machine": machine, "start": date_text(start)}
            words = f"pin {name} on {machine} at {start:%A} {date_text(start)}"
            yield Measure(PIN, words, (change,), hope=float(gain))

    def _naming(self, op: Operation) -> dict[str, Any]:
        step = times.text(step_number(self._instance, op))
        return {"order": self._instance.job_names[op.job], "step": step}
