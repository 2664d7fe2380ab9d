"""A contest's outcome in sentences, each computed from its numbers."""

from collections.abc import Iterator

from jspga.ga import own_crossover
from jspga.model.errors import listed
from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.statistics import significance
from jspga.study.analysis.statistics.estimates import MARGIN
from jspga.study.analysis.statistics.significance import ALPHA
from jspga.study.analysis.wording import number, p_value

PAPERS = ("order", "position")
FOR_THE_JOB_SHOP = ("jox", "sxx", "gt", "ppx", "msxf")
_FEWEST_INSTANCES = 5  # for Friedman's test, whose p is an approximation


def verdicts(standings: Standings) -> Iterator[str]:
    contest = standings.contest
    best = standings.mean_gaps()[leader := standings.order[0]]
    interval = f" (95% interval {number(best.low, 2)} to {number(best.high, 2)})"
    lowest = f"{number(best.value, 2)}%{interval * best.has_interval}"
    tied = [name for name, gap in standings.mean_gaps().items() if gap.value == best.value]
    yield f"The lowest mean gap is {lowest}, with {listed(tied)}."

    _, blocks, trials = standings.gaps.shape
    enough = significance.can_tell(blocks, trials, len(standings.pairs[None]))
    yield (
        _leader(standings, leader)
        if enough
        else (
            "There are too few trials to tell: no rank test could show a difference, however large."
        )
    )
    if len(contest.instances) > 1:
        yield _over_instances(standings)
    if set(PAPERS) <= set(contest.contenders):
        yield _equivalence(standings)
        if enough:
            yield from _conjecture(standings)


def _leader(standings: Standings, leader: str) -> str:
    beaten = standings.beaten_by(leader)
    rest = [name for name in standings.order[1:] if name not in beaten]
    if not rest:
        others = listed(beaten) if len(beaten) == 1 else f"all {len(beaten)} others"
        return f"By the rank tests, {leader} is better than {others}."
    shown = f"better than {len(beaten)} of the others, but " if beaten else ""
    return (
        f"By the rank tests, {leader} is {shown}not shown to be better than {listed(rest)}. "
        "More trials might tell them apart."
    )


def _over_instances(standings: Standings) -> str:
    count, friedman = len(standings.contest.instances), standings.friedman
    if count < _FEWEST_INSTANCES:
        return f"{count} instances are too few to tell how the ranks would hold on others."
    if friedman.p >= ALPHA:
        return f"Over {count} instances the ranks do not differ clearly (p {p_value(friedman.p)})."
    return (
        f"Over {count} instances the ranks differ (Friedman, p {p_value(friedman.p)}). Two mean "
        f"ranks differ clearly if they are {friedman.critical_difference:.2f} apart."
    )


def _equivalence(standings: Standings) -> str:
    difference, margin = standings.difference(*PAPERS), 100 * MARGIN
    if not difference.has_interval:
        return "One trial a cell is too few to tell whether order and position are equivalent."
    p = significance.equivalence_p(difference, margin)
    if p < ALPHA / 2:
        outcome = f"Order and position are equivalent, to within {MARGIN:.0%} of the makespan"
    elif difference.low > 0 or difference.high < 0:
        better = "Order" if difference.value < 0 else "Position"
        outcome = f"{better} is the better of the paper’s two, perhaps by more than {MARGIN:.0%}"
    else:
        outcome = (
            "There are too few trials to tell whether order and position are equivalent to within "
            f"{MARGIN:.0%} of the makespan"
        )
    value, low, high = (number(one, 2, signed=True) for one in difference[:3])
    return (
        f"{outcome}: order less position is {value}% (95% interval {low} to {high}; two one-sided "
        f"tests at {ALPHA / 2:.1%}, p {p_value(p)})."
    )


def _conjecture(standings: Standings) -> Iterator[str]:
    """The paper's claim 5, and the same question for a user's own crossover."""
    instances = standings.contest.instances

    def beats_both(name: str, instance: str | None = None) -> bool:
        return set(PAPERS) <= standings.beaten_by(name, instance)

    def record(name: str) -> str:
        if len(instances) == 1:
            return name
        wins = sum(beats_both(name, instance) for instance in instances)
        return f"{name} (also on {wins} of {len(instances)} instances taken alone)"

    if designed := [name for name in standings.order if name in FOR_THE_JOB_SHOP]:
        winners = list(filter(beats_both, designed))
        others = [name for name in designed if name not in winners]
        yield (
            "The paper’s conjecture, that a crossover designed for the job shop beats both of its "
            + (f"own, holds for {listed(map(record, winners))}" if winners else "own, is not shown")
            + (", but is not shown" if winners and others else "")
            + (f" for {listed(others)}." if others else ".")
        )
    for name in filter(own_crossover.parts, standings.order):
        if beats_both(name):
            yield f"{record(name)} beats both order and position."
        else:
            yield f"{name} is not shown to beat both order and position."
