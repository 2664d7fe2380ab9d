"""Writes report.html, which is one file with its figures inside, and opens offline."""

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
from jspga.study.analysis.answer import answer, answers_the_paper
from jspga.study.analysis.contests.conditions import conditions
from jspga.study.analysis.contests.crossover_verdicts import PAPERS
from jspga.study.analysis.contests.plan import Contest
from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.contests.verdicts import verdicts
from jspga.study.analysis.design import OPEN_CHOICES
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.paper import claims, fit, readings
from jspga.study.analysis.paper.agreement import agreement, beside_paper
from jspga.study.analysis.paper.headlines import effect_in_words, headlines
from jspga.study.analysis.paper.printed import printed
from jspga.study.analysis.statistics import ALPHA, significance
from jspga.study.analysis.statistics.estimates import MARGIN
from jspga.study.analysis.wording import describe, number, p_value
from jspga.study.experiment import libraries
from jspga.study.report.figures.captions import caption
from jspga.study.report.outline import DISTANCE, FigurePlan, Outline
from jspga.study.report.tables import contests as of_contests
from jspga.study.report.tables.notes import reference_note
from jspga.study.report.tables.numbered import numbered_tables
from jspga.study.report.tables.readings import distance_table, fit_table
from jspga.study.report.tables.results import results_table
from jspga.study.report.tables.sizes import sizes_table
from jspga.study.report.tables.sources import source_tables
from jspga.study.report.tables.tuning import best_table

_SHARED = ("layout.html.j2", "parts.html.j2")
_BY_INSTANCE = ("figure5", "population", "progress", "gantt")
_MOST_GROUPS = 30  # of an instance and a reading, for the paper's claims to be judged on each


def write_report(findings: Findings) -> None:
    of_algorithms = findings.design.of_algorithms
    template = "algorithms.html.j2" if of_algorithms else "page.html.j2"
    # By name, so that each is in the stage's stamp.
    here = Path(__file__).parent
    texts = {name: (here / name).read_text("utf-8") for name in (template, *_SHARED)}
    environment = jinja2.Environment(
        loader=jinja2.DictLoader(texts),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(number=number, p_value=p_value, effect=effect_in_words)
    environment.tests["known"] = lambda value: not math.isnan(value)
    context = _of_any(findings) | ({} if of_algorithms else _of_the_ga(findings))
    files.write(findings.folder.report, environment.get_template(template).render(context))


def _of_any(findings: Findings) -> dict[str, Any]:
    experiment, lead = findings.experiment, _lead(findings)
    first = json.loads(findings.folder.trial(experiment.cells[0].folder, 1).read_bytes())
    footer = [f"jspga {__version__}", f"NumPy {libraries.version('numpy')}"]
    footer += filter(None, [findings.processor])
    footer += [f"kernel path {path}" for path in [first["timing"].get("kernel")] if path]
    return dict(
        experiment=experiment,
        trials=len(findings.trials),
        **findings.totals(),
        processor=findings.processor,
        is_timed=experiment.is_timed,
        unchecked=bool(findings.unchecked),
        headlines=list(headlines(findings)) if answers_the_paper(findings) else [],
        answer=answer(findings),
        lead=_figures(findings, lambda plan: plan == lead),
        contests=[_contest(findings, contest) for contest in findings.design.contests],
        figures=_figures(findings, lambda plan: plan.kind in _BY_INSTANCE),
        sources=list(source_tables(findings)),
        yaml=findings.folder.experiment.read_text(encoding="utf-8"),
        footer=footer,
    )


def _of_the_ga(findings: Findings) -> dict[str, Any]:
    design, groups = findings.design, findings.groups()
    reading = {key: design.fixed[key] for key in OPEN_CHOICES if key in design.fixed}
    beside = [beside_paper(group) for _, _, group in groups]
    return dict(
        reading=describe(reading),
        best=best_table(findings).printed() if design.is_tuning else None,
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
        tables=list(numbered_tables(findings)),
        margin=MARGIN,
        numpy=libraries.version("numpy"),
    )


def _lead(findings: Findings) -> FigurePlan | None:
    """Choose the one figure that goes with the answer."""
    beside_paper = any(map(printed, findings.experiment.ga_cells))
    kinds = [DISTANCE, "population"] if beside_paper else []
    kinds += ["time", "ranks", "box", "figure5", "gantt"]
    plans = Outline(findings.design).figures.values()
    return next((plan for kind in kinds for plan in plans if plan.kind == kind), None)


def _decimals(findings: Findings, name: str) -> int:
    instances = findings.experiment.instances
    return 1 + next(instance.decimals for instance in instances if instance.name == name)


def _contest(findings: Findings, contest: Contest) -> dict[str, Any]:
    standings = Standings.of(findings, contest)
    cells = findings.cells.loc[[cell.folder for block in contest.blocks for cell in block]]
    own = {key: cells[key].iloc[0] for key in findings.design.varied if cells[key].nunique() == 1}
    instances = contest.instances
    on = listed(instances) if len(instances) <= 3 else f"{len(instances)} instances"
    of_algorithms = findings.design.of_algorithms
    title = ", ".join(filter(None, [f"{contest.factor.capitalize()} on {on}", describe(own)]))
    terms = conditions(contest, findings.processor, findings.experiment.grace)
    return dict(
        title=f"{title} ({contest.budgets_in_words})" if of_algorithms else title,
        results=results_table(findings, standings).printed() if of_algorithms else None,
        sizes=sizes_table(standings).printed() if findings.design.has_sizes(contest) else None,
        blocks=len(contest.blocks),
        reference=reference_note(cells),
        verdicts=[*verdicts(standings), *(terms if of_algorithms else ())],
        tables=[table.printed() for table in of_contests.tables(standings)],
        is_exact=significance.is_exact(*standings.values.shape[1:]),
        has_margin=set(PAPERS) <= contest.crossovers.keys(),
        overall=dict(
            means=len(contest.contenders) + len(standings.quoted), pairs=len(standings.pairs[None])
        ),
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
    """Embed a PNG at the scale that all figures have, so that their lettering matches."""
    png = path.read_bytes()
    pixels = int.from_bytes(png[16:20])  # from the PNG's header
    return dict(png=base64.b64encode(png).decode(), width=round(pixels * 0.39))
