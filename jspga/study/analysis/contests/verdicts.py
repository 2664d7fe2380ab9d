"""A contest's outcome in sentences, each computed from its numbers."""

import math
from collections.abc import Iterator

from jspga.formats.source import own_code
from jspga.model.errors import listed
from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.statistics import ALPHA, significance
from jspga.study.analysis.statistics.estimates import MARGIN, Estimate
from jspga.study.analysis.wording import interval, number, p_value

PAPERS = ("order", "position")
FOR_THE_JOB_SHOP = ("jox", "sxx", "gt", "gtm", "ppx", "ppx2", "msxf", "msxfm")


def verdicts(standings: Standings) -> Iterator[str]:
    contest = standings.contest
    leader = standings.order[0]
    yield from _lowest(standings, leader)
    if len(contest.contenders) == 1:
        return
    if contest.factor == "algorithms":
        yield from _lead(standings)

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


def _lowest(standings: Standings, leader: str) -> Iterator[str]:
    gaps = standings.mean_gaps()
    if math.isnan((best := gaps[leader]).value):
        yield "There is no mean gap, since no contender gave a schedule in every trial."
        return
    lowest = f"{number(best.value, 2)}%{_in_brackets(best)}"
    tied = [name for name, gap in gaps.items() if gap.value == best.value]
    if standings.contest.factor != "algorithms":
        yield f"The lowest mean gap is {lowest}, with {listed(tied)}."
        return
    limit = standings.contest.time_limit
    opening = f"In {limit:g} s, " if limit else "At the given budgets, "
    rank = "" if len(gaps) == 1 else "are best, with" if tied[1:] else "is best, with"
    yield (
        f"{opening}{listed(tied)} {rank or 'has'} a mean gap in {standings.objective} of {lowest}."
    )


def _in_brackets(estimate: Estimate) -> str:
    ends = interval(estimate.low, estimate.high, 2)
    return f" (95% interval {ends})" if ends else ""


def _lead(standings: Standings) -> Iterator[str]:
    """By how much."""
    gaps, (first, *others) = standings.mean_gaps(), standings.order
    if second := next((name for name in others if gaps[name].value > gaps[first].value), None):
        lead = standings.lead(first, second)
        yield (
            f"Next is {second} at {number(gaps[second].value, 2)}%, which is "
            f"{number(lead.value, 2)} points behind{_in_brackets(lead)}."
        )


def _leader(standings: Standings, leader: str) -> str:
    beaten = standings.beaten_by(leader)
    rest = [name for name in standings.order[1:] if name not in beaten]
    if not rest:
        others = listed(beaten) if len(beaten) == 1 else f"all {len(beaten)} others"
        return f"By the rank tests of these trials, {leader} is better than {others}."
    shown = f"better than {len(beaten)} of the others, but " if beaten else ""
    return (
        f"By the rank tests of these trials, {leader} is {shown}not "
        f"shown to be better than {listed(rest)}. "
        "More trials might tell them apart."
    )


def _over_instances(standings: Standings) -> str:
    contest, (leader, *others) = standings.contest, standings.order
    if not contest.speaks_of_other_instances:
        return (
            f"{len(contest.instances)} instances are too few to tell how this would hold on "
            f"others; {len(contest.contenders)} contenders need {contest.fewest_instances}."
        )
    rest = [name for name in others if not standings.duel(leader, name).won]
    opening = f"Taking the {len(contest.instances)} instances as a sample of others, {leader}"
    if not rest:
        return f"{opening} beats {'all the others' if others[1:] else others[0]} (Wilcoxon’s test)."
    records = (f"{name} ({_record(standings, leader, name)})" for name in rest)
    return (
        f"{opening} beats {len(others) - len(rest)} of the others, and "
        f"is not shown to beat {listed(records, 4)}."
    )


def _record(standings: Standings, first: str, second: str) -> str:
    duel = standings.duel(first, second)
    return f"{duel.wins} won, {duel.losses} lost, corrected p {p_value(duel.adjusted)}"


def _equivalence(standings: Standings) -> str:
    difference, margin = standings.difference(*PAPERS), 100 * MARGIN
    if not difference.has_interval:
        return "One trial a cell is too few to tell whether order and position are equivalent."
    value = number(difference.value, 2, signed=True)
    if not (ends := interval(difference.low, difference.high, 2, signed=True)):
        return f"Order less position is {value}%, and the trials vary too little for a test."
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
    return (
        f"{outcome}: order less position is {value}% (95% interval {ends}; two one-sided "
        f"tests at {ALPHA / 2:.1%}, p {p_value(p)})."
    )


def _conjecture(standings: Standings) -> Iterator[str]:
    """The paper's claim 5, and the same question for a user's own crossover."""
    contest = standings.contest
    general = contest.speaks_of_other_instances
    scope = (
        ""
        if general
        else f" on {'these instances' if contest.instances[1:] else contest.instances[0]}"
    )

    def beats_both(name: str) -> bool:
        if general:
            return all(standings.duel(name, other).won for other in PAPERS)
        return set(PAPERS) <= standings.beaten_by(name)

    def record(name: str) -> str:
        wins = " and ".join(str(standings.duel(name, other).wins) for other in PAPERS)
        return name + (
            f" (ahead of them on {wins} of {len(contest.instances)} instances)"
            if contest.instances[1:]
            else ""
        )

    if designed := [name for name in standings.order if name in FOR_THE_JOB_SHOP]:
        winners = list(filter(beats_both, designed))
        others = [name for name in designed if name not in winners]
        yield (
            "The paper’s conjecture, that a crossover designed for the job shop beats both of its "
            + (
                f"own, holds{scope} for {listed(map(record, winners))}"
                if winners
                else "own, is not shown"
            )
            + (", but is not shown" if winners and others else "")
            + (f" for {listed(others)}." if others else ".")
        )
    for name in filter(own_code.parts, standings.order):
        if beats_both(name):
            yield f"{record(name)} beats both order and position{scope}."
        else:
            yield f"{name} is not shown to beat both order and position."
