"""The memetic algorithm: relink two schedules, improve the child by local search, keep variety."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from jspga.kernels.local_search import Improved, Sequence
from jspga.solver import diversity
from jspga.solver.budget import Budget
from jspga.solver.engine import Engine, Start
from jspga.solver.workers import Workers

_FIRST_APART = 0.5  # of the first population's mean distance


def evolve(
    engine: Engine,
    workers: Workers,
    budget: Budget,
    rng: np.random.Generator,
    start: Sequence | None,
) -> Iterator[tuple[int, Improved]]:
    """Each improved schedule with its generation, until the budget is spent or the caller stops."""
    size = budget.population

    def founder(given: Sequence | None, seed: int) -> Start:
        return Start(engine.first(seed, budget.iterations_each) if given is None else given, seed)

    def child(mother: Improved, father: Improved, seed: int) -> Start:
        return Start(mother.sequence, seed, guide=father.sequence)

    tasks = [partial(founder, given) for given in (start, *[None] * (size - 1))]
    population: list[Improved] = []
    generation, apart = 1, 0.0
    while True:
        seeds = rng.integers(2**63, size=size).tolist()
        children = []
        for improved in workers.improve(list(map(partial, tasks, seeds))):
            children.append(improved)
            yield generation, improved
        if budget.spent() >= 1 or workers.interrupted:
            return
        if generation == 1:
            apart = _FIRST_APART * diversity.mean_distance(engine, children)
        pool = children + population
        population = diversity.survivors(engine, pool, size, apart * (1 - budget.spent()))
        ring = [population[index] for index in rng.permutation(size)]
        tasks = [partial(child, ring[index], ring[index - 1]) for index in range(size)]
        generation += 1
