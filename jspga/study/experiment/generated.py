"""Makes the instances of an experiment's entry with the key `generate`."""

from typing import Any

from jspga.formats.shops.generators import Recipe
from jspga.model.instance import Instance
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
