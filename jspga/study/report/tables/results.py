"""The table that scheduling papers print: an instance a row, and three columns an algorithm."""

from jspga.study.analysis.contests import results
from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.quotes import CAUTION
from jspga.study.report.tables.markup import Column, Table


def results_table(findings: Findings, standings: Standings) -> Table:
    contest, names, trials = standings.contest, standings.order, findings.experiment.trials
    decimals = 1 + max(block[0].instance.decimals for block in contest.blocks)
    columns = [
        Column("instance", "Instance", None),
        Column("lower_bound", "Lower bound", ".15g"),
        Column("best_known", "Best known", ".15g"),
    ]
    for name in (*names, *(one.label for one in standings.quoted)):
        columns += [
            Column(f"{name} best", "Best", ".15g", name),
            Column(f"{name} mean", "Mean", f".{decimals}f", name),
            Column(f"{name} gap_percent", "Gap (%)", "z.2f", name),
        ]

    rows: list[list[object]] = []
    bold = set()
    for line in results.lines(findings, contest):
        if names[1:]:
            bold |= {(len(rows), 3 * names.index(name) + 4) for name in line.winners}
        values = (value[name] for name in names for value in (line.best, line.means, line.gaps))
        rows.append([*line[:3], *values])
        for one in standings.quoted:
            rows[-1] += [one.value(line.instance, key) for key in ("best", "mean")]
            rows[-1].append(one.mean_gap([line.instance]))
    means = standings.mean_gaps()
    rows.append(["mean", "", "", *(one for name in names for one in ("", "", means[name].value))])
    for one in standings.quoted:
        rows[-1] += ["", "", one.mean_gap(contest.instances)]
    sources = "".join(f" {one.label}: {one.citation.rstrip('.')}." for one in standings.quoted)

    limit = f" of {contest.time_limit:g} s" if contest.time_limit else ""
    limit += f" on {findings.processor}" if limit and findings.processor else ""
    in_bold = ", with each instance’s lowest mean in bold" if names[1:] else ""
    caption = (
        f"{findings.objective.capitalize()} in {trials} trial{'s' if trials > 1 else ''}"
        f"{limit}{in_bold}. "
        "The gap is from the mean to the best known, which without a lower bound is the "
        "best found here, and if that is 0, the gap is a share of the worst. "
        f"A mean is blank if a trial gave no schedule.{standings.caution}"
        f"{sources}{CAUTION if sources else ''}"
    )
    return Table.of(f"{contest.name}-results", caption, columns, rows)._replace(
        bold=frozenset(bold)
    )
