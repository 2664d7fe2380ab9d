"""Makes the instances of an experiment's entry with the key `generate`."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from jspga.formats.shops.generators import Recipe
from jspga.model.errors import InputError
from jspga.model.instance import Instance
from jspga.model.times import Time
from jspga.model.variants import variant_of

_NOT_OF_THE_RECIPE = ("generate", "objective", "variant", "name")


def recipe_of(entry: dict[str, Any]) -> Recipe:
    keys = {key: value for key, value in entry.items() if key not in _NOT_OF_THE_RECIPE}
    return Recipe(entry["generate"], **keys)


def generated(entry: dict[str, Any]) -> list[Instance]:
    shops: list[Any] = list(recipe_of(entry).instances())
    if "objective" in entry:
        shops = [shop.with_objective(entry["objective"]) for shop in shops]
    return [variant_of(shop, entry["variant"]) for shop in shops] if "variant" in entry else shops


def like_any_of(entries: list[dict[str, Any]], others: list[Instance]) -> Iterator[Instance]:
    """Check a training's entries, and yield their shops with the jobs and the work of another.

    That takes far less time than to make every shop.
    """
    works: dict[int, set[Time]] = defaultdict(set)
    for shop in others:
        works[len(shop.jobs)].add(shop.time(shop.ticks.sum()))
    seen = set()
    for entry in entries:
        recipe = recipe_of(entry)
        generated(entry | {"count": 1})  # which refuses a wrong objective
        key = replace(recipe, count=1), str(entry.get("objective")), entry.get("variant")
        if key in seen:
            raise InputError("two entries generate the same shops", "Give each its own seed.")
        seen.add(key)
        wanted = works[recipe.jobs]
        yield from recipe.instances(with_work=wanted) if wanted else ()
