"""Tells the entries that no longer fit the workbook, and makes the entry that settles them."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from jspga.model import times
from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.planner.floor import entries
from jspga.planner.floor.entries import SET_ASIDE, Entry, in_words, moment_text, parsed
from jspga.planner.floor.history import completions
from jspga.planner.workbook import suppliers
from jspga.planner.workbook.orders import Order


class Misfit(NamedTuple):
    """Some entries name an order, a step or a machine that is not today's.

    With no `field`, a single entry cannot be met, and can only be cancelled.
    """

    entries: list[Entry]
    cause: str
    field: str = ""
    choices: Sequence[str] = ()  # the names that the field may stand for today

    @property
    def number(self) -> int:
        return max(entry.number for entry in self.entries)

    def in_words(self) -> str:
        numbers = listed(sorted(entry.number for entry in self.entries), 5)
        which = f"entries {numbers} do" if self.entries[1:] else f"entry {numbers} does"
        return f"{which} not fit the workbook ({in_words(self.entries[-1])}): {self.cause}"

    def remedy(self, shop: str) -> str:
        command = f"jspga floor {shop} settle {self.number}"
        if not self.field:
            return f"to be rid of it, say `{command}`"
        aside = (
            "without a name to set them aside" if self.entries[1:] else "without one if it is gone"
        )
        return f"say `{command} NAME` with the {self.field} that is meant today, or {aside}"


def terms_of(job: Order) -> str:
    """Write down what tells an order from a later one of the same name."""
    steps = dict.fromkeys(step.number or 0 for step in job.steps if not suppliers.is_a_wait(step))
    terms: dict[str, Any] = {"product": job.product or "", "steps": list(map(times.text, steps))}
    for key in ("quantity", "release", "due"):
        value = getattr(job, key)
        text = moment_text(value) if isinstance(value, datetime) else value and times.text(value)
        terms[key] = text or ""
    return json.dumps(terms, ensure_ascii=False, separators=(",", ":"))


def of_an_earlier_order(job: Order, own: list[Entry], terms: str) -> Misfit | None:
    """Find the entries that may have been for another order of this name.

    That is so if the product differs, if the order was complete and its row has changed since, or
    if it has been given a release that lies after them.
    """
    now, last, cause = parsed(terms), 0, ""
    others = [entry for entry in own if entry.terms not in ("", terms)]
    completing = {entry.number for entry in completions(own)} if others else set()
    for entry in others:
        then = parsed(entry.terms)
        changed = [key for key in ("quantity", "release", "due") if then[key] != now[key]]
        is_dated = isinstance(job.release, datetime) and entry.kind in entries.REPORTS
        if then["product"] != now["product"]:
            cause = f"{job.name} was for {then['product']} then, and is for {now['product']} now"
        elif changed and entry.number in completing:
            key = changed[0].replace("due", "due date")
            cause = f"{job.name} was complete, and has another {key} now"
        elif "release" in changed and is_dated and entry.at < now["release"]:
            cause = f"{job.name} is now released only after that"
        else:
            continue
        last = max(last, entry.number)
    if not last:
        return None
    stamp = next(entry.terms for entry in own if entry.number == last)
    earlier = [entry for entry in own if entry.number <= last or entry.terms == stamp]
    return Misfit(earlier, f"{cause}, so it is taken for a new order", "order", [job.name])


def settlement(
    misfit: Misfit, name: str | None, orders: dict[str, Order], at: str, last_number: int
) -> Entry:
    """Make the entry which says that a misfit stands for a name, or with None that it is gone.

    A machine is renamed in the whole log so far, and an order or a step only up to the misfit.
    """
    entry, field = misfit.entries[-1], misfit.field
    if not field and name is None:
        return Entry(entries.CANCEL, at, cancels=entry.number)
    if not field:
        raise InputError(f"entry {entry.number} cannot be given a name", "Leave the name out.")
    if name is not None and name not in misfit.choices:
        remedy = f"{suggestion(name, misfit.choices)}It may be {listed(misfit.choices, 12)}."
        raise InputError(f"the {field} cannot be {quoted(name)}", remedy)
    of: dict[str, Any] = {field: getattr(entry, field)}
    of |= {"order": entry.order} if field == "step" else {}
    job = orders.get(name or "") if field == "order" else orders.get(of.get("order", ""))
    to = f"{of[field]}{SET_ASIDE}" if name is None else name
    settle = Entry(entries.SETTLE, at, terms=terms_of(job) if job and name else "")._replace(**of)
    if field == "step":
        settle = settle.with_more(steps=parsed(entry.terms).get("steps"))
    up_to = last_number if field == "machine" else misfit.number
    return settle.with_more(field=field, to=to, up_to=up_to)
