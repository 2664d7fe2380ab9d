"""The random choices that crossovers are made from."""

import numpy as np

from jspga.ga.chromosomes import Indices, Marks, layout
from jspga.kernels.batch import bits_of
from jspga.model.instance import Instance


def coin_flips(rows: int, columns: int, rng: np.random.Generator) -> Marks:
    """Each True with probability ½. One random bit a mark, in the same order on any processor."""
    words = rng.bit_generator.random_raw(-(-rows * columns // 64))
    return bits_of(words, rows, columns)


def random_positions(
    instance: Instance, pairs: int, rng: np.random.Generator, positions: str
) -> Marks:
    """§4.5.2's set of positions, for each pair: drawn anew for each machine, or shared by all."""
    if positions == "per-machine":
        return coin_flips(pairs, len(instance.operations), rng)
    lists = layout(instance)
    return coin_flips(pairs, int(lists.length.max()), rng).take(lists.place, axis=1)


def random_cuts(
    instance: Instance, pairs: int, rng: np.random.Generator, positions: str
) -> tuple[Indices, Indices]:
    """By pair and machine: where a segment of the list begins, and ends. It is never empty."""
    length = layout(instance).length
    one, other = rng.random((2, pairs, len(length) if positions == "per-machine" else 1))
    first, second = (one * (length + 1)).astype(np.int64), (other * length).astype(np.int64)
    second += second >= first
    return np.minimum(first, second), np.maximum(first, second)


def between(instance: Instance, begin: Indices, end: Indices) -> Marks:
    """Marks on the slots of those segments."""
    lists = layout(instance)
    inside = lists.place >= begin.repeat(lists.length, axis=1)
    return inside & (lists.place < end.repeat(lists.length, axis=1))
