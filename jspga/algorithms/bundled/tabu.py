"""The solver's tabu search alone: one long search a thread, each from its own first schedule."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from jspga.kernels.local_search import ENDLESS, Beacon, Improved, LocalSearch, Search
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule, from_ticks
from jspga.solver.bound import lower_bound
from jspga.solver.budget import to_hand_in
from jspga.solver.first_schedules import Dispatcher

# A long search wants longer bans than a population's short ones. It goes on in stretches, each
# from its best so far, and they double so that the early progress is seen.
_TENURE, _FIRST_STRETCH, _LONGEST_STRETCH = 2, 1000, 1_024_000


def search(
    instance: Instance,
    rng: np.random.Generator,
    seconds: float,
    threads: int = 1,
    iterations: int | None = None,
) -> Iterator[Schedule]:
    end = time.perf_counter() + to_hand_in(seconds, instance)
    kernel = LocalSearch(instance.job_of, instance.machine_of, instance.ticks)
    dispatcher, bound = Dispatcher(instance, kernel), lower_bound(instance)
    left, stretch = -(-(iterations or ENDLESS) // threads), _FIRST_STRETCH
    sequences = list(map(dispatcher.draw, rng.integers(2**63, size=threads).tolist()))

    def improve(search: Search) -> Improved:
        limits = search._replace(seconds=end - time.perf_counter(), lower_bound=bound)
        return kernel.improve(limits, Beacon())

    with ThreadPoolExecutor(threads) as pool:
        while True:
            searches = [
                Search(one, seed, iterations=min(stretch, left), tenure=_TENURE, patience=400_000)
                for one, seed in zip(
                    sequences, rng.integers(2**63, size=threads).tolist(), strict=True
                )
            ]
            found = list(pool.map(improve, searches))
            best = min(found, key=lambda one: one.makespan)
            yield from_ticks(instance, kernel.starts(best.sequence).tolist())
            sequences = [one.sequence for one in found]
            left, stretch = left - stretch, min(2 * stretch, _LONGEST_STRETCH)
            if left <= 0 or best.makespan <= bound or time.perf_counter() >= end:
                return
