"""A trial of the GA. It imports NumPy and little else, because it runs hundreds of times."""

import contextlib
from typing import Any

from jspga.formats.schedules.result_file import record_of
from jspga.ga.trial import run
from jspga.study.experiment import trial_files
from jspga.study.experiment.loaded import Loaded


def run_trial(job: dict[str, Any], stamp: str, shop: str, seed: int, out: str) -> dict[str, str]:
    """`job` is the stamp's data."""
    job = trial_files.with_tuned_settings(job)
    instance, settings = trial_files.instance_of(job, shop), job["settings"]
    if not (own := job.get("own")):
        return trial_files.write(record_of(run(instance, seed=seed, **settings)), stamp, out)

    from jspga.study.experiment.watching import watching

    home, crossover = trial_files.in_place(settings["crossover"], own)
    loaded: Loaded = {}
    with contextlib.chdir(home), watching(home, own["listed"], loaded.__setitem__):
        record = record_of(run(instance, seed=seed, **settings | {"crossover": crossover}))
    record["settings"]["crossover"] = settings["crossover"]
    trial_files.keep_loaded(record, loaded, own)
    return trial_files.write(record, stamp, out)
