"""The table of each crossover's best settings."""

from jspga.study.analysis.findings import Findings
from jspga.study.analysis.tuning import best_settings
from jspga.study.report.outline import BEST
from jspga.study.report.tables.markup import Column, Table


def best_table(findings: Findings) -> Table:
    columns = [
        Column("crossover", "Crossover", None),
        Column("evaluations", "Evaluations", "d"),
        Column("population", "Population", "d"),
        Column("reading", "Other settings", None),
        Column("mean_gap_percent", "Mean gap (%)", ".2f"),
    ]
    caption = (
        "The settings with which each crossover did best. Being "
        "the best of several flatters each gap."
    )
    return Table.of(BEST, caption, columns, best_settings(findings).itertuples(index=False))
