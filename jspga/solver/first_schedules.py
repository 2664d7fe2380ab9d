"""Where the search starts in a classic shop."""

import numpy as np

from jspga.kernels.local_search import LocalSearch, Sequence
from jspga.model.instance import Instance
from jspga.solver.bound import heads_and_tails


class Dispatcher:
    """Draws the best of some non-delay schedules, by two rules with noise on each job.

    Most work remaining suits shops where jobs go all ways. Where they mostly flow one way it is far
    better to send first the jobs whose work lies late, which is the idea of Palmer's slope index.
    """

    def __init__(self, instance: Instance, kernel: LocalSearch) -> None:
        self._instance, self._kernel = instance, kernel
        heads, tails = heads_and_tails(instance)
        self._work_left = tails + instance.ticks
        machine_of = instance.machine_of
        lateness = np.bincount(machine_of, heads - tails) / np.bincount(machine_of)
        slope = np.bincount(
            instance.job_of, instance.ticks * (lateness - lateness.mean())[machine_of]
        )
        self._slope = slope / (slope.std() or 1)
        self._tries = min(1 + 10_000 // len(instance.operations), 10)

    def draw(self, seed: int) -> Sequence:
        rng, job_of = np.random.default_rng(seed), self._instance.job_of
        sequences = []
        for _ in range(self._tries):
            noise = rng.normal(size=len(self._slope))
            for priority in (
                self._work_left * np.exp(0.3 * noise)[job_of],
                (self._slope + 0.5 * noise)[job_of],
            ):
                sequences.append(self._kernel.dispatch(priority))
        return min(
            sequences, key=lambda one: (self._kernel.starts(one) + self._instance.ticks).max()
        )
