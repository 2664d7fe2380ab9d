"""What the solver's kernels take and give. A schedule is a *sequence*: all operations in an order
that they can start in. That fixes every machine's order, and cannot hold a cycle."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Sequence = NDArray[np.int32]
Value = tuple[float, float]  # the objective in ticks, and the other one, which breaks ties

ENDLESS = 2**62
INFEASIBLE = 1e100  # the least objective that the kernels give a plan which misses a pin


class Improved(NamedTuple):
    sequence: Sequence
    value: Value
    iterations: int
