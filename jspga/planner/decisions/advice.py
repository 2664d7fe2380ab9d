"""Tests measures by letting the plan follow each, and keeps the few that rescue most."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from jspga.formats.source.pages import Page
from jspga.model import times
from jspga.model.clock import UNITS
from jspga.model.errors import InputError, collected_notes, listed, plural
from jspga.model.instance import length_in_words, moment_in_words
from jspga.model.rows import dating_of
from jspga.model.schedule import Schedule, lateness_of, past_of
from jspga.model.times import Time
from jspga.planner.decisions.baseline import Baseline
from jspga.planner.decisions.findings import Findings
from jspga.planner.decisions.measures import (
    LATER_PROMISE,
    MORE_WEIGHT,
    Measure,
    Measures,
    joined,
    without_the_idle,
)
from jspga.planner.decisions.what_if import late_orders, searched
from jspga.planner.floor.asked import unknown
from jspga.planner.floor.entries import OVERTIME, PIN, SPLIT
from jspga.planner.floor.requests import Requests
from jspga.planner.replanning.freezing import rank
from jspga.planner.replanning.old_plan import changes, old_plan_of

HEADER = ("measure", "rescued", "newly_late", "late_orders", "tardiness", "completion")

# So many measures of each kind are tested for the whole shop, and fewer in a shop that is larger.
_TESTS, _USUAL_OPERATIONS = {OVERTIME: 16, PIN: 8, SPLIT: 4}, 1000
_MOST_MEASURES, _MOST_PROMISES = 5, 2
_LEAST_GAIN = 0.01  # Advice that rescues no order must cut the tardiness by this share.

# For one order, each round tests so many measures, and adds the best to those that are taken.
_TESTS_A_ROUND, _MOST_ROUNDS = {OVERTIME: 5, SPLIT: 1, PIN: 3}, 3
_MOST_NEWLY_LATE = 2  # A round may make so many other orders late.
_ITERATIONS = 200_000  # The search with more weight has so many.


class Advice(NamedTuple):
    """A piece of advice has measures that are taken together, and the plan that then follows."""

    measures: tuple[Measure, ...]
    plan: Schedule
    rescued: list[str]
    newly_late: list[str]
    tardiness: Time  # by the weights that the orders had before

    @property
    def words(self) -> str:
        return "; and ".join(measure.words for measure in self.measures)

    @property
    def kind(self) -> str:
        return self.measures[0].kind

    @property
    def fewer_late(self) -> int:
        return len(self.rescued) - len(self.newly_late)

    @property
    def overtime(self) -> float:
        """Add up the hours of overtime of all machines and people."""
        return sum(measure.hours * len(measure.changes) for measure in self.measures)

    @property
    def changes(self) -> list[dict[str, Any]]:
        return [change for measure in self.measures for change in measure.changes]


class Advised(NamedTuple):
    """Holds the advice for a plan or for one of its orders, and how many tests found it."""

    plan: Schedule
    order: str | None
    advice: list[Advice]
    tests: int


def advice_for(baseline: Baseline, order: str | None) -> Advised:
    adviser = _Adviser(baseline)
    found = adviser.for_the_shop() if order is None else adviser.for_an_order(order)
    return Advised(baseline.plan, order, found, adviser.tests)


class _Adviser:
    def __init__(self, baseline: Baseline) -> None:
        self._baseline, self._plan, source = baseline, baseline.plan, baseline.source
        if not (source and baseline.date and source.standing.reading.draft.products):
            remedy = "Name the file of one that has a Start, as `jspga template` writes."
            raise InputError("advice is tested by changing a workbook with dates", remedy)
        self._requests = Requests(source.standing, source.history, baseline.date)
        self._late, self.tests = late_orders(self._plan), 0

    def for_the_shop(self) -> list[Advice]:
        """Test the measures that most late orders have in common, each alone."""
        instance, lateness = self._plan.instance, lateness_of(self._plan)
        late = [job for job in range(len(instance.jobs)) if self._can_be_helped(job)]
        measures, a_day = Measures(self._plan), UNITS["days"] / UNITS[instance.unit or ""]
        votes, known = defaultdict[str, float](float), dict[str, Measure]()
        for job in late:  # An order that is only just late is the likeliest to be rescued.
            vote = float(instance.weights[job]) / (1 + float(lateness[job]) / a_day)
            for measure in measures.of(job):
                known[measure.words] = measure
                votes[measure.words] += vote * measure.hope
        share = min(_USUAL_OPERATIONS / len(instance.operations), 1)
        counts = {kind: max(round(count * share), 2) for kind, count in _TESTS.items()}
        ranked = sorted(known.values(), key=lambda measure: -votes[measure.words])
        tested = (self._tested([measure]) for measure in _candidates(ranked, counts))
        found = self._best_without_repeats(filter(None, tested))
        rescued = {name for advice in found for name in advice.rescued}
        left = [job for job in late if instance.job_names[job] not in rescued]
        left.sort(key=lambda job: -instance.weights[job] * lateness[job])
        promises = (self._tested([measures.later_promise(job)]) for job in left[:_MOST_PROMISES])
        return [*found, *(advice for advice in promises if advice and advice.rescued)]

    def for_an_order(self, name: str) -> list[Advice]:
        """Add one measure to another until the order is on time: by more hours, or by its turn."""
        if name not in (names := self._plan.instance.job_names):
            raise unknown("order", name, list(names))
        if not self._can_be_helped(job := names.index(name)):
            return []
        found = [self._step_by_step(job, kinds) for kinds in ((OVERTIME, SPLIT), (PIN,))]
        measures = Measures(self._plan)
        again = self._tested([measures.more_weight(job)])
        found.append(again if again and self._is_worth_it(again, job) else None)
        found.append(self._tested([measures.later_promise(job)]))
        return list(filter(None, found))

    def _can_be_helped(self, job: int) -> bool:
        """Tell whether an order is late, and not yet complete."""
        due, done = self._plan.instance.dues[job], self._plan.completions[job]
        return due is not None and done > max(due, self._baseline.now)

    def _step_by_step(self, job: int, kinds: Sequence[str]) -> Advice | None:
        best: Advice | None = None

        def badness(advice: Advice) -> tuple[Any, ...]:
            lateness = lateness_of(advice.plan)[job]
            return lateness, len(advice.newly_late), advice.overtime, advice.tardiness

        for _ in range(_MOST_ROUNDS):
            plan, taken = (best.plan, best.measures) if best else (self._plan, ())
            if not (lateness := lateness_of(plan)[job]):
                break
            proposed = sorted(Measures(plan).of(job), key=lambda measure: -measure.hope)
            proposed = [measure for measure in proposed if not _adds_to_a_long_day(measure, taken)]
            some = _candidates(proposed, {kind: _TESTS_A_ROUND[kind] for kind in kinds})
            tested = filter(None, (self._tested([*taken, measure]) for measure in some))
            gaining = [advice for advice in tested if lateness_of(advice.plan)[job] < lateness]
            gaining = [advice for advice in gaining if len(advice.newly_late) <= _MOST_NEWLY_LATE]
            if not gaining:
                break
            best = min(gaining, key=badness)
        return best if best and self._is_worth_it(best, job) else None

    def _is_worth_it(self, advice: Advice, job: int) -> bool:
        """Tell whether some advice at least halves an order's lateness."""
        return 2 * lateness_of(advice.plan)[job] <= lateness_of(self._plan)[job]

    def _tested(self, measures: Sequence[Measure]) -> Advice | None:
        """Let the plan follow some measures. Give None if they are refused, or miss a limit."""
        self.tests += 1
        try:
            with collected_notes():
                asked = (change for measure in measures for change in measure.changes)
                plan = self._baseline.plan_with(list(map(self._requests.entry, asked)))
                if measures[0].kind == MORE_WEIGHT:
                    plan = searched(plan, _ITERATIONS, 0, self._baseline.freeze or None)
        except InputError:
            return None
        if rank(plan)[0] > rank(self._plan)[0] or plan.instance.unit != self._plan.instance.unit:
            return None
        if (fewer := [without_the_idle(measure, plan) for measure in measures]) != list(measures):
            return self._tested(fewer)
        late = late_orders(plan)
        rescued = [name for name in self._late if name not in late]
        tardiness = times.total(map(times.multiply, self._plan.instance.weights, lateness_of(plan)))
        newly_late = [name for name in late if name not in self._late]
        return Advice(tuple(measures), plan, rescued, newly_late, tardiness)

    def _best_without_repeats(self, tested: Iterable[Advice]) -> list[Advice]:
        """Keep the best advice that gains, unless some that is kept does much the same."""

        def merit(advice: Advice) -> tuple[Any, ...]:
            overtime = advice.overtime if advice.fewer_late else 0
            return -advice.fewer_late, overtime, advice.tardiness, advice.overtime

        def gains(advice: Advice) -> bool:
            share = 0 if advice.fewer_late else _LEAST_GAIN
            return advice.fewer_late >= 0 and advice.tardiness < (1 - share) * float(
                self._plan.tardiness
            )

        def repeats(advice: Advice, other: Advice) -> bool:
            begin = advice.measures[0].begin
            is_at_the_same_time = bool(begin) and begin == other.measures[0].begin
            is_as_good = (advice.kind, advice.rescued) == (other.kind, other.rescued)
            return is_at_the_same_time or (is_as_good and bool(advice.rescued))

        kept: list[Advice] = []
        for advice in sorted(filter(gains, tested), key=merit):
            if not any(repeats(advice, other) for other in kept):
                kept.append(advice)
        return kept[:_MOST_MEASURES]


