"""Names the features of episodes, and makes the arrays into which the kernel writes them.

The names stand in the order of kernels/general/episode.hpp. docs/learning.md defines each.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

OF_A_JOB = (
    *("duration", "setup", "ready", "machine_free", "earliest_start", "delay"),
    *("work_remaining", "operations_remaining", "machine_work_remaining", "machine_queue_work"),
    *("next_duration", "next_machine_free", "next_machine_work_remaining"),
    *("next_machine_queue_work", "release", "has_due_date", "due", "weight", "slack"),
)
OF_A_MACHINE = (
    *("free", "idle_time", "work_remaining", "operations_remaining"),
    *("queue_length", "queue_work"),
)
OF_AN_OPTION = ("is_eligible", "duration", "setup", "earliest_start")

_ALIGNMENT = 64  # bytes, without which JAX copies an array


class Observations(NamedTuple):
    """Holds the arrays of a batch. Each has a row for each shop."""

    features: NDArray[Any]
    machine_features: NDArray[Any]
    mask: NDArray[np.bool_]
    operations: NDArray[np.int64]
    machines: NDArray[np.int64]
    finished: NDArray[np.bool_]
    makespans: NDArray[np.float64]
    values: NDArray[np.float64]
    machine_mask: NDArray[np.bool_] | None = None
    option_features: NDArray[Any] | None = None

    @classmethod
    def of_size(cls, shops: int, jobs: int, machines: int, dtype: DTypeLike) -> "Observations":
        return cls(
            features=_zeros((shops, jobs, len(OF_A_JOB)), dtype),
            machine_features=_zeros((shops, machines, len(OF_A_MACHINE)), dtype),
            mask=_zeros((shops, jobs), bool),
            operations=_zeros((shops, jobs), np.int64),
            machines=_zeros((shops, jobs), np.int64),
            finished=_zeros((shops,), bool),
            makespans=_zeros((shops,), np.float64),
            values=_zeros((shops,), np.float64),
        )

    def with_options(self) -> "Observations":
        """Add the two arrays by job and machine, which most users of classic shops never read."""
        shape = (*self.mask.shape, self.machine_features.shape[1])
        options = _zeros((*shape, len(OF_AN_OPTION)), self.features.dtype)
        return self._replace(machine_mask=_zeros(shape, bool), option_features=options)


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


def _zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _ALIGNMENT, np.uint8)
    first = -memory.ctypes.data % _ALIGNMENT
    return memory[first : first + size].view(dtype).reshape(shape)
