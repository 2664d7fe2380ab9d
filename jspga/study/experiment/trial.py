"""A trial of the GA. It imports NumPy and little else, because it runs hundreds of times."""

import contextlib
from typing import Any

from jspga.formats.schedules.result_file import record_of
from jspga.ga.trial import run
from jspga.study.experiment import keeping
from jspga.study.experiment.loaded import Loaded


def run_trial(job: dict[str, Any], stamp: str, shop: str, seed: int, out: str) -> dict[str, str]:
    """`job` is the stamp's data."""
    instance, settings = keeping.instance_of(job, shop), job["settings"]
    if not (own := job.get("own")):
        return keeping.write(record_of(run(instance, seed=seed, **settings)), stamp, out)

    from jspga.study.experiment.watching import watching

    home, crossover = keeping.in_place(settings["crossover"], own)
    loaded: Loaded = {}
    with contextlib.chdir(home), watching(home, own["listed"], loaded.__setitem__):
        record = record_of(run(instance, seed=seed, **settings | {"crossover": crossover}))
    record["settings"]["crossover"] = settings["crossover"]
    keeping.keep_loaded(record, loaded, own)
    return keeping.write(record, stamp, out)
