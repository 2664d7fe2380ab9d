"""The evaluator, dispatching and the local searches in this module serve any shop."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

from jspga.kernels import _general
from jspga.kernels.sequences import Improved, Sequence, Value
from jspga.kernels.sources import require_current

if TYPE_CHECKING:  # so that what only decodes does not depend on the classic tabu search
    from jspga.kernels.local_search import Incumbent

require_current("general", _general.SOURCE_DIGEST)

Shop = _general.Shop
Follower = _general.Follower
TextbookAnnealing = _general.TextbookAnnealing
EpisodeShop = _general.EpisodeShop
EPISODES = {"float64": _general.Episodes, "float32": _general.SingleEpisodes}
MOST_OPERATORS = _general.MOST_OPERATORS


class Cooling(NamedTuple):
    """Annealing cools from `hot` to `cold`. Both temperatures are in mean durations."""

    hot: float
    cold: float

    def in_stage(self, stage: int, stages: int) -> "Cooling":
        """Return the cooling of one of so many stages, which together cool geometrically."""
        hot, cold = self
        return Cooling(*(hot * (cold / hot) ** (at / stages) for at in (stage, stage + 1)))


class Run(NamedTuple):
    """A run of a local search ends when its iterations or seconds are spent, or at the bound."""

    iterations: int
    seconds: float
    bound: Value
    seed: int
    incumbent: "Incumbent"
    cooling: Cooling = Cooling(1, 1)
    reports: bool = True  # whether the incumbent learns its values, which a surrogate's are not
    last: Sequence | None = None  # to which annealing and slice sweeps write their last plan

    def improve(
        self, search: Callable[..., tuple[Value, int]], start: Sequence, *more: Any
    ) -> Improved:
        """Run one of a Shop's searches from a sequence, with the GIL released."""
        best = start.copy()
        return Improved(best, *search(best, self, *more))
