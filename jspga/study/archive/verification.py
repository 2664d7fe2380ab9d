"""Checks an archive. Its source is only summed and compared, unless the user asks to run it."""

import csv
import json
import os
import random
import re
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jspga.formats.schedules.result_file import record_of
from jspga.formats.shops import bounds, prepared
from jspga.formats.source import json_text
from jspga.formats.source.files import PACKAGE, digest, relative
from jspga.model.errors import InputError, located, plural, quoted
from jspga.study.analysis.certificates import certificates
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.summary import summarise
from jspga.study.archive import archived_code, needs, promises
from jspga.study.archive.promises import FORMAT, PROMISES
from jspga.study.archive.unpacking import AlteredError, unpack
from jspga.study.experiment import libraries
from jspga.study.experiment.cells import Cell, GaCell
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.loaded import Loaded
from jspga.study.experiment.records import Records, read_all, read_trial, schedule_fault, value_of
from jspga.study.experiment.resolved_file import load_resolved
from jspga.study.pipeline import dependencies
from jspga.study.report.tables.table_files import render_tables

SUMS = "SHA256SUMS"

Run = tuple[Cell, int]


def verify(
    archive: Path, sample: int | None, track: Callable[[list[Run]], Iterable[Run]] = iter
) -> Iterator[str]:
    """Yield a line for each check passed, or raise AlteredError. No `sample` means all trials."""
    with _unpacked(archive) as top:
        provenance = _provenance(top)
        yield _checksums_line(top)

        with _perhaps_of_other_code(top):
            try:
                experiment, folder = load_resolved(top / "experiment.yaml")
            except InputError as error:
                raise AlteredError(str(error).replace(f"{top}{os.sep}", "")) from None
            records = checked_trials(experiment, folder)
        every = [record for of_a_cell in records.values() for record in of_a_cell]
        found = sum(record["starts"] is not None for record in every)
        yield f"schedules: all {found:,} pass the checker"
        if claims := sum(value_of(record) is not None for record in every) - found:
            yield f"unchecked: {claims:,} trials have only a number, and no schedule"
        made_in = None if _same_layout(top) else provenance["format"]
        require_to_follow(experiment, folder, records, made_in)
        but = "; another version laid them out, so by the values in the CSV files"
        yield f"summary and tables: the same when computed again{but if made_in else ''}"

        if count := len(experiment.trainings):
            yield f"weights: those of {plural(count, 'training')} are the ones that the trials had"
        yield _require_to_run_alone(needs.needs_of(experiment, folder, records), provenance, top)

        # Drawn afresh each time, so that nobody can know which trials will not be looked at.
        runs = list(experiment.runs())
        reasons = {cell.folder: _why_not_again(cell, top) for cell in experiment.cells}
        safe = [(cell, number) for cell, number in runs if not reasons[cell.folder]]
        chosen = safe if sample is None else random.sample(safe, min(sample, len(safe)))
        faults = [fault for run in track(chosen) for fault in _rerun(experiment, folder, *run)]
        if faults and provenance.get("numpy") != libraries.version("numpy"):
            theirs = quoted(provenance.get("numpy"))
            faults.append(f"(they were made with NumPy {theirs}, whose random numbers may differ)")
        with _perhaps_of_other_code(top):
            _require_none(faults)
        outcome = ", to the same result" if chosen else ""
        yield f"trials: {len(chosen):,} of {len(runs):,} run again{outcome}"
        for reason, cells in Counter(filter(None, reasons.values())).items():
            yield f"not run again: the {cells * experiment.trials:,} trials {reason}"


def verify_by_its_own_code(archive: Path, sample: int | None) -> Iterator[str]:
    """Check the sums and schedules with the installed code, and leave the rest to the archive's."""
    with _unpacked(archive) as top:
        yield _checksums_line(top)
        yield f"schedules: all {_require_valid_schedules(top):,} pass the installed checker"
        yield "the archive's own code now runs, and says:"
        archived_code.run_verify(top, archive, sample)


@contextmanager
def _unpacked(archive: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="jspga-verify-") as scratch:
        with located(str(archive)):
            top = unpack(archive, Path(scratch))
        _require_none(sum_faults(top))
        yield top


def _checksums_line(top: Path) -> str:
    return f"checksums: all {len((top / SUMS).read_bytes().splitlines()):,} files match"


@contextmanager
def _perhaps_of_other_code(top: Path) -> Iterator[None]:
    """Put a fault down to an edited GA where it may be due to one. A false schedule never is."""
    try:
        yield
    except AlteredError as error:
        if not (differing := archived_code.differing_files(top)):
            raise
        _require_valid_schedules(top)
        raise archived_code.OtherCodeError(str(error), differing) from None


