"""The plan answers all that the Snakefile asks about an experiment, so its rules hold no logic."""

import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, ClassVar

from snakemake.io import local

from jspga.formats.shops import prepared
from jspga.formats.source import files
from jspga.formats.source.files import digest
from jspga.kernels import build
from jspga.kernels.sources import KernelError
from jspga.kernels.system import IS_WINDOWS, usable_cores
from jspga.model.errors import InputError, note
from jspga.study.analysis.design import Design
from jspga.study.experiment import loaded
from jspga.study.experiment.cells import Cell, GaCell, slug
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.resolved_file import resolved
from jspga.study.pipeline import (
    conda,
    jobs,
    locks,
    ownership,
    project,
    request,
    resources,
    reuse,
    stamps,
    warm,
    windows,
)
from jspga.study.pipeline.shell import SCRIPTS
from jspga.study.pipeline.stage import one_message
from jspga.study.report.outline import Outline


class Plan:
    current: ClassVar["Plan | None"] = None  # for `jspga reproduce`, which runs Snakemake itself

    def __init__(self, experiment: Experiment, workflow: Any, options: request.Options) -> None:
        self.experiment, self._workflow = experiment, workflow
        self._leads = workflow.is_main_process  # a cluster's job reads the Snakefile again
        self._guards = self._leads and not options.force
        self.results = results = ResultsFolder.named(experiment.name)
        # Where the rules' paths really lie, which a module's `prefix` may change.
        self._on_disk = ResultsFolder(Path(workflow.modifier.modify_path(f"{results.path}/")))
        self.environment = conda.for_jobs()
        self._in_conda = conda.is_used(workflow)
        if self._in_conda:
            resources.require_unix("a job in a conda environment of its own")
        self._prepared = {
            slug(instance.name): prepared.render(instance) for instance in experiment.all_instances
        }
        self._cells = {cell.folder: cell for cell in experiment.cells}
        self._tunings = {tuning.name: tuning for tuning in experiment.tunings}
        self._trainings = {training.name: training for training in experiment.trainings}
        self._sets = {
            own.digest_of_files: own.from_files
            for own in experiment.trainers.values()
            if own.from_files
        }
        self._cell_stamp = cache(self._make_cell_stamp)
        self._reused = reuse.reused_by(experiment, self._on_disk, self._leads, options.uncrowded)
        reused = {self._on_disk.path / name for name in self._reused.outputs}
        self._jobs = jobs.Jobs(
            experiment, self._on_disk, self._prepared, reused, self._leads, not self._in_conda
        )

        outline = Outline(Design(experiment))
        self.instances = list(map(results.instance, self._prepared))
        self.own_files = [results.own(own.copy) for own in experiment.own_files.values()]
        self.programs = list(map(results.program, experiment.programs))
        self.tunings = list(map(results.tuning, self._tunings))
        self.reused = [results.path / name for name in self._reused.outputs]
        self.training_sets = list(map(results.training_set, self._sets))
        self.trainings = list(map(results.training, self._trainings))
        trained_here = (
            name for name in self._trainings if results.training(name) not in self.reused
        )
        weights = [results.weights(name).parent for name in trained_here]
        self.trials = [results.trial(cell.folder, number) for cell, number in experiment.runs()]
        self.tables = results.tables(outline.table_names)
        self.figures = results.figures(outline.figures)
        # Asked for by name, so that a deleted file is made again even if the report is fresh.
        self.everything = [
            *(results.experiment, *self.instances, *self.own_files, *self.programs),
            *(*self.tunings, *self.training_sets, *self.trainings, *weights, *self.trials),
            *(*results.summaries, *self.tables, results.traces, *self.figures),
        ]

    @classmethod
    def for_workflow(cls, workflow: Any) -> "Plan":
        _pass_on_to_jobs(workflow)
        with one_message(bad_input=2):
            experiment, options = request.requested(workflow)
            cls.current = plan = cls(experiment, workflow, options)
            will_run = workflow.is_main_process and not workflow.dryrun
            if will_run:
                plan._require_cores(workflow.resource_settings.cores, workflow.local_exec)
                plan._require_tools()
                windows.prepare_jobs(plan.everything)
            if plan._guards:
                moved = (workflow.modifier.modify_path(str(path)) for path in plan.everything)
                ownership.require_own_folder(plan._on_disk, map(Path, moved))
        if workflow.is_main_process:
            locks.clear_if_dead(plan._on_disk)
        if request.is_module(workflow):  # which has no `onstart`, and not our default profile
            plan._write_every_stamp()
            if will_run:
                plan.start()
        return plan

    def _require_cores(self, cores: int | None, local: bool) -> None:
        """Refuse too few cores, on which Snakemake would quietly give a trial fewer threads."""
        threads = self.experiment.most_threads
        if cores and threads > cores:
            cause = f"a trial or a training needs {threads} threads, and the run has {cores} cores"
            raise InputError(cause, f"Give it --cores {threads}, or lower `threads`.")
        if self.experiment.is_timed and local and cores and cores > usable_cores():
            note(f"this machine has {usable_cores()} cores, so timed trials will share them")

    def _require_tools(self) -> None:
        """Require the tools of what has to run. A program whose trials are reused needs none."""
        reused = set(self.reused)
        runs = zip(self.experiment.runs(), self.trials, strict=True)
        to_run = (cell for (cell, _), path in runs if path not in reused)
        programs = {cell.program.name for cell in to_run if cell.program}
        for name, program in self.experiment.programs.items():
            copy = self._on_disk.program(name)
            if any(files.lies_in(path, copy) for path in program.files.values()):
                cause = "its files lie where the results would copy them"
                raise InputError(cause, "Add --dir, or give the experiment another name.", name)
            if name in programs and not self._in_conda:
                resources.require_tools(program)
        if set(self.tunings) - reused and not self._in_conda:
            resources.require_tuner()

    def start(self) -> None:
        """Claim the results, build the kernels and start the process that trials are forked from.

        The build is no job, since a rebuilt binary as an input would redo trials whose C++ is the
        same. Marking it ancient() is no cure: Snakemake then skips the check for staleness too.
        """
        locks.claim(self._on_disk)
        if self._in_conda:  # whose Python builds the kernels itself
            return
        try:
            build.refresh()
        except KernelError as error:
            sys.exit(f"error: {error}")
        has_ga = any(isinstance(cell, GaCell) for cell in self._cells.values())
        if has_ga and self._workflow.local_exec and not IS_WINDOWS:
            warm.start()

    def covers(self, path: Path) -> bool:
        """Tell whether the run brings a file up to date. A flag like --until may leave it out."""
        return any(path.as_posix() in job.output for job in self._workflow.dag.jobs)

    def log(self, name: str) -> Path:
        return self.results.path / "logs" / f"{name}.log"

    # Snakemake calls the rest with a job's wildcards.

    def prepare_stamp(self, wildcards: Any) -> str:
        return self._stamp("prepare", self._prepared[wildcards.instance])

    def own_file_stamp(self, wildcards: Any) -> str:
        own = self.experiment.own_files[wildcards.kind, Path(wildcards.file).name]
        return self._stamp("write", own.source)

    def resolve_stamp(self, wildcards: Any) -> str:
        return self._stamp("write", resolved(self.experiment))

    def trial_stamp(self, wildcards: Any) -> str:
        return self._cell_stamp(self._cell(wildcards).folder)

    def trial_seed(self, wildcards: Any) -> int:
        return self.experiment.seed_of(self._cell(wildcards), int(wildcards.trial))

    def trial_needs(self, wildcards: Any) -> list[Path]:
        cell = self._cell(wildcards)
        if trainer := self.experiment.trainer_of(cell):
            return [self.results.training(trainer.training_for(int(wildcards.trial)).name)]
        return self._builds(cell) + ([self.results.tuning(cell.tuning.name)] if cell.tuning else [])

    def trial_script(self, wildcards: Any) -> str:
        script = f"{SCRIPTS}/{jobs.script_of(cell := self._cell(wildcards))}.py"
        is_forked = isinstance(cell, GaCell) and not IS_WINDOWS
        return f"-S -I {SCRIPTS}/warm.py {script}" if is_forked else script

    def threads(self, wildcards: Any) -> int:
        return self._cell(wildcards).threads

    def megabytes(self, wildcards: Any) -> int:
        return resources.megabytes(self._cell(wildcards))

    def trial_minutes(self, wildcards: Any) -> int:
        return resources.whole_minutes([self._cell(wildcards)])

    def program_stamp(self, wildcards: Any) -> str:
        program = self.experiment.programs[wildcards.program]
        origins = {
            n: (files.relative(path), program.digests[n]) for n, path in program.files.items()
        }
        return self._stamp("copy_program", origins)

    def build_stamp(self, wildcards: Any) -> str:
        program = self.experiment.programs[wildcards.program]
        return self._stamp("build_program", dict(build=program.build, files=program.digests))

    def tuning_stamp(self, wildcards: Any) -> str:
        data = self._jobs.of_tuning(self._tunings[wildcards.tuning])
        return self._stamp("tune", data, (data["module"], *jobs.modules_of(self._cell(wildcards))))

    def tuning_needs(self, wildcards: Any) -> list[Path]:
        cells = self.experiment.tuning_cells(self._tunings[wildcards.tuning])
        instances = [self.results.instance(slug(cell.instance.name)) for cell in cells]
        return instances + self._builds(cells[0])

    def tuning_minutes(self, wildcards: Any) -> int:
        plan = self.experiment.tuning_plan
        assert plan
        cells = self.experiment.tuning_cells(self._tunings[wildcards.tuning])
        return resources.whole_minutes(cells, plan.candidates * plan.trials)

    def training_set_stamp(self, wildcards: Any) -> str:
        return self._stamp("prepare_set", list(map(prepared.render, self._sets[wildcards.digest])))

    def training_stamp(self, wildcards: Any) -> str:
        return self._stamp("train", self._jobs.of_training(self._trainings[wildcards.training]))

    def training_needs(self, wildcards: Any) -> list[Path]:
        trainer = self.experiment.trainings[self._trainings[wildcards.training]]
        return [self.results.training_set(trainer.digest_of_files)] if trainer.from_files else []

    def training_threads(self, wildcards: Any) -> int:
        return self.experiment.trainings[self._trainings[wildcards.training]].threads

    def reuse_stamp(self, wildcards: Any) -> str:
        copies = self._reused.outputs | self._reused.helpers
        return self._stamp("reuse", dict(into=str(self._on_disk.path), files=copies))

    def summary_stamp(self, wildcards: Any) -> str:
        expected = {folder: Path(self._cell_stamp(folder)).stem for folder in self._cells}
        digests = {name: sha256 for name, (_, sha256) in self._reused.outputs.items()}
        reused = dict(files=digests, other_searches=self._reused.other_searches)
        return self._stamp("summary", dict(trial_stamps=expected, reused=reused))

    def stamp_of(self, script: str) -> Callable[[Any], str]:
        return lambda wildcards: self._stamp(script)

    def archive_stamp(self, wildcards: Any) -> str:
        with one_message(bad_input=2):
            if self._guards:
                ownership.require_own_archive(self._on_disk)
        return self._source_stamp()

    def _source_stamp(self) -> str:
        source = {name: digest(path.read_bytes()) for name, path in project.source().items()}
        mapped = {
            name: (files.relative(path), digest(path.read_bytes()))
            for name, path in self.experiment.mapped_files.items()
        }
        return self._stamp("archive", dict(source=source, commit=project.commit(), mapped=mapped))

    def _stamp(self, script: str, data: Any = None, modules: tuple[str, ...] = ()) -> str:
        """Write a stamp, and mark its path as local so that a module's `prefix` leaves it alone."""
        environment = digest(Path(self.environment).read_bytes()) if self._in_conda else None
        path: str = local(str(stamps.stamp(script, data, modules, environment)))
        return path

    def _write_every_stamp(self) -> None:
        """Write all the stamps before Snakemake lists their folder. It would miss later ones."""
        for text in self._prepared.values():
            self._stamp("prepare", text)
        for own in self.experiment.own_files.values():
            self._stamp("write", own.source)
        for script in ("tables", "figures", "report"):
            self._stamp(script)
        for name in self.experiment.programs:
            self.program_stamp(SimpleNamespace(program=name))
            self.build_stamp(SimpleNamespace(program=name))
        for name in self._tunings:
            if self.results.tuning(name) not in self.reused:
                self.tuning_stamp(SimpleNamespace(tuning=name))
        for sha256 in self._sets:
            self.training_set_stamp(SimpleNamespace(digest=sha256))
        for name in self._trainings:
            self.training_stamp(SimpleNamespace(training=name))
        self.resolve_stamp(None)
        self.reuse_stamp(None)
        self.summary_stamp(None)
        self._source_stamp()

    def _cell(self, wildcards: Any) -> Cell:
        """Find a job's cell. A tuning's job needs what one of its trials does."""
        if name := getattr(wildcards, "tuning", None):
            return self.experiment.tuning_cells(self._tunings[name])[0]
        return self._cells[f"{wildcards.instance}/{wildcards.cell}"]

    def _builds(self, cell: Cell) -> list[Path]:
        return [self.results.build(cell.program.name)] if cell.program else []

    def _make_cell_stamp(self, folder: str) -> str:
        cell = self._cells[folder]
        return self._stamp(jobs.script_of(cell), self._jobs.of_trials(cell), jobs.modules_of(cell))


def _pass_on_to_jobs(workflow: Any) -> None:
    """Tell the jobs their paths by variables, so that moving the project changes no rule's code."""
    if workflow.is_main_process:
        os.environ[loaded.ENVIRONMENT] = loaded.environment_digests()
    os.environ["PYTHON"] = conda.python_for_jobs() if conda.is_used(workflow) else sys.executable
    os.environ["SCRIPTS"] = str(files.PROJECT / "scripts")
    if IS_WINDOWS:
        os.environ["PYTHONUTF8"] = "1"  # for the logs
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # its idle threads cost more than a short trial
    if files.PACKAGE.parent == files.PROJECT:  # a checkout, which need not be installed
        paths = str(files.PROJECT), os.environ.get("PYTHONPATH")
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
