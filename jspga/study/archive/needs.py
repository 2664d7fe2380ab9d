"""Finds what a user's code needed from outside while it ran, and whether an archive has it."""

from collections.abc import Iterator
from pathlib import PurePosixPath

from jspga.study.archive.provenance import pinned_in
from jspga.study.experiment import libraries
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.loaded import MACHINE_VARIABLES, Loaded, digests_of, of_kind
from jspga.study.experiment.records import Records, loaded_by, read_training

Pins = dict[str, list[str]]  # a library's name in an import → its lines in requirements.lock


def needs_of(experiment: Experiment, folder: ResultsFolder, records: Records) -> Loaded:
    trainings = [read_training(experiment, folder, own) for own in experiment.trainings]
    loaded = (loaded_by(record) for own in (*records.values(), trainings) for record in own)
    pairs = (pair for states in loaded for pair in states.items())
    return {key: state for key, state in pairs if state or "library:" in key}


def installed_pins(needs: Loaded) -> Pins:
    return {library: libraries.pins(library) for library in of_kind("library", needs)}


def unmet(needs: Loaded, pins: Pins | None, lock: str) -> Iterator[str]:
    """Yield the reasons why an archive could not run alone. Some earlier ones have no `pins`."""
    lines = pinned_in(lock)
    for library, version in of_kind("library", needs).items():
        if pins is None:  # then only the version can tell which line is the library's
            is_pinned = not version or any(line.endswith(f"=={version}") for line in lines)
        else:
            is_pinned = bool(pins.get(library)) and {pin.lower() for pin in pins[library]} <= lines
        if not is_pinned:
            yield (
                f"requirements.lock does not pin the library {library}, which the trials import. "
                "Install it from a package index, or move its source beside your code."
            )
    outside = [name for name in digests_of("program", needs) if not _is_the_systems(name)]
    for name in outside + list(digests_of("outside", needs)):
        yield f"the trials need {name}, which is not in the archive. Move it beside your code."
    for name in digests_of("variable", needs):
        if name != "*" and not MACHINE_VARIABLES.fullmatch(name):
            yield (
                f"the trials read the environment variable {name}, whose value is not in the "
                "archive. Unset it, or make it a parameter of your function and set it in the grid."
            )


def system_programs(needs: Loaded) -> list[str]:
    paths = filter(_is_the_systems, digests_of("program", needs))
    return sorted({*(PurePosixPath(name).name for name in paths), *digests_of("command", needs)})


def _is_the_systems(program: str) -> bool:
    return program.startswith("/")
