"""What the jobs of a real shop would take if each had the machines to itself, in ticks."""

from graphlib import TopologicalSorter

import numpy as np

from jspga.model.arrays import arrays_of
from jspga.model.instance import Instance


class Routes:
    """The arrays go by operation, and take each one's quickest machine, without breaks."""

    def __init__(self, instance: Instance) -> None:
        arrays, jobs = arrays_of(instance), range(len(instance.jobs))
        self.depth = [0] * len(jobs)  # by job: the longest chain of its parts
        graph = {job: parts for job, parts in enumerate(instance.after) if parts}
        assembled = list(TopologicalSorter(graph).static_order())
        self.links = [(whole, part) for whole in assembled for part in instance.after[whole]]
        for whole, part in self.links:  # each after all that lead to its part
            self.depth[whole] = max(self.depth[whole], self.depth[part] + 1)

        self.least = instance.ticks
        done = np.concatenate([[0], (self.least + arrays.wait).cumsum()])
        edges = done[np.concatenate([[0], np.bincount(arrays.job).cumsum()])]
        self.job_length = np.diff(edges)  # by job
        self.rest = edges[arrays.job + 1] - done[:-1]  # of its job, from its own start

        beyond = np.zeros(len(jobs), np.int64)
        for whole, part in reversed(self.links):
            beyond[part] = max(beyond[part], self.job_length[whole] + beyond[whole])
        self.tail = self.rest + beyond[arrays.job]  # the same, with the jobs that wait for it
