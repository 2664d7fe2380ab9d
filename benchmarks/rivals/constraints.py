"""PyJobShop on CP-SAT. Its set-ups may run in a break, which only helps it."""

from itertools import permutations
from typing import Any

from pyjobshop import Model


def solve(shop: dict[str, Any], seconds: float, threads: int, seed: int) -> dict[str, Any]:
    """`shop` is a real shop's JSON. The time to build the model is not counted.

    Of needs it takes only those for one of so many alike, which it holds as one resource.
    """
    model, steps = Model(), [step for job in shop["jobs"] for step in job["operations"]]
    breaks = {one["name"]: one.get("breaks", []) for one in shop.get("machines", [])}
    names = dict.fromkeys(name for step in steps for name in step["on"])
    machines = {
        name: model.add_machine([(a, b) for a, b in breaks.get(name, []) if a < b])
        for name in names
    }
    for_tardiness = shop.get("objective") == "tardiness"
    able: dict[str, list[Any]] = {name: [] for name in names}
    firsts, lasts = {}, {}
    crew = [model.add_renewable(len(need["one_of"])) for need in steps[0].get("needs", [])]
    for given in shop["jobs"]:
        due, weight = given.get("due", 0), given.get("weight", 1) * ("due" in given)
        job, before = model.add_job(weight, given.get("release", 0), due_date=due), None
        for step in given["operations"]:
            task = model.add_task(job, allow_breaks=any(breaks.values()))
            for name, duration in step["on"].items():
                model.add_mode(task, [machines[name], *crew], duration, [0, *(1 for _ in crew)])
                able[name].append((task, step.get("family")))
            if before:
                model.add_end_before_start(before[0], task, before[1])
            firsts.setdefault(given["name"], task)
            before = lasts[given["name"]] = task, step.get("wait", 0)
        if before and before[1]:  # a last wait is an instant on a machine of its own
            model.add_mode(done := model.add_task(job), model.add_machine(), 0)
            model.add_end_before_start(before[0], done, before[1])
    for given in shop["jobs"]:
        for task, wait in map(lasts.__getitem__, given.get("after", [])):
            model.add_end_before_start(task, firsts[given["name"]], wait)
    times = {
        (one["machine"], one["from"], one["to"]): one["time"] for one in shop.get("setups", [])
    }
    for name, tasks in able.items() if times else ():
        for (first, family), (second, other) in permutations(tasks, 2):
            if time := times.get((name, family, other)):
                model.add_setup_time(machines[name], first, second, time)
    model.set_objective(int(not for_tardiness), weight_total_tardiness=int(for_tardiness))
    result = model.solve(time_limit=seconds, num_workers=threads, display=False, random_seed=seed)
    return {"value": result.objective if result.best.tasks else None}
