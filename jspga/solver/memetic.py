"""The memetic algorithm: relink two schedules, improve the child by local search, keep variety."""

from collections.abc import Iterator

import numpy as np

from jspga.kernels.sequences import Improved, Sequence
from jspga.solver import constants, diversity
from jspga.solver.budget import Budget
from jspga.solver.engine import Engine, Start
from jspga.solver.workers import Workers


def evolve(
    engine: Engine,
    workers: Workers,
    budget: Budget,
    rng: np.random.Generator,
    start: Sequence | None,
) -> Iterator[tuple[int, Improved]]:
    """Yield each improved schedule with its generation, until the budget is spent."""
    size = budget.population
    parents: list[tuple[Sequence | None, Sequence | None]] = [(start, None)]
    parents += [(None, None)] * (size - 1)  # the first schedules begin afresh
    population: list[Improved] = []
    generation, apart = 1, 0.0
    while True:
        seeds = rng.integers(2**63, size=size).tolist()
        starts = [
            Start(mother, seed, father, budget.spent())
            for (mother, father), seed in zip(parents, seeds, strict=True)
        ]
        children = []
        for improved in workers.improve(starts):
            children.append(improved)
            yield generation, improved
        if budget.spent() >= 1 or workers.interrupted:
            return
        if generation == 1:
            apart = constants.FIRST_DISTANCE * diversity.mean_distance(engine, children)
        pool = children + population
        population = diversity.survivors(engine, pool, size, apart * (1 - budget.spent()))
        ring = [population[index] for index in rng.permutation(size)]
        parents = [(ring[index].sequence, ring[index - 1].sequence) for index in range(size)]
        generation += 1
