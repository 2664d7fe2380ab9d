"""The tables that say where a contender's numbers came from: a publication, a tuning, a machine."""

from collections.abc import Iterator

from jspga.model.errors import listed, plural
from jspga.study.analysis import quotes
from jspga.study.analysis.contests.plan import labels_of
from jspga.study.analysis.findings import Findings
from jspga.study.report.outline import PUBLISHED, TUNED
from jspga.study.report.tables.markup import Column, Table


def source_tables(findings: Findings) -> Iterator[Table]:
    if findings.experiment.published:
        yield _published(findings)
    if findings.experiment.training:
        yield _tuned(findings)


def _published(findings: Findings) -> Table:
    found, ours = quotes.quoted_in(findings), quotes.lowest_means(findings)
    columns = [
        Column("algorithm", "Algorithm", None),
        Column("instance", "Instance", None),
        *(Column(key, key.capitalize(), ".15g") for key in ("best", "mean", "runs", "seconds")),
        Column("machine", "Machine", None),
        Column("lowest_measured_mean", "Lowest mean here", ".1f"),
    ]
    rows = (
        [
            *(one.label, name),
            *(one.value(name, column.name) for column in columns[2:6]),
            *(quote.machine, ours.get(name, "")),
        ]
        for one in found
        for name, quote in one.quotes.items()
    )
    sources = " ".join(f"{one.label}: {one.citation.rstrip('.')}." for one in found)
    return Table.of(PUBLISHED, f"Published results. {sources}{quotes.CAUTION}", columns, rows)


def _tuned(findings: Findings) -> Table:
    experiment, training = findings.experiment, findings.experiment.training
    assert training
    label, rows = labels_of(experiment.cells, with_limits=True), []
    for tuning, cell in {
        one.tuning.name: (one.tuning, one) for one in experiment.cells if one.tuning
    }.values():
        for key, among in tuning.space.items():
            if isinstance(among, dict):
                among = [f"{among['from']} to {among['to']}"]
            rows.append(
                [label(cell), key, listed(among), str(experiment.choices[tuning.name][key])]
            )
    headings = ("Algorithm", "Setting", "Range", "Chosen")
    caption = (
        f"The tuned settings. Each algorithm had the same budget: "
        f"{plural(training.runs, 'run')}, for {plural(training.candidates, 'candidate')} "
        f"with {plural(training.trials, 'trial')} on each of "
        f"{listed((one.name for one in training.instances), 20)}. No result is reported on those."
    )
    return Table.of(TUNED, caption, [Column(one.lower(), one, None) for one in headings], rows)
