"""Packs an experiment's results, and all it takes to make them again, as one tar.gz."""

import io
import platform
import sys
import tarfile
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from pathlib import Path

from jspga import __version__
from jspga.formats.source import files, json_text, yaml_text
from jspga.formats.source.files import digest
from jspga.model.errors import InputError
from jspga.study.analysis.certificates import certificates
from jspga.study.analysis.design import Design
from jspga.study.archive import citation, crate, needs, provenance, readme, verification
from jspga.study.archive.promises import FORMAT
from jspga.study.archive.unpacking import AlteredError
from jspga.study.experiment import libraries
from jspga.study.experiment.cells import slug
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.records import Records, helpers_of, read_training
from jspga.study.pipeline import project
from jspga.study.report.outline import Outline


def write_archive(
    experiment: Experiment, folder: ResultsFolder, mapped: Mapping[str, tuple[str, str]] = {}
) -> None:
    """Write the archive. `mapped` gives the path and the digest of each mapping and table."""
    try:  # Snakemake goes by dates, so it would miss a file that has rotted since it was made
        records = verification.checked_trials(experiment, folder)
        verification.require_to_follow(experiment, folder, records)
    except AlteredError as error:
        first = str(error).partition("\n")[0]
        raise InputError(first, "Delete that and run again.", str(folder.path)) from None
    results = _result_files(experiment, folder, records)
    named = {path.relative_to(folder.path).as_posix(): path for path in results}
    contents = {name: path.read_bytes() for name, path in named.items()}
    contents |= {f"source/{name}": path.read_bytes() for name, path in project.source().items()}
    contents |= {name: files.read_unchanged(*origin) for name, origin in mapped.items()}

    now, started = datetime.now(UTC), min(path.stat().st_mtime for path in results)
    timings = (trial["timing"] for trials in records.values() for trial in trials)
    needed = needs.needs_of(experiment, folder, records)
    pins = needs.installed_pins(needed)
    lock = provenance.pins(pin for lines in pins.values() for pin in lines)
    for reason in needs.unmet(needed, pins, lock):
        warning = "note: the archive cannot run alone, so it will not verify"
        print(f"{warning}: {reason}", file=sys.stderr)
    record = {
        "format": FORMAT,
        "created": now.isoformat(timespec="seconds"),
        "begun": datetime.fromtimestamp(started, UTC).isoformat(timespec="seconds"),
        "jspga": __version__,
        "commit": project.commit(),
        "python": platform.python_version(),
        "numpy": libraries.version("numpy"),
        "libraries": pins,
        "hardware": provenance.hardware(),
        "trials_by_host": Counter(
            timing["host"] + (f" ({timing['kernel']})" if "kernel" in timing else "")
            for timing in timings
        ),
    }
    software = yaml_text.Document(contents["source/CITATION.cff"].decode()).value
    texts = {
        "README.md": readme.readme(experiment, record),
        "Makefile": readme.MAKEFILE,
        "Dockerfile": readme.dockerfile(record),
        "CITATION.cff": citation.citation(experiment, record, software),
        "requirements.lock": lock,
        "provenance.json": json_text.render(record),
    }
    contents |= {name: text.encode() for name, text in texts.items()}
    sizes = {name: len(content) for name, content in sorted(contents.items())}
    metadata = crate.ro_crate(experiment, record, sizes, software)
    contents["ro-crate-metadata.json"] = metadata.encode()
    sums = (f"{digest(content)}  {name}\n" for name, content in sorted(contents.items()))
    contents[verification.SUMS] = "".join(sums).encode()
    programs = {name for name, path in named.items() if path.stat().st_mode & 0o100}
    _pack(contents, programs, experiment.name, int(now.timestamp()), folder.archive)


def _result_files(experiment: Experiment, folder: ResultsFolder, records: Records) -> list[Path]:
    outline = Outline(Design(experiment))
    trials = ((record, cell) for cell in experiment.cells for record in records[cell.folder])
    return [
        *(folder.experiment, *folder.summaries, folder.report, folder.traces),
        *filter(Path.is_file, [folder.reused]),
        *certificates(experiment, folder, records),
        *(folder.tuning(tuning.name) for tuning in experiment.tunings),
        *(path for program in experiment.programs.values() for path in program.files.values()),
        *(folder.own(own.copy) for own in experiment.own_files.values()),
        *{path for record, cell in trials for path in helpers_of(record, cell.own, folder)},
        *_training_files(experiment, folder),
        *(folder.instance(slug(instance.name)) for instance in experiment.all_instances),
        *(folder.trial(cell.folder, number) for cell, number in experiment.runs()),
        *folder.tables(outline.table_names),
        *folder.figures(outline.figures),
    ]


def _training_files(experiment: Experiment, folder: ResultsFolder) -> Iterator[Path]:
    for training, trainer in experiment.trainings.items():
        record = read_training(experiment, folder, training)
        yield folder.training(training.name)
        yield from (folder.weights(training.name) / name for name in record["weights"])
        yield from helpers_of(record, trainer.own, folder)
        if trainer.from_files:
            yield folder.training_set(trainer.digest_of_files)


def _pack(
    contents: dict[str, bytes], programs: set[str], top: str, seconds: int, path: Path
) -> None:
    with (
        files.replacing(path) as temporary,
        temporary.open("wb") as file,
        tarfile.open(path.name, "w:gz", file, compresslevel=6) as tar,
    ):
        for name, content in sorted(contents.items()):
            member = tarfile.TarInfo(f"{top}/{name}")
            member.size, member.mtime = len(content), seconds
            member.mode = 0o755 if name in programs else 0o644
            tar.addfile(member, io.BytesIO(content))