def _adds_to_a_long_day(measure: Measure, taken: Sequence[Measure]) -> bool:
    """Tell whether overtime falls to someone who has some on that day already."""

    def days_of(some: Iterable[Measure]) -> set[tuple[str, str]]:
        changes = (change for own in some if own.kind == OVERTIME for change in own.changes)
        return {(change["machine"], change["from"][:10]) for change in changes}

    return not days_of([measure]).isdisjoint(days_of(taken))


def _candidates(measures: list[Measure], counts: dict[str, int]) -> list[Measure]:
    """Take the first measures of each kind, and as many of the overtimes once they are joined."""
    alone, together = (_first_of_each_kind(some, counts) for some in (measures, joined(measures)))
    return list({measure.words: measure for measure in (*alone, *together)}.values())


def _first_of_each_kind(measures: Iterable[Measure], counts: dict[str, int]) -> Iterator[Measure]:
    """Yield the first measures of each kind, up to its count."""
    left = Counter(counts)
    for measure in measures:
        left[measure.kind] -= 1
        if left[measure.kind] >= 0:
            yield measure


def effect_in_words(advice: Advice, before: Schedule, order: str | None) -> str:
    """Say what a piece of advice does, to the shop and to the order for which it is meant."""
    instance, plan, parts = before.instance, advice.plan, []
    if advice.kind == LATER_PROMISE:
        return "The plan stays as it is, and meets that date."
    if order:
        job = instance.job_names.index(order)
        done, by = plan.completions[job], length_in_words(instance, lateness_of(plan)[job])
        verdict = "on time" if order in advice.rescued else f"still {by} late"
        parts.append(f"{order} is then complete at {moment_in_words(instance, done)}, {verdict}.")
    if others := [name for name in advice.rescued if name != order]:
        parts.append(f"It {'also ' * (order in advice.rescued)}rescues {listed(others, 8)}.")
    parts += [f"It makes {listed(advice.newly_late, 8)} late."] * bool(advice.newly_late)
    change = float(advice.tardiness) / float(before.tardiness or 1) - 1
    if abs(change) >= 0.005:
        parts.append(f"The tardiness {'rises' if change > 0 else 'falls'} by {abs(change):.0%}.")
    if advice.kind == MORE_WEIGHT:
        moved = changes(old_plan_of(before, plan.instance), plan)["moved"]
        parts.append(f"Steps that move: {moved:,}.")
    return " ".join(parts)


