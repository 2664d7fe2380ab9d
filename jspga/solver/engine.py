"""What the memetic loop needs of a local search. engines.py chooses one that gives that."""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from jspga.kernels.local_search import Incumbent
from jspga.kernels.sequences import Improved, Sequence, Value
from jspga.model.objective import Ranked
from jspga.model.schedule import Schedule
from jspga.model.terms import Costs


class Start(NamedTuple):
    """A search begins at a sequence, or on the way from there to a guide, or else afresh."""

    sequence: Sequence | None
    seed: int
    guide: Sequence | None = None
    spent: float = 0  # the share of the run's budget that earlier generations have had


class Effort(NamedTuple):
    """What an engine's searches cost, by which a budget is shared out."""

    operations: int
    seconds_an_iteration: float  # roughly. A machine twice as slow only gets shorter searches.
    iterations_a_pass: float  # the iterations for each operation that count as one pass


class Engine(Protocol):
    """A *sequence* has an entry for each operation, in an order in which they can start."""

    effort: Effort
    least_costs: Costs  # the lower bounds, exactly and in the shop's unit

    def is_met(self, value: Value) -> bool:
        """Tell whether the search can stop at this value."""

    def prepare(self, start: Start, seconds: float, incumbent: Incumbent) -> Start:
        """Work on a first schedule for about so long, but without looking at the clock."""

    def improve(
        self, start: Start, iterations: int, seconds: float, incumbent: Incumbent
    ) -> Improved:
        """Search with the GIL released. The incumbent can stop it, and learns each better value."""

    def places(self, sequences: NDArray[np.int32]) -> NDArray[np.int64]:
        """Say where each operation stands in each sequence, with the machines' orders in a row."""

    def sequence_of(self, schedule: Schedule) -> Sequence: ...

    def schedule(self, sequence: Sequence) -> Schedule: ...

    def in_units(self, value: Value) -> Ranked:
        """Convert a value to the shop's unit. The classic engine knows only the makespan."""


@runtime_checkable
class SettlesTies(Engine, Protocol):
    """An engine of this kind knows the cost that breaks ties, which the classic one does not."""

    def settle_ties(
        self, sequence: Sequence, seed: int, iterations: int, seconds: float
    ) -> Improved:
        """Improve the cost that breaks ties, and let the objective get no worse."""
