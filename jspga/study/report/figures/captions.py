"""The figures' captions in the report."""

from jspga.model.errors import listed
from jspga.model.instance import Instance
from jspga.study.analysis import curves
from jspga.study.analysis.contests.results import ALL_TARGETS
from jspga.study.analysis.findings import Findings
from jspga.study.report.outline import DISTANCE, FigurePlan, letter

_BAND = "A band runs from the best trial to the worst, each as a mean over the instances."
_FIXED = {
    DISTANCE: "Each reading beside the paper, as the mean over the crossovers.",
    "box": (
        "Every trial’s gap: the median, the quartiles, and whiskers of up to 1.5 times the box."
    ),
    "ranks": "Mean ranks, best first. A bar joins those of which Wilcoxon’s test, "
    "with Holm’s correction, tells no two apart.",
    "convergence": (
        "The mean gap of the best schedule so far, at the largest budget. A trial that has ended "
        f"keeps its last value. {_BAND} Seconds also measure the implementations."
    ),
    "time": "The mean gap of the best schedule so far, from when every trial has one. The gap’s "
    f"scale is linear up to 1%, and logarithmic above. {_BAND}",
    "anytime": "The share of targets reached by each time, over all trials. "
    f"The targets are gaps of {listed(ALL_TARGETS)}%.",
    "targets": "The share of all trials that have reached a target by each time.",
    "diversity": "Diversity by generation, at the largest budget and population.",
}
_QUOTED = {
    "box": " Of a quoted table, a diamond is the mean and a bar the best.",
    "time": " A level grey line is a quoted mean, from another machine and after another time.",
}


def caption(findings: Findings, plan: FigurePlan) -> str:
    if plan.kind in _FIXED:
        has_quotes = findings.experiment.published and plan.kind in ("box", "time")
        return _FIXED[plan.kind] + (_QUOTED[plan.kind] if has_quotes else "")
    if plan.kind == "figure5":
        return _figure5(findings, *plan.of)
    (instance,) = plan.of
    if plan.kind == "gantt":
        return f"The best schedule that any trial found for {instance.name}."
    compared = findings.cells_on(instance)["paper_makespan"].notna().any()
    spread = " The paper prints no spread." if compared else ""
    return f"Mean makespan on {instance.name} against population.{spread}"


def _figure5(findings: Findings, instance: Instance, budget: int) -> str:
    text = (
        f"Figure 5({letter(findings.design, budget)}). Makespan on {instance.name} against "
        f"generation at {budget:,} evaluations"
    )
    if "population" not in findings.design.varied:
        return f"{text}."
    text += ", each crossover at the population where it did best, which flatters it"
    best = curves.papers_best_populations(findings, instance, budget)
    theirs = " and ".join(f"{row.population} for {row.crossover}" for row in best.itertuples())
    return text + (f". Of these populations, the paper’s best were {theirs}." if theirs else ".")
