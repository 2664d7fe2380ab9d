"""Everything that the Snakefile asks about an experiment, so that its rules hold no logic."""

import math
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from jspga.formats.shops import prepared
from jspga.formats.source import files
from jspga.formats.source.files import digest
from jspga.kernels import build
from jspga.kernels.cores import usable_cores
from jspga.kernels.sources import KernelError
from jspga.model.errors import InputError, note
from jspga.study.analysis.design import Design
from jspga.study.experiment import experiment_file
from jspga.study.experiment.cells import Cell, GaCell, JudgedCell, slug
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.pipeline import dependencies, helpers, locks, ownership, project, stamps, warm
from jspga.study.pipeline.stage import one_message
from jspga.study.report.outline import Outline


class Plan:
    def __init__(self, experiment: Experiment, leads: bool, force: bool) -> None:
        """`leads` is false in a cluster's job, which reads the Snakefile again."""
        self.experiment, self._leads = experiment, leads
        self._guards = leads and not force
        self.results = results = ResultsFolder.named(experiment.name)
        self._prepared = {slug(one.name): prepared.render(one) for one in experiment.instances}
        self._cells = {cell.folder: cell for cell in experiment.cells}
        self._cell_stamp = cache(self._make_cell_stamp)

        outline = Outline(Design(experiment))
        self.instances = list(map(results.instance, self._prepared))
        self.own_files = [results.own(own.copy) for own in experiment.own_files.values()]
        self.trials = [results.trial(cell.folder, number) for cell, number in experiment.runs()]
        self.tables = results.tables(outline.table_names)
        self.figures = results.figures(outline.figures)
        # Asked for by name, so that a deleted file is made again even if the report is fresh.
        self.everything = [
            *(results.experiment, *self.instances, *self.own_files, *self.trials),
            *(*results.summaries, *self.tables, *self.figures),
        ]

    @classmethod
    def for_workflow(cls, workflow: Any) -> "Plan":
        """The plan that Snakemake's command line asks for, by --config or --configfile."""
        overrides = dict(workflow.config_settings.config)
        given = [overrides.pop("experiment", None), *workflow.config_settings.configfiles, "paper"]
        force = overrides.pop("force", False)
        with one_message(bad_input=2):
            _require_own_package(Path(workflow.basedir))
            path = experiment_file.find(str(next(filter(None, given))))
            plan = cls(experiment_file.load(path, overrides), workflow.is_main_process, force)
            if workflow.is_main_process and not workflow.dryrun:
                plan._require_cores(workflow.resource_settings.cores, workflow.local_exec)
            if plan._guards:
                ownership.require_own_folder(plan.results, plan.everything)
        if workflow.is_main_process:
            locks.clear_if_dead(plan.results)
        # Through the environment, so that moving the project does not change any rule's code.
        os.environ.update(PYTHON=sys.executable, SCRIPTS=str(files.PROJECT / "scripts"))
        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads cost more than a short trial
        return plan

    def _require_cores(self, cores: int | None, local: bool) -> None:
        """Snakemake would quietly give a trial fewer threads than it is said to have had."""
        threads = self.experiment.most_threads
        if cores and threads > cores:
            cause = f"a trial needs {threads} threads, and the run has {cores} cores"
            raise InputError(cause, f"Give it --cores {threads}, or lower `threads`.")
        timed = any(cell.values.get("time_limit") for cell in self.experiment.cells)
        if timed and local and cores and cores > usable_cores():
            note(f"this machine has {usable_cores()} cores, so timed trials will share them")

    def claim_results(self) -> None:
        locks.claim(self.results)

    def build_kernels(self) -> None:
        """Before the first job, and not as one.

        As an input, a rebuilt binary would redo trials whose C++ is the same. Marking it ancient()
        is no cure: Snakemake then also skips the trials' own check for staleness.
        """
        try:
            build.refresh()
        except KernelError as error:
            sys.exit(f"error: {error}")

    def warm_up(self, workflow: Any) -> None:
        if getattr(workflow, "local_exec", False) and any(
            isinstance(cell, GaCell) for cell in self._cells.values()
        ):
            warm.start()

    def log(self, name: str) -> Path:
        return self.results.path / "logs" / f"{name}.log"

    # Snakemake calls the rest with a job's wildcards.

    def prepare_stamp(self, wildcards: Any) -> Path:
        return stamps.stamp("prepare", self._prepared[wildcards.instance])

    def own_file_stamp(self, wildcards: Any) -> Path:
        own = self.experiment.own_files[wildcards.kind, Path(wildcards.file).name]
        return stamps.stamp("write", own.source)

    def resolve_stamp(self, wildcards: Any) -> Path:
        return stamps.stamp("write", experiment_file.resolved(self.experiment))

    def trial_stamp(self, wildcards: Any) -> Path:
        return self._cell_stamp(self._cell(wildcards).folder)

    def trial_seed(self, wildcards: Any) -> int:
        return self.experiment.seed_of(self._cell(wildcards), int(wildcards.trial))

    def trial_script(self, wildcards: Any) -> str:
        if isinstance(self._cell(wildcards), GaCell):
            return '-S -I "$SCRIPTS/warm.py" "$SCRIPTS/trial.py"'
        return '"$SCRIPTS/judged.py"'

    def trial_threads(self, wildcards: Any) -> int:
        return int(self._cell(wildcards).values.get("threads", 1))

    def trial_megabytes(self, wildcards: Any) -> int:
        cell = self._cell(wildcards)
        operations = len(cell.instance.operations)
        if cell.values["algorithm"] != "ga":
            return 1000 + self.trial_threads(wildcards) * (500 + operations // 50)
        return 400 + operations * (1000 + 40 * int(cell.values["population"])) // 10**6

    def trial_minutes(self, wildcards: Any) -> int:
        """Ample, even if every child is forced on the scalar path of a slow node."""
        cell = self._cell(wildcards)
        if limit := cell.values.get("time_limit"):
            return 2 + math.ceil(float(limit) / 60)
        steps = (
            cell.values["evaluations"]
            if isinstance(cell, GaCell)
            else cell.values.get("iterations", 1)
        )
        nanoseconds_a_gene = 200 + 5 * len(cell.instance.jobs)
        return math.ceil(int(steps) * len(cell.instance.operations) * nanoseconds_a_gene / 60e9)

    def summary_stamp(self, wildcards: Any) -> Path:
        expected = {folder: self._cell_stamp(folder).stem for folder in self._cells}
        return stamps.stamp("summary", dict(trial_stamps=expected))

    def stamp_of(self, script: str) -> Callable[[Any], Path]:
        return lambda wildcards: stamps.stamp(script)

    def archive_stamp(self, wildcards: Any) -> Path:
        with one_message(bad_input=2):
            if self._guards:
                ownership.require_own_archive(self.results)
        source = {name: digest(path.read_bytes()) for name, path in project.source().items()}
        return stamps.stamp("archive", dict(source=source, commit=project.commit()))

    def _cell(self, wildcards: Any) -> Cell:
        return self._cells[f"{wildcards.instance}/{wildcards.cell}"]

    def _make_cell_stamp(self, folder: str) -> Path:
        cell = self._cells[folder]
        data: dict[str, Any] = dict(instance=digest(self._prepared[slug(cell.instance.name)]))
        if cell.own:
            trials = [self.results.trial(folder, n + 1) for n in range(self.experiment.trials)]
            data["own"] = dict(
                origin=os.path.relpath(cell.own.origin),
                sha256=cell.own_sha256,
                copies=str(self.results.own(cell.own.copy).parent),
                listed=cell.own.listed,
                changed=helpers.for_stamp(trials, cell.own.origin.parent, self._leads),
            )
        modules = dependencies.loaded_by_name(cell)
        if isinstance(cell, GaCell):
            return stamps.stamp("trial", data | dict(settings=cell.settings.recorded()), modules)
        assert isinstance(cell, JudgedCell)
        data |= dict(settings=cell.settings, keywords=cell.keywords)
        return stamps.stamp("judged", data, modules)


def _require_own_package(snakefile_folder: Path) -> None:
    if not snakefile_folder.samefile(files.PROJECT):
        raise InputError(
            f"this Snakefile would run the code in {files.PACKAGE}, and miss any change made here",
            "Run `make install` here, and use .venv/bin/snakemake.",
        )
