"""Annealing in sweeps through time, with which both engines may begin a search."""

from jspga.kernels.any_shop import Cooling, Run, Shop
from jspga.kernels.sequences import ENDLESS, Improved
from jspga.solver import constants
from jspga.solver.constants import Sweeps
from jspga.solver.engine import Effort, Start


def cooling_of(sweeps: Sweeps, start: Start) -> Cooling:
    """Return a search's cooling. A later child is kept colder, to inherit more from its parents."""
    if start.guide is None:
        return sweeps.cooling
    heat = sweeps.last_heat**start.spent
    return Cooling(heat * sweeps.reheated, heat * sweeps.cooling.cold)


def swept(shop: Shop, sweeps: Sweeps, start: Start, run: Run, effort: Effort) -> Improved:
    """Give the sweeps their share of a run, and count their work in the engine's iterations."""
    assert start.sequence is not None
    iterations = sweeps.share * run.iterations
    turns_each = effort.seconds_an_iteration / constants.SECONDS_A_TURN
    run = run._replace(
        iterations=min(int(iterations * turns_each), ENDLESS),
        seconds=sweeps.share * run.seconds,
        cooling=cooling_of(sweeps, start),
    )
    if sweeps.gives_up:
        found = run.improve(shop.give_up_jobs, start.sequence)
    elif sweeps.recombines and start.guide is not None:
        found = run.improve(shop.recombine, start.sequence, start.guide)
    else:
        found = run.improve(shop.sweep, start.sequence, sweeps.by_job)
    return found._replace(iterations=int(min(found.iterations / turns_each, iterations)))
