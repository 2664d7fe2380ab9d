"""Answers each question from a shop's files, for the commands and for Python's users alike."""

from typing import Any, NamedTuple

from jspga.formats.tables.hints import Hints
from jspga.kernels.system import usable_cores
from jspga.model.checker import checked
from jspga.model.errors import InputError, note
from jspga.model.instance import Instance, follows_progress
from jspga.model.result import MOST_THREADS, time_limit_of, whole_number
from jspga.model.schedule import Schedule
from jspga.model.times import Time
from jspga.planner.decisions import advice, quote_in_words, risk, what_if
from jspga.planner.decisions.baseline import Baseline, PlanReference, Source, baseline_of, shop_from
from jspga.planner.decisions.findings import Findings
from jspga.planner.decisions.load import load_of
from jspga.planner.decisions.new_order import Parts, entries_for
from jspga.planner.decisions.observations import observations_in
from jspga.planner.decisions.quote import quote, without_its_last_jobs
from jspga.planner.decisions.review import review_of
from jspga.planner.floor.reading import with_entries
from jspga.planner.replanning.old_plan import PlanSoFar
from jspga.planner.replanning.old_plan_files import at_the_moment, note_an_empty_sheet, old_plan_in
from jspga.planner.replanning.situation import situation_of


class Enquiry(NamedTuple):
    """Holds what a customer asks for, and how the date is to be sought."""

    product: str
    quantity: Time
    parts: Parts | None = None
    spread: float | None = None
    seconds: float = 2.5
    threads: int | None = None
    seed: int = 0


class ShopQuestions:
    """Holds the shop about which the questions are asked."""

    def __init__(self, shop: Any, hints: Hints) -> None:
        self._hints, (self._instance, self._source) = hints, shop_from(shop, hints)

    def baseline(self, plan: PlanReference) -> Baseline:
        return baseline_of(self._instance, self._source, plan)

    def what_if(
        self, changed: Any, plan: PlanReference, iterations: int | None, seeds: int | None
    ) -> Findings:
        before = self.baseline(plan)
        other, source = shop_from(changed, self._hints, self._source and self._source.history)
        if bool(other.start) != bool(self._instance.start):
            raise InputError("only one of the two shops has dates", "Give both the same Start.")
        if other.objective != self._instance.objective:
            note(f"both sides are judged by the first shop's objective, {self._instance.objective}")
        other, now = other.with_objective(self._instance.objective), before.date or before.now
        after = baseline_of(other, source, plan._replace(now=now), is_quiet=True)
        iterations = whole_number("the iterations", iterations or what_if.ITERATIONS, 1)
        seeds = whole_number("the seeds", seeds or what_if.SEEDS, 2, 1000)
        return what_if.comparison(before.plan, after.plan, iterations, seeds)

    def advice(self, plan: PlanReference, order: str | None) -> Findings:
        return advice.findings_of(advice.advice_for(self.baseline(plan), order))

    def risk(self, plan: PlanReference, percent: float | None, runs: int, seed: int) -> Findings:
        baseline = self.baseline(plan)
        if not (spread := spread_of(percent, baseline.plan.instance, self._source, baseline.now)):
            cause = f"fewer than {risk.LEAST_OBSERVATIONS} steps are reported from start to end"
            remedy = "Say by how many percent working times vary, as in --spread 20."
            raise InputError(f"{cause}, which is too few to show their spread", remedy)
        return risk.risk_of(baseline.plan, spread, runs, whole_number("the seed", seed, 0))

    def review(self, plan: PlanReference) -> Findings:
        return review_of(self.baseline(plan), is_the_accepted=plan.source is None)

    def load(self, now: Any) -> Findings:
        instance, moment = at_the_moment(self._instance, None, now, self._hints.dates)
        if moment and not follows_progress(instance):
            note("no work is reported, so all of it counts as still to be done")
        return load_of(
            instance, situation_of(instance, PlanSoFar(old_plan_in(instance, None), moment)).past
        )

    def quote(self, plan: PlanReference, enquiry: Enquiry) -> tuple[Findings, Schedule]:
        entries = entries_for(self._source, enquiry.product, enquiry.quantity, enquiry.parts)
        assert self._source
        instance = with_entries(self._source.file, self._source.history, entries).reading.instance
        if plan.now is None and instance.start and not follows_progress(instance):
            note("the quote counts from the shop's Start; for the clock's time, say --now now")
        instance, now = at_the_moment(instance, plan.source, plan.now, self._hints.dates)
        others = without_its_last_jobs(instance, len(entries))
        so_far = PlanSoFar(plan.matched_with(others), now)
        note_an_empty_sheet(others, so_far)
        return quoted_in(instance, len(entries), so_far, self._source, enquiry)


def quoted_in(
    instance: Instance, count: int, so_far: PlanSoFar, source: Source, enquiry: Enquiry
) -> tuple[Findings, Schedule]:
    """Quote the last of a shop's `count` new orders, and give the plan with them too."""
    threads = whole_number("threads", enquiry.threads or usable_cores(), 1, MOST_THREADS)
    spread = spread_of(enquiry.spread, instance, source, so_far.now) or risk.ASSUMED
    found = quote(instance, count, so_far, time_limit_of(enquiry.seconds), threads, enquiry.seed)
    checked(found.schedule)
    return quote_in_words.findings_of(found, spread, enquiry.seed), found.schedule


def spread_of(
    percent: float | None, instance: Instance, source: Source | None, now: Time
) -> risk.Spread | None:
    """Give the spread that is stated, or else the one that the reports show, if they are enough."""
    if percent is not None:
        return risk.stated_spread(percent)
    return risk.observed_spread(observations_in(instance, source, now))
