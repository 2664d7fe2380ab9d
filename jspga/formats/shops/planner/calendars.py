"""The sheets Shifts and Closed, and from them each machine's breaks."""

import re
from collections import Counter
from datetime import datetime, time, timedelta
from typing import Any

from jspga.formats.shops.common.headers import folded
from jspga.formats.shops.planner.book import Book, unknown
from jspga.formats.shops.planner.machines import Machines
from jspga.formats.shops.planner.timing import Timing
from jspga.formats.source.dates import DAY, time_of_day
from jspga.model.calendar import Calendar
from jspga.model.errors import InputError, listed, quoted

Shifts = dict[str, list[tuple[int, int]]]  # by calendar: spans of seconds from a Monday's midnight
Closures = dict[str, list[tuple[datetime, datetime]]]  # by machine

_WEEK = 7 * 86400
_SPARE_WEEKS, _MOST_WEEKS = 12, 160  # that are listed beyond the work. After those, a week repeats.
_DAYS = (
    "monday montag lunes lundi lunedi segunda 周一 星期一",
    "tuesday dienstag martes mardi martedi terca 周二 星期二",
    "wednesday mittwoch miercoles mercredi mercoledi quarta weds 周三 星期三",
    "thursday donnerstag jueves jeudi giovedi quinta 周四 星期四",
    "friday freitag viernes vendredi venerdi sexta 周五 星期五",
    "saturday samstag sabado samedi sabato 周六 星期六",
    "sunday sonntag domingo dimanche domenica 周日 星期日",
)
_SETS = {
    "daily|every ?day|all( days)?": "mon-sun",
    "(week|work) ?days?": "mon-fri",
    "weekends?": "sat-sun",
}


def shifts_of(book: Book, machines: Machines) -> Shifts:
    shifts: Shifts = {}
    for line in book.lines("shifts"):
        spans = shifts.setdefault(line.name("calendar", required=True) or "", [])
        days = line.read("days", _days, required=True)
        begin, end = (line.read(role, time_of_day, required=True) for role in ("from", "to"))
        if days and begin is not None and end is not None:
            first, last = (
                round(one.total_seconds()) for one in (begin, end + DAY * (end <= begin))
            )
            spans += [(86400 * day + first, 86400 * day + last) for day in days]
    shifts.pop("", None)
    for name, line in machines.calendars.values():
        if name not in shifts:
            remedy = unknown("calendar", name, shifts, "Shifts")[1]
            cause = f"the calendar {quoted(name)} has no shifts"
            line.blame("calendar", cause, f"{remedy} A machine with none always works.")
    if unused := shifts.keys() - {name for name, _ in machines.calendars.values()}:
        book.draft.notes.append(f"no machine has the calendar {listed(sorted(unused), 8)}")
    return shifts


def closures_of(book: Book, machines: Machines) -> Closures:
    closures: Closures = {}
    for line in book.lines("closed"):
        closed = [machine for group in machines.named(line) for machine in group]
        begin = line.read("from", book.dates, required=True)
        if line.cell("to") != "":
            end = line.read("to", lambda cell: book.dates(cell, at_its_end=True))
        elif begin and begin.time() != time():
            end = None
            line.blame("to", "the closure has no end", "Say until when, if only roughly.")
        else:
            end = begin and begin + DAY
        if begin and end and end <= begin:
            line.blame("to", "the closure ends before it begins", "Check both dates.")
        elif begin and end:
            for machine in closed or machines.names:
                closures.setdefault(machine, []).append((begin, end))
    return closures


def described(
    machines: Machines,
    shifts: Shifts,
    closures: Closures,
    jobs: list[dict[str, Any]],
    timing: Timing,
) -> list[dict[str, Any]]:
    """As in the JSON, with times in seconds."""
    load: Counter[str] = Counter()
    for on in (operation["on"] for job in jobs for operation in job["operations"]):
        load.update({machine: length // len(on) for machine, length in on.items()})
    weeks = {name: _week(spans, timing) for name, spans in shifts.items()}
    week_of = {machine: weeks[name] for machine, (name, _) in machines.calendars.items()}
    busy = max((load[m] // int(week.worked_by(_WEEK)) for m, week in week_of.items()), default=0)
    last = max(job.get("release", 0) for job in jobs) // _WEEK
    ahead = min(last + 2 * busy + _SPARE_WEEKS, _MOST_WEEKS)

    found = []
    for machine in machines.names:
        spans = (
            [max(timing.seconds(one), 0) for one in span] for span in closures.get(machine, [])
        )
        breaks: list[Any] = list(spans)
        repeat = None
        if week := week_of.get(machine):
            count = max([ahead, *(end // _WEEK + 2 for _, end in breaks)])
            breaks += [(a + n * _WEEK, b + n * _WEEK) for n in range(count) for a, b in week.breaks]
            repeat = (count - 1) * _WEEK, count * _WEEK
        found.append({"name": machine, "breaks": breaks, "repeat": repeat})
    return found


def _week(shifts: list[tuple[int, int]], timing: Timing) -> Calendar:
    """The breaks of the seven days from the start."""
    assert timing.start
    monday = datetime.combine(timing.start.date(), time()) - timedelta(timing.start.weekday())
    shift = int(timing.seconds(monday))
    work = Calendar(
        (a + shift + n * _WEEK, b + shift + n * _WEEK) for a, b in shifts for n in (-1, 0, 1)
    )
    edges = [0, *(min(max(edge, 0), _WEEK) for span in work.breaks for edge in span), _WEEK]
    return Calendar(zip(edges[::2], edges[1::2], strict=True))


def _days(cell: Any) -> list[int]:
    text, days = folded(str(cell)), []
    for words, meaning in _SETS.items():
        text = re.sub(rf"\b({words})\b", meaning, text)
    text = re.sub(r" ?[-–—~至到] ?| (to|thru|through|bis|a|au) ", "-", text.replace(".", ""))
    for part in filter(None, re.split(r"[ ,;/|&+、]+(?:and )?", text)):
        ends = [_day(word) for word in part.split("-")]
        if len(ends) > 2 or -1 in ends:
            break
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    else:
        if days:
            return days
    raise InputError(
        f"{quoted(str(cell))} names no days of the week", "Write Mon-Fri, or Sat, Sun."
    )


def _day(word: str) -> int:
    """By the first letters of its name. Of two letters, only in English or German."""
    languages = slice(2) if len(word) < 3 else slice(None)
    found = [
        day
        for day, names in enumerate(_DAYS)
        if word in names.split()
        or (word[1:] and any(one.startswith(word) for one in names.split()[languages]))
    ]
    return found[0] if len(found) == 1 else -1
