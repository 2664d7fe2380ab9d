"""The table stage writes each table as CSV, Markdown and LaTeX."""

from pathlib import Path

from jspga.formats.source import files
from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.paper.fit import candidates
from jspga.study.analysis.paper.readings import readings
from jspga.study.report.leftovers import remove_leftovers
from jspga.study.report.tables import contests
from jspga.study.report.tables.numbered import numbered_tables
from jspga.study.report.tables.readings import distance_table, fit_table
from jspga.study.report.tables.results import results_table
from jspga.study.report.tables.sizes import sizes_table
from jspga.study.report.tables.sources import source_tables
from jspga.study.report.tables.tuning import best_table


def render_tables(findings: Findings, approximate: bool = False) -> dict[Path, str]:
    tables = [table for table, _ in numbered_tables(findings)]
    for contest in findings.design.contests:
        tables += contests.tables(standings := Standings.of(findings, contest, approximate))
        if findings.design.of_algorithms:
            tables.append(results_table(findings, standings))
        if findings.design.has_sizes(contest):
            tables.append(sizes_table(standings))
    if findings.design.has_readings:
        tables.append(distance_table(readings(findings.cells, findings.diversity)))
        tables.append(fit_table(candidates(findings.cells)))
    if findings.design.is_tuning:
        tables.append(best_table(findings))
    tables += source_tables(findings)
    texts: list[str] = []
    for table in tables:
        texts += table.csv(), table.printed().markdown(), table.printed().latex()
    return dict(zip(findings.folder.tables(table.name for table in tables), texts, strict=True))


def write_tables(findings: Findings) -> None:
    texts = render_tables(findings)
    for path, text in texts.items():
        files.write(path, text)
    remove_leftovers(findings.folder, list(texts))
