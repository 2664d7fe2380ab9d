"""Reads the sheet Orders. Without one, each routing is an order, whose rows may carry its terms."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from jspga.formats.shops.common.draft import Step
from jspga.formats.source.cells import BLANK, Row, text_of
from jspga.formats.tables.problems import column_flag
from jspga.formats.tables.table import Table
from jspga.model import times
from jspga.model.description import require_no_cycle
from jspga.model.errors import InputError, quoted
from jspga.model.times import Time
from jspga.planner.workbook import priorities, side_rows, terms
from jspga.planner.workbook.columns import name_role
from jspga.planner.workbook.machines import Machines, unknown
from jspga.planner.workbook.routings import Key, Route
from jspga.planner.workbook.units import Convert
from jspga.planner.workbook.workbook import Workbook

_YEAR, _MOST_YEARS = 365 * 86400, 10


@dataclass
class Order:
    """Holds an order, with its times in seconds. Its moments may also be dates."""

    name: str
    table: Table
    rows: dict[str, Row]  # where each term was stated, and under "job" the order itself
    product: str | None = None
    family: str | None = None
    quantity: Time | None = None
    release: datetime | Time | None = None
    due: datetime | Time | None = None
    deadline: datetime | Time | None = None
    shelf_life: Time | None = None
    weight: Time | None = None
    after: str | None = None
    before: str | None = None
    parts: list[str] = field(default_factory=list)  # the jobs that it waits for
    steps: list[Step] = field(default_factory=list)

    @property
    def is_routed(self) -> bool:
        """Say whether the order has its steps, each with a machine. If not, a mistake is told."""
        return bool(self.steps) and all(step.options for step in self.steps)

    def blame(self, role: str, cause: str, remedy: str) -> None:
        self.table.blame(role, self.rows.get(role, self.rows["job"]), cause, remedy)

    def take(self, stated: dict[str, list[Any]], number: int) -> None:
        """Take the terms that stand in a row of its table."""
        for role, value in ((role, values[number]) for role, values in stated.items()):
            known = getattr(self, key := role.replace(" ", "_"))
            if value is not None and known is None:
                self.rows[role] = self.table.rows[number]
                setattr(self, key, value)
            elif value not in (None, known) and role != "product":
                cause = f"{quoted(self.name)} has another {role} in {self.rows[role].where}"
                remedy = f"Give it one, or to leave the column out, say {column_flag(role)}."
                self.table.blame(role, self.table.rows[number], cause, remedy)

    def cells(self, remarks: dict[str, int]) -> dict[str, Any]:
        """Give what the plan shows of the order. The `remarks` are further columns of its table."""
        row = self.rows["job"]
        found = dict(product=self.product, quantity=self.quantity or self.steps[0].ordered)
        found |= {name: row.cell(index) for name, index in remarks.items()}
        return {key: value for key, value in found.items() if value not in (None, "")}

    def earliest_end(self, book: Workbook) -> Time:
        """Give the seconds before which the order would spoil by its due date, or 0."""
        if not self.shelf_life or self.due is None:
            return 0
        return max(times.subtract(book.seconds(self.due), self.shelf_life), 0)

    def require_shelf_life_in_reach(self, book: Workbook) -> None:
        if self.shelf_life == 0:
            self.blame("shelf life", "the shelf life is 0", "If it never spoils, clear the cell.")
        elif self.deadline and self.earliest_end(book) > max(book.seconds(self.deadline), 0):
            cause = f"if {quoted(self.name)} meets its hard deadline, it spoils before it is due"
            self.blame("shelf life", cause, "Check both dates, and the shelf life.")

    def described(self, book: Workbook, convert: Convert) -> dict[str, Any]:
        """Give the order's terms as the JSON has them."""
        release = self.release and convert(max(book.seconds(self.release), 0))
        due = self.due and convert(book.seconds(self.due))
        deadline = self.deadline and convert(book.seconds(self.deadline))
        found: dict[str, Any] = dict(release=release, due=due, deadline=deadline)
        found["earliest_end"] = convert(self.earliest_end(book)) or None
        found |= dict(weight=self.weight, after=self.parts or None)
        return {key: value for key, value in found.items() if value is not None}


