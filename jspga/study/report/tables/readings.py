"""The table of the readings' distances from the paper."""

import math

from jspga.study.analysis.paper.readings import COLLAPSED, Reading
from jspga.study.report.outline import DISTANCE
from jspga.study.report.tables.markup import Column, Table

_SHOWN = {True: "yes", False: "no", None: ""}


def distance_table(found: list[Reading]) -> Table:
    columns = [
        Column("reading", "Reading", None),
        Column("distance", "Distance", ".1f"),
        Column("noise", "Noise alone", ".1f"),
    ]
    for trait, spec in dict(level=".1f", trend="+z.1f", budget="+z.1f").items():
        columns += Column(trait, trait.capitalize(), spec), Column(f"{trait}_shown", "Shown", "")
    columns.append(Column("collapse_generation", "Collapse", ".0f"))

    rows = [
        ["the paper", "", "", *(v for t in found[0].traits.values() for v in (t.paper, "")), ""]
    ]
    for one in found:
        traits = (value for t in one.traits.values() for value in (t.ours, _SHOWN[t.shown]))
        collapse = one.collapse if math.isfinite(one.collapse) else "never"
        rows.append([one.name, one.distance, one.noise, *traits, collapse])
    caption = (
        "Each reading beside the paper. Distance is the root mean square difference of the cells, "
        "less the noise of our own trials. Level is the mean makespan; trend and budget are its "
        "change from the smallest population or budget to the largest. Each is shown if it differs "
        "from the paper's by no more than chance allows at 95%. Collapse is the median generation "
        f"by which diversity has fallen under {COLLAPSED:.0%} of the first generation's."
    )
    return Table.of(DISTANCE, caption, columns, rows)
