"""Gives the disjunctive graphs of a batch of episodes as one graph, for graph networks."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from jspga.model.arrays import arrays_of
from jspga.model.instance import Instance, kept_on_instance

Whole = NDArray[np.int64]

OF_AN_OPERATION = ("is_placed", "duration", "earliest_end")


class Graph(NamedTuple):
    """The nodes are the operations, shop after shop. Edges are a row of tails and a row of heads.

    Operation k of shop s is the node `first_nodes[s] + k`.
    """

    features: NDArray[Any]  # node × feature
    shops: Whole  # by node
    first_nodes: Whole  # by shop
    job_edges: Whole  # from each operation to the next of its job
    machine_edges: Whole  # from each placed operation to the next that was placed on its machine
    disjunctive_edges: Whole  # both ways between unplaced operations that could share a machine
    option_edges: Whole  # from each unplaced operation to each machine, in its shop, that can do it
    option_durations: NDArray[Any]  # by option edge
    feature_names: tuple[str, ...] = OF_AN_OPERATION


class Structure:
    """Holds what no decision changes in the graph of some shops. Its times are ticks."""

    def __init__(self, instances: Sequence[Instance]) -> None:
        arrays = list(map(arrays_of, instances))
        sizes = [len(own.job) for own in arrays]
        self._shops = np.repeat(np.arange(len(sizes)), sizes)
        self._first_nodes = firsts = np.cumsum([0, *sizes[:-1]])
        self._first_options = np.cumsum([0, *(len(own.machine) for own in arrays[:-1])])
        self._scales = np.array([10.0**instance.decimals for instance in instances])[self._shops]
        self._quickest = np.concatenate([instance.ticks for instance in instances])
        self._releases = np.concatenate([own.earliest for own in arrays])
        self._begins_a_job = np.concatenate([np.diff(own.job, prepend=-1) > 0 for own in arrays])
        self._durations = np.concatenate([own.duration for own in arrays])
        options = (
            [own.operation + at, own.machine] for own, at in zip(arrays, firsts, strict=True)
        )
        self._options = np.hstack(list(options))
        self._pairs = np.hstack(
            [_pairs(own) + at for own, at in zip(instances, firsts, strict=True)]
        )

    def graph(self, placed: Whole, dtype: DTypeLike) -> Graph:
        """Give the graph. `placed` has each operation's start, option and predecessor, or -1."""
        starts, options, previous = placed.T
        is_placed, nodes = options >= 0, np.arange(len(placed))
        chosen = np.where(is_placed, options + self._first_options[self._shops], 0)
        durations = np.where(is_placed, self._durations[chosen], self._quickest)
        ends = self._earliest_ends(
            np.where(is_placed, starts, self._releases), durations, is_placed
        )
        features = np.stack([is_placed, durations / self._scales, ends / self._scales], axis=1)
        later, queued = nodes[~self._begins_a_job], nodes[previous >= 0]
        before = previous[queued] + self._first_nodes[self._shops[queued]]
        is_open = ~is_placed[self._options[0]]
        option_durations = self._durations[is_open] / self._scales[self._options[0, is_open]]
        return Graph(
            features=features.astype(dtype),
            shops=self._shops.copy(),
            first_nodes=self._first_nodes.copy(),
            job_edges=np.stack([later - 1, later]),
            machine_edges=np.stack([before, queued]),
            disjunctive_edges=self._pairs.compress(~is_placed[self._pairs].any(axis=0), axis=1),
            option_edges=self._options.compress(is_open, axis=1),
            option_durations=option_durations.astype(dtype),
        )

    def _earliest_ends(self, starts: Whole, durations: Whole, is_placed: NDArray[Any]) -> Whole:
        """Add each job's durations to the last start that is known in it, or to its release."""
        is_known = is_placed | self._begins_a_job
        known = np.maximum.accumulate(np.where(is_known, np.arange(len(starts)), 0))
        sums = durations.cumsum()
        ends: Whole = starts[known] + durations[known] + sums - sums[known]
        return ends


@kept_on_instance
def _pairs(instance: Instance) -> Whole:
    """Give each ordered pair of operations of different jobs that could share a machine."""
    arrays, count = arrays_of(instance), len(instance.operations)
    users = (arrays.operation[arrays.machine == m] for m in range(len(instance.machine_names)))
    codes = np.concatenate([np.add.outer(own * count, own).ravel() for own in users])
    pairs: Whole = np.stack(np.divmod(np.unique(codes), count))
    return pairs.compress(arrays.job[pairs[0]] != arrays.job[pairs[1]], axis=1)
