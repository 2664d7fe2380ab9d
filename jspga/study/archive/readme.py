"""Writes what an archive says about itself to people."""

from typing import Any

from jspga import __version__
from jspga.study.experiment.credit import full_name
from jspga.study.experiment.grid import Experiment
from jspga.study.report.tables.markup import markdown_text

MAKEFILE = """\
# Builds the archived source with the archived versions, and runs the experiment into results/.
.PHONY: reproduce
reproduce:
\t$(MAKE) -C source install PINS=../requirements.lock
\tsource/.venv/bin/jspga reproduce experiment.yaml
"""

NO_LICENCE = "No licence is stated for the results."

CONTENTS = {
    "report.html": "the tables, figures and verdicts, in one page",
    "experiment.yaml": "the experiment, with every default spelt out",
    "instances/": "the instances, as the trials read them",
    "mappings/": "each mapping that gave an instance, with the whole of its tables",
    "crossovers/": "the experiment's own crossovers, if it has any, and the files that they loaded",
    "algorithms/": "likewise, its own algorithms",
    "programs/": "the files of its outside programs",
    "tuning/": "every candidate of each tuning, and the one that was chosen",
    "trainings/": "each training's weights and record, and the instances that it read from files",
    "certificates/": "the best schedule of each instance on which it is below the reference value",
    "reused.json": "the trials that came from an earlier archive",
    "traces.zip": "each trial's progress, for IOHanalyzer",
    "Dockerfile": "an untried recipe for a container that runs the experiment again",
    "trials/": "one JSON record a trial",
    "summary.csv": "a row a cell",
    "trials.csv": "a row a trial",
    "history.csv": "a row an improvement",
    "diversity.csv": "each cell's mean diversity by generation",
    "tables/": "the tables, as CSV, Markdown and LaTeX",
    "figures/": "the figures, as PNG and PDF",
    "source/": "jspga as it ran, with its manual and its licence",
    "requirements.lock": "the versions that were installed",
    "provenance.json": "the commit and the hardware",
    "CITATION.cff": "how to cite this",
    "README.md": "what this is, and how to check it",
    "Makefile": "builds source/ and runs the experiment again",
    "SHA256SUMS": "a checksum of every other file",
}


def dockerfile(provenance: dict[str, Any]) -> str:
    return f"""\
# Untried: jspga writes this recipe, and has not built it. Add any tool that your programs need.
#   docker build --tag study . && docker run --volume "$PWD/results:/study/results" study
FROM python:{provenance["python"]}-slim
RUN apt-get update && apt-get install --yes --no-install-recommends g++ make
WORKDIR /study
COPY . .
RUN make -C source install PINS=../requirements.lock
CMD ["make", "reproduce"]
"""


def title(experiment: Experiment) -> str:
    return experiment.credit.title or f"Results of the jspga experiment “{experiment.name}”"


def abstract(experiment: Experiment) -> str:
    names = ", ".join(instance.name for instance in experiment.instances)
    trials = len(experiment.cells) * experiment.trials
    labelled = (experiment.labels.get(name, name) for name in experiment.algorithms)
    what = "a genetic algorithm" if experiment.ga_cells else ", ".join(labelled)
    return f"{trials:,} trials of {what} for the job shop, on {names}."


def readme(experiment: Experiment, provenance: dict[str, Any]) -> str:
    commit = provenance["commit"]
    origin = f", commit {commit['id']}" if commit["id"] else ", outside a repository"
    origin += " (modified: source/ holds what ran)" if commit["modified"] else ""
    authors = ", ".join(map(full_name, experiment.credit.authors))
    licence = experiment.credit.license
    credit = f"By {authors}. " if authors else ""
    credit += f"The results are under {licence}." if licence else NO_LICENCE
    contents = "\n".join(f"| `{name}` | {meaning} |" for name, meaning in CONTENTS.items())
    return f"""\
# {markdown_text(title(experiment))}

{markdown_text(abstract(experiment))} Made with jspga {__version__}{origin}.
{markdown_text(credit)}

    jspga verify ARCHIVE.tar.gz   # check sums, schedules and tables, and run some trials again
    make reproduce                # here: build source/, and run everything again into results/

`make reproduce` needs Python 3.11 or later, make and a C++ compiler. With the archived NumPy, all
but the times comes out the same, except in trials with a time limit. To see whether it did, run
`jspga compare ARCHIVE.tar.gz results/NAME`.

To build on this study, add an algorithm or instances to `experiment.yaml`, and `make reproduce`.
Only the new trials then run.

| file | holds |
|---|---|
{contents}
"""
