"""Reads the table of operations, which has the steps of each product or of one order."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from jspga.formats.shops.common.draft import Step
from jspga.formats.source.cells import Row, text_of
from jspga.formats.tables.roles.catalogue import ROLES
from jspga.formats.tables.roles.role import Unit
from jspga.formats.tables.roles.steps import STEP_TERMS
from jspga.formats.tables.table import Table, rows_by_job, step_number
from jspga.model.errors import InputError
from jspga.model.times import Time
from jspga.planner.workbook import (
    branches,
    columns,
    costs,
    doubts,
    quantities,
    side_rows,
    step_terms,
    suppliers,
    terms,
)
from jspga.planner.workbook.machines import Machines
from jspga.planner.workbook.people import People
from jspga.planner.workbook.workbook import Workbook

Place = tuple[Time, int]  # a step's number, and its place among the operations with that number

_DECIMAL_STEP = re.compile(r"(\d{1,18}[.,]\d{0,18}[1-9])0*")
_MOST_OPTIONS = 1000


@dataclass
class Route:
    table: Table
    product: str | None
    rows: list[int] = field(default_factory=list)  # their numbers in the table
    steps: dict[Place, Step] = field(default_factory=dict)
    rows_of: dict[Place, list[Row]] = field(default_factory=dict)  # several are alternatives

    @property
    def needs_a_quantity(self) -> bool:
        steps = self.steps.values()
        is_per_piece = any(c.is_per_piece and c.run for step in steps for c in step.costs.values())
        return is_per_piece and not any("quantity" in step.stated for step in steps)

    def add_machine_like(self, like: str, name: str) -> None:
        """Let a further machine do each step that another can, at the same cost."""
        for place, step in self.steps.items():
            if like in step.costs:
                self.steps[place] = step._replace(costs={**step.costs, name: step.costs[like]})

    def timed(self, quantity: Time | None, machines: Machines, book: Workbook) -> list[Step]:
        """Give the operations of an order that follows this routing.

        A quantity in the routing holds for its step, and for those after it that state none.
        """
        in_order, is_numbered = sorted(self.steps.items()), "step" in self.table.columns
        stated = (step.stated["quantity"] for _, step in in_order if "quantity" in step.stated)
        pieces, steps = next(stated, quantity), list[Step]()
        for count, ((number, _), step) in enumerate(in_order, start=1):
            pieces, number = step.stated.get("quantity", pieces), number if is_numbered else count
            step = step._replace(number=number, ordered=pieces)
            steps.append(step_terms.timed(step, pieces, machines))
        has_teardowns = machines.teardowns or "teardown" in self.table.columns
        if not (machines.loads or has_teardowns or any(step.stated for step in steps)):
            return steps
        steps = self._placed(steps, book)
        if any("yield" in step.stated or step.stated.get("wait days") for step in steps):
            steps = [step_terms.timed(s, s.pieces, machines) for s in step_terms.with_losses(steps)]
        found, following, sheet = list[Step](), branches.following(steps), self.table.sheet
        for step in steps:
            if not step.costs:  # a mistake in its row, which is told
                found.append(step)
                continue
            step = step._replace(stated_in=sheet.place_of(step.where))
            with book.problems.catching(sheet, step.where):
                suppliers.require_one_kind(step.costs, machines.are_suppliers)
                found += step_terms.operations_of(step, following[step.place], machines, book)
        return found

    def _placed(self, steps: list[Step], book: Workbook) -> list[Step]:
        """Say what each step follows, and add a step for each wait in working days."""
        found, ends = list[Step](), list[int]()  # with the place at which each step is over
        for at, step in enumerate(steps):
            follows: tuple[int, ...] = ()
            with book.problems.catching(self.table.sheet, step.where):
                follows = tuple(ends[before] for before in branches.places_before(steps, at))
            found.append(step._replace(place=len(found), follows=follows))
            if step.stated.get("wait days"):
                wait = suppliers.wait_after(step, (later.number or 0 for later in steps[at:]))
                found.append(wait._replace(place=len(found), follows=(len(found) - 1,)))
            ends.append(len(found) - 1)
        return found


class Key(NamedTuple):
    role: str  # "job" or "product"
    name: str
    part: str | None = None


def read(book: Workbook, machines: Machines, people: People, prefix: str) -> dict[Key, Route]:
    routes: dict[Key, Route] = {}
    for table in book.tables["routings"]:
        name = columns.name_role(table)
        closed = side_rows.drop_closed(table, name, rows_by_job(table).values(), book.draft)
        branches.strike_finished(table, name, closed)
        _keep_highest_versions(table)
        quantities.settle(table, book)
        doubts.ask_about_routings(table, book)
        for key, route in _routes_in(table, book, machines, people, prefix).items():
            if routes.setdefault(key, route) is not route:
                cause = f"job {key.name} stands on an earlier sheet too"
                table.blame(name, table.rows[route.rows[0]], cause, "Rename it, or read one sheet.")
            if book.source.content.kind != "mapping":  # which may leave out steps on purpose
                _require_no_slip(route)
    return routes


def _keep_highest_versions(table: Table) -> None:
    if "version" in table.columns:
        versions = list(map(_version_order, table.column("version")))
        jobs = [(rows, max(versions[n] for n in rows)) for rows in rows_by_job(table).values()]
        kept = sorted(n for rows, highest in jobs for n in rows if versions[n] == highest)
        table.rows = [table.rows[number] for number in kept]


def _version_order(cell: Any) -> list[tuple[int, str]]:
    """Give a key for sorting versions, by which 9 comes before 10, and B before AA."""
    return [(len(word), word) for word in re.findall(r"\d+|[^\W\d]+", text_of(cell).upper())]


def _routes_in(
    table: Table, book: Workbook, machines: Machines, people: People, prefix: str
) -> dict[Key, Route]:
    """Read a table's routings. Beside a sheet Orders, a row with no order is for its product."""
    has_either = {"job", "product"} <= table.columns.keys() and bool(book.tables["orders"])
    jobs = table.names("job", required=not has_either, prefix=prefix)
    products = table.names("product", required="job" not in table.columns)
    parts, keys = table.names("part", required=not has_either), list[Key | None]()
    for row, job, product, part in zip(table.rows, jobs, products, parts, strict=True):
        keys.append(Key("job", job, part) if job else Key("product", product) if product else None)
        if has_either and not keys[-1]:
            table.blame("product", row, "the product is missing", "Fill it in, or remove the row.")
    steps, routes = _steps(table, book, machines, people), dict[Key, Route]()
    for number, (key, place) in enumerate(zip(keys, _places(table, keys), strict=True)):
        if key and place:
            route = routes.get(key) or routes.setdefault(key, Route(table, products[number]))
            route.rows.append(number)
            if place in route.steps:
                _add_alternative(route, key, place, steps[number], table.rows[number])
            else:
                route.steps[place], route.rows_of[place] = steps[number], [table.rows[number]]
    return routes


