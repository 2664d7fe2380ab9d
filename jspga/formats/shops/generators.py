"""Generates the families of random shops that papers on dispatching use.

What a seed gives is fixed for good, since archives are verified by it. So every family draws from
Taillard's own random numbers, which no library can change.
"""

import hashlib
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass
from typing import Any

from jspga.model import times
from jspga.model.errors import InputError, listed, quoted, suggestion
from jspga.model.public_instance import Instance
from jspga.model.result import whole_number
from jspga.model.times import Time

Jobs = list[dict[str, Any]]  # as in a shop's JSON, but without their names
Route = list[dict[int, int]]  # each operation's durations by machine

_MODULUS = 2**31 - 1
_MOST_OPTIONS, _MOST_IN_ALL = 1_000_000, 10_000_000  # in one shop, and in all shops of one call


class Draws:
    """This is the linear congruential generator of Taillard (1993)."""

    def __init__(self, seed: int) -> None:
        self._state = seed

    def between(self, low: int, high: int) -> int:
        self._state = self._state * 16807 % _MODULUS
        return low + self._state * (high - low + 1) // _MODULUS

    def shuffled(self, count: int) -> list[int]:
        order = list(range(count))
        for place in range(count):
            other = self.between(place, count - 1)
            order[place], order[other] = order[other], order[place]
        return order

    def some_of(self, count: int) -> list[int]:
        """Draw a subset of the numbers below `count`. Each size from 1 is equally likely."""
        size = self.between(1, count)
        return sorted(self.shuffled(count)[:size])


def _taillard(machines: int, durations: Draws, routes: Draws) -> Route:
    """Draw a job of Taillard (1993). It visits each machine once, for 1 to 99."""
    return [{machine: durations.between(1, 99)} for machine in routes.shuffled(machines)]


