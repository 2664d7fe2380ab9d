"""Which local searches a real shop gets, and their settings."""

from typing import NamedTuple

from jspga.kernels.any_shop import Shop
from jspga.solver.encodings import Encoding
from jspga.solver.engine import Effort
from jspga.solver.sweeps import Sweeps

_SMALL = 500  # operations, up to which sweeps pay for keeping a tail to each job
_LARGE = 800  # operations, from which sweeps pay in spite of breaks
_MOST_COOLER = 2  # for tardiness: a choice of machines gives ways round that need less heat


class Method(NamedTuple):
    """A search sweeps, then anneals, then runs a tabu search. Each may be left out."""

    effort: Effort
    seconds_a_move: float  # of annealing
    hot: float  # its temperatures, in mean durations
    cold: float
    annealed: float  # its share of what the sweeps leave
    sweeps: Sweeps | None = None
    takes_whole_jobs: bool = False  # whether every other child does so from each parent
    noise: float = 0  # the deviation of a random favour to each job, in half of the founders


def annealing_alone(encoding: Encoding) -> Method:
    arrays, size = encoding.arrays, encoding.size
    a_move = 5e-7 + (5e-9 if isinstance(encoding.kernel, Shop) else 1e-8) * size
    method = Method(Effort(size, a_move, 300), a_move, 1.2, 0.05, 1)
    if arrays.for_tardiness:
        cooler = min(len(arrays.machine) / size, _MOST_COOLER)
        method = method._replace(hot=1.7 / cooler, cold=0.2 / cooler)
    return method


def method_for(encoding: Encoding, tabu_only: bool) -> Method:
    kernel, arrays, size = encoding.kernel, encoding.arrays, encoding.size
    method, has_breaks = annealing_alone(encoding), bool(len(arrays.breaks))
    if not isinstance(kernel, Shop):  # sweeps and tabu search know of machines alone
        return method
    if not arrays.for_tardiness:  # set-ups and breaks blur the tabu search's estimates
        annealed = 0.7 if has_breaks or len(arrays.setups) else 0
        method = method._replace(effort=Effort(size, 2e-6 + 1.5e-8 * size, 30), annealed=annealed)

    if tabu_only:
        return method._replace(annealed=0)
    if arrays.for_tardiness and size <= _SMALL:
        return _with_tails_by_job(method, has_breaks, has_choice=len(arrays.machine) > size)
    if has_breaks:
        return method._replace(sweeps=Sweeps(0.3, 1, 1, 0.1)) if size >= _LARGE else method
    if arrays.for_tardiness:
        return _swept(method, Sweeps(0.8, 0.2, 0.14, 0.025), length=70)
    effort = method.effort._replace(iterations_a_sweep=15)
    return method._replace(effort=effort, sweeps=Sweeps(0.65, 0.2, 0.1, 0.018))


def _with_tails_by_job(method: Method, has_breaks: bool, has_choice: bool) -> Method:
    if has_breaks:  # sweeps do not see what a night costs, so annealing has more to mend
        sweeps = Sweeps(0.4, 1.2, 0.3, 0.12, by_job=True, recombines=True)
        return _swept(method, sweeps, length=50)._replace(hot=3.5 * method.cold)
    if has_choice:  # a good choice of machines takes long to find again
        return _swept(method, Sweeps(0.9, 0.8, 0.5, 0.08, by_job=True), length=30)
    sweeps = Sweeps(0.97, 0.6, 0.25, 0.12, by_job=True, recombines=True)
    return _swept(method, sweeps, length=0.1)._replace(noise=2)


def _swept(method: Method, sweeps: Sweeps, length: float) -> Method:
    """Annealing then only polishes. A greater `length` gives fewer and longer searches."""
    effort = method.effort._replace(iterations_a_sweep=length)
    return method._replace(effort=effort, hot=2 * method.cold, sweeps=sweeps, takes_whole_jobs=True)
