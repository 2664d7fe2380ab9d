"""Where the search starts in a real shop: the best of many dispatching rules of one kind.

For tardiness that is apparent tardiness cost with set-ups (Lee, Bhaskaran and Pinedo 1997), and for
the makespan it is most work remaining. No one setting of their constants suits all shops, so
each start climbs to its own.
"""

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.any_shop import Shop
from jspga.kernels.local_search import Sequence, Value
from jspga.model.arrays import Arrays
from jspga.solver.routes import Routes

_CONSTANTS, _STEP = 8, 0.6  # each is a factor, which changes by its logarithm


class Rules:
    def __init__(self, arrays: Arrays, routes: Routes, kernel: Shop) -> None:
        self._arrays, self._routes, self._kernel = arrays, routes, kernel
        self._unit = max(routes.least.mean(), 1)
        # A part is as urgent as what it goes into.
        weight, due = arrays.weight.copy(), np.where(arrays.weight > 0, arrays.due, np.inf)
        parts = np.bincount(arrays.parts[:, 0], minlength=len(due))
        for whole, part in reversed(routes.links):
            weight[part] += weight[whole] / parts[whole]
            due[part] = min(due[part], due[whole] - 1.5 * routes.job_length[whole])
        last = np.max(due, where=due < np.inf, initial=0) + routes.least.sum() / arrays.machines
        self._due = np.minimum(due, last)[arrays.job]
        self._log_weight = np.log(weight + 0.01 * (weight.mean() or 1))[arrays.job]
        self._log_length = np.log(routes.least + 0.1 * self._unit)
        self._log_rest = np.log(routes.rest + self._unit)

    def best_of(self, tries: int, rng: np.random.Generator) -> Sequence:
        constants = 0.3 * rng.normal(size=_CONSTANTS)
        best = self._dispatch(np.exp(constants))
        for _ in range(tries - 1):
            tried = constants + _STEP * rng.normal(size=_CONSTANTS) * (rng.random(_CONSTANTS) < 0.5)
            if (found := self._dispatch(np.exp(tried.clip(-6, 6))))[0] <= best[0]:
                constants, best = tried, found
        return best[1]

    def _dispatch(self, factors: NDArray[np.float64]) -> tuple[Value, Sequence]:
        short, little_left, lead, slack, idling, setup, extra, long_tail = factors
        if self._arrays.for_tardiness:
            urgency = self._log_weight - 0.6 * little_left * self._log_rest
            latest = self._due - 2 * lead * self._routes.rest
        else:
            urgency, latest = 0.5 * long_tail * self._routes.tail / self._unit, 0 * self._due
        urgency = urgency - 0.3 * short * self._log_length
        a, b, c, d = np.array([0.2 * slack, 3 * idling, 3 * setup, 3 * extra]) / self._unit
        sequence = np.empty(len(urgency), np.int32)
        return self._kernel.dispatch(urgency, latest, a, b, c, d, sequence), sequence
