"""Turns the entries of breakdowns, absences and overtime into changes to the working hours."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from typing import NamedTuple

from jspga.planner.floor.entries import (
    DOWN,
    LAST_MOMENT,
    OVERTIME,
    START,
    UP,
    Entry,
    moment_text,
    shown,
)
from jspga.planner.floor.history import History, turn_of
from jspga.planner.workbook.calendars import Change


class Away(NamedTuple):
    """A machine is down or a person absent, from one moment until another if that is known."""

    since: str
    until: str
    number: int  # of the entry that said so, or of the one that it corrects
    is_final: bool  # whether no later entry can make it last longer

    def covers(self, moment: str) -> bool:
        return self.since <= moment < (self.until or LAST_MOMENT)

    def in_words(self, name: str, is_a_person: bool) -> str:
        state = "away" if is_a_person else "down"
        cause = f"{name} is {state} since {shown(self.since)}, and nobody has said until when"
        return f"{cause}; the plan takes it to be until the end of tomorrow"


def changes_in(
    entries: list[Entry], members: Mapping[str, list[str]], history: History, now: datetime | None
) -> tuple[list[Change], dict[str, Away]]:
    """Give the changes to the hours, and who is away now, or else at the last start or end."""
    changes, by_name = list[Change](), defaultdict[str, list[Entry]](list)
    for entry in sorted(entries, key=turn_of):
        for name in members.get(entry.machine, [""]):
            if entry.kind == OVERTIME:
                changes.append(("overtime", name, (_moment(entry.at), _moment(entry.until))))
            else:
                by_name[name].append(entry)
    known_until = f"{shown(moment_text(now))}:59" if now else LAST_MOMENT
    last = max((entry.at for entry in history.last_on_machines(LAST_MOMENT)), default="")
    present, away = known_until if now else last, dict[str, Away]()
    for name, own in by_name.items():
        reported = (e for e in own if e.kind == DOWN and not e.details.get("is_planned"))
        starts = filter(None, (history.next_start(name, turn_of(down)) for down in reported))
        spans: list[Away] = []
        for entry in sorted([*own, *(s for s in starts if s.at <= known_until)], key=turn_of):
            spans = _with(spans, entry, known_until)
        for span in spans:
            tomorrow = datetime.combine(_moment(max(present, span.since)), time()) + timedelta(1)
            end = _moment(span.until) if span.until else tomorrow + timedelta(1)
            changes.append(("closed", name, (_moment(span.since), end)))
            is_first = name not in away or away[name].until
            away |= {name: span} if is_first and (span.covers(present) or not span.until) else {}
    return changes, away


def _with(spans: list[Away], entry: Entry, known_until: str) -> list[Away]:
    """Apply an entry that says "down", "up" or "start" to a resource's earlier spans.

    "Up" ends what lasts until then, and also the last span if that has lasted longer than was said.
    A start ends a reported breakdown. A further "down" gives one a new end, unless it was planned.
    """
    is_planned, number = bool(entry.details.get("is_planned")), entry.cancels or entry.number

    def revised(span: Away) -> Away:
        is_on = span.covers(entry.at)
        if entry.kind == UP:
            ends = is_on or (span is spans[-1] and not span.is_final)
        elif entry.kind == START:
            ends = is_on and not span.is_final
        else:
            is_news = not is_planned and span.number < number and entry.at <= known_until
            ends = is_on and is_news and not span.is_final
        is_final = span.is_final or ends or entry.kind == START
        return span._replace(until=entry.at if ends else span.until, is_final=is_final)

    new = [Away(entry.at, entry.until, number, is_planned)] if entry.kind == DOWN else []
    return [*map(revised, spans), *new]


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(shown(text))
