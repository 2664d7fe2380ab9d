"""Defines an entry of the floor's log, and puts it into words."""

import json
from datetime import datetime
from functools import lru_cache
from typing import Any, NamedTuple

START, SET_UP, COUNT, PAUSE, DONE = REPORTS = "start", "set-up", "count", "pause", "done"
DOWN, UP, OVERTIME = SPANS = "down", "up", "overtime"
PIN, UNPIN, ORDER, PLAN, CANCEL, SETTLE = "pin", "unpin", "order", "plan", "cancel", "settle"

AMEND, SPLIT, MACHINE = "amend", "split", "machine"  # which change an order, or add a machine

LAST_MOMENT = "9999"  # sorts after the text of every moment
FITTED_IN = "the plan with new work fitted in"  # names a plan that the board accepts unasked
SET_ASIDE = " (set aside)"  # ends the name of what the planner has said is gone

_DID = {
    START: "started",
    SET_UP: "set up",
    COUNT: "counted",
    PAUSE: "paused",
    DONE: "finished",
    PIN: "pinned",
    UNPIN: "unpinned",
}


class Entry(NamedTuple):
    """An entry is one fact. Its moments and amounts are text, and empty where they are not given.

    A moment is written as by `moment_text`, so that the order of the texts is that of time.
    """

    kind: str
    at: str  # when it happened
    order: str = ""
    step: str = ""
    machine: str = ""  # or a person, in a span
    good: str = ""
    scrap: str = ""
    until: str = ""
    terms: str = ""  # what the workbook said of the order then, as `terms_of` writes it
    more: str = ""  # a JSON object with what only its kind has
    cancels: int = 0  # the number of the entry that it cancels or replaces
    by: str = ""
    origin: str = ""  # the address and the device through which it came, if from a page
    id: str | None = None  # by which a repeated request counts once
    number: int = 0
    batch: int = 0  # the first number of those that were recorded together
    recorded: str = ""  # empty while it is not in the log

    @property
    def details(self) -> dict[str, Any]:
        return parsed(self.more)

    def with_more(self, **details: Any) -> "Entry":
        return self._replace(more=json.dumps(self.details | details, ensure_ascii=False))


@lru_cache(maxsize=20_000)
def parsed(text: str) -> dict[str, Any]:
    return dict(json.loads(text)) if text else {}


def moment_text(moment: datetime) -> str:
    return moment.isoformat(" ", "seconds")


def shown(moment: str) -> str:
    """Give a moment to the minute, as people read it."""
    return moment[:16]


def in_words(entry: Entry) -> str:
    """Say what an entry tells, without its own time."""
    details = entry.details
    if entry.kind in _DID:
        words = f"{_DID[entry.kind]} {entry.order} step {entry.step}"
        words += f" on {entry.machine}" if entry.machine and entry.kind != UNPIN else ""
        words += f" at {shown(details['start'])}" if details.get("start") else ""
        counts = [f"{n} {what}" for n, what in ((entry.good, "good"), (entry.scrap, "scrap")) if n]
        return ", ".join([words, *counts])
    if entry.kind == UP:
        return f"{entry.machine} is back"
    if entry.kind in SPANS:
        what = "absence" if details.get("is_a_person") else "breakdown"
        what = "overtime" if entry.kind == OVERTIME else what
        until = f" to {shown(entry.until)}" if entry.until else ""
        return f"{what} of {entry.machine or 'all'} from {shown(entry.at)}{until}"
    if entry.kind == ORDER:
        return f"new order {entry.order} for {details.get('quantity')} × {details.get('product')}"
    if entry.kind == AMEND and "due" in details:
        return f"new due date {shown(details['due'])} for {entry.order}"
    if entry.kind == AMEND:
        key = "quantity" if "quantity" in details else "weight"
        return f"new {key} {details[key]} for {entry.order}"
    if entry.kind == SPLIT:
        return f"split of {entry.order} step {entry.step} among its machines"
    if entry.kind == MACHINE:
        return f"further machine {details['name']}, like {entry.machine}"
    if entry.kind == SETTLE:
        field, to = details["field"], details["to"]
        of = f" of {entry.order}" if field == "step" else ""
        what = f"the {field} {getattr(entry, field)}{of} in earlier entries"
        return f"set aside {what}" if to.endswith(SET_ASIDE) else f"{what} is today's {to}"
    if entry.kind == PLAN:
        return f"accepted {details.get('what', 'a plan')}"
    return f"cancelled entry {entry.cancels}" if entry.kind == CANCEL else entry.kind