def _steps(table: Table, book: Workbook, machines: Machines, people: People) -> list[Step]:
    """Read each row as a step of its own."""
    counts_pieces = machines.loads or table.columns.keys() & {"transfer", "split"}
    has_pieces = quantities.is_per_piece(table) or counts_pieces
    cells = {"quantity": table.amounts("quantity")} if has_pieces else {}
    by_row = costs.read(table, book, machines)
    cells |= {role: terms.values_of(table, role, book) for role in ("family", "wait")}
    cells |= step_terms.read(table, book, people)
    steps = []
    for n, row in enumerate(table.rows):
        stated = {role: values[n] for role, values in cells.items() if values[n] is not None}
        steps.append(Step(row.where, (), costs=by_row[n], stated=stated))
    for row, own in zip(table.rows, by_row, strict=True) if machines.has_lead_times else ():
        with book.problems.catching(table.sheet, row.where):
            suppliers.require_one_kind(own, machines.are_suppliers)
    return steps


def _places(table: Table, keys: list[Key | None]) -> list[Place | None]:
    """Give each row's step number, and its place among the operations with that number.

    Without step numbers, rows with one operation's name on different machines are one step.
    """
    named = table.offers("step") if table.hints.choice != "none" else {}
    if "step" not in table.columns and named:
        table.columns.setdefault("operation", min(named, key=named.__getitem__))
    names = table.column("operation")
    if "step" in table.columns:
        _require_distinct_numbers(table, keys)
        first: dict[Any, int] = {}
        steps = zip(keys, table.read("step", step_number, required=True), names, strict=True)
        return [
            None if step[1] is None else (step[1], first.setdefault(step, n) if step[2] else 0)
            for n, step in enumerate(steps)
        ]
    pairs = list(zip(keys, names, strict=True))
    scattered = 2 * (len(pairs) - len(set(pairs))) > len(set(pairs))
    last: dict[Any, Any] = {}  # the name in each job's row above
    found: dict[Any, tuple[int, set[Any]]] = {}  # each name's step, and its machines so far
    places: list[Place | None] = []
    for number, (pair, machine) in enumerate(zip(pairs, table.column("machine"), strict=True)):
        goes_on = pair[1] != "" and pair in found and (scattered or last[pair[0]] == pair[1])
        if not goes_on or machine in found[pair][1]:
            found[pair] = number, set()
        found[pair][1].add(machine)
        last[pair[0]] = pair[1]
        places.append((found[pair][0], 0))
    return places


