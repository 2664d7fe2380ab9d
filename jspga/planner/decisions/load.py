"""Sets the work that is due in each week beside the hours that there are. No plan is needed."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

from jspga.formats.source.pages import Page
from jspga.model import times
from jspga.model.clock import UNITS
from jspga.model.errors import InputError, listed
from jspga.model.instance import Instance, clock_of, has_due_dates, shop_of
from jspga.model.past import FINISHED, Past
from jspga.model.precedence import depths
from jspga.model.shop import Resource
from jspga.model.timeline import Timeline
from jspga.model.times import Time
from jspga.planner.decisions.findings import Findings
from jspga.planner.workbook.workload import work_left

_MOST_WEEKS, _PERIODS_WITH_NO_UNIT, _MOST_GROUPS, _MOST_NAMED = 104, 10, 60, 8

Group = frozenset[int]  # the machines, people or tools among which some work has its choice


class _Row(NamedTuple):
    """A row with no week has the work that is due later than all the weeks, or never."""

    resource: str
    week: Any
    demand: float
    capacity: float | None = None
    load: float | None = None
    load_so_far: float | None = None

    @property
    def is_overloaded(self) -> bool:
        return self.capacity is not None and self.demand > self.capacity


HEADER = _Row._fields


class _Demand(NamedTuple):
    group: Group
    work: float
    due: Time | None


def load_of(instance: Instance, past: Past) -> Findings:
    """Give a row for each week and each group of resources that some step can choose among.

    A group's demand is all the work that nothing outside it can do, at the quickest.
    """
    if not has_due_dates(instance):
        raise InputError(
            "no order has a due date, so no work is due in any week", "Give the orders due dates."
        )
    demands = list(_demands(instance, past))
    weeks = _weeks(instance, past.now, max((each.due or 0 for each in demands), default=0))
    hours = UNITS[instance.unit] / 3600 if instance.unit else 1
    by_group = defaultdict[Group, list[float]](lambda: [0.0] * (len(weeks) + 1))
    for group, work, due in demands:
        places = (n for n, week in enumerate(weeks) if due is not None and due <= week.end)
        by_group[group][next(places, -1)] += hours * work
    rows: list[_Row] = []
    shortfalls: list[tuple[float, str, Any]] = []  # by the end of each week
    for group in _shown(by_group):
        parts = (work for part, work in by_group.items() if part <= group)
        *by_week, later = map(sum, zip(*parts, strict=True))
        name, needed, had = _name(instance, group), 0.0, 0.0
        for week, demand in zip(weeks, by_week, strict=True):
            capacity = hours * _capacity(instance, group, week.begin, week.end)
            needed, had = needed + demand, had + capacity
            amounts = round(demand, 2), round(capacity, 2)
            rows.append(
                _Row(name, week.label, *amounts, _share(demand, capacity), _share(needed, had))
            )
            shortfalls.append((round(needed - had, 2), name, week.label))
        if later:
            rows.append(_Row(name, None, round(later, 2)))
    over = {place for place, row in enumerate(rows) if row.is_overloaded}
    return Findings(_in_words(instance, shortfalls), Page("Load", HEADER, rows, marked=over))


def _demands(instance: Instance, past: Past) -> Iterator[_Demand]:
    shop, dues, timeline = shop_of(instance), _needed_by(instance), Timeline(instance, past)
    for op in (op for op in instance.operations if past.status(op.number) != FINISHED):
        task, options, done = shop.tasks[op.number], instance.options(op), 0.0
        if begun := past.begun.get(op.number):
            left = work_left(timeline, op, begun.slot)
            options, done = {begun.machine: left}, float(op.duration - left)
        if not any(shop.resources[machine].is_unlimited for machine in options):
            shares = {m: task.size / (shop.resources[m].capacity or task.size) for m in options}
            work = min(float(options[machine]) * float(shares[machine]) for machine in options)
            yield _Demand(frozenset(options), work, dues[op.job])
        for need in task.needs:
            work = float(min(options.values()))
            work = work if need.length is None else min(max(float(need.length) - done, 0), work)
            yield _Demand(frozenset(need.one_of), work * float(need.share), dues[op.job])


def _needed_by(instance: Instance) -> list[Time | None]:
    """Give each job the earliest of its due date, its deadline and those of what it is part of."""
    jobs = shop_of(instance).jobs
    found = [[at for at in (job.due, job.deadline) if at is not None] for job in jobs]
    for whole in sorted(range(len(jobs)), key=depths(instance).__getitem__, reverse=True):
        for part in jobs[whole].after:
            found[part] += sorted(found[whole])[:1]
    return [min(own, default=None) for own in found]


class _Week(NamedTuple):
    label: Any  # its Monday, or else the time at which it begins
    begin: Time  # which is never before now
    end: Time


def _weeks(instance: Instance, now: Time, last: Time) -> list[_Week]:
    """List whole weeks up to the last due date. A shop with no unit gets ten equal periods."""
    clock, first = clock_of(instance), now
    length = times.exact(7 * UNITS["days"] / UNITS[instance.unit]) if instance.unit else None
    length = length or max(math.ceil((last - now) / _PERIODS_WITH_NO_UNIT), 1)
    if clock:
        today = clock.date(now).date()
        first = clock.time(datetime.combine(today - timedelta(today.weekday()), time()))
    shifts = [own.calendar for own in shop_of(instance).resources if own.calendar.repeat]
    if shifts and not any(own.worked_between(now, times.add(first, length)) for own in shifts):
        first = times.add(first, length)  # The rest of this week is closed, and joins the next.
    count = min(max(math.ceil((last - first) / length), 1), _MOST_WEEKS)
    edges = [times.add(first, times.multiply(length, n)) for n in range(count + 1)]
    noon = times.exact(length / 14)  # which is safely within the Monday

    def label(begin: Time) -> Any:
        return clock.date(times.add(begin, noon)).date() if clock else begin

    return [
        _Week(label(begin), now if begin == first else begin, end) for begin, end in pairwise(edges)
    ]


def _capacity(instance: Instance, group: Group, begin: Time, end: Time) -> float:
    shop = shop_of(instance)
    found = sum(float(shop.resources[n].calendar.worked_between(begin, end)) for n in group)
    ovens = (n for n in group if shop.resources[n].capacity)
    return found + sum(_into_breaks(instance, oven, begin, end) for oven in ovens)


def _into_breaks(instance: Instance, machine: int, begin: Time, end: Time) -> float:
    """Measure how far an oven can run into its breaks, with the longest load before each."""
    oven: Resource = shop_of(instance).resources[machine]
    options = (option for task in shop_of(instance).tasks for option in task.options)
    longest = max((time for where, time in options if where == machine), default=0)
    breaks = (span for span in oven.calendar.breaks_before(end) if span[0] > begin)
    runs = ((a, min(b, end, a + longest)) for a, b in breaks)
    ends = ((a, min([b, *(max(c, a) for c, d in oven.closed if d > a)])) for a, b in runs)
    return float(sum(b - a for a, b in ends))


def _shown(by_group: dict[Group, list[float]]) -> list[Group]:
    """Choose all single resources, the groups with the most work, and those that overlap as one."""
    unions: list[Group] = []
    for group in by_group:
        touched = [union for union in unions if union & group]
        unions = [*(union for union in unions if not union & group), group.union(*touched)]
    several = sorted((g for g in by_group if len(g) > 1), key=lambda g: -sum(by_group[g]))
    alone = (group for group in by_group if len(group) == 1 and any(by_group[group]))
    return sorted({*alone, *several[:_MOST_GROUPS], *(u for u in unions if len(u) > 1)}, key=sorted)


def _name(instance: Instance, group: Group) -> str:
    return " + ".join(shop_of(instance).resources[number].name for number in sorted(group))


def _share(demand: float, capacity: float) -> float | None:
    return round(demand / capacity, 3) if capacity else None


def _in_words(instance: Instance, shortfalls: list[tuple[float, str, Any]]) -> Iterator[str]:
    unit, period = ("hours", "week") if instance.unit else ("units of time", "period")
    yield f"Work counts in {unit}, in the {period} in which its order is due, without changeovers."
    worst = {name: (short, week) for short, name, week in sorted(shortfalls) if short > 0}
    if not worst:
        yield f"No row has more work than hours by the end of a {period}. Orders can still be late."
    names = sorted(worst, key=worst.__getitem__, reverse=True)
    for name in names[:_MOST_NAMED]:
        short, week = worst[name]
        yield f"{name}: {short:,.1f} {unit} too few by the end of the {period} from {week}."
    if names[_MOST_NAMED:]:
        yield f"These also have too few: {listed(names[_MOST_NAMED:], _MOST_NAMED)}."