Routed = list[tuple[Order, str | None, Route]]  # each order with a part's name and its routing
Amend = Callable[[Order, Route], Route]  # as `Floor.amend`


def read(book: Workbook, routes: dict[Key, Route], machines: Machines, amend: Amend) -> list[Order]:
    """Return a job for each order, or for each part of an order that has several."""
    orders, products = _listed(book, "orders")
    closed = set(products)
    book.closed_orders = {name: products[name] for name in closed - orders.keys()}
    routed = [] if book.tables["orders"] else _of_routes(book, routes)
    taken = closed | orders.keys() | {order.name for order, *_ in routed}
    for name, order in _listed(book, "added")[0].items():
        if name in taken:
            book.draft.notes.append(
                f"{name} is in the workbook, so the one from the board is left out"
            )
        else:
            orders[name] = order
    routed += _with_routes(book, orders, closed, routes)
    jobs: dict[str, list[Order]] = defaultdict(list)
    for order, part, route in routed:
        job = replace(order, name=f"{order.name} {part}", parts=[]) if part else order
        route = amend(job, route)
        job.steps = route.timed(job.quantity, machines, book)
        job.product = job.product or route.product
        if machines.loads and job.family:  # by which loads go too
            job.steps = [step._replace(family=step.family or job.family) for step in job.steps]
        _check(job, route, book)
        jobs[order.name].append(job)
    _link(jobs, closed)
    return [job for some in jobs.values() for job in some]


def shown_cells(jobs: list[Order]) -> tuple[dict[str, Any], ...]:
    """Give what the plan shows of each job's order."""
    tables = {id(job.table): job.table for job in jobs}
    remarks = {key: _remarks_in(table) for key, table in tables.items()}
    return tuple(job.cells(remarks[id(job.table)]) for job in jobs)


def _remarks_in(table: Table) -> dict[str, int]:
    """Find the columns that are carried through to the plan, by the names that they have there."""
    found = dict.fromkeys(["customer"], min(table.offers("customer"), default=-1))
    if "machine" not in table.columns:  # or else its rows are steps
        carried = [*table.unused(), *filter(None, [table.columns.get("priority")])]
        found |= {table.name(index): index for index in carried if index != found["customer"]}
    return {name: index for name, index in found.items() if index >= 0}


def _of_routes(book: Workbook, routes: dict[Key, Route]) -> Routed:
    tables, routed = book.tables["routings"], []
    stated = {id(table): terms.read(table, terms.OF_ANY_TABLE, book) for table in tables}
    for key, route in routes.items():
        order = Order(key.name, route.table, {"job": route.table.rows[route.rows[0]]})
        for number in route.rows if stated[id(route.table)] else ():
            order.take(stated[id(route.table)], number)
        routed.append((order, key.part, route))
    return routed


def _listed(book: Workbook, kind: str) -> tuple[dict[str, Order], dict[str, str | None]]:
    """Give the open orders of the sheet Orders, and the products of those that are closed."""
    orders, closed = dict[str, Order](), dict[str, str | None]()
    for table in (table for table in book.tables[kind] if table.rows):
        role, each_alone = name_role(table), [[number] for number in range(len(table.rows))]
        dropped = side_rows.drop_closed(table, role, each_alone, book.draft) + table.sheet.struck
        product = table.columns.get("product", table.columns[role])
        for row in dropped:
            closed[text_of(row.cell(table.columns[role]))] = text_of(row.cell(product))
        stated = terms.read(table, (*terms.OF_ANY_TABLE, "family", "quantity"), book)
        if "priority" in table.columns:
            ranked = priorities.weights(table)
            pairs = zip(stated.get("weight", ranked), ranked, strict=True)
            stated["weight"] = [other if own is None else own for own, other in pairs]
        for number, name in enumerate(table.names(role, required=True)):
            if name in orders:
                cause = f"the order {quoted(name)} stands twice"
                table.blame(role, table.rows[number], cause, "Give each row its own name.")
            elif name:
                orders[name] = Order(name, table, {"job": table.rows[number]})
                orders[name].take(stated, number)
    for table in book.tables[kind][:1] if not orders and kind == "orders" else ():
        book.problems.add(table.sheet, "", "there are no orders", "Add a row for one.")
    return orders, closed


