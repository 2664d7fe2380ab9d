"""Says what a quote has found: its date, how sure that is, and the place of each step."""

from jspga.formats.source.pages import Page
from jspga.model import times
from jspga.model.errors import listed, plural
from jspga.model.instance import clock_of, length_in_words, moment_in_words, shop_of, step_number
from jspga.model.layout import between
from jspga.model.rows import dating_of
from jspga.planner.decisions import risk
from jspga.planner.decisions.findings import Findings
from jspga.planner.decisions.quote import Quote

HEADER = ("product", "quantity", "step", "machine", "start", "end")

_MOST_TIMED = 1_000_000  # operations, in all the runs of a large shop
_LEAST_RUNS = 200


def findings_of(found: Quote, spread: risk.Spread, seed: int) -> Findings:
    plan, instance, old = found.schedule, found.schedule.instance, found.without
    done, new = plan.completions[-1], range(len(old.instance.jobs), len(instance.jobs))
    orders, dated = shop_of(instance).details.orders, dating_of(instance)
    goods = [f"{times.text(orders[job]['quantity'])} × {orders[job]['product']}" for job in new]
    runs = min(max(_MOST_TIMED // len(instance.operations), _LEAST_RUNS), risk.RUNS)
    ticks, places = risk.completions_in(plan, spread, runs, seed)
    sure = risk.quantile(instance, ticks[:, -1], places, risk.SURE)

    def day(moment: times.Time) -> str:
        weekday = f" ({clock.date(moment):%A})" if (clock := clock_of(instance)) else ""
        return moment_in_words(instance, moment) + weekday

    rows, steps = [], []
    for op in (op for job in new for op in instance.jobs[job]):
        number, machine = step_number(instance, op), plan.machines[op.job][op.step]
        product, span = orders[op.job]["product"], (plan.start(op), plan.end(op))
        rows.append((product, orders[op.job]["quantity"], number, machine, *map(dated, span)))
        whose = f"{product} " if goods[1:] else ""
        steps.append(f"{whose}{times.text(number)} on {machine}, {between(instance, *span)}")
    pairs = zip(instance.job_names, plan.completions, old.completions, strict=False)
    later = [name for name, now, before in pairs if now > before]
    sooner = length_in_words(instance, done - found.at_best)
    bound = f"the earliest that was found; an empty shop would be {sooner} sooner"
    giving_way = f"{plural(len(later), 'order')}, with no promise broken: {listed(later, 5)}"
    lines = {
        "order": goods[-1:],
        "its parts": [listed(goods[:-1])] if goods[1:] else [],
        "delivery": [day(done)],
        "that is": [bound if done > found.at_best else "as early as in an empty shop"],
        "nine in ten": [f"by {day(sure)}, if {spread.words}"],
        "steps": steps,
        "giving way": [giving_way if later else "no other order"],
    }
    summary = (
        f"{'' if n else key:<15}{line}" for key in lines for n, line in enumerate(lines[key])
    )
    return Findings(summary, Page("Steps", HEADER, rows))
