"""Published results beside the measured ones. They are described here, and enter no test."""

import math
from collections.abc import Iterator
from statistics import fmean
from typing import NamedTuple

import pandas as pd

from jspga.formats.schedules.published_table import Quote
from jspga.model import times
from jspga.model.errors import listed, plural
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.wording import number

CAUTION = " Quoted values come from other machines and budgets, are unchecked, and enter no test."


class Quoted(NamedTuple):
    """A table's rows for some of the experiment's instances. What it does not state is NaN."""

    label: str
    citation: str
    quotes: dict[str, Quote]
    gaps: dict[str, float]  # of its means, in percent of each reference
    best_gaps: dict[str, float]

    def mean_gap(self, instances: list[str]) -> float:
        """NaN unless it has a mean on every one, since only like may be compared with like."""
        return fmean(self.gaps.get(name, math.nan) for name in instances)

    def value(self, instance: str, key: str) -> float:
        stated = getattr(self.quotes.get(instance), key, None)
        return math.nan if stated is None else float(stated)


def quoted_in(findings: Findings) -> list[Quoted]:
    cells, found = findings.cells.drop_duplicates("instance").set_index("instance"), []
    for table in findings.experiment.published:
        quotes = {name: table.quotes[name] for name in cells.index if name in table.quotes}
        one = Quoted(table.label, table.citation, quotes, {}, {})
        for name, (reference, scale) in cells.loc[
            list(quotes), ["reference", "gap_scale"]
        ].iterrows():
            for key, gaps in ("mean", one.gaps), ("best", one.best_gaps):
                gaps[str(name)] = 100 * (one.value(str(name), key) - reference) / scale
        found.append(one)
    return found


def lowest_means(findings: Findings) -> "pd.Series[float]":
    """By instance, the lowest mean of any cell whose schedules were checked."""
    cells = findings.cells[~findings.cells.index.isin(findings.unchecked)]
    return cells.groupby("instance")["mean_value"].min()


def remarks_on(findings: Findings) -> Iterator[str]:
    known = findings.cells[findings.cells["reference_kind"] == "best known"]
    for one in quoted_in(findings):
        has_means = not math.isnan(one.mean_gap(list(one.quotes)))
        stated = [gap for gap in (one.gaps if has_means else one.best_gaps).values() if gap == gap]
        what = "a mean gap" if has_means else "best results with a mean gap"
        yield (
            f"{one.label} has {what} of {number(fmean(stated or [math.nan]), 2)}% on "
            f"{len(stated)} of {plural(len(findings.experiment.instances), 'instance')} "
            f"({one.citation}).{CAUTION}"
        )
        below = [
            f"{times.text(quote.best or quote.mean or 0)} on {name}"
            for name, quote in one.quotes.items()
            if name in set(known["instance"]) and (one.best_gaps[name] < 0 or one.gaps[name] < 0)
        ]
        if below:
            yield f"It states {listed(below)}, below the bundled value, with no schedule to check."
