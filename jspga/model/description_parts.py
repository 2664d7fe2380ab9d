"""Reads one operation, machine, person or tool of a user's description of a shop."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from jspga.model import fields, times
from jspga.model.calendar import Calendar, joint
from jspga.model.errors import InputError, listed, located, quoted
from jspga.model.shop import Need, Option, Overlap, Pin, Report, Resource, Task
from jspga.model.times import Time

MOST_NEEDS = 16

_RARE = "max_wait", "blocks", "after_steps", "teardown", "setup", "lot"
_OPERATION = (
    *("on", "family", "wait", "needs", "overlap", "size", "earliest", "start", "progress"),
    *_RARE,
)
_PROGRESS = ("machine", "started", "finished", "counted", "remaining", "people", "paused", "logged")
_KEYS = {
    "machine": ("name", "breaks", "repeat", "family", "capacity", "closed", "unlimited"),
    "resource": ("name", "breaks", "repeat", "people"),
}


ByMachine = tuple[tuple[str, Time], ...]


class NamedNeed(NamedTuple):
    """This is a need as read, which still names its people or tools."""

    one_of: tuple[str, ...]
    length: Time | None
    share: Time
    hands_over: bool


class Step(NamedTuple):
    """A step is an operation as read, which still names its machines, people and tools."""

    on: ByMachine  # each machine with its duration
    family: str = ""
    wait: Time = 0
    has_further_terms: bool = False  # whether any of the following is stated
    needs: tuple[NamedNeed, ...] = ()
    overlap: Overlap | None = None
    size: Time | None = None
    earliest: Time | None = None
    start: Time | None = None
    report: tuple[str | None, Report] | None = None  # with the name of its machine
    max_wait: Time | None = None
    blocks: bool = False
    after_steps: tuple[int, ...] | None = None
    teardown: ByMachine = ()
    setup: ByMachine = ()
    lot: str = ""


def step_from(given: dict[str, Any], place: int) -> Step:
    """Read the operation that stands at this place in its job, counted from 0."""
    fields.require_keys(given, _OPERATION, required=1)
    if not isinstance(on := given["on"], Mapping) or not on:
        cause = f"on cannot be {quoted(on)}" if on else "it has no machine"
        raise InputError(cause, 'Give each machine and its duration, as in "on": {"Saw": 30}.')
    options = {fields.as_name(name, "M"): times.duration(length) for name, length in on.items()}
    if len(options) < len(on):
        raise InputError("a machine stands twice", "Remove one.")
    step = Step(
        tuple(options.items()), fields.family_in(given), fields.optional_amount(given, "wait") or 0
    )
    if given.keys().isdisjoint(_OPERATION[3:]):
        return step
    terms = _joint_terms(given)
    if not given.keys().isdisjoint(_RARE):
        terms |= _links(given, place, step.wait) | _machine_terms(given, options)
    full = step._replace(**terms)
    return full._replace(has_further_terms=full != step)


def _need(given: Any) -> NamedNeed:
    fields.require_keys(given, ("one_of", "for", "share", "handover"), required=1)
    names = tuple(dict.fromkeys(fields.as_name(n, "R") for n in fields.list_in(given, "one_of")))
    if not names:
        raise InputError("no one can meet this need", "Name a person or a tool in one_of.")
    share = fields.optional_amount(given, "share")
    if share is not None and not 0 < share <= 1:
        remedy = "Give one above 0 and at most 1. For two people, list two needs."
        raise InputError(f"the share cannot be {times.text(share)}", remedy)
    hands_over = fields.flag_in(given, "handover")
    return NamedNeed(names, fields.optional_amount(given, "for"), share or 1, hands_over)


def _links(given: dict[str, Any], place: int, wait: Time) -> dict[str, Any]:
    """Read how an operation is tied to the other steps of its job."""
    max_wait, steps = fields.optional_amount(given, "max_wait"), None
    if max_wait is not None and max_wait < wait:
        cause = (
            f"its max_wait of {times.text(max_wait)} is less than its wait of {times.text(wait)}"
        )
        raise InputError(cause, "Both count from the operation's end, so raise max_wait.")
    if given.get("after_steps") is not None:
        stated = list(fields.list_in(given, "after_steps"))
        for step in (step for step in stated if type(step) is not int or not 0 <= step < place):
            allowed = listed(range(place), 12) or "none, as it is the first"
            remedy = f"List earlier operations of its job, counted from 0. Allowed: {allowed}."
            raise InputError(f"after_steps cannot have {quoted(step)}", remedy)
        steps = tuple(sorted(set(stated)))
    is_usual = steps == ((place - 1,) if place else ())
    blocks = fields.flag_in(given, "blocks")
    return dict(max_wait=max_wait, blocks=blocks, after_steps=None if is_usual else steps)


def _machine_terms(given: dict[str, Any], durations: dict[str, Time]) -> dict[str, Any]:
    teardown, setup = (_by_machine(given, key, durations) for key in ("teardown", "setup"))
    for machine, time in (entry for entry in setup if entry[1] > durations[entry[0]]):
        cause = f"its setup of {times.text(time)} is longer than its duration on {machine}"
        raise InputError(cause, "The setup is the first part of the duration, so add it there.")
    with located("lot"):
        lot = "" if given.get("lot") in (None, "") else fields.as_name(given["lot"])
    return dict(teardown=teardown, setup=setup, lot=lot)


def _by_machine(given: dict[str, Any], key: str, machines: Mapping[str, Time]) -> ByMachine:
    """Read an amount that is either one for all of an operation's machines, or given for each."""
    if not isinstance(stated := given.get(key), Mapping):
        found = dict.fromkeys(machines, fields.optional_amount(given, key) or 0)
    else:
        with located(key):
            found = {fields.as_name(m, "M"): times.amount(t, "time") for m, t in stated.items()}
            for name in (name for name in found if name not in machines):
                cause = f"the operation does not run on {quoted(name)}"
                raise InputError(cause, f"Its machines are {listed(machines, 12)}.")
    return tuple(entry for entry in found.items() if entry[1])


