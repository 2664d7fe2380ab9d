"""Apparent tardiness cost, after Vepsäläinen and Morton (1987): the highest index goes first.

The index is weight / duration × exp(−slack / (2 × mean duration)), with the mean over the whole
shop. The rule's key is minus its logarithm, which no large slack rounds to 0.
"""

import math
from collections.abc import Iterator

import numpy as np

from jspga.dispatch.rules import Waiting, dispatch
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule

_LOOK_AHEAD = 2  # in mean durations


def search(instance: Instance, rng: np.random.Generator, seconds: float) -> Iterator[Schedule]:
    yield dispatch(instance, rng, _without_slack, 1 / (_LOOK_AHEAD * instance.ticks.mean() or 1))


def _without_slack(waiting: Waiting) -> float:
    if waiting.due == math.inf or not waiting.weight:
        return math.inf
    return math.log(waiting.duration / waiting.weight) if waiting.duration else -math.inf
