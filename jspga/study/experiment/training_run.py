"""Runs a user's training once, and keeps its weights and a record of how they were made."""

import contextlib
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from jspga.algorithms.seeding import seeded
from jspga.formats.shops import prepared_set
from jspga.formats.source import own_code
from jspga.kernels.system import processor_name
from jspga.model import public_instance
from jspga.model.errors import InputError, quoted
from jspga.model.instance import Instance
from jspga.study.experiment import trial_files
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.generated import generated
from jspga.study.experiment.trainings import ARGUMENTS, digests_in
from jspga.study.experiment.watching import UNSEEN, findings_in, watching_into


def train(job: dict[str, Any], stamp: str) -> dict[str, str]:
    """Run the training that `job`, the stamp's data, describes.

    The result has the digests of the jspga code that the user's own loaded.
    """
    results, instances = ResultsFolder(Path(job["results"])), _instances_of(job)
    weights = results.weights(job["name"])
    weights.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=weights.parent) as scratch:
        (folder := Path(scratch, weights.name).resolve()).mkdir()
        timing = _timed(job, instances, folder, log := folder.with_name("loaded"))
        loaded = findings_in(log)
        _copy_plain_files(folder, kept := folder.with_name("kept"))
        _require_weights(digests := digests_in(kept), job["by"])
        kept.rename(weights)
    timing["is_unwatched"] = loaded.pop(UNSEEN, "") is None
    record = {key: job[key] for key in ("by", "settings", "seed", "inputs")}
    record |= dict(instances=len(instances), weights=digests, timing=timing)
    trial_files.keep_loaded(record, loaded, job["own"])
    return trial_files.write(record, stamp, str(results.training(job["name"])))


def _instances_of(job: dict[str, Any]) -> list[Instance]:
    read = prepared_set.read(Path(job["zip"]), public_instance.Instance) if job["zip"] else []
    return read + [shop for entry in job["generated"] for shop in generated(entry)]


def _timed(
    job: dict[str, Any], instances: list[Instance], folder: Path, log: Path
) -> dict[str, Any]:
    """Call the user's function in its own folder, and time it. What it prints goes to the log."""
    home, name = trial_files.in_place(job["by"], job["own"])
    with (
        contextlib.chdir(home),
        contextlib.redirect_stdout(sys.stderr),
        watching_into(str(log), home, job["own"]["listed"], folder),
        own_code.importing_beside(name),
    ):
        rng = seeded(job["seed"])
        path, function = own_code.load(name, ARGUMENTS, by_its_name=True)
        began, worked = time.perf_counter(), sum(os.times()[:4])
        with own_code.blamed_on(path, ARGUMENTS):
            function(instances, rng, folder, **job["settings"])
        seconds, worked = time.perf_counter() - began, sum(os.times()[:4]) - worked
    return dict(
        seconds=round(seconds, 3), processor_seconds=round(worked, 3), processor=processor_name()
    )


def _copy_plain_files(source: Path, target: Path) -> None:
    """Copy a folder as an archive can hold it, with each link as a file and no empty folder."""
    for folder, _, names in os.walk(source, followlinks=True):
        for path in filter(Path.is_file, (Path(folder, name) for name in names)):
            (copy := target / path.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(path, copy)


def _require_weights(digests: dict[str, str], by: str) -> None:
    if not digests:
        remedy = "Save the weights there, as in np.save(folder / 'weights.npy', weights)."
        raise InputError("it wrote no file into its folder", remedy, by)
    for name in digests:
        if not name.isprintable():
            cause = f"it wrote {quoted(name)}, a name that no archive can list"
            raise InputError(cause, "Choose another.", by)
