"""Says which features would take longer to model than a proof could run."""

import math
from collections import Counter

from jspga.model.instance import Instance, calendars, has_joint_timing, shop_of
from jspga.model.times import Time

MOST_OPERATIONS = 5000
_MOST_VARIABLES = 30_000  # for each feature


def too_many_to_model(instance: Instance, makespan: Time) -> list[str]:
    """The shop is easier without these features, so a bound that leaves them out still holds."""
    queues = Counter(machine for op in instance.operations for machine in instance.options(op))
    pairs = sum(queues[machine] ** 2 for machine in {key[0] for key in instance.setups})
    of, shop = calendars(instance), shop_of(instance)
    breaks = [
        len(list(one.breaks_before(3 * makespan)) if one.repeat else one.breaks) for one in of
    ]
    windows = sum(count * breaks[machine] for machine, count in queues.items())
    for task in shop.tasks if has_joint_timing(instance) else ():
        choices = [
            [one.resources[0] for one in task.options],
            *(need.one_of for need in task.needs),
        ]
        modes = math.prod(len({of[one] for one in choice}) for choice in choices)
        most = max(breaks[one] for choice in choices for one in choice)
        windows += 2 * (len(choices) + 2) * modes * most  # for each of its moments
    loads = sum(
        count**2 // 2 for machine, count in queues.items() if shop.resources[machine].capacity
    )
    sizes = {"set-ups": pairs, "breaks": windows, "ovens": loads}
    return [feature for feature, size in sizes.items() if size > _MOST_VARIABLES]