def _with_routes(
    book: Workbook, orders: dict[str, Order], closed: set[str], routes: dict[Key, Route]
) -> Routed:
    own: dict[str, list[Key]] = defaultdict(list)
    for key in (key for key in routes if key.role == "job"):
        own[key.name].append(key)
    used = closed | orders.keys() | {order.product for order in orders.values()}
    for name in (name for name in own if name not in used and book.tables["orders"]):
        book.draft.notes.append(f"{quoted(name)} has no row in Orders, so it is not planned")
    routed: Routed = []
    for name, order in orders.items():
        product = order.product or name
        usual = routes.get(Key("product", product)) or routes.get(Key("job", product))
        if not (usual or own[name]):
            known = dict.fromkeys(key.name for key in routes)
            role, what = ("product", "product") if order.product else ("job", "routing for")
            error = unknown(what, product, known, "Routings")
            order.blame(role, error.cause, error.remedy)
        for key in own[name]:
            route = _own_route(order, routes[key], None if key.part else usual)
            routed.append((order, key.part, route))
        if not own[name]:
            routed.append((order, None, usual or Route(order.table, None)))
    return routed


def _own_route(order: Order, own: Route, usual: Route | None) -> Route:
    """Take an order's own rows as its whole routing, or else as changes to its product's."""
    if not (usual and usual.steps and own.steps) or own.steps.keys() >= usual.steps.keys():
        return own
    is_numbered = "step" in own.table.columns
    if is_numbered and min(own.steps) > min(usual.steps):
        return replace(own, steps=usual.steps | own.steps)
    if len(own.steps) == 1 or (is_numbered and own.steps.keys() & usual.steps.keys()):
        cause = f"{quoted(order.name)} has rows for only some steps of {quoted(order.product)}"
        cause += ", which may be changes or its whole routing"
        remedy = "Give it a row for each step. If these are all, clear its product in Orders."
        own.table.blame("job", own.table.rows[own.rows[0]], cause, remedy)
    return own


def _check(job: Order, route: Route, book: Workbook) -> None:
    index = job.table.columns.get("quantity")
    if job.quantity == 0:
        job.blame("quantity", "the quantity is 0", "Give one, or remove the order.")
    elif index is not None and job.rows["job"].cell(index) in BLANK and route.needs_a_quantity:
        job.blame("quantity", "the quantity is missing", "Its times are per piece, so give one.")
    if book.is_plain:
        return
    quickest = (min((time for _, time in step.options), default=0) for step in job.steps)
    if book.start and (years := max(quickest, default=0) // _YEAR) >= _MOST_YEARS:
        cause = f"a step of {quoted(job.name)} would take over {int(years):,} years"
        job.blame("quantity", cause, "Check the quantity, and the routing's times.")
    moments = [moment for moment in (job.release, job.due) if moment is not None]
    moments = list(map(book.seconds, moments)) if book.start else moments
    are_alike = len({isinstance(moment, datetime) for moment in moments}) == 1
    if are_alike and moments != sorted(moments):
        job.blame("due", f"{quoted(job.name)} is due before its release", "Check both dates.")


def _link(jobs: dict[str, list[Order]], closed: set[str]) -> None:
    """Turn After and Before into each job's parts. An order that is closed holds nothing up."""
    by_name = {job.name: job for some in jobs.values() for job in some}
    for job in by_name.values():
        for role, text in ("after", job.after or ""), ("before", job.before or ""):
            for name in [text] if text in jobs else filter(None, re.split(r" ?[,;|] ?", text)):
                for other in jobs.get(name, ()):
                    whole, part = (job, other) if role == "after" else (other, job)
                    whole.parts.append(part.name)
                if name not in jobs and name not in closed:
                    error = unknown("order", name, jobs, "Orders")
                    job.blame(role, error.cause, f"{error.remedy} If it is done, remove it here.")
    graph = {name: job.parts for name, job in by_name.items()}
    for _ in range(20):
        try:
            return require_no_cycle(graph)
        except InputError as error:
            name, cause = error.where.removeprefix("job "), error.cause.replace("jobs", "orders", 1)
            by_name[name].blame("after", cause, "Remove one of these from After.")
            graph[name] = []
