"""One run of the GA, with its record."""

import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from jspga.formats.source import own_code
from jspga.ga.chromosomes import unlike
from jspga.ga.evaluation import Evaluator
from jspga.ga.loop import evolve
from jspga.ga.settings import Settings, settings_from
from jspga.kernels import batch
from jspga.model.instance import Instance
from jspga.model.result import Result, Watch, require_search_inputs


@dataclass(frozen=True, kw_only=True)
class Trial(Result):
    """`evaluations` counts as the paper does. `forcings` leaves out children equal to a parent."""

    generations: int
    evaluations: int
    forcings: int
    diversity: dict[str, list[Any]] = field(repr=False)
    crossover_sha256: str | None = field(repr=False)  # of a user's own file


def run(instance: Instance, *, seed: int = 0, watch: Watch | None = None, **settings: Any) -> Trial:
    """After each generation, `watch` may stop it."""
    require_search_inputs(instance, seed)
    chosen = settings_from(settings)
    chosen.require_room(instance)
    with own_code.importing_beside(chosen.crossover):
        return _run(instance, chosen, seed, watch)


def _run(instance: Instance, chosen: Settings, seed: int, watch: Watch | None) -> Trial:
    rng = np.random.Generator(np.random.PCG64(seed))
    own_digest = own_code.digest(chosen.crossover)

    began = time.perf_counter()
    evaluate = Evaluator(instance, chosen)
    history: list[dict[str, Any]] = []
    seconds = []
    best_ticks = 2**63
    diversity: dict[str, list[Any]] = dict(generation=[], share=[])
    next_look = 1
    for generation, population in enumerate(evolve(instance, chosen, evaluate, rng), start=1):
        row = population.makespans.argmin()
        if (ticks := population.makespans.item(row)) < best_ticks:
            best, best_ticks = population.genes[row].copy(), ticks
            makespan = instance.time(best_ticks)
            history.append(
                dict(generation=generation, evaluations=evaluate.evaluations, makespan=makespan)
            )
            seconds.append(round(time.perf_counter() - began, 6))
        if generation == next_look:
            next_look += 1 + generation // 4  # about evenly on a logarithmic axis
            diversity["generation"].append(generation)
            diversity["share"].append(round(unlike(population.genes, int(row)), 4))
        if watch and watch(evaluate.evaluations / chosen.budget, makespan):
            break
    elapsed = round(time.perf_counter() - began, 6)

    return Trial(
        schedule=evaluate.schedule(best),
        settings=chosen.recorded(),
        seed=int(seed),
        interrupted=evaluate.spare >= 0,
        generations=generation,
        evaluations=evaluate.evaluations,
        forcings=evaluate.forcings,
        diversity=diversity,
        crossover_sha256=own_digest,
        history=history,
        timing=dict(seconds=elapsed, history_seconds=seconds, kernel=batch.PATH),
    )
