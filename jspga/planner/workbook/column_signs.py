"""Looks at each column that has no role for a sign that it bears on the plan.

A sign is something that a customer, a cost or a drawing number would not show: a unit of time,
dates that lie ahead, the names of machines or of orders, or a word such as "cancelled".
"""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from jspga.formats.source.cells import is_numeric, text_of
from jspga.formats.source.dates import Dates, days_in, is_serial, is_time_of_day, looks_like_a_date
from jspga.formats.source.numbers import seconds_of
from jspga.formats.tables import choices, headers, statuses
from jspga.formats.tables.headers import folded, rank
from jspga.formats.tables.roles.catalogue import ROLES
from jspga.formats.tables.table import Table, most_of
from jspga.model.errors import InputError, quoted

Sign = tuple[str, ...]  # what was seen, and then the roles that the column may have

OF_THE_PAST = re.compile(
    r"\b(enter|entry|creat|book|receiv|plac|modif|updat|chang|print|export|logg|issu|rais|last|"
    r"purchas|install|built|bought|quot|invoic|erfass|angelegt|bestell)|"
    r"\b(order|ordered|po|so|doc\w*) (date|on)"
)
_A_PROMISE = re.compile(
    r"promis|deliver|\bship|\bneed|requ|commit|confirm|target|\bdue|deadline|latest|\bby\b|liefer"
)
_A_RELEASE = re.compile(r"avail|material|arriv|(?<!make )\bready|earliest|start|\beta\b|\bfrom\b")
_A_HELPER = re.compile(
    r"(operator|worker|employee|person|people|staff|setter|tool|tooling|fixture|mou?ld|jig|skill)s?"
    r"( (id|name|no|needed|required))?"
)
_OF_A_MACHINE = re.compile(r"\b(year|power|kw|age|bay|hall|floor|line|area|axes|axis|spindles?)\b")
_A_SPEED = re.compile(r"speed|effic|factor|perform|utili|oee|%|leistung")
_HOW_FAR = re.compile(r"\b(curr|current|next|last|active) (op|oper|operation|step|activity)\b")
_OF_PROGRESS = re.compile(r"done|complet|finish|progress|left|remain|made|%")
_A_LINK = re.compile(r"pred|succ|parent|depend|after|before")
_OF_RESOURCES = ("machines", "people", "tools")


@dataclass
class Known:
    """Holds what the reader has understood of the shop."""

    jobs: set[str]
    machines: set[str]  # with their groups
    products: set[str] = field(default_factory=set)
    families: set[str] = field(default_factory=set)
    start: datetime | None = None  # only if the file gives one
    for_tardiness: bool = False


def sign_in(table: Table, index: int, kind: str, known: Known) -> Sign | None:
    name, cells, figures = table.name(index), table.filled(index), table.figures(index)
    words, of_jobs = " ".join(re.findall(r"[\w%]+", folded(name))), kind in ("routings", "orders")
    if sign := _status(name, cells, kind):
        return sign
    if (figures and not any(figures)) or _is_a_plans(table, name):
        return None
    if kind in ("people", "tools") and (sign := _of_people(table, index, words, known)):
        return sign
    if kind == "progress" and _OF_PROGRESS.search(words) and not headers.is_harmless(name):
        if most_of(cells, looks_like_a_date):
            return "may say how far a step is", "finished", "started"
        return "may say how far a step is", "done", "remaining"
    if kind == "orders" and _HOW_FAR.search(words):
        return ("may say how far an order has come, which belongs in a sheet Progress",)
    if sign := _misplaced(table, index, words, kind):
        return sign
    are_serials = all(map(is_serial, cells)) and not headers.is_harmless(name)
    if are_serials or most_of(cells, looks_like_a_date):
        binds = lie_ahead(table, index, known) or (of_jobs and _A_PROMISE.search(words))
        if not binds or OF_THE_PAST.search(words) or not (of_jobs or kind in _OF_RESOURCES):
            return None
        may_be_a_steps = kind == "routings" and "quantity" not in table.columns
        roles = ["due", "release"] * of_jobs + ["earliest"] * may_be_a_steps
        return "holds dates that may bind the plan", *roles
    if of_jobs and (sign := _names(table, index, kind, known)):
        return sign
    if headers.is_harmless(name) or (headers.is_total(name) and kind != "machines"):
        return None
    if sign := _times(table, index, words, kind):
        return sign
    if kind == "machines":
        return _of_machines(words, cells, figures)
    is_ranking = rank(name, "priority") and len(set(cells)) > 1 and "weight" not in table.columns
    if of_jobs and is_ranking and known.for_tardiness:
        roles = ["priority"] * (kind == "orders")
        return "ranks the orders", *roles, *(["weight"] if figures else [])
    return None


def _misplaced(table: Table, index: int, words: str, kind: str) -> Sign | None:
    """Look for people, tools, overlap or loads in a sheet where they have no role."""
    name = table.name(index)
    if _A_HELPER.fullmatch(words) and kind not in ("people", "tools") and _is_shared(table, index):
        seen = "names one person or tool at several machines"
        return (seen, "people", "tool") if kind == "routings" else (seen,)
    if words == "overlap" and kind == "routings":
        return "speaks of overlapping steps", "transfer"
    meant = "transfer" if words == "overlap" else name
    for role in ROLES.values():
        if role.home and rank(meant, role.name) == (0, False):
            return (f"belongs in a sheet {role.home}",)
    return None


