"""What a reader must not miss: new records, and trials that were flagged. From the summary."""

import csv
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from jspga.algorithms.flags import FLAGS
from jspga.study.experiment.folder import ResultsFolder


def remarks_in(folder: ResultsFolder) -> list[str]:
    """Without pandas, since the command line prints them after every run."""
    if not folder.summary.is_file():
        return []
    with folder.summary.open(encoding="utf-8", newline="") as file:
        cells = list(csv.DictReader(file))
    return [*_records(cells), *_flags(cells)]


def _records(cells: list[dict[str, str]]) -> Iterator[str]:
    known = [one for one in cells if one["reference_kind"] == "best known" and one["best_makespan"]]
    seen = set()
    for cell in sorted(known, key=lambda one: Decimal(one["best_makespan"])):
        name, best = cell["instance"], cell["best_makespan"]
        if name not in seen and Decimal(best) < Decimal(cell["reference"]):
            seen.add(name)
            yield (
                f"A new record: {cell['algorithm']} reaches {best} on {name}, and beats the best "
                f"known makespan of {cell['reference']}. It is in trials/{cell['cell']}."
            )


def _flags(cells: list[dict[str, str]]) -> Iterator[str]:
    flagged: Counter[tuple[str, str]] = Counter()
    trials: Counter[str] = Counter()
    for cell in cells:
        trials[algorithm := cell.get("algorithm", "ga")] += int(cell["trials"])
        for flag, _, count in (entry.partition(":") for entry in cell.get("flags", "").split()):
            flagged[algorithm, flag] += int(count)
    for (algorithm, flag), total in flagged.items():
        yield f"In {total:,} of {trials[algorithm]:,} trials, {algorithm} {FLAGS[flag]}."
