"""What a reader must not miss: unusually low makespans, and trials that were flagged."""

import csv
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal

from jspga.algorithms.flags import FLAGS, SHARED_FILE
from jspga.model.errors import listed
from jspga.study.experiment.folder import ResultsFolder


def remarks_in(folder: ResultsFolder) -> list[str]:
    """Without pandas, since the command line prints them after every run."""
    if not folder.summary.is_file():
        return []
    with folder.summary.open(encoding="utf-8", newline="") as file:
        cells = list(csv.DictReader(file))
    return [*_below_bundled(cells), *_flags(cells)]


def flags_in(text: str) -> dict[str, int]:
    """How many of a cell's trials have each flag, from the summary's column."""
    return {flag: int(count) for flag, count in (entry.split(":") for entry in text.split())}


def _below_bundled(cells: list[dict[str, str]]) -> Iterator[str]:
    known = [one for one in cells if one["reference_kind"] == "best known" and one["best_makespan"]]
    seen = set()
    for cell in sorted(known, key=lambda one: Decimal(one["best_makespan"])):
        name, best = cell["instance"], cell["best_makespan"]
        if name not in seen and Decimal(best) < Decimal(cell["reference"]):
            seen.add(name)
            yield (
                f"On {name}, {cell['algorithm']} reaches {best}, which is below the bundled value "
                f"of {cell['reference']}. The schedule is in trials/{cell['cell']}."
            )


def _flags(cells: list[dict[str, str]]) -> Iterator[str]:
    flagged: Counter[tuple[str, str]] = Counter()
    trials: Counter[str] = Counter()
    shared: dict[str, set[str]] = defaultdict(set)
    for cell in cells:
        trials[algorithm := cell.get("algorithm", "ga")] += int(cell["trials"])
        shared[algorithm].update(filter(None, cell.get("shared_files", "").split("; ")))
        for flag, count in flags_in(cell.get("flags", "")).items():
            flagged[algorithm, flag] += count
    for (algorithm, flag), total in flagged.items():
        names = f": {listed(sorted(shared[algorithm]))}" if flag == SHARED_FILE else ""
        yield f"In {total:,} of {trials[algorithm]:,} trials, {algorithm} {FLAGS[flag]}{names}."
