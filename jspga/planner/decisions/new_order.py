"""Adds the order that is to be quoted to a shop, after orders for any parts that it is made of."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from itertools import count

from jspga.model import times
from jspga.model.errors import InputError, listed, note, quoted, suggestion
from jspga.model.times import Time
from jspga.planner.decisions.baseline import Source
from jspga.planner.floor.entries import ORDER, Entry

Parts = Mapping[str, Time]  # the pieces of each product that an order takes in all


def entries_for(
    source: Source | None, product: str, quantity: Time, parts: Parts | None
) -> list[Entry]:
    """Make the entries that add an order, which comes last. Its parts are by default the usual."""
    if not (source and (products := source.standing.reading.draft.products)):
        remedy = "Give it sheets Orders and Routings, as `jspga template` does."
        raise InputError(
            "a quote needs a workbook with products", remedy, source.file.where if source else ""
        )
    taken, found = source.standing.floor.jobs, list[Entry]()
    names = (f"Quote {number}".removesuffix(" 1") for number in count(1))
    free = (name for name in names if name not in taken)

    def add(product: str, quantity: Time, parts: Parts | None, wholes: tuple[str, ...]) -> str:
        if product not in products:
            remedy = f"{suggestion(product, products)}The routings have {listed(products, 12)}."
            raise InputError(f"there is no product {quoted(product)}", remedy)
        if not products[product]:
            note(f"no time of {product} is per piece, so the quantity changes nothing")
        name = next(free)
        if parts is None:
            parts = _usual_parts(source, product, quantity, wholes)
        after = [add(*part, None, (*wholes, product)) for part in parts.items()]
        terms = {"product": product, "quantity": times.text(quantity)}
        terms |= {"after": ", ".join(after)} if after else {}
        found.append(Entry(ORDER, "", name).with_more(**terms))
        return name

    add(product, quantity, parts, ())
    return found


def quantity_in(text: str) -> Time:
    if not text.replace(".", "", 1).isdecimal() or len(text) > 12 or not Decimal(text):
        raise InputError(f"{quoted(text)} is not a number above 0", "Give the number of pieces.")
    return times.exact(Decimal(text))


def parts_in(texts: list[str]) -> Parts | None:
    """Read parts that are each given as PRODUCT=N, or the one word "none"."""
    if not texts or texts == ["none"]:
        return {} if texts else None
    pairs = [text.rpartition("=") for text in texts]
    for text in (text for text, pair in zip(texts, pairs, strict=True) if not pair[0].strip()):
        raise InputError(f"the part {quoted(text)} has no quantity", "Write it like Shaft=40.")
    return {product.strip(): quantity_in(pieces.strip()) for product, _, pieces in pairs}


def _usual_parts(source: Source, product: str, quantity: Time, wholes: tuple[str, ...]) -> Parts:
    """Give the parts that the product's other orders wait for, if those orders all agree."""
    recipes = dict(_recipes(source, product))
    if not recipes:
        return {}
    (order, first), *others = recipes.items()
    if any(recipe != first for _, recipe in others) or first.keys() & {product, *wholes}:
        cause = f"the orders for {product} ({listed(recipes, 4)}) do not show which parts it takes"
        remedy = "Name each part as in --part Shaft=40, or say --part none if they are in stock."
        raise InputError(cause, remedy)
    note(f"{product} takes its parts in the proportions of {order}; --part overrules that")
    return {part: math.ceil(each * Fraction(quantity)) for part, each in first.items()}


def _recipes(source: Source, product: str) -> Iterator[tuple[str, dict[str, Fraction]]]:
    """Yield each order for a product that has parts, with their pieces for one of its own."""
    jobs = source.standing.floor.jobs
    for job in (job for job in jobs.values() if job.product == product and job.parts):
        pieces = Counter[str]()
        for part in map(jobs.__getitem__, job.parts):
            pieces[part.product or part.name] += part.quantity or 1  # type: ignore[assignment]
        yield (
            job.name,
            {name: Fraction(n) / Fraction(job.quantity or 1) for name, n in pieces.items()},
        )
