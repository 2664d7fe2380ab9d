"""Which local searches a real shop gets."""

from typing import NamedTuple

from jspga.kernels.any_shop import Cooling
from jspga.solver import constants
from jspga.solver.constants import Sweeps, SweptSearch
from jspga.solver.encoding import Encoding
from jspga.solver.engine import Effort
from jspga.solver.surrogate import Surrogate


class Method(NamedTuple):
    """A search may have sweeps and then slice sweeps. It ends with annealing or a tabu search."""

    effort: Effort
    seconds_a_move: float  # what a move counts as, when the dispatching rules get their share
    cooling: Cooling
    is_tabu_search: bool = False
    sweeps: Sweeps | None = None
    slices: bool = False
    # A surrogate gives the sweeps other due dates, and both kinds a shop with no rare rules.
    surrogate: Surrogate | None = None


def slowdown(encoding: Encoding) -> float:
    """Estimate by what factor longest waits and blocking slow down a move or a dispatch."""
    if not (rules := encoding.arrays.rules):
        return 1
    max_wait, *_, blocks = rules.steps.T
    return 1 + constants.SLOWDOWN_IF_ALL_TIED * float(((max_wait >= 0) | (blocks > 0)).mean())


def annealing_alone(encoding: Encoding) -> Method:
    size, cooling = encoding.size, constants.MAKESPAN_COOLING
    cost = constants.JOINT_ANNEALING_MOVE if encoding.has_joint_timing else constants.ANNEALING_MOVE
    if encoding.arrays.objective.is_sum:
        cooler = min(len(encoding.arrays.machine) / size, constants.MOST_COOLER)
        cooling = Cooling(*(heat / cooler for heat in constants.TARDINESS_COOLING))
    a_move = cost.seconds(size) * slowdown(encoding)
    return Method(Effort(size, a_move, constants.ANNEALING_PASS), a_move, cooling)


def tabu_search_alone(encoding: Encoding) -> Method:
    method, size = annealing_alone(encoding), encoding.size
    if encoding.arrays.objective.is_sum:
        return method._replace(is_tabu_search=True)
    effort = Effort(size, constants.TABU_MOVE.seconds(size), constants.TABU_PASS)
    return method._replace(effort=effort, is_tabu_search=True)


def method_for(encoding: Encoding) -> Method:
    annealing, objective = annealing_alone(encoding), encoding.instance.objective
    has_rules = encoding.arrays.rules is not None
    if not has_rules and (objective in ("makespan", "tardiness") or not encoding.has_only_machines):
        return _by_the_shop(encoding, annealing)
    if objective == "tardy_jobs" and _can_give_up(encoding):
        return _swept(annealing, constants.GIVING_UP)
    surrogate = Surrogate(encoding)
    if not surrogate.can_be_swept:
        return annealing
    method = _by_the_shop(surrogate.plain, annealing)
    if method.is_tabu_search:  # which knows no rare rule
        method = annealing._replace(sweeps=method.sweeps)
    if surrogate.has_stages and method.sweeps and method.sweeps.recombines:
        method = _swept(annealing, constants.SMALL_WITH_CHOICE)  # whose searches are long enough
    # Only the flow time with no rare rules has an exact surrogate.
    if (sweeps := method.sweeps) and (objective != "flow_time" or has_rules):
        share = min(sweeps.share, constants.SWEPT_WITH_OTHER_TERMS)
        method = method._replace(sweeps=sweeps._replace(share=share))
    return method._replace(surrogate=surrogate)


def _can_give_up(encoding: Encoding) -> bool:
    """Tell whether the shop is small, and any of its jobs can be left out."""
    is_linked = len(encoding.arrays.parts) or len(encoding.arrays.objective.limits)
    return encoding.has_only_machines and not is_linked and encoding.size <= constants.MOST_BY_JOB


def _by_the_shop(encoding: Encoding, annealing: Method) -> Method:
    """Choose for a shop with no rare rules."""
    arrays, size = encoding.arrays, encoding.size
    if not encoding.has_only_machines:
        return _sliced(annealing)
    a_move = annealing.seconds_a_move / constants.SWEPT_SPEED
    if not arrays.objective.is_sum:
        tabu = tabu_search_alone(encoding)
        effort = tabu.effort._replace(iterations_a_pass=constants.SWEPT_TABU_PASS)
        return tabu._replace(effort=effort, seconds_a_move=a_move, sweeps=constants.MAKESPAN_SWEEPS)
    if size > constants.MOST_BY_JOB:
        return _swept(annealing, constants.LARGE_SHOP)._replace(seconds_a_move=a_move, slices=True)
    has_choice = len(arrays.machine) > size
    return _swept(annealing, constants.SMALL_WITH_CHOICE if has_choice else constants.SMALL_SHOP)


def _sliced(annealing: Method) -> Method:
    effort = annealing.effort
    return annealing._replace(
        effort=effort._replace(iterations_a_pass=constants.SLICED_PASS * effort.operations),
        seconds_a_move=annealing.seconds_a_move / constants.SLICED_SPEED,
        slices=True,
    )


def _swept(method: Method, search: SweptSearch) -> Method:
    return method._replace(
        effort=method.effort._replace(iterations_a_pass=search.iterations_a_pass),
        cooling=method.cooling._replace(hot=constants.POLISHING * method.cooling.cold),
        sweeps=search.sweeps,
    )
