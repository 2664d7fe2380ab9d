"""Clears the lock that a killed run leaves, when it is certain that the run is dead.

A run holds an advisory lock on a file with its host's name, and the system releases that however
the run ends. Snakemake's own lock is only files, which outlive a kill -9.
"""

import fcntl
import os
from pathlib import Path

from jspga.study.experiment.folder import ResultsFolder
from jspga.study.pipeline import stamps

_SNAKEMAKE_LOCKS = Path(".snakemake", "locks")


def _owner_file(results: ResultsFolder) -> Path:
    return stamps.FOLDER / f"{results.path.name}.owner"


def claim(results: ResultsFolder) -> None:
    """Held until this process ends."""
    descriptor = os.open(_owner_file(results), os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        os.write(descriptor, os.uname().nodename.encode())
    except OSError:  # some network file systems have no locks; no run there is ever proven dead
        os.close(descriptor)


def clear_if_dead(results: ResultsFolder) -> None:
    try:
        with _owner_file(results).open("r+") as owner:
            fcntl.flock(owner, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if owner.read() != os.uname().nodename:
                return
            _owner_file(results).unlink()
    except OSError:  # never claimed, or its owner is alive
        return
    runs = {  # each has the files N.input.lock and N.output.lock
        lock.name.partition(".")[0]
        for lock in _SNAKEMAKE_LOCKS.glob("*.lock")
        if any(Path(line).is_relative_to(results.path) for line in lock.read_text().splitlines())
    }
    for run in runs:
        for lock in _SNAKEMAKE_LOCKS.glob(f"{run}.*.lock"):
            lock.unlink()
    if runs:
        for half_written in results.path.rglob(".*.part"):
            half_written.unlink(missing_ok=True)
