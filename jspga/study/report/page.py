"""report.html: one file, with its figures inside, that opens offline."""

import base64
import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jinja2

from jspga import __version__
from jspga.formats.source import files
from jspga.model.errors import listed
from jspga.study.analysis.answer import answer
from jspga.study.analysis.contests.plan import Contest
from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.contests.verdicts import verdicts
from jspga.study.analysis.design import OPEN_CHOICES, describe
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.paper import claims, fit, readings
from jspga.study.analysis.paper.agreement import agreement, beside_paper
from jspga.study.analysis.statistics import ALPHA
from jspga.study.analysis.statistics.estimates import MARGIN
from jspga.study.analysis.wording import number, p_value
from jspga.study.experiment import libraries
from jspga.study.report.figures.captions import caption
from jspga.study.report.outline import DISTANCE, FigurePlan, Outline
from jspga.study.report.tables import contests as of_contests
from jspga.study.report.tables.numbered import numbered_tables, reference_note
from jspga.study.report.tables.readings import distance_table, fit_table
from jspga.study.report.tables.tuning import best_table

_MOST_GROUPS = 30  # of an instance and a reading, for the paper's claims to be judged on each


def write_report(findings: Findings) -> None:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, p_value=p_value, effect=_effect)
    environment.tests["known"] = lambda value: not math.isnan(value)
    page = environment.get_template("page.html.j2").render(_context(findings))
    files.write(findings.folder.report, page)


def _context(findings: Findings) -> dict[str, Any]:
    experiment, design = findings.experiment, findings.design
    reading = {key: design.fixed[key] for key in OPEN_CHOICES if key in design.fixed}
    groups, lead = findings.groups(), _lead(findings)
    beside = [beside_paper(group) for _, _, group in groups]
    first = json.loads(findings.folder.trial(experiment.cells[0].folder, 1).read_bytes())
    return dict(
        experiment=experiment,
        trials=len(findings.trials),
        **findings.totals(),
        reading=describe(reading),
        answer=answer(findings),
        lead=_figures(findings, lambda plan: plan == lead),
        best=best_table(findings) if design.is_tuning else None,
        alpha=ALPHA,
        groups=[
            dict(
                title=", ".join(filter(None, [instance, name])),
                agreement=agreement(group),
                verdicts=list(claims.verdicts(group, findings.trials)),
                decimals=_decimals(findings, instance),
            )
            for instance, name, group in groups
            if len(groups) <= _MOST_GROUPS
        ],
        paper={cell: row for shared in beside for cell, row in shared.iterrows()},
        readings=_readings(findings),
        contests=[_contest(findings, contest) for contest in design.contests],
        tables=list(numbered_tables(findings)),
        figures=_figures(findings, lambda plan: plan.kind in ("figure5", "population", "gantt")),
        margin=MARGIN,
        yaml=findings.folder.experiment.read_text(encoding="utf-8"),
        versions=dict(jspga=__version__, NumPy=libraries.version("numpy")),
        kernel=first["timing"]["kernel"],
    )


def _lead(findings: Findings) -> FigurePlan | None:
    """The one figure that goes with the answer."""
    beside_paper = findings.cells["paper_makespan"].notna().any()
    kinds = [*[DISTANCE, "population"] * bool(beside_paper), "ranks", "box", "figure5", "gantt"]
    plans = Outline(findings.design).figures.values()
    return next((plan for kind in kinds for plan in plans if plan.kind == kind), None)


def _decimals(findings: Findings, name: str) -> int:
    return 1 + next(one.decimals for one in findings.experiment.instances if one.name == name)


def _contest(findings: Findings, contest: Contest) -> dict[str, Any]:
    standings = Standings.of(findings, contest)
    cells = findings.cells.loc[[cell.folder for block in contest.blocks for cell in block]]
    own = {key: cells[key].iloc[0] for key in findings.design.varied if cells[key].nunique() == 1}
    instances = contest.instances
    on = listed(instances) if len(instances) <= 3 else f"{len(instances)} instances"
    return dict(
        title=", ".join(filter(None, [f"{contest.factor.capitalize()} on {on}", describe(own)])),
        blocks=len(contest.blocks),
        reference=reference_note(cells),
        verdicts=list(verdicts(standings)),
        tables=list(of_contests.tables(standings)),
        overall=dict(means=len(contest.contenders), pairs=len(standings.pairs[None])),
        figures=_figures(findings, lambda plan: any(of is contest for of in plan.of)),
    )


def _readings(findings: Findings) -> dict[str, Any] | None:
    if not findings.design.has_readings:
        return None
    found = readings.readings(findings.cells, findings.diversity)
    return dict(
        fit=fit_table(fit.candidates(findings.cells)),
        table=distance_table(found),
        figures=_figures(findings, lambda plan: plan.kind == DISTANCE),
    )


def _figures(findings: Findings, wanted: Callable[[FigurePlan], bool]) -> list[dict[str, Any]]:
    return [
        dict(name=name, caption=caption(findings, plan))
        | _image(findings.folder.figures([name])[0])
        for name, plan in Outline(findings.design).figures.items()
        if wanted(plan)
    ]


def _image(path: Path) -> dict[str, Any]:
    """All at one scale, so that their lettering matches."""
    png = path.read_bytes()
    pixels = int.from_bytes(png[16:20])  # from the PNG's header
    return dict(png=base64.b64encode(png).decode(), width=round(pixels * 0.39))


def _effect(value: float, unit: str, decimals: int) -> str:
    """Ratios are estimated as logarithms."""
    return f"{math.exp(value):.2f}×" if unit == "ratio" else number(value, decimals, signed=True)
