"""The paper's Tables 1 and 2, for any experiment."""

from collections.abc import Iterator

import pandas as pd

from jspga.model.errors import listed
from jspga.study.analysis.contests.conditions import caution
from jspga.study.analysis.findings import Findings
from jspga.study.report.outline import Outline
from jspga.study.report.tables.markup import Column, Table

_REFERENCES = {
    "optimum": "the optimum",
    "best known": "no optimum is proven, so the best known makespan",
    "best found": "no optimum is known, so the best found in this experiment",
}


def numbered_tables(findings: Findings) -> Iterator[tuple[Table, list[str]]]:
    """Each with its rows' cells."""
    instances, trials = findings.experiment.instances, findings.experiment.trials
    place = {instance.name: index for index, instance in enumerate(instances)}
    decimals = 1 + max(instance.decimals for instance in instances)
    columns = {  # by the summary's name for it
        "instance": Column("instance", "Instance", None),
        "population": Column("population", "Population", "d"),
        "mean_makespan": Column("makespan", "Mean makespan", f".{decimals}f"),
        "mean_seconds": Column("seconds", "Seconds", ".3f"),
        "convergence_percent": Column("convergence_percent", "Convergence (%)", ".2f"),
        "generations": Column("generations", "Generations", "d"),
    }
    if len(instances) == 1:
        del columns["instance"]
    for name, plan in Outline(findings.design).tables.items():
        cells = findings.cells
        cells = cells[(cells["variant"] == plan.variant) & (cells["evaluations"] == plan.budget)]
        cells = cells.sort_values("population")
        cells = cells.sort_values("instance", key=lambda names: names.map(place), kind="stable")
        on = f" on {instances[0].name}" if len(instances) == 1 else ""
        caption = (
            f"Crossover {plan.variant}{on}, {plan.budget:,} evaluations, mean of {trials} "
            f"trial{'s' if trials > 1 else ''}. Convergence is the reference over the mean. "
            f"{reference_note(cells)}{caution(cells)}"
        )
        rows = cells[list(columns)].itertuples(index=False)
        table = Table.of(name, caption, list(columns.values()), rows)
        yield table._replace(number=plan.number), list(cells.index)


def reference_note(cells: pd.DataFrame) -> str:
    shops = cells.drop_duplicates("instance").dropna(subset="reference")
    parts = []
    for kind in shops["reference_kind"].unique():
        group = shops[shops["reference_kind"] == kind]
        names = [f"{name}: " if len(shops) > 1 else "" for name in group["instance"]]
        values = (
            f"{name}{value:.15g}" for name, value in zip(names, group["reference"], strict=True)
        )
        parts.append(f"{_REFERENCES[str(kind)]} ({listed(values, 12)})")
    return f"Reference: {'; '.join(parts)}." if parts else ""
