"""What the jobs of a real shop would take if each had the machines to itself, in ticks."""

import numpy as np

from jspga.model.arrays import arrays_of
from jspga.model.instance import Instance
from jspga.model.precedence import depths


class Routes:
    """The arrays go by operation, and take each one's quickest machine, without breaks."""

    def __init__(self, instance: Instance) -> None:
        arrays, depth = arrays_of(instance), depths(instance)
        # Each link of a whole and its part comes after all those that lead to the part.
        self.links = sorted(arrays.parts.tolist(), key=lambda link: depth[link[0]])

        self.least = instance.ticks
        done = np.concatenate([[0], (self.least + arrays.wait).cumsum()])
        edges = done[np.concatenate([[0], np.bincount(arrays.job).cumsum()])]
        self.job_length = np.diff(edges)  # by job
        self.rest = edges[arrays.job + 1] - done[:-1]  # of its job, from its own start

        beyond = np.zeros(len(depth), np.int64)
        for whole, part in reversed(self.links):
            beyond[part] = max(beyond[part], self.job_length[whole] + beyond[whole])
        self.tail = self.rest + beyond[arrays.job]  # the same, with the jobs that wait for it
