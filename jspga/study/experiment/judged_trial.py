"""Runs a trial of any algorithm under the judge."""

import shutil
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from jspga.algorithms.flags import UNWATCHED
from jspga.algorithms.judge import Job, judge
from jspga.algorithms.settings import counts
from jspga.formats.schedules.result_file import record_with
from jspga.model.errors import InputError
from jspga.model.public_instance import Instance
from jspga.study.experiment import trial_files
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.loaded import Loaded, of_kind, path_of
from jspga.study.experiment.trainings import TRAINED, record_of, weights_sha256
from jspga.study.experiment.watching import UNSEEN, findings_in, watching_into


def run_trial(job: dict[str, Any], stamp: str, shop: str, seed: int, out: str) -> dict[str, str]:
    """Run the trial that `job`, the stamp's data, describes, and write its record."""
    job = trial_files.with_tuned_settings(job)
    task, settings, own = task_of(job, shop, seed), job["settings"], job.get("own")
    with tempfile.TemporaryDirectory(prefix="jspga-") as folder:
        (log := Path(folder, "loaded")).touch()
        name, training = _training_for(job, Path(out)) if "trainings" in job else ("", {})
        weights = Path(folder, "weights").resolve() if training else None
        if weights:  # A trial gets a copy, so that it cannot change them for another.
            shutil.copytree(ResultsFolder(Path(job["results"])).weights(name), weights)
        task = _in_its_folder(task, own, str(log), weights) if own else task
        schedule, fields = judge(task, settings["threads"], None)
        loaded = findings_in(log)
    stated = dict(settings=settings, code_sha256=own and own["sha256"])
    record = record_with(task.instance, schedule, stated | fields)
    if training:
        _require_only_weights(job, training, loaded)
        record["timing"] |= {"training": name, "weights_sha256": weights_sha256(training)}
    if loaded.pop(UNSEEN, "") is None:
        record["timing"]["flags"].append(UNWATCHED)
    if own:
        trial_files.keep_loaded(record, loaded, own)
    return trial_files.write(record, stamp, out)


def task_of(job: dict[str, Any], shop: str, seed: int) -> Job:
    instance, settings = trial_files.instance_of(job, shop, Instance), job["settings"]
    task = Job(instance, seed, settings["algorithm"], settings["time_limit"], job["keywords"])
    return task._replace(grace=job["grace"], counts=counts(settings))


def _training_for(job: dict[str, Any], out: Path) -> tuple[str, dict[str, Any]]:
    """Give the name and the checked record of the training whose turn it is in this trial."""
    name, inputs = job["trainings"][(ResultsFolder.number_of(out) - 1) % len(job["trainings"])]
    return name, record_of(name, inputs, ResultsFolder(Path(job["results"])))


def _require_only_weights(job: dict[str, Any], training: dict[str, Any], loaded: Loaded) -> None:
    """Refuse a trial that has read a file which its training left outside the folder of weights."""
    written = of_kind("wrote", training["timing"]["loaded"])
    strays = {path_of(name, Path(job["trained_in"])).resolve() for name in written}
    for name in of_kind("file", loaded) | of_kind("outside", loaded):
        if path_of(name, Path(job["own"]["origin"]).parent).resolve() in strays:
            cause = "a training wrote this file outside its folder, so it may be another training's"
            raise InputError(cause, "Save it in `folder`, and read it from `trained`.", name)


def _in_its_folder(task: Job, own: dict[str, Any], log: str, weights: Path | None) -> Job:
    if weights:
        task = task._replace(keywords=task.keywords | {TRAINED: weights})
    if task.algorithm == "ga":
        home, crossover = trial_files.in_place(task.keywords["crossover"], own)
        task = task._replace(keywords=task.keywords | {"crossover": crossover})
    else:
        home, algorithm = trial_files.in_place(task.algorithm, own)
        task = task._replace(algorithm=algorithm)
    watched = partial(watching_into, log, home, own["listed"], weights)
    return task._replace(folder=str(home), watched=watched)
