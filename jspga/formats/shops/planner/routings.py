"""The sheet Routings: the steps of each product, or of one order."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import accumulate, repeat
from typing import Any, NamedTuple

from jspga.formats.shops.common.columns import Table, step_number, with_cell
from jspga.formats.shops.planner.book import Book, Line, Seconds
from jspga.formats.shops.planner.machines import Machines
from jspga.formats.shops.planner.settings import Settings
from jspga.model.errors import InputError
from jspga.model.times import Time


class Cost(NamedTuple):
    fixed: Seconds
    each: Seconds  # for a piece
    among: int  # the machines of the group by which it was named; a smaller one overrules


@dataclass
class Step:
    on: dict[str, Cost] = field(default_factory=dict)
    terms: dict[str, Any] = field(default_factory=dict)  # its family and its wait


@dataclass
class Route:
    lines: list[Line] = field(default_factory=list)
    steps: dict[Time, Step] = field(default_factory=dict)  # by number


Routes = dict[tuple[str, str], Route]  # by "product" or "job", and its name


def read(book: Book, machines: Machines, settings: Settings) -> Routes:
    routes: Routes = {}
    for page in book.pages["routings"]:
        for roles, remedy in (
            (("product", "job"), "Head one Product or Order."),
            (("duration", "piece"), "Head one Duration or Time per piece."),
        ):
            if page.columns.keys().isdisjoint(roles):
                book.blame(InputError("a column is missing", remedy), page.sheet, page.header)
                book.require_no_mistakes()
        _fill_down(page, book)
    for line in book.lines("routings"):
        role = "job" if line.cell("job") != "" or "product" not in line.page.columns else "product"
        name = line.name(role, required=True)
        route = routes.setdefault((role, name), Route()) if name else Route()
        route.lines.append(line)
        number = (
            line.read("step", step_number, True)
            if "step" in line.page.columns
            else len(route.lines)
        )
        step = Step() if number is None else route.steps.setdefault(number, Step())
        _add_options(step, line, machines, settings.seconds)
        stated = {"family": line.name("family"), "wait": line.length("wait", settings.seconds)}
        if "family" not in line.page.columns and book.pages["changeovers"]:
            stated["family"] = line.name("product")
        for key, value in stated.items():
            if value is not None and step.terms.setdefault(key, value) != value:
                cause = f"the {key} differs from that in another row of this step"
                line.blame(key, cause, "Rows with one step are alternatives, so give them one.")
    return routes


def _fill_down(page: Table, book: Book) -> None:
    """Where each product is named once, the rows below it are its further steps."""
    roles = page.columns.keys() & {"product", "job"}
    cells = page.column(role := min(roles))
    names = [cell for cell in cells if cell != ""]
    if len(roles) == 1 and len(set(names)) == len(names) < len(cells) and cells[0] != "":
        filled: Iterable[Any] = accumulate(cells, lambda above, cell: above if cell == "" else cell)
        page.rows = list(map(with_cell, page.rows, repeat(page.columns[role]), filled))
        book.draft.notes.append(f"took each blank under {page.heading(role)} for the name above it")


def _add_options(step: Step, line: Line, machines: Machines, unit: int) -> None:
    groups = machines.named(line, required=True)
    given = [role for role in ("duration", "piece") if line.cell(role) != ""]
    role = [*given, *(role for role in ("duration", "piece") if role in line.page.columns)][0]
    if given[1:]:
        line.blame(role, "there is both a duration and a time per piece", "Keep one.")

    def lengths(cell: Any) -> list[Seconds]:
        cells = re.split(r" ?\| ?", cell) if isinstance(cell, str) else [cell]
        if cells[1:] and len(cells) != len(groups):
            raise InputError("the times are not one for each machine", "Give one, or one for each.")
        return [line.seconds(role, one, unit) for one in cells] * (1 if cells[1:] else len(groups))

    setup = line.length("setup", unit)
    found = line.read(role, lengths, required=line.cell("setup") == "") or [0] * len(groups)
    for group, length in zip(groups, found, strict=True):
        fixed, each = (0, length) if role == "piece" else (length, 0)
        cost = Cost(fixed + (setup or 0), each, len(group))
        for machine in group:
            other = step.on.setdefault(machine, cost)
            if other.among == cost.among and other != cost:
                cause = f"{machine} stands twice in this step, with different times"
                line.blame("machine", cause, "Remove one, or give it a step of its own.")
            step.on[machine] = min(other, cost, key=lambda one: one.among)
