"""Gives the kernels' evaluator for a shop that an order of its operations is enough to time."""

from typing import Any

from numpy.typing import NDArray

from jspga.kernels.any_shop import Shop
from jspga.model.arrays import arrays_of
from jspga.model.instance import Instance, kept_on_instance, require_plain_timing
from jspga.model.objective import require_terms
from jspga.model.schedule import Schedule, from_ticks

# Earliness needs idle time on purpose, and this evaluator does not count set-ups.
BY_COMPLETIONS = "makespan", "tardiness", "max_tardiness", "tardy_jobs", "flow_time"


@kept_on_instance
def kernel_for(instance: Instance) -> Shop:
    """Give a shop in the kernels' form, or refuse it if it needs more than an order to time."""
    what = "a sequence of jobs, as annealing, decode and evaluate take it,"
    require_plain_timing(instance, what)
    remedy = 'Decode with instance.with_objective("makespan"), and read the `value` of '
    remedy += "jspga.Schedule(instance, decoded.starts, decoded.machines)."
    require_terms(instance, what, BY_COMPLETIONS, remedy)
    return Shop(arrays_of(instance))


def schedule_of(instance: Instance, starts: NDArray[Any], options: NDArray[Any]) -> Schedule:
    return from_ticks(instance, starts.tolist(), arrays_of(instance).machine[options].tolist())
