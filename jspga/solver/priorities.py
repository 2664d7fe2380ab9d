"""Where the search starts in a real shop: the best of many dispatching rules of one kind.

For tardiness that is apparent tardiness cost with set-ups (Lee, Bhaskaran and Pinedo 1997), and for
the makespan it is most work remaining. No one setting of their constants suits all shops, so
each start climbs to its own.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.sequences import Sequence, Value
from jspga.solver.encodings import Encoding
from jspga.solver.routes import Routes

_CONSTANTS, _STEP = 8, 0.6  # each is a factor, which changes by its logarithm
_TRIES_ON_CONSTANTS = 60  # after which ever more go to single jobs
_JOBS_A_TRY = 3


class Rules:
    def __init__(self, encoding: Encoding, routes: Routes) -> None:
        self._encoding, self._routes = encoding, routes
        self._arrays = arrays = encoding.arrays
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

    def climb(self, rng: np.random.Generator, noise: float = 0) -> Iterator[tuple[Value, Sequence]]:
        """The best so far, after each of endless tries. Later ones also favour single jobs.

        With `noise`, every other climb favours jobs at random from the start.
        """
        constants, favour = 0.3 * rng.normal(size=_CONSTANTS), np.zeros(len(self._arrays.due))
        if noise and rng.random() < 0.5:
            favour = noise * rng.normal(size=len(favour))
        best = self._dispatch(constants, favour)
        for tries in count():
            yield best
            tried, favoured = constants, favour
            if rng.random() < _TRIES_ON_CONSTANTS / (1 + tries):
                changed = rng.random(_CONSTANTS) < 0.5
                tried = (constants + _STEP * changed * rng.normal(size=_CONSTANTS)).clip(-6, 6)
            else:
                changed = rng.random(len(favour)) < _JOBS_A_TRY / len(favour)
                favoured = favour + changed * rng.normal(size=len(favour))
            if (found := self._dispatch(tried, favoured))[0] <= best[0]:
                constants, favour, best = tried, favoured, found

    def _dispatch(
        self, constants: NDArray[np.float64], favour: NDArray[np.float64]
    ) -> tuple[Value, Sequence]:
        factors = np.exp(constants)
        short, little_left, lead, slack, idling, setup, extra, long_tail = factors
        if self._arrays.for_tardiness:
            urgency = self._log_weight - 0.6 * little_left * self._log_rest
            latest = self._due - 2 * lead * self._routes.rest
        else:
            urgency, latest = 0.5 * long_tail * self._routes.tail / self._unit, 0 * self._due
        urgency = urgency - 0.3 * short * self._log_length + favour[self._arrays.job]
        unit = self._unit
        costs = 0.2 * slack / unit, 3 * idling / unit, 3 * setup / unit, 3 * extra / unit
        if (before_a_pin := self._routes.pinned_by < np.inf).any():  # these go ahead of all others
            room = self._routes.pinned_by[before_a_pin]
            soon = 2 - (room - room.min()) / (np.ptp(room) + 1)
            urgency[before_a_pin] = urgency.max() + 3 * (idling + setup) * soon
            latest = np.where(before_a_pin, 0, latest)
        sequence = np.empty(self._encoding.length, np.int32)
        return self._encoding.kernel.dispatch(urgency, latest, *costs, sequence), sequence