def _joint_terms(given: dict[str, Any]) -> dict[str, Any]:
    needs, overlap = [], None
    for number, need in enumerate(fields.list_in(given, "needs"), start=1):
        with located(f"need {number}"):
            needs.append(_need(need))
    if len(needs) > MOST_NEEDS:
        raise InputError(f"it has over {MOST_NEEDS} needs", "Make a team one resource.")
    if given.get("overlap") is not None:
        with located("overlap"):
            fields.require_keys(stated := given["overlap"], ("after", "behind"), required=1)
            behind = fields.optional_amount(stated, "behind") or 0
            overlap = Overlap(fields.amount_in(stated, "after"), behind)
    amounts = {key: fields.optional_amount(given, key) for key in ("size", "earliest", "start")}
    report = None if given.get("progress") is None else _report(given["progress"])
    return dict(needs=tuple(needs), overlap=overlap, report=report, **amounts)


def _report(given: Any) -> tuple[str | None, Report]:
    with located("progress"):
        fields.require_keys(given, _PROGRESS, required=0)
        started, finished, counted = (
            None if given.get(key) is None else fields.amount_in(given, key, signed=True)
            for key in _PROGRESS[1:4]
        )
        remaining, people = fields.optional_amount(given, "remaining"), given.get("people") or ""
        machine = None if given.get("machine") is None else fields.as_name(given["machine"], "M")
        flags = (fields.flag_in(given, key) for key in ("paused", "logged"))
        return machine, Report(None, started, finished, remaining, str(people), counted, *flags)


