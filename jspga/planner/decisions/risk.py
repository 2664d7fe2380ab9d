"""Times a plan's order of work many times over, with random durations."""

import math
from collections.abc import Iterator
from statistics import mean, stdev
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jspga.formats.source.pages import Page
from jspga.kernels.any_shop import Shop
from jspga.kernels.sequences import Whole
from jspga.model import times
from jspga.model.arrays import Arrays
from jspga.model.clock import UNITS
from jspga.model.errors import InputError, listed, plural, quoted
from jspga.model.instance import Instance, horizon, moment_in_words, shop_of, with_shop
from jspga.model.precedence import last_steps
from jspga.model.result import whole_number
from jspga.model.rows import dating_of
from jspga.model.schedule import Schedule, held_of, lateness_of, loads_of, past_of, slots_of
from jspga.model.times import Time
from jspga.planner.decisions.findings import Findings
from jspga.planner.decisions.observations import Observation
from jspga.planner.replanning.giving_way import meeting_the_pins
from jspga.planner.replanning.remainder import remainder_of
from jspga.solver.encoding import Encoding

HEADER = ("order", "on_time", "p50", "p90")
RUNS, LEAST_OBSERVATIONS = 1000, 10
SURE = 0.9  # of the runs

_MOST_SPREAD, _MOST_CELLS = 300, 50_000_000  # percent; and runs × orders
_FINE_TICKS = 1000  # in the usual duration, so that rounding a random one does not matter
_MOST_NAMED = 10


class Spread(NamedTuple):
    """Each working time is multiplied by a log-normal factor, with this mean and deviation."""

    mean: float
    deviation: float  # as a share of the mean
    words: str


ASSUMED = Spread(1, 0.2, "working times vary by 20%, which is only assumed")


def stated_spread(percent: Any) -> Spread:
    is_a_number = isinstance(percent, int | float) and not isinstance(percent, bool)
    if not (is_a_number and 0 <= percent <= _MOST_SPREAD):
        remedy = f"Give a percentage from 0 to {_MOST_SPREAD}."
        raise InputError(f"the spread cannot be {quoted(percent)}", remedy)
    return Spread(1, percent / 100, f"working times vary by {percent:g}%")


def observed_spread(observations: list[Observation]) -> Spread | None:
    if len(observations) < LEAST_OBSERVATIONS:
        return None
    ratios = [observation.ratio for observation in observations]
    usual, deviation = mean(ratios), stdev(ratios) / mean(ratios)
    words = f"steps take a mean of {usual:.0%} of their time and vary by {deviation:.0%}"
    return Spread(usual, deviation, f"{words}, as {len(ratios):,} finished ones did")


def risk_of(plan: Schedule, spread: Spread, runs: int = RUNS, seed: int = 0) -> Findings:
    instance, (ticks, places) = plan.instance, completions_in(plan, spread, runs, seed)
    dated, chances, rows = dating_of(instance), dict[str, float](), []
    for job, (name, due) in enumerate(zip(instance.job_names, instance.dues, strict=True)):
        if due is not None:
            chances[name] = float(np.mean(ticks[:, job] <= math.floor(due * 10**places)))
        dates = (quantile(instance, ticks[:, job], places, share) for share in (0.5, SURE))
        rows.append((name, chances.get(name), *map(dated, dates)))
    last = quantile(instance, ticks.max(axis=1), places, SURE)
    summary = [
        f"These are {plural(runs, 'run')} of the plan's order of work, in which {spread.words}.",
        "No run changes that order, so none recovers from a delay as a new plan might.",
        *_doubts(plan),
        *_chances_in_words(plan, chances),
        f"Nine times in ten, all is done by {moment_in_words(instance, last)}.",
    ]
    doubtful = {job for job, name in enumerate(instance.job_names) if chances.get(name, 1) < SURE}
    return Findings(summary, Page("Risk", HEADER, rows, marked=doubtful))


def quantile(instance: Instance, ticks: Whole, places: int, share: float) -> Time:
    """Give the time by which this share of the runs is done. A date is rounded up to a minute."""
    time = times.from_ticks(int(np.quantile(ticks, share, method="inverted_cdf")), places)
    if instance.start and instance.unit and instance.unit != "seconds" and np.ptp(ticks):
        minutes = math.ceil(time * UNITS[instance.unit] / 60)
        return times.exact(minutes * 60 / UNITS[instance.unit])
    return time


