"""Turns checked trials into CSV files of the cells, the trials, their progress and diversity."""

import json
import statistics
from collections import Counter, defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import cache, partial
from pathlib import Path
from typing import Any

from jspga.algorithms.flags import SHARED_FILE
from jspga.formats.schedules.known_values import Reference
from jspga.formats.shops import bounds
from jspga.formats.source import delimited, files
from jspga.model.errors import InputError, listed
from jspga.model.times import Time
from jspga.study.analysis import gaps
from jspga.study.analysis.certificates import certificates
from jspga.study.analysis.gaps import Row
from jspga.study.experiment.cells import Cell, GaCell
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Experiment
from jspga.study.experiment.loaded import digests_of, of_kind
from jspga.study.experiment.proven_bound import proven_bound
from jspga.study.experiment.records import UNNAMED, Record, Records, loaded_by, read_all, value_of

_OUTCOMES = (
    *("trials", "mean_makespan", "sd_makespan", "best_makespan", "worst_makespan"),
    *("convergence_percent", "mean_gap_percent", "mean_seconds", "mean_value", "best_value"),
)
# A user's setting gets a prefix if it has one of these names, or that of another outcome.
_OURS = {
    *_OUTCOMES,
    *("instance", "cell", "reference", "reference_kind", "lower_bound", "generations"),
    *("mean_forcings", "mean_processor_seconds", "flags", "objective", "gap_scale", "shared_files"),
    *("timed_on", "is_tuned", "peak_megabytes", "first_failure"),
}


def write_summary(
    experiment: Experiment, folder: ResultsFolder, stamps: Mapping[str, str], reused: dict[str, Any]
) -> None:
    """Write the summary. Each trial must carry its cell's stamp, unless it is `reused`."""
    records = read_trials(experiment, folder)
    for cell, number in experiment.runs():
        path = folder.trial(cell.folder, number)
        if archived := reused["files"].get(path.relative_to(folder.path).as_posix()):
            is_fresh = files.digest(path.read_bytes()) == archived
        else:
            timing = records[cell.folder][number - 1]["timing"]
            is_fresh = timing.get("stamp") == stamps[cell.folder]
        if not is_fresh:
            remedy = "Delete it and run again, without --touch or --rerun-triggers."
            raise InputError("this trial is stale: other code or data made it", remedy, str(path))
    texts = summarise(experiment, folder, records) | certificates(experiment, folder, records)
    if reused["files"]:
        texts[folder.reused] = json.dumps(reused, indent=1)
    else:
        folder.reused.unlink(missing_ok=True)
    for path, text in texts.items():
        files.write(path, text)


def read_trials(experiment: Experiment, folder: ResultsFolder) -> Records:
    records, errors = read_all(experiment, folder)
    if errors:
        first, others = errors[0], listed((error.where for error in errors[1:]), 20)
        also = f" Also damaged: {others}." if others else ""
        raise InputError(first.cause, first.remedy + also, first.where)
    return records


def summarise(
    experiment: Experiment,
    folder: ResultsFolder,
    records: Records,
    bounds_file: Path = bounds.FILE,
    before_format_4: bool = False,
) -> dict[Path, str]:
    """Return the text of each CSV file. An archive is checked with its own bounds and formulas."""
    formula = gaps.percentages_before_format_4 if before_format_4 else gaps.percentages
    values: dict[tuple[str, bool], list[Time]] = defaultdict(list)  # by instance, and if checked
    bound_of = cache(partial(proven_bound, bounds_file=bounds_file))
    written: dict[Path | None, set[str]] = defaultdict(set)  # by the folder of a user's code
    for cell in experiment.cells:
        for number, record in enumerate(records[cell.folder], start=1):
            written[cell.own and cell.own.copy.parent].update(of_kind("wrote", loaded_by(record)))
            if (found := value_of(record)) is not None:
                path = folder.trial(cell.folder, number)
                if not record["starts"] or bounds.classic_name(cell.instance, bounds_file):
                    _require_possible(record, bound_of(cell.instance), path)
                if given := experiment.references.get(cell.instance.name):
                    _require_given_bound(record, given, path)
                values[cell.instance.name, bool(record["starts"])].append(found)

    cells, trials, history, diversity = [], [], [], []
    settings = list(dict.fromkeys(key for cell in experiment.cells for key in cell.values))
    for cell in experiment.cells:
        own = records[cell.folder]
        results = values[cell.instance.name, True] or values[cell.instance.name, False]
        given = experiment.references.get(cell.instance.name)
        outcome, mean = _outcomes(own)
        outcome["objective"] = cell.instance.objective
        outcome |= formula(gaps.known_values(cell.instance, given, bounds_file), results, mean)
        if not before_format_4:
            labels = list(map(experiment.labels.get, cell.names))
            parts = filter(None, [labels[0] or cell.names[0], *labels[1:]])
            outcome["label"] = ", ".join(parts) if any(labels) else ""
        outcome |= _work_of_the_ga(own) if isinstance(cell, GaCell) else _work_as_judged(own)
        if cell.time_limit:
            names = {record["timing"].get("processor", UNNAMED) for record in own}
            outcome["timed_on"] = "; ".join(sorted(names))
        if experiment.tuning_plan:
            outcome["is_tuned"] = bool(cell.tuning)
        nearby = written[cell.own and cell.own.copy.parent]
        shared = [_shared_files(record, nearby) for record in own]
        if any(shared):
            flags = outcome.get("flags"), f"{SHARED_FILE}:{sum(map(bool, shared))}"
            outcome["flags"] = " ".join(filter(None, flags))
            outcome["shared_files"] = "; ".join(sorted(set().union(*shared)))
        cells.append(_cell_row(cell, settings, outcome))
        diversity += _diversity_rows(cell, own) if isinstance(cell, GaCell) else []
        for number, record in enumerate(own, start=1):
            key, timing = {"cell": cell.folder, "trial": number}, record["timing"]
            trials.append(key | _trial_row(record))
            for entry, seconds in zip(record["history"], timing["history_seconds"], strict=True):
                history.append(key | entry | {"seconds": seconds})
    return {
        folder.summary: _csv(cells),
        folder.trial_rows: _csv(trials),
        folder.history: _csv(history, "cell", "trial", "makespan", "seconds"),
        folder.diversity: _csv(diversity, "cell", "generation", "diversity"),
    }