def resources_from(given: Any, kind: str) -> dict[str, Resource]:
    """Read a list of machines, or with the `kind` "resource" a list of people and tools."""
    found: dict[str, Resource] = {}
    for number, entry in enumerate(fields.list_in({f"{kind}s": given}, f"{kind}s"), start=1):
        with located(f"{kind} number {number}"):
            entry = {"name": entry} if isinstance(entry, str) else entry
            fields.require_keys(entry, _KEYS[kind], required=1)
            if (name := fields.as_name(entry["name"], kind[0].upper())) in found:
                raise InputError(f"two {kind}s are called {quoted(name)}", "Rename one.")
        with located(f"{kind} {name}"):
            found[name] = _resource(name, entry)
    return found


def _resource(name: str, given: Mapping[str, Any]) -> Resource:
    if (capacity := fields.optional_amount(given, "capacity")) == 0:
        raise InputError("an oven's capacity cannot be 0", "Give one, or leave it out.")
    if (is_unlimited := fields.flag_in(given, "unlimited")) and capacity:
        raise InputError("it is unlimited, and has a capacity", "Remove one of the two.")
    closed = Calendar(fields.spans_in(given, "closed"))
    if closed.breaks and not capacity:
        raise InputError("only an oven can be closed", "List these spans under breaks.")
    people = tuple(resources_from(given.get("people"), "resource").values())
    calendar, family = fields.calendar_in(given), fields.family_in(given)
    usual = None
    if any(calendar.worked_between(*span) for span in closed.breaks):
        usual, calendar = calendar, joint(calendar, closed)
    return Resource(name, calendar, family, capacity, people, is_unlimited, closed.breaks, usual)


def task_from(
    step: Step, machines: dict[str, int], others: dict[str, int], ovens: dict[str, Time]
) -> Task:
    """Make a step's task, given the numbers of all resources and the capacities of the ovens."""
    on = _fitting(step, ovens) if ovens else step.on
    options = tuple(sorted([_option(machines[name], duration) for name, duration in on]))
    if not step.has_further_terms:
        return Task(options, step.family, step.wait)
    if step.start is not None and options[1:]:
        raise InputError("it is pinned, and has a choice of machines", "Keep one machine.")
    try:
        needs = tuple(
            Need(tuple(sorted(map(others.__getitem__, names))), length, share, hands_over)
            for names, length, share, hands_over in step.needs
        )
    except KeyError as missing:
        raise fields.unknown("resource", missing.args[0], others) from None
    pin = None if step.start is None else Pin(step.start, options[0].machine)
    size = 1 if step.size is None else step.size
    earliest = step.earliest or 0
    where, report = step.report or (None, None)
    if where is not None and where not in machines:
        raise fields.unknown("machine", where, machines)
    if report and (where or not (options[1:] or report.logged)):
        report = replace(report, machine=machines[where] if where else options[0].machine)

    def by_option(stated: ByMachine) -> tuple[Time, ...]:
        amounts = {machines[name]: amount for name, amount in stated}
        found = tuple(amounts.get(option.machine, 0) for option in options) if stated else ()
        return found if any(found) else ()

    return Task(
        *(options, step.family, step.wait, earliest, pin, needs, step.overlap, size, report),
        max_wait=step.max_wait,
        blocks=step.blocks,
        after_steps=step.after_steps,
        teardowns=by_option(step.teardown),
        lot=step.lot,
        own_setups=by_option(step.setup),
    )


_option = lru_cache(maxsize=100_000, typed=True)(Option)  # a large shop has many that are alike


def _fitting(step: Step, capacities: dict[str, Time]) -> ByMachine:
    """Drop from a step's options the ovens that are too small for it."""
    ovens = {name: capacities[name] for name, _ in step.on if name in capacities}
    if ovens and (step.needs or step.overlap):
        cause = f"it may go into the oven {listed(ovens)}, so it can have no needs and no overlap"
        raise InputError(cause, "Make the loading a step of its own.")
    size = 1 if step.size is None else step.size
    if not (fitting := tuple(option for option in step.on if ovens.get(option[0], size) >= size)):
        cause = f"its size of {times.text(size)} is more than {listed(ovens)} can hold"
        raise InputError(cause, "Split it into several operations.")
    return fitting
