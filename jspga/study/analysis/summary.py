"""From checked trials to CSV files of the cells, the trials, their improvements and diversity."""

import statistics
from collections.abc import Mapping
from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from jspga.formats.shops import bounds
from jspga.formats.source import delimited, files
from jspga.model.errors import InputError, listed
from jspga.model.instance import Instance
from jspga.model.times import Time
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.experiment.grid import Cell, Experiment
from jspga.study.experiment.records import read_trial

Record = dict[str, Any]
Row = dict[str, Any]
Records = dict[str, list[Record]]  # by the cell's folder, in the order of the trials


def write_summary(experiment: Experiment, folder: ResultsFolder, stamps: Mapping[str, str]) -> None:
    """`stamps` says by cell which stamp a fresh trial carries."""
    records = read_trials(experiment, folder)
    for cell, number in experiment.runs():
        if records[cell.folder][number - 1]["timing"].get("stamp") != stamps[cell.folder]:
            where = str(folder.trial(cell.folder, number))
            remedy = "Delete it and run again, without --touch or --rerun-triggers."
            raise InputError("this trial is stale: other code or data made it", remedy, where)
    for path, text in summarise(experiment, folder, records).items():
        files.write(path, text)


def read_trials(experiment: Experiment, folder: ResultsFolder) -> Records:
    """Only the planned trials, so that leftover files count for nothing."""
    records: Records = {cell.folder: [] for cell in experiment.cells}
    errors = []
    for cell, number in experiment.runs():
        try:
            records[cell.folder].append(read_trial(experiment, folder, cell, number))
        except InputError as error:
            errors.append(error)
    if errors:
        first, others = errors[0], listed((error.where for error in errors[1:]), 20)
        also = f" Also damaged: {others}." if others else ""
        raise InputError(first.cause, first.remedy + also, first.where)
    return records


def summarise(
    experiment: Experiment, folder: ResultsFolder, records: Records, bounds_file: Path = bounds.FILE
) -> dict[Path, str]:
    best: dict[str, Time] = {}
    for cell in experiment.cells:
        found = min(record["makespan"] for record in records[cell.folder])
        best[cell.instance.name] = min(found, best.get(cell.instance.name, found))

    cells, trials, history, diversity = [], [], [], []
    for cell in experiment.cells:
        reference = _reference(cell.instance, best[cell.instance.name], bounds_file)
        cells.append(_cell_row(cell, records[cell.folder], *reference))
        diversity += _diversity_rows(cell, records[cell.folder])
        for number, record in enumerate(records[cell.folder], start=1):
            key, timing = {"cell": cell.folder, "trial": number}, record["timing"]
            outcome = {
                name: record[name] for name in ("seed", "makespan", "evaluations", "forcings")
            }
            trials.append(key | outcome | {"seconds": timing["seconds"]})
            for entry, seconds in zip(record["history"], timing["history_seconds"], strict=True):
                history.append(key | entry | {"seconds": seconds})
    return {
        path: delimited.render(list(rows[0]), (list(row.values()) for row in rows))
        for path, rows in zip(folder.summaries, (cells, trials, history, diversity), strict=True)
    }


def _diversity_rows(cell: Cell, records: list[Record]) -> list[Row]:
    """The mean over the trials, for as long as all of them ran."""
    generations = records[0]["diversity"]["generation"]
    shares = zip(*(record["diversity"]["share"] for record in records), strict=False)
    return [
        dict(cell=cell.folder, generation=generation, diversity=round(statistics.fmean(found), 4))
        for generation, found in zip(generations, shares, strict=False)
    ]


def _reference(instance: Instance, best_found: Time, bounds_file: Path) -> tuple[Time, str]:
    """What convergence and gaps are measured against."""
    if name := bounds.classic_name(instance, bounds_file):
        known = bounds.table(bounds_file)[name]
        return known.best_known, "optimum" if known.proven else "best known"
    return best_found, "best found"


def _cell_row(cell: Cell, records: list[Record], reference: Time, kind: str) -> Row:
    makespans = [record["makespan"] for record in records]
    exact = list(map(Fraction, makespans))
    mean = statistics.mean(exact)
    ratio = Fraction(reference) / mean if mean else Fraction(1)
    return {
        "instance": cell.instance.name,
        **asdict(cell.settings),
        "trials": len(records),
        "generations": max(record["generations"] for record in records),
        "mean_makespan": float(mean),
        "sd_makespan": statistics.stdev(map(float, exact)) if len(exact) > 1 else "",
        "best_makespan": min(makespans),
        "worst_makespan": max(makespans),
        "reference": reference,
        "reference_kind": kind,
        # Cut, not rounded, as in the paper.
        "convergence_percent": Decimal(int(10_000 * ratio)).scaleb(-2),
        "mean_gap_percent": round(float(100 / ratio - 100), 4),
        "mean_forcings": statistics.fmean(record["forcings"] for record in records),
        "mean_seconds": round(statistics.fmean(r["timing"]["seconds"] for r in records), 6),
        "cell": cell.folder,
    }
