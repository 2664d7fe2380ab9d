"""Draws the manual's figure of one real shop's tardiness against the time limit.

Each point is a run of its own, since the solver shares out its time by the limit. The runs of
`jspga solve` and of the rivals in gaps.py take turns.
"""

import argparse
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from common import HERE, head, row
from gaps import best_rival, located, solved

from jspga.study.archive.provenance import hardware
from jspga.study.report.figures import plotting

SEEDS, THREADS = 3, 2


def draw(seconds: list[float], ours: np.ndarray, rivals: list[tuple[float, str]], to: Path) -> None:
    """`ours` has a row for each time limit, and a column for each seed."""
    values, names = zip(*rivals, strict=True)
    with plt.style.context(Path(plotting.__file__).with_name("print.mplstyle")):
        figure, ax = plt.subplots(figsize=(6, 3.2))
        label = f"the best rival ({' or '.join(dict.fromkeys(names))})"
        ax.plot(seconds, values, label=label, **plotting.style(1))
        label = f"jspga solve (the mean and range of {SEEDS} seeds)"
        ax.plot(seconds, ours.mean(axis=1), label=label, **plotting.style(0))
        plotting.band(ax, seconds, ours.min(axis=1), ours.max(axis=1), 0, among=1)
        ax.set(xscale="log", xlabel="time limit in seconds", ylabel="weighted tardiness")
        ax.set(xticks=seconds, ylim=(0, None))
        plotting.plain_ticks(ax.xaxis)
        plotting.plain_ticks(ax.yaxis)
        ax.legend()
        figure.savefig(to, dpi=150)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shop", nargs="?", default="shifts-300", help="one for tardiness")
    parser.add_argument("--seconds", type=float, nargs="+", default=[0.3, 1, 3, 10, 30])
    parser.add_argument("--out", type=Path, default=HERE.parent / "docs/figures/solver-time.png")
    given = parser.parse_args()
    print(hardware())
    head("seconds", *(f"seed {seed}" for seed in range(1, SEEDS + 1)), "best rival", "which is")
    ours, rivals = [], []
    with tempfile.TemporaryDirectory() as folder:
        path, best = located(given.shop, Path(folder))
        for seconds in given.seconds:
            seeds = range(1, SEEDS + 1)
            ours.append([solved(HERE.parent, path, best, seconds, THREADS, seed) for seed in seeds])
            rivals.append(best_rival(path, seconds, THREADS))
            row(seconds, *ours[-1], *rivals[-1])
    draw(given.seconds, np.array(ours), rivals, given.out)


if __name__ == "__main__":
    main()