def _working_hours(words: str, cells: list[Any]) -> Sign | None:
    holds_hours = most_of(cells, days_in) or most_of(cells, is_time_of_day)
    if holds_hours or re.search("shift|calend", words):
        return "speaks of working hours, which belong in a sheet Shifts", "calendar"
    return None


def _of_people(table: Table, index: int, words: str, known: Known) -> Sign | None:
    name, cells, figures = table.name(index), table.filled(index), set(table.figures(index))
    if sign := _working_hours(words, cells):
        return sign
    if name in known.machines or most_of(
        cells, lambda cell: known.machines.intersection(choices.parts_of(text_of(cell)))
    ):
        return "names machines, and so may say who can do what", "skills"
    if figures - {0, 1} and (rank(name, "quantity") or re.search("capac|avail|head", words)):
        return "may say how many there are", "count"
    if figures - {0, 1, 100} and _A_SPEED.search(words):
        return ("may say how fast each works, and only a machine has a speed",)
    return None


def lie_ahead(table: Table, index: int, known: Known) -> bool:
    """Say whether a date in the column, read either way round, is after the plan's first day."""
    start, cells = datetime.combine(known.start or date.today(), time()), set(table.filled(index))
    for dates in (Dates(cells, order, table.sheet.epoch) for order in ("day-first", "month-first")):
        for cell in cells:
            with suppress(InputError):
                if timedelta(1) <= dates(cell) - start < timedelta(800 if is_serial(cell) else 1e5):
                    return True
    return False


def _status(name: str, cells: list[Any], kind: str) -> Sign | None:
    """Look for a status. Outside the orders and routings, most only say why something is closed."""
    for cell in dict.fromkeys(cells):
        status = statuses.status_of(name, cell)
        if kind in ("routings", "orders") and status not in (None, statuses.OPEN):
            return f"says {quoted(cell)}", "status"
        if status == statuses.CANCELLED or (status == statuses.UNCLEAR and kind in _OF_RESOURCES):
            return (f"says {quoted(cell)}, so that row may have to be deleted",)
    return None


def _is_a_plans(table: Table, name: str) -> bool:
    """Say whether the column is a start or an end in a plan's table, which limits nothing."""
    names, ends = [table.name(index) for index in table.unused()], ("start", "end")
    has_both = all(any(rank(other, role) for other in names) for role in ends)
    return has_both and "duration" in table.columns and any(rank(name, role) for role in ends)


def _is_shared(table: Table, index: int) -> bool:
    """Say whether the column names one person or tool at several machines."""
    pairs = set(zip(table.cells(index), table.column("machine"), strict=True))
    return max(Counter(name for name, _ in pairs if name != "").values()) > 1


def _names(table: Table, index: int, kind: str, known: Known) -> Sign | None:
    name, cells = folded(table.name(index)), table.cells(index)

    def names_others(role: str, among: set[str], is_named: object) -> bool:
        pairs = set(zip(map(text_of, cells), map(text_of, table.column(role)), strict=True))
        others = [cell for cell, own in pairs if cell not in ("", own)]
        if not is_named and most_of(others, is_numeric):
            return False
        return most_of(others, lambda text: among & {text, *choices.parts_of(text)})

    is_operation = rank(name, "step") or "desc" in name  # which is often called as its machine is
    is_spare = bool(re.match(r"(alt\w*|backup|second\w*|spare|other) ?(machine|res|work ?c)", name))
    is_spare = is_spare or names_others("machine", known.machines, re.search("machine|^alt", name))
    if kind == "routings" and is_spare and not is_operation:
        return "names machines", "alternative"
    if names_others("job", known.jobs, _A_LINK.search(name)):
        return "names other orders", "after", "before"
    return ("names what must come first",) if rank(name, "after") else None


def _times(table: Table, index: int, words: str, kind: str) -> Sign | None:
    name, cells, figures = table.name(index), table.filled(index), table.figures(index)
    units = (re.split(r" ?(/|per )", cell)[0] if isinstance(cell, str) else "" for cell in cells)
    if most_of(list(units), headers.is_a_unit_of_time):
        return ("holds units of time", "unit") if kind == "routings" else ("holds units of time",)
    is_a_term = _A_PROMISE.search(words) or rank(name, "release") or rank(name, "due")
    repeats_a_span = "from" in table.columns and kind != "changeovers" and rank(name, "duration")
    is_timed = figures and not repeats_a_span and (headers.sounds_like_a_time(name) or is_a_term)
    has_units = most_of(
        cells, lambda cell: seconds_of(cell) is not None or headers.with_its_unit(cell)
    )
    if not (is_timed or has_units):
        return None
    if kind == "orders" or (kind == "routings" and (is_a_term or _A_RELEASE.search(words))):
        return "holds times", "due", "release"
    return "holds times", *(("setup", "wait") if kind == "routings" else ())


def _of_machines(words: str, cells: list[Any], figures: list[float]) -> Sign | None:
    stated, is_a_speed = set(filter(None, figures)), _A_SPEED.search(words)
    if sign := _working_hours(words, cells):
        return sign
    if not stated - {1} or _OF_A_MACHINE.search(words) or (is_a_speed and stated == {100}):
        return None
    are_whole = not any(number % 1 for number in stated)
    if is_a_speed or (max(stated) < 3 and not are_whole):
        return "may say how fast each machine is", "speed"
    is_numbering = figures[2:] and figures == [figures[0] + n for n in range(len(figures))]
    if "capac" in words or (max(stated) <= 20 and are_whole and not is_numbering):
        roles = ("count", "load") if "capac" in words else ("count",)
        return "may say how many there are of each machine", *roles
    return None
