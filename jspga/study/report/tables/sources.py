"""Makes the tables of what lies behind a contender: a publication, a tuning or a training."""

from collections.abc import Iterator

from jspga.model.errors import listed, plural
from jspga.study.analysis import quotes
from jspga.study.analysis.contests.plan import labels_of
from jspga.study.analysis.findings import Findings
from jspga.study.experiment.records import read_training
from jspga.study.experiment.tunings import candidates_in
from jspga.study.report.outline import PUBLISHED, TRAININGS, TUNED
from jspga.study.report.tables.markup import Column, Table
from jspga.study.report.tables.sizes import quoted_gaps_table


def source_tables(findings: Findings) -> Iterator[Table]:
    if findings.experiment.published:
        yield _published(findings)
    if findings.experiment.tuning_plan:
        yield _tuned(findings)
    if findings.experiment.quoted_gaps:
        yield quoted_gaps_table(findings)
    if findings.experiment.trainers:
        yield _trainings(findings)


def _trainings(findings: Findings) -> Table:
    experiment, rows, remarks = findings.experiment, [], ""
    for training, trainer in experiment.trainings.items():
        timing = read_training(experiment, findings.folder, training)["timing"]
        name = experiment.labels.get(trainer.algorithm, trainer.algorithm)
        settings = ", ".join(f"{key} {value}" for key, value in trainer.settings.items())
        times = timing["seconds"], timing["processor_seconds"], timing["processor"]
        rows.append([name, trainer.trainings.index(training) + 1, settings, trainer.count, *times])
        if timing["is_unwatched"]:
            remarks = " One started a process or used the network, which was not watched."
    columns = [
        Column("algorithm", "Algorithm", None),
        Column("training", "Training", "d"),
        Column("settings", "Settings", None),
        Column("instances", "Instances", "d"),
        Column("seconds", "Seconds", ".1f"),
        Column("processor_seconds", "Processor seconds", ".1f"),
        Column("processor", "Processor", None),
    ]
    caption = (
        "The trainings, whose time is part of no trial’s. None was given an instance on which a "
        f"result is reported.{remarks}"
    )
    return Table.of(TRAININGS, caption, columns, rows)


def _published(findings: Findings) -> Table:
    found, ours = quotes.quoted_in(findings), quotes.lowest_means(findings)
    columns = [
        Column("algorithm", "Algorithm", None),
        Column("instance", "Instance", None),
        *(Column(key, key.capitalize(), ".15g") for key in ("best", "mean", "runs", "seconds")),
        Column("machine", "Machine", None),
        Column("lowest_measured_mean", "Lowest mean here", ".1f"),
    ]
    rows = []
    for table in found:
        for name, quote in table.quotes.items():
            numbers = (table.value(name, column.name) for column in columns[2:6])
            rows.append([table.label, name, *numbers, quote.machine, ours.get(name, "")])
    sources = " ".join(f"{table.label}: {table.citation.rstrip('.')}." for table in found)
    return Table.of(PUBLISHED, f"Published results. {sources}{quotes.CAUTION}", columns, rows)


def _tuned(findings: Findings) -> Table:
    experiment, plan = findings.experiment, findings.experiment.tuning_plan
    assert plan
    label, rows = labels_of(experiment.cells, with_limits=True), []
    tuned = {cell.tuning.name: (cell.tuning, cell) for cell in experiment.cells if cell.tuning}
    for name, (tuning, cell) in tuned.items():
        tried = candidates_in(findings.folder.tuning(name))
        for key, among in tuning.space.items():
            values = [f"{among['from']} to {among['to']}"] if isinstance(among, dict) else among
            chosen = str(experiment.choices[name][key])
            rows.append([label(cell), key, listed(values), chosen, tried])
    headings = ("Algorithm", "Setting", "Range", "Chosen")
    columns = [Column(heading.lower(), heading, None) for heading in headings]
    caption = (
        f"The tuned settings. Each algorithm could try up to "
        f"{plural(plan.candidates, 'candidate')}, with {plural(plan.trials, 'trial')} "
        f"on each of {listed((shop.name for shop in plan.instances), 20)}. "
        "No result is reported on those."
    )
    return Table.of(TUNED, caption, [*columns, Column("candidates", "Candidates tried", "d")], rows)
