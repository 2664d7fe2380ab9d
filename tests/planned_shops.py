"""Makes seeded shops that have a plan: any with mixed rules, and workbooks with late orders."""

import random
from contextlib import suppress
from datetime import datetime, timedelta

from hypothesis import assume
from hypothesis import strategies as st
from mixed_rules import mixed_shop
from workshops import START, rows

import jspga
from jspga.model.errors import FailedError

QUICKLY = {"iterations": 300, "threads": 1}
SEEDS = st.integers(0, 10**6)


def planned(seed, rules=None):
    """Give a shop with a pin here and there, a plan for it, and a moment within that."""
    rng, shop = random.Random(seed), mixed_shop(seed, jobs=4, rules=rules)
    with suppress(FailedError):
        plan = jspga.solve(
            jspga.Instance(**shop), just_in_time=rng.random() < 0.3, **QUICKLY
        ).schedule
        for op in (op for op in plan.instance.operations if rng.random() < 0.1):
            step, machine = (
                shop["jobs"][op.job]["operations"][op.step],
                plan.machines[op.job][op.step],
            )
            step |= {"on": {machine: step["on"][machine]}, "start": plan.start(op)}
        pinned = jspga.Schedule(
            jspga.Instance(**shop), plan.starts, plan.machines, plan.resources, plan.handovers
        )
        return shop, pinned, rng.randint(0, plan.makespan)
    assume(False)


def busy_workbook(seed):
    """Give the sheets of a shop on a day shift that has too much to do. Its press always works."""
    rng = random.Random(seed)
    orders = [
        [f"N{n}", rng.choice(["Pin", "Cap"]), rng.randint(30, 110), _due(rng)] for n in range(9)
    ]
    routings = "Product,Step,Machine,Setup,Time per piece,Needs; Pin,10,Press,10,1,; "
    routings += "Pin,20,Lathe,20,6,turning; Cap,10,Lathe,20,4,turning; Cap,20,Paint,5,3,"
    return {
        "Settings": [["Start", START]],
        "Orders": [["Order", "Product", "Quantity", "Due"], *orders],
        "Routings": rows(routings),
        "Machines": rows("Machine,Count,Calendar; Press,1,; Lathe,2,Day; Paint,1,Day"),
        "People": rows("Name,Skills,Calendar; Ann,turning,Day; Bo,turning,Day"),
        "Shifts": rows("Calendar,Days,From,To; Day,Mon-Fri,06:00,14:00"),
    }


def _due(rng):
    return datetime.combine(START + timedelta(rng.randint(0, 2)), START.time()) + timedelta(
        hours=12
    )
