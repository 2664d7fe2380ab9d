"""A contest's tables: the mean gaps, and the tests of every pair over trials and instances."""

from collections.abc import Iterator

from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.quotes import CAUTION
from jspga.study.analysis.wording import interval
from jspga.study.report.tables.markup import Column, Table

_ALL = "all"


def tables(standings: Standings) -> Iterator[Table]:
    return (one._replace(caption=one.caption + standings.caution) for one in _tables(standings))


def _tables(standings: Standings) -> Iterator[Table]:
    contest = standings.contest
    several = len(contest.instances) > 1
    instance = [Column("instance", "Instance", None)] if several else []
    noun = contest.factor.removesuffix("s")

    means = []
    for on in standings.pairs:
        gaps, seconds = standings.mean_gaps(on), standings.mean_seconds(on)
        for name in standings.order:
            rank = [standings.mean_ranks[name] if on is None else ""] if several else []
            mean, low, high = gaps[name][:3]
            ends = (low, high) if interval(low, high, 2) else ("", "")
            means.append(
                [*([on or _ALL] if several else []), name, mean, *ends, *rank, seconds[name]]
            )
        for one in standings.quoted:
            row = [one.label, one.mean_gap([on] if on else contest.instances), "", "", ""]
            means.append([on or _ALL, *row, ""] if several else row)
    columns = [
        *instance,
        Column(noun, noun.capitalize(), None),
        Column("mean_gap_percent", "Mean gap (%)", ".2f"),
        Column("low", "95% from", ".2f"),
        Column("high", "to", ".2f"),
        *([Column("mean_rank", "Mean rank", ".2f")] if several else []),
        Column("seconds", "Seconds", ".3f"),
    ]
    caption = (
        f"Mean gap to the reference {standings.objective}, with its confidence interval where the "
        f"trials vary.{CAUTION if standings.quoted else ''}"
    )
    yield Table.of(f"{contest.name}-means", caption, columns, means)

    if len(contest.contenders) == 1:
        return

    pairs = [
        [*([on or _ALL] if several else []), *p]
        for on, found in standings.pairs.items()
        for p in found
    ]
    columns = [
        *instance,
        Column("first", "First", None),
        Column("second", "Second", None),
        Column("difference", "Difference in gap", "z.2f"),
        Column("a12", "A12", ".2f"),
        Column("p", "p", ".2g"),
        Column("p_holm", "p (Holm)", ".2g"),
    ]
    caption = (
        "Rank tests of each pair. A12 is the chance that the first "
        f"has the lower {standings.objective}."
    )
    yield Table.of(f"{contest.name}-pairs", caption, columns, pairs)

    if several:
        columns = [
            *columns[1:3],
            Column("wins", "Won", "d"),
            Column("losses", "Lost", "d"),
            *columns[-2:],
        ]
        caption = (
            "Each pair over the instances: where the first has the lower mean, and Wilcoxon’s test."
        )
        rows = ([*names, *duel] for names, duel in standings.duels.items())
        yield Table.of(f"{contest.name}-instances", caption, columns, rows)
