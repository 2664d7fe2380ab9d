"""Leaves out the features whose model would take longer to build than a proof could."""

from collections import Counter

from jspga.model.described import described
from jspga.model.errors import note
from jspga.model.instance import Instance, calendars
from jspga.model.times import Time

MOST_OPERATIONS = 5000
_MOST_VARIABLES = 30_000  # for each feature


def within_reach(instance: Instance, makespan: Time) -> Instance:
    """The shop itself, or an easier one, whose bounds hold for it too."""
    queues = Counter(machine for op in instance.operations for machine in instance.options(op))
    pairs = sum(queues[machine] ** 2 for machine in {key[0] for key in instance.setups})
    windows = sum(
        queues[machine]
        * len(list(calendar.breaks_before(3 * makespan)) if calendar.repeat else calendar.breaks)
        for machine, calendar in enumerate(calendars(instance))
    )
    sizes = {"set-ups": pairs, "breaks": windows}
    if not (dropped := [feature for feature, size in sizes.items() if size > _MOST_VARIABLES]):
        return instance
    note(f"this shop's {' and '.join(dropped)} are too many to prove; the bound leaves them out")
    shop = described(instance)
    shop |= {"setups": None} if "set-ups" in dropped else {}
    shop |= {"machines": None} if "breaks" in dropped else {}
    used = {instance.machine_names[machine] for machine in queues}
    shop["setups"] = [one for one in shop.get("setups") or () if one["machine"] in used]
    return Instance(**shop)
