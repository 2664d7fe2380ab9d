"""The sheet Changeovers: the set-ups between families."""

import re
from itertools import product

from jspga.formats.shops.common.headers import folded
from jspga.formats.shops.planner.book import Book, Line, Seconds, unknown
from jspga.formats.shops.planner.machines import Machines
from jspga.formats.shops.planner.routings import Routes
from jspga.formats.shops.planner.settings import Settings
from jspga.model.errors import suggestion

Key = tuple[str, str, str]  # a machine, and the families before and after

_ANY = ("*", "any", "all")


def read(book: Book, machines: Machines, routes: Routes, settings: Settings) -> dict[Key, Seconds]:
    """Where rows overlap, the one for fewer machines holds, and then the one for fewer families."""
    steps = (step for route in routes.values() for step in route.steps.values())
    families = list(dict.fromkeys(step.terms["family"] for step in steps if "family" in step.terms))
    found: dict[Key, tuple[tuple[int, int], Seconds]] = {}
    for line in book.lines("changeovers"):
        groups = machines.named(line)
        before, after = (_families(line, role, families) for role in ("from", "to"))
        time = line.length("duration", settings.seconds, required=True)
        pairs = [
            (a, b) for a, b in product(before, after) if a != b or not (before[1:] or after[1:])
        ]
        for group in groups or [list(machines.names)]:
            reach = len(group) + (not groups), len(pairs)
            for key in ((machine, *pair) for machine in group for pair in pairs):
                other = found.setdefault(key, (reach, time or 0))
                if other[0] == reach and time is not None and other[1] != time:
                    cause = "another row gives this changeover a different time"
                    line.blame("duration", cause, "Remove one.")
                found[key] = min(other, (reach, time or 0))
    return {key: time for key, (_, time) in found.items()}


def _families(line: Line, role: str, known: list[str]) -> list[str]:
    """One that no routing has is a mistake only if it is close to one that some routing has."""
    if not (name := line.name(role, required=True)) or name in known:
        return [name] if name else []
    if name.lower() in _ANY:
        return known
    alike = [one for one in known if re.findall(r"\d+", one) == re.findall(r"\d+", name)]
    close = [one for one in alike if len(folded(one)) > 3 or folded(one) == folded(name)]
    if not known or (suggestion(name, close) and not re.search(r"[ \-_]\w$", name)):
        line.blame(role, *unknown("family", name, known, "Routings"))
    return [name]