def _require_distinct_numbers(table: Table, keys: list[Key | None]) -> None:
    """Refuse steps such as 1.1 and 1.10 in one job, which as numbers would become one step."""
    first: dict[tuple[Key | None, str], str] = {}
    for row, key, cell in zip(table.rows, keys, table.column("step"), strict=True):
        found = _DECIMAL_STEP.fullmatch(cell) if isinstance(cell, str) else None
        if found and (other := first.setdefault((key, found[1]), cell)) != cell:
            cause = f"the steps {other} and {cell} are the same number"
            remedy = "Number them 10, 20 and so on, or spell them alike if they are one step."
            table.blame("step", row, cause, remedy)


def _add_alternative(route: Route, key: Key, place: Place, other: Step, row: Row) -> None:
    table, step, rows = route.table, route.steps[place], route.rows_of[place]
    machine = table.columns["machine"]
    if len(rows) >= _MOST_OPTIONS:
        cause = f"over {_MOST_OPTIONS:,} rows of job {key.name} are one step"
        raise InputError(cause, "Number the steps.", step.where)
    is_repeated = any(earlier.cell(machine) == row.cell(machine) for earlier in rows)
    if is_repeated or table.hints.choice == "none":
        number = row.cell(table.columns.get("step", machine))
        cause = f"step {number} of job {key.name} is repeated from {step.where}"
        return table.blame("step", row, cause, "Give each operation of a job its own step.")
    rows.append(row)
    joined = dict(step.costs)
    costs.add_costs(table, row, joined, other.costs)
    _require_agreement(table, row, step.stated, other.stated)
    route.steps[place] = step._replace(costs=joined, stated={**other.stated, **step.stated})


def _require_agreement(
    table: Table, row: Row, stated: Mapping[str, Any], other: Mapping[str, Any]
) -> None:
    """Let an alternative leave a cell blank, except under Needs, where a blank means nobody."""
    for role in dict.fromkeys([*stated, *other]):
        is_left_blank = ROLES[role].unit is not Unit.NEEDS and (role in stated) != (role in other)
        if is_left_blank or stated.get(role) == other.get(role):
            continue
        if ROLES[role] in STEP_TERMS or ROLES[role].further:
            what, remedy = (
                f"cell under {ROLES[role].title or role.capitalize()}",
                "write the same in each",
            )
        else:
            what, remedy = role, "give them one"
        cause = f"the {what} differs from that in another row of this step"
        table.blame(role, row, cause, f"Rows with one step are alternatives, so {remedy}.")


def _require_no_slip(route: Route) -> None:
    """Stop at steps such as 1, 1, 3, where a missing step is likelier than a choice."""
    table, shared = route.table, [place for place, rows in route.rows_of.items() if rows[1:]]
    if len(shared) != 1 or table.hints.form or table.hints.choice or "step" not in table.columns:
        return
    numbers, rows = sorted(number for number, _ in route.steps), route.rows_of[shared[0]]
    at, unit = numbers.index(shared[0][0]), 1 if any(number % 10 for number in numbers) else 10
    gaps = {b - a for a, b in pairwise(numbers[max(at - 1, 0) : at + 2])}
    if len(rows) == 2 and 2 * unit in gaps and numbers[-1] - numbers[0] == unit * len(numbers):
        where = f"{rows[0].where} and {rows[1].where}, which have one step"
        remedy = "Mend the step. If the rows are a choice of machines, say --form table."
        table.problems.add(table.sheet, where, "a step beside them is missing", remedy)
