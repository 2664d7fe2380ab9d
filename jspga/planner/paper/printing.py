"""Writes a plan as a PDF for the shop's walls, machines and orders."""

from collections.abc import Collection
from datetime import date, datetime, time, timedelta
from typing import Any

from jspga.formats.source import files
from jspga.formats.source.cells import is_numeric
from jspga.formats.source.dates import Dates
from jspga.formats.source.numbers import Numbers
from jspga.model import times
from jspga.model.calendar import Span
from jspga.model.errors import InputError, listed, located, quoted, suggestion
from jspga.model.instance import clock_of, shop_of
from jspga.model.past import FINISHED
from jspga.model.people import persons_in
from jspga.model.result import Result, schedule_in
from jspga.model.schedule import Schedule, past_of
from jspga.planner.paper.chart import add_chart
from jspga.planner.paper.document import PAPERS, Document
from jspga.planner.paper.lists import add_cards, add_lists
from jspga.planner.paper.wording import Wording

_KINDS = {"lists": add_lists, "cards": add_cards, "chart": add_chart}


def write_paper(
    found: Result | Schedule,
    kind: str,
    path: files.PathLike,
    *,
    begin: Any = None,
    end: Any = None,
    only: Collection[str] = (),
    paper: str = "a4",
    dates: str | None = None,
) -> None:
    """Write a PDF with a plan's "lists", "cards" or "chart", on "a4" or "letter" paper.

    `begin` and `end` are times or dates. By default the lists cover a week, and the others all that
    is left. `only` names machines and people, or for the cards orders.
    """
    plan, only = schedule_in(found), [only] if isinstance(only, str) else only
    instance, shop = plan.instance, shop_of(plan.instance)
    files.suffix_of(path, (".pdf",))
    resources = [person.name for resource in shop.resources for person in persons_in(resource)]
    _require_known("kind of paper", [kind], _KINDS)
    _require_known("size of paper", [paper], PAPERS)
    _require_known(
        *(
            ("order", only, instance.job_names)
            if kind == "cards"
            else ("machine or person", only, resources)
        )
    )
    span, words = _span(plan, kind, begin, end, dates), Wording(plan)
    goods = (
        words.about(job, key) for job in range(len(shop.jobs)) for key in ("product", "customer")
    )
    names = [*instance.job_names, *resources, *instance.families, *goods]
    made = f", as planned at {words.moment(now)}" if (now := past_of(plan).now) else ""
    document = Document(paper, kind == "chart", names, instance.name + made)
    _KINDS[kind](document, plan, span, only)
    if not document and _first_open(plan) >= plan.makespan:
        raise InputError("all the plan's work is finished", "Add orders, and plan again.")
    if not document:
        remedy = f"The plan has work for {words.span(_first_open(plan), plan.makespan)}."
        raise InputError(f"there is no work to print for {words.span(*span)}", remedy)
    document.save(path)


def _require_known(what: str, names: Collection[str], known: Collection[str]) -> None:
    for name in (name for name in names if name not in known):
        remedy = f"{suggestion(name, known)}It may be {listed(known, 8)}."
        raise InputError(f"there is no {what} {quoted(name)}", remedy)


def _first_open(plan: Schedule) -> times.Time:
    past = past_of(plan)
    starts = (
        plan.start(op) for op in plan.instance.operations if past.status(op.number) != FINISHED
    )
    return max(min(starts, default=0), past.now)


def _span(plan: Schedule, kind: str, begin: Any, end: Any, dates: str | None) -> Span:
    clock, first = clock_of(plan.instance), _first_open(plan)
    if begin is not None:
        with located("from"):
            first = _moment(plan, begin, dates, at_its_end=False)
    elif clock:
        first = clock.time(datetime.combine(clock.date(first), time()))
    if end is not None:
        with located("to"):
            if (last := _moment(plan, end, dates, at_its_end=True)) <= first:
                raise InputError("the span ends before it begins", "Check both times.")
            return first, last
    if clock and kind == "lists":
        return first, clock.time(datetime.combine(clock.date(first), time()) + timedelta(7))
    return first, times.add(max(plan.makespan, first), plan.instance.time(1))


def _moment(plan: Schedule, given: Any, dates: str | None, at_its_end: bool) -> times.Time:
    if is_numeric(given) and str(given).count(".") < 2:
        return times.amount(Numbers([given])(given), "time")
    if not (clock := clock_of(plan.instance)):
        raise InputError(
            "it is a date, and the shop has none", "Give a number, in the shop's unit."
        )
    days = {"today": date.today(), "tomorrow": date.today() + timedelta(1), "now": datetime.now()}
    given = days.get(str(given).strip().lower(), given)
    return clock.time(Dates([given], dates)(given, at_its_end))
