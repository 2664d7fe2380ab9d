"""Generates real shops of many shapes, loads and mixes of features, as JSON.

python benchmarks/shops.py FOLDER COUNT [FIRST_SEED]
"""

import json
import random
import sys
from pathlib import Path
from typing import Any

FEATURES = ("choice", "releases", "assembly", "waits", "breaks", "setups")
DAY = 1440
WITH_SETUPS = {"choice", "releases", "setups"}
GENERATED = {  # each has a seed, its orders, its objective and its features; none was tuned on
    "choice-40": (801, 40, "tardiness", {"choice", "releases"}),
    "setups-40": (802, 40, "tardiness", WITH_SETUPS),
    "crew-40": (803, 40, "tardiness", {*FEATURES, "people"}),
    "setups-200": (804, 200, "tardiness", WITH_SETUPS),
    "shifts-300": (805, 300, "tardiness", set(FEATURES)),
    "makespan-setups": (807, 40, "makespan", {"choice", "setups"}),
    "crew-200": (808, 200, "tardiness", {*FEATURES, "people"}),
}


def shop(
    seed: int, orders: int, objective: str, features: set[str] | None = None, scale: int = 1
) -> dict[str, Any]:
    """Times are minutes. Without `features`, each of FEATURES is there by the toss of a coin.

    They may also hold "people", "overlap", "oven" and "large oven", which change nothing else.
    `scale` multiplies the machines and the 15 people.
    """
    rng = random.Random(seed)
    has = {one for one in FEATURES if rng.random() < 0.55} if features is None else features
    sizes = [
        scale * rng.choice([1, 2, 2, 3, 4]) if "choice" in has else 1
        for _ in range(rng.randint(5, 12))
    ]
    groups = [[f"{chr(65 + g)}{n + 1}" for n in range(size)] for g, size in enumerate(sizes)]
    families = [f"F{n}" for n in range(rng.choice([3, 5, 8, 15]))]
    flows, spread = rng.random() < 0.4, rng.choice([0, 0.2, 0.6])

    jobs: list[dict[str, Any]] = []
    for number in range(orders):
        visited = rng.choices(range(len(groups)), sizes, k=rng.randint(3, 9))
        family, size = rng.choice(families), rng.uniform(0.5, 1.5)
        route = []
        for group in sorted(visited) if flows else visited:
            able = rng.sample(groups[group], rng.randint((sizes[group] + 1) // 2, sizes[group]))
            length = size * rng.randint(10, 120)
            step: dict[str, Any] = {
                "on": {m: round(length * rng.uniform(1, 1 + spread)) for m in able}
            }
            step |= {"family": family} if "setups" in has else {}
            step |= {"wait": rng.randint(20, 300)} if "waits" in has and rng.random() < 0.2 else {}
            route.append(step)
        jobs.append({"name": f"Order {number + 1}", "operations": route})

    names = [name for group in groups for name in group]
    work = [sum(min(step["on"].values()) for step in job["operations"]) for job in jobs]
    stretch = (1.5 if "breaks" in has else 1) * (1.2 if "setups" in has else 1)
    span = stretch * sum(work) / len(names)
    _add_dates(rng, jobs, [stretch * one for one in work], span, has, objective)
    machines: list[dict[str, Any]] = [{"name": name} for name in names]
    for machine in machines if "breaks" in has else ():
        hours = rng.choice([8, 16, 16, 16, 20, 24])
        days = range(int(4 * span / DAY) + 5)
        machine["breaks"] = [[day * DAY + 60 * hours, (day + 1) * DAY] for day in days]
    longest = rng.choice([30, 60, 120])
    setups = [
        {"machine": name, "from": one, "to": other, "time": rng.randint(5, longest)}
        for name in names
        if "setups" in has and rng.random() < 0.7
        for one in families
        for other in families
        if one != other
    ]
    found = {"objective": objective, "machines": machines, "jobs": jobs, "setups": setups}
    ovens = _add_ovens(found, groups[-1], 2 + 2 * ("large oven" in has)) if "oven" in has else []
    steps = [step for job in jobs for step in job["operations"] if min(step["on"]) not in ovens]
    for step in steps if "overlap" in has else ():
        step["overlap"] = dict.fromkeys(("after", "behind"), max(step["on"].values()) // 4 + 1)
    if "people" in has:
        found["resources"] = _add_people(rng, steps, groups, 15 * scale)
    return found


def _add_ovens(shop: dict[str, Any], ovens: list[str], capacity: int) -> list[str]:
    """A load takes twice the time that the machine took for one operation."""
    for machine in (machine for machine in shop["machines"] if machine["name"] in ovens):
        machine["capacity"] = capacity
    for step in (step for job in shop["jobs"] for step in job["operations"]):
        step["on"] = {name: time * (1 + (name in ovens)) for name, time in step["on"].items()}
    return ovens


def _add_people(
    rng: random.Random, steps: list[dict[str, Any]], groups: list[list[str]], count: int
) -> list[dict[str, Any]]:
    """Each can work at three groups of machines, for 8 or 16 hours a day."""
    able: dict[str, list[str]] = {group[0][0]: [] for group in groups}
    people, letters = [], list(able)
    for number in range(count):
        hours = {"breaks": [[60 * rng.choice([8, 16, 16]), DAY]], "repeat": [0, DAY]}
        people.append({"name": f"Person {number + 1}"} | hours)
        for letter in {letters[number % len(letters)], *rng.sample(letters, 2)}:
            able[letter].append(people[-1]["name"])
    for step in steps:
        only_at_first = {"for": 10} if rng.random() < 0.3 else {}
        step["needs"] = [{"one_of": able[min(step["on"])[0]]} | only_at_first]
    return people


def _add_dates(
    rng: random.Random,
    jobs: list[dict[str, Any]],
    work: list[float],
    span: float,
    has: set[str],
    objective: str,
) -> None:
    arrivals, room = rng.choice([0.3, 0.6, 0.9]), rng.choice([0.4, 0.7, 1.1])
    earliest: list[float] = []
    for number, job in enumerate(jobs):
        release = rng.randint(0, int(arrivals * span)) if "releases" in has else 0
        job |= {"release": release} if release else {}
        parts = []
        if "assembly" in has and number > 3 and rng.random() < 0.2:
            parts = rng.sample(range(max(0, number - 10), number), rng.randint(1, 3))
            job["after"] = [jobs[part]["name"] for part in parts]
        earliest.append(max([release, *(earliest[part] for part in parts)]) + work[number])
        if objective == "tardiness":
            slack = rng.uniform(0, room * span * (1 - arrivals if "releases" in has else 1))
            job["due"] = round(earliest[-1] + 0.3 * work[number] + slack)
            job["weight"] = rng.choice([1, 1, 1, 2, 2, 4, 8])


def write(folder: Path, count: int, first_seed: int = 0) -> list[Path]:
    """By turns for tardiness and makespan, with 30 to 300 orders."""
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for seed in range(first_seed, first_seed + count):
        objective, orders = ("tardiness", "makespan")[seed % 2], (30, 50, 100, 300)[seed // 2 % 4]
        paths.append(folder / f"{objective}-{orders}-{seed}.json")
        paths[-1].write_text(json.dumps(shop(seed, orders, objective)))
    return paths


if __name__ == "__main__":
    write(Path(sys.argv[1]), *map(int, sys.argv[2:]))