def findings_of(advised: Advised) -> Findings:
    before, order, found, tests = advised
    instance, late, rows = before.instance, late_orders(before), []
    for advice in found:
        job = instance.job_names.index(order) if order else None
        done = None if job is None else dating_of(instance)(advice.plan.completions[job])
        names = (", ".join(names) or None for names in (advice.rescued, advice.newly_late))
        rows.append((advice.words, *names, len(late_orders(advice.plan)), advice.tardiness, done))
    if not late or (order and order not in late):
        summary = [f"{order} is not late." if order else "No order is late."]
    elif not tests:
        summary = [f"{order or 'Each late order'} is complete already, so nothing can help it."]
    else:
        tardiness = f"a tardiness of {times.text(before.tardiness)} {instance.unit}"
        summary = [
            f"The plan has {plural(len(late), 'late order')}, and {tardiness}.",
            f"Measures that were tested by planning with them: {tests:,}. "
            + ("Each of these is meant to be taken alone." if found else "None of them helped."),
        ]
    for number, advice in enumerate(found, start=1):
        words = advice.words[0].upper() + advice.words[1:]
        summary += [f"{number}. {words}.", f"   {effect_in_words(advice, before, order)}"]
    if any(advice.kind == MORE_WEIGHT for advice in found):
        flags = (
            f'--now "{moment_in_words(instance, past_of(before).now)}" --iterations {_ITERATIONS}'
        )
        summary.append(f"To plan again as the test did, give `jspga solve` --start PLAN {flags}.")
    columns = slice(None if order else -1)
    return Findings(summary, Page("Advice", HEADER[columns], [row[columns] for row in rows]))