def _flexible(machines: int, durations: Draws, routes: Draws) -> Route:
    """Draw a job as Song, Chen, Li and Cao (2023) do, with durations within 20% of a mean."""
    route = []
    for _ in range(routes.between(max(1, 4 * machines // 5), 6 * machines // 5)):
        mean = durations.between(1, 20)
        low, high = (8 * mean + 5) // 10, min(20, (12 * mean + 5) // 10)
        route.append({m: durations.between(low, high) for m in routes.some_of(machines)})
    return route


def _unrelated(machines: int, durations: Draws, routes: Draws) -> Route:
    """Draw a job as Wang, Wang, Sun, Deng and Chen (2024) do, with independent durations."""
    eligible = [routes.some_of(machines) for _ in range(machines)]
    return [{machine: durations.between(1, 99) for machine in own} for own in eligible]


FAMILIES: dict[str, Callable[[int, Draws, Draws], Route]] = {
    "taillard": _taillard,
    "flexible": _flexible,
    "flexible-unrelated": _unrelated,
    "due-dates": _taillard,
}


@dataclass(frozen=True)
class Recipe:
    """A recipe holds the arguments of `generate`, and checks them."""

    family: str
    jobs: int
    machines: int
    count: int = 1
    seed: int | None = None
    time_seed: int | None = None
    machine_seed: int | None = None
    factor: float | None = None

    def __post_init__(self) -> None:
        if self.family not in tuple(FAMILIES):
            remedy = f"{suggestion(self.family, FAMILIES)}Allowed: {listed(FAMILIES)}."
            raise InputError(f"there is no generator {quoted(self.family)}", remedy)
        for key in "jobs", "machines", "count":
            object.__setattr__(self, key, whole_number(key, getattr(self, key), 1, 1_000_000))
        options = self.jobs * self.machines ** (1 if FAMILIES[self.family] is _taillard else 2)
        if options > _MOST_OPTIONS or options * self.count > _MOST_IN_ALL:
            raise InputError("these shops would fill the memory", "Ask for fewer or smaller ones.")
        self._check_seeds()
        if self.factor is not None and self.family != "due-dates":
            raise InputError(f"{self.family} has no due dates, and so no factor", "Leave it out.")
        is_a_number = isinstance(self.factor, int | float) and not isinstance(self.factor, bool)
        if self.factor is not None and not (is_a_number and 0 < self.factor <= 1000):
            raise InputError(f"factor cannot be {quoted(self.factor)}", "Give one such as 1.3.")

    def _check_seeds(self) -> None:
        own = {"time_seed": self.time_seed, "machine_seed": self.machine_seed}
        if own == dict.fromkeys(own):
            seed = whole_number("seed", 0 if self.seed is None else self.seed, 0, 2**63 - 1)
            object.__setattr__(self, "seed", seed)
            return
        if None in own.values() or self.seed is not None or self.count > 1:
            cause = "a time seed and a machine seed go together, and make one shop"
            raise InputError(cause, "Give both and no count, or else a seed alone.")
        for key, given in own.items():
            object.__setattr__(self, key, whole_number(key, given, 1, _MODULUS - 1))

    def instances(self, with_work: Container[Time] | None = None) -> Iterator[Instance]:
        """Yield the shops, or only those whose quickest durations add up to one of some sums."""
        for name, (time_seed, machine_seed) in self._seeds():
            draws = Draws(time_seed), Draws(machine_seed)
            routes = [FAMILIES[self.family](self.machines, *draws) for _ in range(self.jobs)]
            quickest = (min(own.values()) for route in routes for own in route)
            if with_work is None or sum(quickest) in with_work:
                yield self._instance(routes, name)

    def _seeds(self) -> Iterator[tuple[str, tuple[int, int]]]:
        """Yield each shop's name and its two seeds, which do not depend on the count."""
        kind = f"{self.family}-{self.jobs}x{self.machines}"
        name = kind if self.factor is None else f"{kind}-f{self.factor:g}"
        if self.time_seed and self.machine_seed:
            yield (
                f"{name}-{self.time_seed}-{self.machine_seed}",
                (self.time_seed, self.machine_seed),
            )
            return
        for number in range(1, self.count + 1):
            digest = hashlib.sha256(f"{kind} {self.seed} {number}".encode()).digest()
            first, second = (int.from_bytes(part) for part in (digest[:8], digest[8:16]))
            seeds = 1 + first % (_MODULUS - 1), 1 + second % (_MODULUS - 1)
            yield f"{name}-s{self.seed}-{number}", seeds

    def _instance(self, routes: list[Route], name: str) -> Instance:
        if self.family == "taillard":
            return Instance([[own.popitem() for own in route] for route in routes], name)
        jobs: Jobs = [
            {"name": f"J{job}", "operations": [{"on": _by_name(own)} for own in route]}
            for job, route in enumerate(routes)
        ]
        machines = [{"name": f"M{machine}"} for machine in range(self.machines)]
        if self.family != "due-dates":
            return Instance(jobs, name, machines=machines)
        for number, (job, route) in enumerate(zip(jobs, routes, strict=True)):
            job |= self._due_date(number, sum(sum(own.values()) for own in route))
        return Instance(jobs, name, machines=machines, objective="tardiness")

    def _due_date(self, job: int, work: int) -> dict[str, int]:
        """Give a job's due date and weight by the rule of Singer and Pinedo (1998)."""
        due, fifth = int(times.multiply(times.exact(self.factor or 1.3), work)), self.jobs // 5
        return {"due": due, "weight": 4 if job < fifth else 1 if job >= self.jobs - fifth else 2}


def _by_name(durations: dict[int, int]) -> dict[str, int]:
    return {f"M{machine}": duration for machine, duration in durations.items()}


def generate(
    family: str,
    *,
    jobs: int,
    machines: int,
    count: int = 1,
    seed: int | None = None,
    time_seed: int | None = None,
    machine_seed: int | None = None,
    factor: float | None = None,
) -> list[Instance]:
    """Give `count` random shops of a family. What a seed gives never changes.

    The families are "taillard", "flexible", "flexible-unrelated" and "due-dates". In the last, a
    job is due at `factor` times its own work, by default 1.3. In place of the `seed`, which by
    default is 0, one shop may have the two seeds that Taillard published for each of his.
    """
    recipe = Recipe(family, jobs, machines, count, seed, time_seed, machine_seed, factor)
    return list(recipe.instances())
