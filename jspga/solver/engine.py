"""What the memetic loop needs of a local search. classic.py and general.py each give that."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.local_search import Incumbent
from jspga.kernels.sequences import Improved, Sequence, Value
from jspga.model.schedule import Schedule
from jspga.model.times import Time


class Start(NamedTuple):
    """Where one search begins: at a sequence, on the way from there to a guide, or else afresh."""

    sequence: Sequence | None
    seed: int
    guide: Sequence | None = None


def some_jobs(job_of: NDArray[np.integer], rng: np.random.Generator) -> NDArray[np.bool_]:
    """By operation: whether a child takes its whole job from the father."""
    return (rng.random(size=int(job_of[-1]) + 1) < 0.3).take(job_of)


class Effort(NamedTuple):
    """What an engine's searches cost, by which a budget is shared out."""

    operations: int
    seconds_an_iteration: float  # roughly. A machine twice as slow only gets shorter searches.
    iterations_a_sweep: float  # for each operation. Under ten sweeps, a search is of no use.


class Engine(Protocol):
    """A *sequence* has an entry an operation, in an order in which they can start."""

    effort: Effort
    lower_bound: Time  # on the objective, exactly and in the shop's unit

    def is_met(self, value: Value) -> bool:
        """Whether the search can stop."""

    def prepare(self, start: Start, seconds: float, incumbent: Incumbent) -> Start:
        """Work that a founder may have before its search: about so long, but never by the clock."""

    def improve(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        """Releases the GIL. The incumbent stops it, and is told each better objective."""

    def places(self, sequences: NDArray[np.int32]) -> NDArray[np.int64]:
        """A row a sequence: where each operation stands, with the machines' orders end to end."""

    def sequence_of(self, schedule: Schedule) -> Sequence: ...

    def schedule(self, sequence: Sequence) -> Schedule: ...

    def in_units(self, objective: float) -> Time: ...

    def measures(self, value: Value) -> dict[str, Time]:
        """The makespan, and the tardiness if the kernels know it."""
