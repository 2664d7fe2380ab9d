"""The sheet Orders. Without one, each routing is an order, and its rows may carry the terms."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from jspga.formats.shops.planner.book import Book, Line, Seconds, plain, unknown
from jspga.formats.shops.planner.routings import Route, Routes
from jspga.formats.shops.planner.settings import Settings
from jspga.formats.shops.planner.sheets import TERMS
from jspga.formats.source.cells import is_numeric, label
from jspga.formats.source.dates import is_serial
from jspga.formats.source.numbers import seconds_of
from jspga.model.description import require_no_cycle
from jspga.model.errors import InputError, listed, quoted
from jspga.model.times import Time

if TYPE_CHECKING:
    from jspga.formats.shops.planner.timing import Timing

Moment = datetime | Seconds  # a date, or a time from the start


@dataclass
class Order:
    name: str
    route: Route
    lines: dict[str, Line] = field(default_factory=dict)  # where each term was stated
    product: str | None = None
    quantity: Time | None = None
    release: Moment | None = None
    due: Moment | None = None
    weight: Time | None = None
    after: str | None = None
    parts: list[str] = field(default_factory=list)


def read(book: Book, routes: Routes, settings: Settings) -> list[Order]:
    orders: dict[str, Order] = {}
    for line in book.lines("orders"):
        role = "job" if "job" in line.page.columns else "product"
        if name := line.name(role, required=True):
            if name in orders:
                line.blame(
                    role, f"the order {quoted(name)} stands twice", "Give each row its own name."
                )
            orders[name] = Order(name, _route_of(name, line, routes))
            _take_terms(orders[name], line, settings)
    for (role, name), route in routes.items():
        if not book.pages["orders"]:
            orders[name] = Order(name, route)
            for line in route.lines:
                _take_terms(orders[name], line, settings)
        elif (
            role == "job"
            and name not in orders
            and not any(o.route is route for o in orders.values())
        ):
            book.draft.notes.append(
                f"{quoted(name)} has a routing and no row in Orders, so it is not planned"
            )
    if not orders:
        book.blame(
            InputError("there are no orders", "Add a row for one."),
            (book.sheets["orders"] or book.sheets["routings"])[0],
        )
    for order in orders.values():
        _check(order, orders, settings)
    _blame_cycles(orders)
    return list(orders.values())


def described(order: Order, timing: "Timing") -> dict[str, Any]:
    """As in the JSON, with times in seconds."""
    quantity = plain(Fraction(1 if order.quantity is None else order.quantity))
    operations = [
        {"on": {name: cost.fixed + quantity * cost.each for name, cost in step.on.items()}}
        | step.terms
        for _, step in sorted(order.route.steps.items())
    ]
    terms = {
        "release": None if order.release is None else max(timing.seconds(order.release), 0),
        "due": None if order.due is None else timing.seconds(order.due),
        "weight": order.weight,
    }
    stated = {key: value for key, value in terms.items() if value is not None}
    return {"name": order.name, **stated, "after": order.parts, "operations": operations}


def _route_of(name: str, line: Line, routes: Routes) -> Route:
    """Its own, or else its product's."""
    role = "product" if line.cell("product") != "" else "job"
    product = line.name("product") or name
    for key in ("job", name), ("product", product), ("job", product):
        if key in routes:
            return routes[key]
    known = [one for _, one in routes]
    if role == "job" and "product" in line.page.columns:
        line.blame("product", "the product is missing", f"Name one of {listed(known, 8)}.")
    else:
        what = "product" if role == "product" else "routing for"
        line.blame(role, *unknown(what, product, known, "Routings"))
    return Route()


def _take_terms(order: Order, line: Line, settings: Settings) -> None:
    def moment(role: str) -> Callable[[Any], Moment]:
        def parse(cell: Any) -> Moment:
            if not is_numeric(cell) or re.fullmatch(r"\d+\.\d+\.\d+", str(cell)):
                return (
                    line.book.dates(cell, role == "due")
                    if seconds_of(cell) is None
                    else line.seconds(role, cell, 1)
                )
            dated = settings.start or line.book.pages["shifts"] or line.book.pages["closed"]
            if dated and is_serial(cell):
                line.book.draft.notes.append(
                    f"took the numbers under {line.page.heading(role)} for a workbook's dates"
                )
                return line.book.dates(cell, role == "due")
            if dated:
                line.book.draft.notes.append(
                    f"took the numbers under {line.page.heading(role)} for times from the start"
                )
            return line.seconds(role, cell, settings.seconds)

        return parse

    values = {
        "product": line.name("product"),
        "quantity": line.amount("quantity"),
        "release": line.read("release", moment("release")),
        "due": line.read("due", moment("due")),
        "weight": line.amount("weight"),
        "after": line.read(
            "after", lambda cell: cell if isinstance(cell, str) else label(cell, "order")
        ),
    }
    for role in ("product", *TERMS):
        if values[role] is not None and getattr(order, role) is None:
            order.lines[role] = line
            setattr(order, role, values[role])
        elif values[role] not in (None, getattr(order, role)):
            cause = f"{quoted(order.name)} has another {role} in {order.lines[role].row.where}"
            line.blame(role, cause, "Give it one, or make it two orders.")
    order.lines.setdefault("job", line)


def _check(order: Order, orders: dict[str, Order], settings: Settings) -> None:
    lines, name = order.lines, quoted(order.name)
    if order.quantity == 0:
        lines["quantity"].blame("quantity", "the quantity is 0", "Give one, or remove the order.")
    if order.quantity is None and any(
        c.each for s in order.route.steps.values() for c in s.on.values()
    ):
        line = lines["job"]
        if "quantity" not in line.page.columns:
            line.book.draft.notes.append(
                "there are times per piece and no quantities, so each is 1"
            )
        elif line.cell("quantity") == "":
            line.blame(
                "quantity",
                "the quantity is missing",
                "Its routing has times per piece, so give one.",
            )
    release, due = (
        Fraction((one - settings.start).total_seconds())
        if isinstance(one, datetime) and settings.start
        else one
        for one in (order.release, order.due)
    )
    if _is_before(due, release):
        lines["due"].blame("due", f"{name} is due before its release", "Check both dates.")
    if order.after:
        order.parts = (
            [order.after]
            if order.after in orders
            else list(filter(None, re.split(r" ?[,;|] ?", order.after)))
        )
    for part in order.parts:
        if part not in orders:
            cause, remedy = unknown("order", part, orders, "Orders")
            lines["after"].blame(
                "after", cause, f"{remedy} If it is complete or cancelled, remove it here."
            )


def _is_before(one: Any, other: Any) -> bool:
    comparable = None not in (one, other) and isinstance(one, datetime) == isinstance(
        other, datetime
    )
    return comparable and bool(one < other)


def _blame_cycles(orders: dict[str, Order]) -> None:
    graph = {name: [p for p in order.parts if p in orders] for name, order in orders.items()}
    for _ in range(20):
        try:
            return require_no_cycle(graph)
        except InputError as error:
            name = error.where.removeprefix("job ")
            orders[name].lines["after"].blame(
                "after",
                error.cause.replace("the jobs", "the orders"),
                "Remove one of these from After.",
            )
            graph[name] = []
