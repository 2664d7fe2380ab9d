"""Measures the steps a second of episodes beside job-shop-lib, and how a step grows with the shop.

usage: python benchmarks/episodes.py

Every contender takes the same actions, those of most work remaining, on 15×15 shops. jspga's
times include its resets, and job-shop-lib's do not. They take turns, and the medians count.
"""

import statistics
import time
from collections.abc import Callable
from functools import partial

import gymnasium
import numpy as np
from common import ask, head, row

import jspga
import jspga.gym

ROUNDS = 9
DISPATCHER, ENVIRONMENT = "job-shop-lib's bare dispatcher", "job-shop-lib's environment"


def most_work_remaining(episodes: jspga.Episodes) -> np.ndarray:
    episodes.reset()
    work, actions = episodes.features[:, :, episodes.feature_names.index("work_remaining")], []
    while not episodes.done:
        actions.append(np.where(episodes.mask, work, -np.inf).argmax(axis=1))
        episodes.step(actions[-1])
    return np.array(actions)


def rate(steps: int, run: Callable[[], object], repeats: int = 5) -> float:
    began = time.perf_counter()
    for _ in range(repeats):
        run()
    return repeats * steps / (time.perf_counter() - began)


def replay(runner: jspga.Episodes | gymnasium.Env, actions: list) -> None:
    runner.reset()
    for action in actions:
        runner.step(action)


def beside_job_shop_lib() -> None:
    shops = jspga.generate("taillard", jobs=15, machines=15, count=256, seed=1)
    episodes, single = jspga.Episodes(shops), jspga.Episodes(shops, dtype=np.float32)
    actions = most_work_remaining(episodes)
    first, makespan = actions[:, 0].tolist(), episodes.makespans[0]
    jobs = [[(op.machine, op.duration) for op in job] for job in shops[0].jobs]

    def rival(count: int, kind: str) -> float:
        answer = ask("job_shop_lib_steps", jobs=jobs, actions=first, episodes=count, kind=kind)
        assert answer["makespan"] == makespan
        return count * len(first) / answer["seconds"]

    env = gymnasium.make("jspga/JobShop-v0", instance=shops[0])
    vector = gymnasium.make_vec("jspga/JobShop-v0", 256, instance=shops[0])
    alike = [np.full(256, job) for job in first]
    batch = partial(rate, actions.size)
    contenders = {
        DISPATCHER: (DISPATCHER, partial(rival, 20, "dispatcher")),
        "the same, with no candidates": (DISPATCHER, partial(rival, 50, "replay")),
        "Episodes, 256 shops": (DISPATCHER, partial(batch, partial(replay, episodes, actions))),
        "the same, in float32": (DISPATCHER, partial(batch, partial(replay, single, actions))),
        "float64, with the rule in NumPy": (
            DISPATCHER,
            partial(batch, partial(most_work_remaining, episodes)),
        ),
        ENVIRONMENT: (ENVIRONMENT, partial(rival, 1, "environment")),
        "JobShop-v0": (ENVIRONMENT, partial(rate, len(first), partial(replay, env, first), 40)),
        "its vector of 256": (ENVIRONMENT, partial(batch, partial(replay, vector, alike))),
    }
    rounds = [{name: run() for name, (_, run) in contenders.items()} for _ in range(ROUNDS)]
    head("", "steps a second", "times job-shop-lib's")
    for name, (other, _) in contenders.items():
        ratio = statistics.median(rates[name] / rates[other] for rates in rounds)
        row(name, f"{statistics.median(rates[name] for rates in rounds):,.0f}", f"{ratio:.1f}")


def by_size() -> None:
    head("jobs × machines", "ns a step", "ns a step and job")
    for jobs, machines in (15, 15), (15, 240), (60, 15), (240, 15), (960, 15):
        episodes = jspga.Episodes(
            jspga.generate("taillard", jobs=jobs, machines=machines, count=32)
        )
        actions = most_work_remaining(episodes)
        rates = [rate(actions.size, partial(replay, episodes, actions), 1) for _ in range(3)]
        nanoseconds = 1e9 / statistics.median(rates)
        row(f"{jobs} × {machines}", f"{nanoseconds:,.0f}", f"{nanoseconds / jobs:.1f}")


if __name__ == "__main__":
    beside_job_shop_lib()
    by_size()
