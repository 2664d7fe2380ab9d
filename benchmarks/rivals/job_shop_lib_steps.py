"""job-shop-lib's bare dispatcher, and its environment with one feature, on given actions."""

import time
from typing import Any

from job_shop_lib import JobShopInstance, Operation
from job_shop_lib.dispatching import (
    Dispatcher,
    DispatcherObserverConfig,
    filter_non_immediate_operations,
)
from job_shop_lib.dispatching.feature_observers import FeatureObserverType, FeatureType
from job_shop_lib.graphs import build_disjunctive_graph
from job_shop_lib.reinforcement_learning import SingleJobShopGraphEnv


def solve(jobs: list[Any], actions: list[int], episodes: int, kind: str) -> dict[str, Any]:
    """Take the same actions in each of so many episodes. Only the steps are timed.

    The kind is "environment", "dispatcher", which lists its non-delay candidates before each
    action, or "replay", which is the dispatcher without that.
    """
    instance = JobShopInstance([[Operation(*pair) for pair in job] for job in jobs])
    if is_bare := kind != "environment":
        runner = dispatcher = Dispatcher(instance, filter_non_immediate_operations)
    else:
        kinds = {"feature_types": [FeatureType.JOBS]}
        feature = DispatcherObserverConfig(FeatureObserverType.IS_READY, kwargs=kinds)
        runner = SingleJobShopGraphEnv(build_disjunctive_graph(instance), [feature])
        dispatcher = runner.dispatcher
    seconds = 0.0
    for _ in range(episodes):
        runner.reset()
        began = time.perf_counter()
        for job in actions:
            if kind == "dispatcher":
                dispatcher.available_operations()
            if is_bare:
                dispatcher.dispatch(dispatcher.next_operation(job))
            else:
                runner.step((job, -1))
        seconds += time.perf_counter() - began
    return {"seconds": seconds, "makespan": dispatcher.schedule.makespan()}