def _require_valid_schedules(top: Path) -> int:
    """Check and count every schedule by its instance alone, whatever experiment it is part of."""
    instance_in = cache(lambda path: prepared.read(path.read_text("utf-8")))
    count, faults = 0, []
    for path in sorted(top.glob("trials/*/*/*.json")):
        try:
            instance = instance_in(ResultsFolder(top).instance(path.parts[-3]))
            record = json_text.parse(path.read_text("utf-8"))
            fault = record["starts"] and schedule_fault(record, instance)
            count += bool(record["starts"])
        except InputError as error:
            fault = error.cause
        except (OSError, LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
            fault = "it is not a whole trial record"
        faults += [f"{relative(path, top)}: {fault}"] if fault else []
    _require_none(faults)
    return count


def _require_to_run_alone(needed: Loaded, provenance: dict[str, Any], top: Path) -> str:
    try:
        reasons = list(needs.unmet(needed, provenance.get("libraries"), _lock(top)))
    except (AttributeError, TypeError):
        raise AlteredError("provenance.json: its libraries are unreadable") from None
    _require_none([f"it cannot run alone: {reason}" for reason in reasons])
    programs = ", ".join(needs.system_programs(needed))
    but = f", but for the system's own {programs}" if programs else ""
    return f"dependencies: all that the trials were seen to load is held or pinned{but}"


def _lock(top: Path) -> str:
    path = top / "requirements.lock"
    return path.read_text("utf-8", errors="replace") if path.is_file() else ""


def _why_not_again(cell: Cell, top: Path) -> str | None:
    if cell.time_limit:
        return "with a time limit, since timed trials cannot be repeated exactly"
    if cell.program:
        return "of programs/, which is the archive's code. If you trust it, `make reproduce`."
    if cell.own:
        return (
            f"of {cell.own.copy.parts[0]}/, which is the archive's code. If you trust it, "
            "unpack the archive and `make reproduce`."
        )
    if isinstance(cell, GaCell):  # what a seed gives is fixed for good
        return None
    search, algorithm = dependencies.of_search(cell), cell.values["algorithm"]
    archived = _lock(top).split()
    for library in search.libraries - {"numpy"}:
        if not find_spec(library) or f"{library}=={libraries.version(library)}" not in archived:
            return f"of {algorithm}, since the archive's version of {library} is not installed"
    is_edited = archived_code.not_as_archived(search.files, top)
    if is_edited or algorithm in ResultsFolder(top).other_searches():
        return f"of {algorithm}, since the installed search is not the one that was archived"
    return None


def checked_trials(experiment: Experiment, folder: ResultsFolder) -> Records:
    records, errors = read_all(experiment, folder)
    _require_none([_fault_in(folder, error) for error in errors])
    return records


def _fault_in(folder: ResultsFolder, error: InputError) -> str:
    return f"{relative(error.where, folder.path)}: {error.cause}"


def require_to_follow(
    experiment: Experiment, folder: ResultsFolder, records: Records, made_in: int | None = None
) -> None:
    """Require the summary and the tables to follow from the trials, to the letter.

    If another version of jspga wrote them, `made_in` is its format, and only the values count.
    """
    promise, is_old = (PROMISES[made_in], made_in < 4) if made_in else (None, False)

    def require(computed: dict[Path, str]) -> None:
        found = ((path, promises.fault(path, text, promise)) for path, text in computed.items())
        _require_none([f"{relative(path, folder.path)}: {fault}" for path, fault in found if fault])

    try:
        require(summarise(experiment, folder, records, _archived_bounds(folder), is_old))
        require(certificates(experiment, folder, records, _archived_bounds(folder)))
    except InputError as error:
        raise AlteredError(_fault_in(folder, error)) from None
    require(render_tables(Findings.load(folder.experiment), approximate=made_in == 1))


def _archived_bounds(folder: ResultsFolder) -> Path:
    """Find the archive's own bounds.csv, since its tables rest on the best values of its day."""
    path = folder.path / "source" / "instances" / "bounds.csv"
    if not path.is_file():
        return bounds.FILE
    try:
        bounds.table(path)
    except (ValueError, csv.Error):
        raise AlteredError("source/instances/bounds.csv: unreadable") from None
    return path


def _same_layout(top: Path) -> bool:
    code = dependencies.of_script("summary").files | dependencies.of_script("tables").files
    of_studies = (path for path in code if path.is_relative_to(PACKAGE / "study"))
    return not archived_code.not_as_archived(of_studies, top)


def sum_faults(top: Path) -> list[str]:
    if not (top / SUMS).is_file():
        return [f"{SUMS}: missing"]
    lines = (top / SUMS).read_text(encoding="utf-8", errors="replace").splitlines()
    entries = [re.fullmatch(r"([0-9a-f]{64}) [ *](.+)", line) for line in lines]
    if not all(entries) or not all(map(str.isprintable, lines)):
        return [f"{SUMS}: not a list of checksums"]
    stated = {entry[2]: entry[1] for entry in entries if entry}
    present = {path.relative_to(top).as_posix() for path in top.rglob("*") if path.is_file()}
    altered = (n for n in present & stated.keys() if digest((top / n).read_bytes()) != stated[n])
    return sorted(
        [f"{name}: altered, as its checksum shows" for name in altered]
        + [f"{name}: missing" for name in stated.keys() - present]
        + [f"{name}: added, and not in {SUMS}" for name in present - stated.keys() - {SUMS}]
    )


def _provenance(top: Path) -> dict[str, Any]:
    try:
        provenance: dict[str, Any] = json.loads((top / "provenance.json").read_bytes())
        newer = provenance["format"] > FORMAT
        if not newer and provenance["format"] not in PROMISES:
            raise ValueError
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        raise AlteredError("provenance.json: missing or unreadable") from None
    if newer:
        raise InputError(f"the archive has format {provenance['format']}", "Upgrade jspga.")
    return provenance


def _rerun(experiment: Experiment, folder: ResultsFolder, cell: Cell, number: int) -> list[str]:
    from jspga.algorithms.running import run  # not at the top: archiving needs no compiled kernels

    path, seed = folder.trial(cell.folder, number), experiment.seed_of(cell, number)
    stored = read_trial(experiment, folder, cell, number)
    trial = run(cell.instance, seed=seed, **cell.values)
    again = json_text.parse(json_text.render(record_of(trial)))
    compared = ("makespan", "starts", "history", "diversity")
    keys = [key for key in compared if stored.get(key) != again.get(key)]
    name = relative(path, folder.path)
    return [f"{name}: running it again gives other {' and '.join(keys)}"] if keys else []


def _require_none(faults: list[str]) -> None:
    if faults:
        more = [f"and {len(faults) - 20:,} more"] if len(faults) > 20 else []
        raise AlteredError("\n".join(faults[:20] + more))
