"""Most operations remaining: the job with the most operations left goes first."""

from collections.abc import Iterator

import numpy as np

from jspga.dispatch.rules import dispatch
from jspga.model.instance import Instance
from jspga.model.schedule import Schedule


def search(instance: Instance, rng: np.random.Generator, seconds: float) -> Iterator[Schedule]:
    yield dispatch(instance, rng, lambda waiting: -waiting.operations_left)