def _shared_files(record: Record, written: set[str]) -> set[str]:
    """Find the files that a trial read which lie outside its folder, or which some trial wrote."""
    loaded = loaded_by(record)
    return digests_of("outside", loaded).keys() | (digests_of("file", loaded).keys() & written)


def _csv(rows: list[Row], *always: str) -> str:
    """Write rows as CSV. A row is blank where it lacks a column."""
    header = list(dict.fromkeys([*(key for row in rows for key in row), *always]))
    return delimited.render(header, ([row.get(key) for key in header] for row in rows))


def _require_possible(record: Record, bound: Time, trial: Path) -> None:
    if (value := value_of(record)) < bound:
        what = "makespan" if record["starts"] else "unchecked result"
        cause = f"its {what} of {value} is below {bound}, the known lower bound of"
        remedy = "So either instances/bounds.csv or the checker is wrong. Keep this trial."
        if not record["starts"]:
            remedy = "Mend the program, or let it print its schedule."
        raise InputError(f"{cause} {record['instance']['name']}", remedy, str(trial))


def _require_given_bound(record: Record, given: Reference, trial: Path) -> None:
    if (value := value_of(record)) < (given.lower_bound or 0):
        cause = f"its result of {value} is below {given.lower_bound}, the lower bound given for"
        remedy = "Mend that row of the experiment's references."
        raise InputError(f"{cause} {record['instance']['name']}", remedy, str(trial))


def _trial_row(record: Record) -> Row:
    timing = record["timing"]
    row = _those_of(record, "seed", "makespan", "evaluations", "forcings")
    row |= _those_of(timing, "seconds", "processor")
    if "flags" in timing:
        row["value"] = value_of(record)
        row |= dict(processor_seconds=timing["processor_seconds"], flags=" ".join(timing["flags"]))
        row |= _those_of(timing, "peak_megabytes", "failure")
    return row


def _those_of(fields: Record, *keys: str) -> Row:
    return {key: fields[key] for key in keys if key in fields}


def _diversity_rows(cell: Cell, records: list[Record]) -> list[Row]:
    """Average a cell's diversity over its trials, for as long as all of them ran."""
    generations = records[0]["diversity"]["generation"]
    shares = zip(*(record["diversity"]["share"] for record in records), strict=False)
    return [
        dict(cell=cell.folder, generation=generation, diversity=round(statistics.fmean(found), 4))
        for generation, found in zip(generations, shares, strict=False)
    ]


def _outcomes(records: list[Record]) -> tuple[Row, Fraction | None]:
    """Return a cell's results, and their exact mean.

    There is no mean where a trial gave no schedule, since that of the others would flatter it.
    """
    found = [record for record in records if value_of(record) is not None]
    makespans = [record["makespan"] for record in found if record["makespan"] is not None]
    values = list(map(value_of, found))
    row: Row = dict.fromkeys(_OUTCOMES) | dict(trials=len(records))
    row |= dict(best_makespan=min(makespans, default=None), best_value=min(values, default=None))
    if len(exact := list(map(Fraction, makespans))) == len(records):
        row["mean_makespan"] = float(statistics.mean(exact))
        row["sd_makespan"] = statistics.stdev(map(float, exact)) if len(exact) > 1 else None
        row["worst_makespan"] = max(makespans)
    mean = statistics.mean(map(Fraction, values)) if len(found) == len(records) else None
    row["mean_value"] = None if mean is None else float(mean)
    row["mean_seconds"] = _mean_time(records, "seconds")
    return row, mean


def _work_of_the_ga(records: list[Record]) -> Row:
    return {
        "generations": max(record["generations"] for record in records),
        "mean_forcings": statistics.fmean(record["forcings"] for record in records),
    }


def _work_as_judged(records: list[Record]) -> Row:
    flags = Counter(flag for record in records for flag in record["timing"]["flags"])
    timings = [record["timing"] for record in records]
    peaks = list(filter(None, (timing.get("peak_megabytes") for timing in timings)))
    return {
        "peak_megabytes": max(peaks, default=None),
        "first_failure": next(filter(None, (timing.get("failure") for timing in timings)), None),
        "mean_processor_seconds": _mean_time(records, "processor_seconds"),
        "flags": " ".join(f"{flag}:{count}" for flag, count in sorted(flags.items())),
    }


def _mean_time(records: list[Record], key: str) -> float:
    return round(statistics.fmean(record["timing"][key] for record in records), 6)


def _cell_row(cell: Cell, settings: list[str], outcome: Row) -> Row:
    taken = _OURS | outcome.keys()
    named = {f"setting_{key}" if key in taken else key: cell.values.get(key) for key in settings}
    return {"instance": cell.instance.name, **named, **outcome, "cell": cell.folder}
