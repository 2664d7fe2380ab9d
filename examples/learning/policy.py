"""A dispatching policy in NumPy alone, trained by self-labeling (Corsini and others, 2024).

A network with one hidden layer scores each candidate job. Training samples many schedules of a
shop, and makes the decisions of the best one more likely.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.random import Generator

from jspga import Episodes, Instance, Schedule

Weights = dict[str, np.ndarray]


def inputs(episodes: Episodes) -> np.ndarray:
    """Give a row for each candidate, which means the same in any shop with durations up to 99."""
    shops, jobs = episodes.mask.nonzero()
    job = dict(zip(episodes.feature_names, episodes.features[shops, jobs].T, strict=True))
    now = job["earliest_start"] - job["delay"]
    times = [job[key] - now for key in ("ready", "machine_free", "next_machine_free")]
    times += [job[key] for key in ("delay", "duration", "next_duration", "next_machine_queue_work")]
    shares = [1 / job["operations_remaining"]]
    for key in "work_remaining", "machine_work_remaining", "next_machine_work_remaining":
        most = episodes.features[:, :, episodes.feature_names.index(key)].max(axis=1)[shops]
        times.append((most - job[key]) / 2)
        shares.append(job[key] / (most + 1))
    shares.append(np.log((job["work_remaining"] + 1) / (job["machine_work_remaining"] + 1)))
    return np.vstack([np.tanh(np.array(times) / 100), shares]).T


def scores(weights: Weights, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    hidden = np.maximum(rows @ weights["first"] + weights["bias"], 0)
    return hidden @ weights["second"], hidden


def play(episodes: Episodes, weights: Weights, rng: Generator | None = None) -> np.ndarray:
    """Finish the episodes by sampling, or without `rng` greedily. Give the actions of each step."""
    actions = []
    while not episodes.done:
        found, table = scores(weights, inputs(episodes))[0], np.full(episodes.mask.shape, -np.inf)
        table[episodes.mask] = found + (rng.gumbel(size=len(found)) if rng else 0)
        actions.append(table.argmax(axis=1))
        episodes.step(actions[-1])
    return np.array(actions)


def gradient(episodes: Episodes, weights: Weights, actions: np.ndarray) -> Weights:
    """Take some actions, and give the gradient of their log-likelihood."""
    rows, masks = [], []
    for chosen in actions:
        rows.append(inputs(episodes))
        masks.append(episodes.mask.copy())
        episodes.step(chosen)
    seen, mask = np.vstack(rows), np.array(masks)
    (found, hidden), odds = scores(weights, seen), np.zeros(mask.shape)
    odds[mask] = np.exp(found.astype(float) - found.max())
    chances = odds / odds.sum(axis=2, keepdims=True).clip(1e-300)
    errors = ((np.arange(mask.shape[2]) == actions[:, :, None]) - chances)[mask]
    back = np.outer(errors, weights["second"]) * (hidden > 0)
    return {"first": seen.T @ back, "bias": back.sum(axis=0), "second": errors @ hidden}


def train(
    instances: list[Instance], rng: Generator, folder: Path, updates: int = 1000, samples: int = 32
) -> None:
    shapes = {"first": (inputs(Episodes(instances[0])).shape[1], 64), "bias": 64, "second": 64}
    weights = {key: rng.normal(0, 0.2, shape).astype(np.float32) for key, shape in shapes.items()}
    means, squares = dict.fromkeys(weights, 0.0), dict.fromkeys(weights, 0.0)
    for rate in np.linspace(0.01, 0, updates, endpoint=False):
        start = Episodes(
            [instances[n] for n in rng.choice(len(instances), 8)], "active", dtype="float32"
        )
        rows = np.arange(len(start))
        actions = play(tries := start.copy(rows.repeat(samples)), weights, rng)
        best = samples * rows + tries.values.reshape(-1, samples).argmin(axis=1)
        for key, slope in gradient(start, weights, actions[:, best]).items():  # by Adam's rule
            means[key] = 0.9 * means[key] + 0.1 * slope
            squares[key] = 0.99 * squares[key] + 0.01 * slope**2
            weights[key] += rate * means[key] / (np.sqrt(squares[key]) + 1e-8)
    np.savez(folder / "weights.npz", **weights)


def search(instance: Instance, rng: Generator, seconds: float, trained: Path) -> Iterator[Schedule]:
    """Yield the schedule of one greedy pass."""
    episodes = Episodes(instance, "active", dtype="float32")
    play(episodes, dict(np.load(Path(trained, "weights.npz"))))
    yield from episodes.schedules()
