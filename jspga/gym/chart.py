"""Draws what an episode has placed so far, as an image."""

import numpy as np
from numpy.typing import NDArray

from jspga.dispatch.episodes import Episodes
from jspga.model.instance import duration_on

_INCHES, _DOTS_PER_INCH, _MOST_NAMES = (8, 4.8), 100, 30


def picture_of(episode: Episodes) -> NDArray[np.uint8]:
    """Give a Gantt chart of a batch's first shop as height × width × RGB, always in one size."""
    from matplotlib import colormaps  # which is slow to import, and most training never draws
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    shop, (starts, machines) = episode.instances[0], episode.placements()[0]
    figure = Figure(_INCHES, _DOTS_PER_INCH, layout="constrained")
    axes, names = figure.subplots(), shop.machine_names
    for machine in range(len(names)):
        placed = [shop.operations[number] for number in np.flatnonzero(machines == machine)]
        bars = [(starts[op.number], float(duration_on(shop, op, machine))) for op in placed]
        colours = [colormaps["tab20"](op.job % 20) for op in placed]
        axes.broken_barh(bars, (machine - 0.4, 0.8), facecolors=colours, edgecolors="0.35", lw=0.4)
    if len(names) <= _MOST_NAMES:
        axes.set_yticks(range(len(names)), names, parse_math=False)
    axes.set(
        xlim=(0, 1.02 * episode.makespans[0] or 1), ylim=(len(names) - 0.5, -0.5), xlabel="time"
    )
    count = f"{(machines >= 0).sum():,} of {len(machines):,} operations"
    axes.set_title(f"{shop.name}: {count}, makespan {episode.makespans[0]:.15g}", parse_math=False)
    pixels, (width, height) = FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]
    return np.frombuffer(pixels, np.uint8).reshape(height, width, 4)[:, :, :3].copy()
