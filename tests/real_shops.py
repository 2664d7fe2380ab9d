"""Tiny real shops as JSON, and their schedules by stepping through time. It imports no jspga."""

import random
from decimal import Decimal
from itertools import permutations, product

from hypothesis import strategies as st

MACHINES, FAMILIES = ("A", "B", "C"), ("x", "y", "z")
TIMES = st.sampled_from([0, 0, 1, 1, 2, 3, 5, Decimal("0.5"), Decimal("2.5")])
MOMENTS = st.integers(0, 24).map(lambda halves: Decimal(halves) / 2)
TICK = Decimal("0.5")


@st.composite
def shops(draw, operations=5):
    """Every mix of features. The set-ups are arbitrary, so they break the triangle inequality."""
    has = draw(
        st.sets(
            st.sampled_from(["choice", "release", "due", "after", "wait", "breaks", "setups"]),
            min_size=1,
        )
        | st.just({"choice", "release", "due", "after", "wait", "breaks", "setups"})
    )
    names = MACHINES[: draw(st.integers(1, 3))]
    on = st.dictionaries(st.sampled_from(names), TIMES, min_size=1, max_size=1 + ("choice" in has))
    step = st.fixed_dictionaries(
        {"on": on, "family": st.sampled_from(FAMILIES)},
        optional={"wait": TIMES} if "wait" in has else {},
    )
    jobs, left = [], draw(st.integers(max(1, operations - 3), operations))
    while left:
        job = {"name": f"job {chr(97 + len(jobs))}"}
        job["operations"] = draw(st.lists(step, min_size=1, max_size=min(3, left)))
        left -= len(job["operations"])
        job |= {
            key: draw(MOMENTS) for key in ("release", "due") if key in has and draw(st.booleans())
        }
        job["weight"] = draw(st.sampled_from([1, 3, 0, Decimal("0.25")]))
        if "after" in has and jobs:
            job["after"] = sorted(
                draw(st.sets(st.sampled_from([one["name"] for one in jobs]), max_size=2))
            )
        jobs.append(job)
    spans = st.lists(
        st.lists(MOMENTS, min_size=2, max_size=2).map(sorted), max_size=3 * ("breaks" in has)
    )
    pairs = list(product(names, FAMILIES, FAMILIES)) * ("setups" in has)
    late = any("due" in job for job in jobs) and draw(st.booleans())
    return {
        "objective": "tardiness" if late else "makespan",
        "machines": [{"name": name, "breaks": draw(spans)} for name in names],
        "jobs": draw(st.permutations(jobs)),
        "setups": [{"machine": m, "from": a, "to": b, "time": draw(TIMES)} for m, a, b in pairs],
    }


def mixed_shop(seed):
    """Five operations with every feature at once, some far too slow machines, and fine weights."""
    rng, names = random.Random(seed), MACHINES[: 2 + seed % 2]

    def moment(most):
        return Decimal(rng.randint(0, 2 * most)) / 2

    def step():
        on = {name: moment(3) for name in rng.sample(names, rng.randint(1, 2))}
        on |= {name: 40 for name in names if name not in on and rng.random() < 0.15}
        return {"on": on, "family": rng.choice(FAMILIES), "wait": rng.choice([0, 0, moment(2)])}

    def machine(name):
        breaks = [[begin, begin + moment(2)] for begin in (1 + moment(2), 6 + moment(1))]
        return {"name": name, "breaks": breaks} | rng.choice([{}, {"repeat": [0, 9]}])

    weights = [1, 3, Decimal("0.333333333333333"), Decimal("0.666666666666667"), Decimal("1e-9")]
    jobs = [
        {"name": f"job {name}", "operations": [step() for _ in range(steps)]}
        | {"release": moment(3), "due": moment(8), "weight": rng.choice(weights)}
        for name, steps in zip("abc", (2, 2, 1), strict=True)
    ]
    jobs[2]["after"] = rng.choice([[], ["job a"]])
    pairs = product(names, FAMILIES, FAMILIES)
    return {
        "objective": rng.choice(["makespan", "tardiness"]),
        "machines": list(map(machine, names)),
        "jobs": jobs,
        "setups": [{"machine": m, "from": a, "to": b, "time": moment(2)} for m, a, b in pairs],
    }


def timetable(shop, order, machines, begun=(), until=0):
    """`order` lists (job, step). Gives the starts and the standing, or None if it cannot be.

    Those that have `begun` must keep their starts and machines, and the rest wait `until` then,
    as do their set-ups.
    """
    breaks = {one["name"]: one["breaks"] for one in shop["machines"]}
    setups = {(one["machine"], one["from"], one["to"]): one["time"] for one in shop["setups"]}
    jobs, number = shop["jobs"], {job["name"]: j for j, job in enumerate(shop["jobs"])}

    periods = {one["name"]: one["repeat"][1] for one in shop["machines"] if "repeat" in one}

    def rests(machine, now):
        now = now % periods[machine] if machine in periods else now
        return any(begin <= now < end for begin, end in breaks[machine])

    def work(machine, now, length):
        while length:
            length, now = length - TICK * (not rests(machine, now)), now + TICK
        return now

    starts, done, last = {}, {}, {}
    for j, k in order:
        step, machine = jobs[j]["operations"][k], machines[j, k]
        parts = map(number.get, jobs[j].get("after", []))
        before = [(j, k - 1)] if k else [(p, len(jobs[p]["operations"]) - 1) for p in parts]
        if not all(one in done for one in before):
            return None
        now = max([jobs[j].get("release", 0), *map(done.get, before)])
        if machine in last:
            free, family = last[machine]
            free = free if (j, k) in begun else max(free, until)
            now = max(now, work(machine, free, setups.get((machine, family, step["family"]), 0)))
        now = max(now, begun[j, k][0] if (j, k) in begun else until)
        while rests(machine, now):
            now += TICK
        if (j, k) in begun and (now, machine) != begun[j, k]:
            return None
        starts[j, k], end = now, work(machine, now, step["on"][machine])
        last[machine], done[j, k] = (end, step["family"]), end + step.get("wait", 0)
    ends = [done[j, len(job["operations"]) - 1] for j, job in enumerate(jobs)]
    late = sum(
        job["weight"] * max(0, end - job["due"])
        for job, end in zip(jobs, ends, strict=True)
        if "due" in job
    )
    return starts, (late, max(ends)) if shop["objective"] == "tardiness" else (max(ends), late)


def every_timetable(shop, *standing):
    steps = {
        (j, k): step
        for j, job in enumerate(shop["jobs"])
        for k, step in enumerate(job["operations"])
    }
    orders = [
        o
        for o in permutations(steps)
        if all(k == 0 or (j, k - 1) in o[:i] for i, (j, k) in enumerate(o))
    ]
    for chosen in product(*(step["on"] for step in steps.values())):
        machines = dict(zip(steps, chosen, strict=True))
        for order in orders:
            if found := timetable(shop, order, machines, *standing):
                yield found[0], machines, found[1]


def optimum(shop):
    return min(standing for *_, standing in every_timetable(shop))


def by_job(shop, values):
    return [
        [values[j, k] for k in range(len(job["operations"]))] for j, job in enumerate(shop["jobs"])
    ]
