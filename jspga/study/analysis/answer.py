"""Writes the few sentences with which a report opens."""

import math
from collections.abc import Iterator

from jspga.ga.readings import FITTED_READING
from jspga.ga.settings import KEYS
from jspga.model.errors import listed, plural
from jspga.study.analysis import quotes
from jspga.study.analysis.contests import verdicts as of_contests
from jspga.study.analysis.contests.conditions import conditions
from jspga.study.analysis.contests.standings import Standings
from jspga.study.analysis.design import OPEN_CHOICES
from jspga.study.analysis.findings import Findings
from jspga.study.analysis.paper import claims, fit
from jspga.study.analysis.paper.agreement import agreement
from jspga.study.analysis.remarks import remarks_in
from jspga.study.analysis.statistics import ALPHA
from jspga.study.analysis.wording import interval, joined, number
from jspga.study.experiment.records import read_training


def answer(findings: Findings) -> list[str]:
    return [*_findings(findings), *quotes.remarks_on(findings), *remarks_in(findings.folder)]


def answers_the_paper(findings: Findings) -> bool:
    """Tell whether this is a study of the paper's instance, under one reading, with its cells."""
    is_one_group = not findings.design.of_algorithms and len(findings.groups()) == 1
    return is_one_group and agreement(findings.cells) is not None


def _findings(findings: Findings) -> list[str]:
    design = findings.design
    if design.of_algorithms:
        first = design.contests[0]
        terms = " ".join(conditions(first, findings.processor, findings.experiment.grace))
        verdicts = of_contests.verdicts(Standings.of(findings, first))
        return [*verdicts, *filter(None, [terms, _tuning(findings)]), *_training(findings)]
    if design.has_readings and (found := fit.candidates(findings.cells)):
        return list(fit.verdicts(found))
    if answers_the_paper(findings):
        return list(_beside_the_paper(findings))
    if design.contests:
        return list(of_contests.verdicts(Standings.of(findings, design.contests[0])))
    best = findings.cells.sort_values("best_makespan").drop_duplicates("instance")
    shortest = (f"{row.best_makespan:.15g} on {row.instance}" for row in best.itertuples())
    return [f"The shortest makespan found is {listed(shortest, 12)}."]


def _tuning(findings: Findings) -> str:
    if not (plan := findings.experiment.tuning_plan):
        return ""
    has_others = not all(cell.tuning for cell in findings.experiment.cells)
    return (
        f"Each tuned algorithm had a budget of {plural(plan.runs, 'run')} of tuning on "
        f"{plural(len(plan.instances), 'other instance')}."
    ) + (" The rest had none here." if has_others else "")


def _training(findings: Findings) -> Iterator[str]:
    experiment = findings.experiment
    for name, trainer in experiment.trainers.items():
        records = (read_training(experiment, findings.folder, own) for own in trainer.trainings)
        seconds = sum(record["timing"]["seconds"] for record in records)
        yield (
            f"{experiment.labels.get(name, name)} had {plural(trainer.repeats, 'training')} on "
            f"{plural(trainer.count, 'other instance')}, which took {number(seconds)} s in all. "
            "A training’s weights serve every instance, so the tests speak of these weights, and "
            "not of what a further training would give."
        )


def _beside_the_paper(findings: Findings) -> Iterator[str]:
    level = agreement(findings.cells)
    assert level
    gap, margin = level.ours - level.paper, level.margin
    opening = (
        f"Over {level.cells} of the paper’s cells, our mean makespan is "
        f"{number(level.ours)} and the paper’s {number(level.paper)}"
    )
    reading = _reading(findings.design.fixed)
    if level.outcome:
        ends = interval(gap - margin, gap + margin, 1, signed=True)
        spread = f" (95% interval of the difference {ends})" if ends else ""
        yield f"{opening}: {level.outcome}{spread}. {reading}"
    else:
        yield f"{opening}. One trial a cell is too few to say whether they differ. {reading}"

    found = list(claims.verdicts(findings.cells, findings.trials))
    if compared := [verdict for verdict in found if not math.isnan(verdict.p_of_difference)]:
        if differing := [verdict.number for verdict in compared if verdict.p_of_difference < ALPHA]:
            yield f"Our effect differs from the paper’s own for {_claims(differing)}."
        else:
            which = _claims([verdict.number for verdict in compared])
            yield f"No difference from the paper’s own effects is shown, for {which}."


def _reading(settings: dict[str, object]) -> str:
    """Say whether the paper's own numbers had a part in the choice of this reading."""
    opening = "The paper leaves parts of its GA open. This reading of them"
    if FITTED_READING.items() <= settings.items():
        how = "was fitted to"
    elif all(settings.get(key) == KEYS[key].default for key in OPEN_CHOICES):
        how = "is not the fitted one, but the default, which was chosen in view of"
    else:
        return f"{opening} is not the fitted one."
    return f"{opening} {how} the paper’s own numbers, so agreement is no independent confirmation."


def _claims(numbers: list[int]) -> str:
    return f"claim{'s' if numbers[1:] else ''} {joined(numbers)}"
