"""Says which features would take longer to model than a proof could run."""

from collections import Counter

from jspga.model.instance import Instance, calendars
from jspga.model.times import Time

MOST_OPERATIONS = 5000
_MOST_VARIABLES = 30_000  # for each feature


def too_many_to_model(instance: Instance, makespan: Time) -> list[str]:
    """The shop is easier without these features, so a bound that leaves them out still holds."""
    queues = Counter(machine for op in instance.operations for machine in instance.options(op))
    pairs = sum(queues[machine] ** 2 for machine in {key[0] for key in instance.setups})
    windows = sum(
        queues[machine]
        * len(list(calendar.breaks_before(3 * makespan)) if calendar.repeat else calendar.breaks)
        for machine, calendar in enumerate(calendars(instance))
    )
    sizes = {"set-ups": pairs, "breaks": windows}
    return [feature for feature, size in sizes.items() if size > _MOST_VARIABLES]
