"""Lets the sweeps, which know only the tardiness and the makespan, work for any other objective.

They and the slice sweeps also get a plain shop in place of one with a few rare rules.
"""

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import Run
from jspga.kernels.sequences import Improved, Sequence
from jspga.model.terms import Costs
from jspga.solver import constants
from jspga.solver.constants import Sweeps
from jspga.solver.encoding import Encoding
from jspga.solver.engine import Effort, Start
from jspga.solver.plain_shop import plain_shop
from jspga.solver.slices import sliced
from jspga.solver.sweeps import cooling_of, swept


class Surrogate:
    """A surrogate is a weighted tardiness, with due dates and weights that imitate the objective.

    In each of four terms, a job costs so much for each tick beyond some moment. Its new weight is
    the sum of those slopes, and its new due date is the weighted mean of those moments. The
    makespan, the set-ups and the earliness are left to the annealing that follows the sweeps.
    """

    def __init__(self, encoding: Encoding) -> None:
        self._encoding, self.plain = encoding, plain_shop(encoding)
        factors: Any = Costs(*encoding.arrays.objective.factors)  # which are floats here
        self._factors = factors
        self._no_choices = encoding.choices({})[self.plain.length - encoding.size :]
        # For these terms the surrogate depends on the plan, so it is made again for each stage.
        self.has_stages = bool(factors.max_tardiness or factors.tardy_jobs)
        has_slopes = self.has_stages or factors.tardiness or factors.flow_time
        self.can_be_swept = bool(has_slopes) and self.plain.arrays.rules is None
        self._last: Encoding | None = None
        self._left_out = None
        if factors.makespan or factors.setup_time:
            at_stake = constants.MAKESPAN_AT_STAKE * factors.makespan
            unseen = Costs(makespan=at_stake, setup_time=factors.setup_time)
            self._left_out = encoding.with_factors(unseen)

    def fits(self, sequence: Sequence) -> bool:
        """Tell whether less than half of this sequence's value is at stake in other terms."""
        if self._left_out is None:
            return True
        return 2 * self._left_out.value_of(sequence)[0] <= self._encoding.value_of(sequence)[0]

    def swept(self, sweeps: Sweeps, start: Start, run: Run, effort: Effort) -> Improved:
        """Give the sweeps their share of a run. The value that is returned is the surrogate's."""
        size, end = self._encoding.size, time.perf_counter() + sweeps.share * run.seconds
        assert start.sequence is not None
        sequence, guide = start.sequence[:size], None if start.guide is None else start.guide[:size]
        stages = constants.STAGES if self.has_stages else 1
        whole, done = cooling_of(sweeps, start), 0
        for stage in range(stages):
            left = stages - stage
            part = run._replace(
                iterations=max(int(sweeps.share * run.iterations - done) // left, 0),
                seconds=(end - time.perf_counter()) / left,
                bound=(0, 0),
                seed=run.seed + stage,
                reports=False,
            )
            cooling = whole.in_stage(stage, stages)
            own = sweeps._replace(share=1, cooling=cooling, reheated=cooling.hot)
            if self.has_stages or (surrogate := self._last) is None:
                surrogate = self._last = self._near(sequence, left / stages)
            kernel = surrogate.kernel
            sequence, value, more = swept(kernel, own, Start(sequence, 0, guide), part, effort)
            done += more
        return Improved(np.concatenate([sequence, self._no_choices]), value, done)

    def sliced(self, start: Sequence, run: Run, effort: Effort, share_of_heat: float) -> Improved:
        """Give the slice sweeps their share of a run. They ignore earliness and set-up time."""
        if not self._encoding.arrays.rules:
            return sliced(self._encoding, start, run, effort, share_of_heat)
        plain, share = self.plain, constants.SWEPT_WITH_OTHER_TERMS
        if self._factors.earliness or self._factors.setup_time:
            plain = plain.with_factors(self._factors._replace(earliness=0, setup_time=0))
        part = run._replace(
            iterations=int(share * run.iterations),
            seconds=share * run.seconds,
            bound=(0, 0),
            reports=False,
        )
        found = sliced(plain, start[: plain.length], part, effort, share_of_heat)
        return found._replace(sequence=np.concatenate([found.sequence, self._no_choices]))

    def _near(self, sequence: Sequence, share_left: float) -> Encoding:
        """Make the surrogate for plans near this one, with so much of the search still to come."""
        if not self.plain.arrays.objective.is_sum:
            return self.plain
        factors, jobs = self._factors, self.plain.arrays.objective
        lateness = self._lateness(sequence)
        worst = constants.UNDER_THE_WORST * (jobs.weight * lateness).max()
        # Tardy jobs are given up bit by bit, beginning with those that are latest for their weight.
        burdens = lateness / np.fmax(jobs.weight, 1)
        tardy = np.sort(burdens[burdens > 0])
        kept = tardy[: 1 + int(constants.HOPED_FOR * share_left**2 * len(tardy))]
        has_hope = burdens <= kept.max(initial=0)
        span = constants.TARDY_SPAN * max(self.plain.arrays.duration.mean(), 1)
        slopes, moments = zip(
            (factors.tardiness * jobs.weight, jobs.due),
            (factors.tardy_jobs * jobs.weight * has_hope / span, jobs.due),
            (factors.flow_time * jobs.flow_weight, jobs.release),
            (factors.max_tardiness * jobs.weight, jobs.due + worst / np.fmax(jobs.weight, 1)),
            strict=True,
        )
        weight = np.sum(slopes, axis=0)
        due = np.multiply(slopes, moments).sum(axis=0) / np.where(weight, weight, 1)
        return self.plain.with_dues(due.round(), weight)

    def _lateness(self, sequence: Sequence) -> NDArray[np.float64]:
        """Estimate each job's lateness. A pause in its last operation is left out."""
        arrays = self.plain.arrays
        done = self.plain.timed(sequence)[1] + arrays.duration[np.sort(sequence)] + arrays.wait
        lateness = done[np.bincount(arrays.job).cumsum() - 1] - arrays.objective.due
        return np.where(arrays.objective.weight > 0, lateness.clip(min=0), 0)