def completions_in(plan: Schedule, spread: Spread, runs: int, seed: int) -> tuple[Whole, int]:
    """Give each job's completion in each run as ticks, and the decimal places that those count.

    What has begun keeps its expected end. A load of an oven gets one factor for all that is in it.
    """
    instance, past, slots = plan.instance, past_of(plan), slots_of(plan)
    runs = whole_number("the runs", runs, 1, _MOST_CELLS // len(instance.jobs))
    loads = [load for load in loads_of(plan) if load[0].number not in past.begun]
    if not loads:
        places = max(map(times.decimals, plan.completions))
        return np.tile([times.to_ticks(t, places) for t in plan.completions], (runs, 1)), places
    rest, state, _ = remainder_of(instance, past, {op: plan.start(op) for op in held_of(plan)})
    encoding = Encoding(rest := _with_fine_ticks(rest), state)
    left = sorted(op for load in loads for op in load)
    numbers = {op: number for number, op in enumerate(left)}
    order = {numbers[op]: slots[op] for load in loads for op in load}
    sequence = meeting_the_pins(encoding, encoding.sequence(order))
    load_of = np.empty(len(left), int)
    load_of[list(order)] = np.repeat(np.arange(len(loads)), list(map(len, loads)))

    ticks = np.tile(_begun_ends(plan, rest.decimals), (runs, 1))
    jobs, rng = sorted({op.job for op in left}), np.random.default_rng(seed)
    sigma = math.sqrt(math.log1p(spread.deviation**2))
    for row in ticks:
        factors = spread.mean * rng.lognormal(-(sigma**2) / 2, sigma, len(loads))
        kernel = Shop(_scaled(encoding.arrays, factors[load_of]))
        row[jobs] = np.maximum(row[jobs], kernel.completions(sequence))
    return ticks, rest.decimals


def _with_fine_ticks(rest: Instance) -> Instance:
    usual, places = max(float(np.median(rest.ticks)), 1), rest.decimals
    room = times.DIGITS - 2 - len(str(times.to_ticks(horizon(rest), places)))
    more = min(math.ceil(math.log10(_FINE_TICKS / usual)), room)
    return with_shop(rest, shop_of(rest), places + max(more, 0))


def _begun_ends(plan: Schedule, places: int) -> list[int]:
    """Give for each job the time at which those of its last steps that have begun are done."""
    instance, begun = plan.instance, past_of(plan).begun
    lasts = (last_steps(instance, job) for job in range(len(instance.jobs)))
    ends = (
        [times.add(plan.end(op), instance.waits[op.number]) for op in own if op.number in begun]
        for own in lasts
    )
    return [math.ceil(max(own, default=0) * 10**places) for own in ends]


def _scaled(arrays: Arrays, factors: NDArray[np.float64]) -> Arrays:
    """Multiply each operation's duration by its factor, and with it all that is part of that."""

    def scaled(table: Whole, columns: Any, by: NDArray[np.float64]) -> Whole:
        found, lengths = table.copy(), table[columns]
        found[columns] = np.where(lengths > 0, np.maximum(np.rint(lengths * by), 1), lengths)
        return found

    joint, rules, by_option = arrays.joint, arrays.rules, factors[arrays.operation]
    if len(joint.terms):
        joint = joint._replace(
            terms=scaled(joint.terms, np.s_[:, :2], factors[:, None]),
            needs=scaled(joint.needs, np.s_[:, 1], factors[joint.needs[:, 0]]),
        )
    if rules:
        rules = rules._replace(options=scaled(rules.options, np.s_[:, 1], by_option))
    return arrays._replace(
        duration=scaled(arrays.duration, ..., by_option), joint=joint, rules=rules
    )


def _doubts(plan: Schedule) -> Iterator[str]:
    """Name the orders that a run cannot time as the plan does. Rare rules can cause that."""
    (run,), places = completions_in(plan, Spread(1, 0, ""), 1, 0)
    rows = zip(plan.instance.job_names, run.tolist(), plan.completions, strict=True)
    if names := [name for name, ticks, done in rows if ticks != times.to_ticks(done, places)]:
        cause = f"Even with no spread, a run differs from the plan for {listed(names, _MOST_NAMED)}"
        yield f"{cause}, so those figures are rough."


def _chances_in_words(plan: Schedule, chances: dict[str, float]) -> Iterator[str]:
    if not chances:
        return
    late = dict(zip(plan.instance.job_names, lateness_of(plan), strict=True))
    expected = sum(1 - chance for chance in chances.values())
    count = sum(map(bool, late.values()))
    yield f"The plan has {plural(count, 'late order')}, and the runs have a mean of {expected:.1f}."
    doubtful = sorted((c, name) for name, c in chances.items() if c < SURE and not late[name])
    if doubtful:
        names = listed((f"{name} ({chance:.0%})" for chance, name in doubtful), _MOST_NAMED)
        yield f"On time in the plan, but in fewer than nine runs in ten: {names}."
