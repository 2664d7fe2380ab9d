"""Makes the table of results by the size of shop, and the one that sets quoted mean gaps beside."""

import math

from jspga.model.errors import plural
from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.measures import GAP
from jspga.study.analysis.quotes import CAUTION
from jspga.study.analysis.sizes import by_size, group_of
from jspga.study.analysis.wording import joined
from jspga.study.report.outline import QUOTED_GAPS
from jspga.study.report.tables.markup import Column, Table
from jspga.study.report.tables.notes import coverage_note


def sizes_table(standings: Standings) -> Table:
    measures = list(map(standings.heading_of, standings.covered))
    heading = "Mean" if measures[1:] else measures[0][0].upper() + measures[0][1:]
    columns = [
        Column("size", "Jobs × machines", None),
        Column("instances", "Instances", "d"),
        Column("measure", "Measure", None, is_printed=bool(measures[1:])),
    ]
    for name in standings.order:
        columns.append(Column(f"{name} mean", heading, "z.2f", name))
        columns.append(Column(f"{name} seconds", "Seconds", ".3f", name))
    columns += (Column(f"{q.label} mean", heading, "z.2f", q.label) for q in standings.quoted)
    rows = [
        [
            *(group.size, len(group.instances), standings.heading_of(group.measure)),
            *(own[name] for name in standings.order for own in (group.scores, group.seconds)),
            *(quoted.mean_score(group.instances) for quoted in standings.quoted),
        ]
        for group in by_size(standings)
    ]
    caption = (
        f"Mean {', or mean '.join(map(standings.name_of, standings.covered))}, and mean seconds of "
        f"a trial, by the size of shop.{coverage_note(standings)}{standings.caution}"
        f"{CAUTION if standings.quoted else ''}"
    )
    return Table.of(f"{standings.contest.name}-sizes", caption, columns, rows)


def quoted_gaps_table(findings: Findings) -> Table:
    """List each quoted mean gap, below those that the first contest has on the same instances."""
    standings = Standings.of(findings, findings.design.contests[0])
    quotes, rows = findings.experiment.quoted_gaps, list[list[object]]()
    remark = ""
    for names in dict.fromkeys(quote.instances for quote in quotes):
        on = (
            joined(names) if len(names) < 4 else f"{names[0]} and {plural(len(names) - 1, 'other')}"
        )
        if set(names) <= set(standings.covered.get(GAP, ())):
            ours = group_of(standings, "", GAP, list(names))
            rows += ([n, on, ours.scores[n], ours.seconds[n], "measured"] for n in standings.order)
        else:
            remark = " Nothing measured is shown where an instance has no gap here."
        for quote in (quote for quote in quotes if quote.instances == names):
            rows.append([f"{quote.name} (quoted)", on, quote.mean_gap, math.nan, quote.citation])
    columns = [
        Column("algorithm", "Algorithm", None),
        Column("instances", "Instances", None),
        Column(GAP.column, "Mean gap (%)", "z.1f"),
        Column("seconds", "Seconds", ".3f"),
        Column("source", "Source", None),
    ]
    caption = (
        "Published mean gaps, beside those measured on the same instances "
        f"({standings.contest.budgets_in_words}).{remark} A quoted gap is to its source’s "
        f"reference values, which may differ from those used here.{CAUTION}"
    )
    return Table.of(QUOTED_GAPS, caption, columns, rows)
