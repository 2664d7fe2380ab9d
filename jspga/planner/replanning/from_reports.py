"""The past is taken here from a shop's own reports, and what they leave out is filled in."""

from itertools import islice

from jspga.model.conflicts import MOST_TEAMS_TRIED
from jspga.model.errors import listed, located, note
from jspga.model.instance import Instance, Operation, duration_on, shop_of, step_in_words
from jspga.model.past import Begun
from jspga.model.people import known_team, persons_in, team_in
from jspga.model.precedence import nearest_before, steps_before
from jspga.model.reports import reports_of, require_no_contradiction
from jspga.model.shop import Report
from jspga.model.timeline import Slot, Team, Timeline, teams
from jspga.model.times import Time, subtract
from jspga.planner.replanning.old_plan import PlanSoFar
from jspga.planner.replanning.under_way import expected


def reported(instance: Instance, so_far: PlanSoFar) -> dict[int, Begun]:
    require_no_contradiction(instance, now := so_far.now)
    timeline, begun = Timeline(instance), dict[int, Begun]()
    reports, overdue, guessed = reports_of(instance), [], []
    ran_last: dict[int, Operation] = {}  # by machine
    for _, op in sorted((r.finished, op) for op, r in reports.items() if r.finished is not None):
        report = reports[op]
        assert report.finished is not None
        machine = op.machine if report.machine is None else report.machine
        start = _start(instance, op, report, machine, now) if report.says_where else report.finished
        begun[op.number] = Begun(start, report.finished, machine, _named_team(instance, op, report))
        ran_last |= {machine: op} if report.says_where else {}
        guessed += [step_in_words(instance, op)] * (report.machine is None)
    # Steps with named people go first, and then the newest, so that the others leave those free.
    running = [op for op, report in reports.items() if report.finished is None]
    for op in sorted(running, key=lambda op: (not reports[op].people, -(reports[op].started or 0))):
        report, entry = reports[op], so_far.plan.entries.get(op.number)
        machine = op.machine if report.machine is None else report.machine
        slot = Slot(_start(instance, op, report, machine, now), now, machine)
        wanted = known_team(instance, op, entry.people) if entry else ()
        team = _named_team(instance, op, report) or _free_team(timeline, op, slot, wanted, report)
        slot = slot._replace(team=team, skipped=timeline.skip(ran_last.get(machine), op, machine))
        ready = slot.start
        if report.logged and report.remaining is None and instance.setups:
            ready = changed_over(timeline, op, slot, ran_last.get(machine), begun)
        so_far_done = slot._replace(start=ready, end=max(ready, now))
        slot = expected(timeline, op, so_far_done, report.remaining, report.counted)._replace(
            start=slot.start
        )
        is_overdue = slot.end == now and (report.remaining is None or report.counted is not None)
        overdue += [op] * is_overdue
        timeline.record(op, slot)
        begun[op.number] = Begun.of(slot, is_finished=False)
    if overdue:
        cause = "these have had their time and are not finished, so they are overdue"
        names = listed((step_in_words(instance, op) for op in sorted(overdue)), 8)
        note(f"{cause} and taken to end now: {names}; report how many pieces are done")
    if guessed:
        note(f"no machine is reported for {listed(guessed, 8)}, so the plan shows the quickest")
    return _in_turn(timeline, dict(sorted(begun.items())))


def changed_over(
    timeline: Timeline, op: Operation, slot: Slot, last: Operation | None, begun: dict[int, Begun]
) -> Time:
    """Find when a step's changeover is over, if the log has its start too soon for that.

    An operator presses Start when turning to an order, which may be before changing over to it.
    """
    instance, machine = timeline.instance, shop_of(timeline.instance).resources[slot.machine]
    if slot.start < 0 or machine.is_unlimited:
        return slot.start
    before: list[tuple[Time, str]] = [(0, machine.set_up_for)]
    before += [(begun[last.number].end, instance.families[last.number])] if last else []
    others = shop_of(instance).details.other_work
    before += ((work.end, work.family or "") for work in others if work.machine == machine.name)
    free, family = max(reversed(before), key=lambda ran: ran[0])
    time = shop_of(instance).setups.between(slot.machine, family, instance.families[op.number])
    calendar = timeline.calendar(slot.machine, slot.team)
    had = calendar.worked_between(min(free, slot.start), slot.start)
    return calendar.finish(slot.start, max(subtract(time, had), 0))


def _start(instance: Instance, op: Operation, report: Report, machine: int, now: Time) -> Time:
    """Return the step's reported start, or else estimate it by counting back the work done."""
    if report.started is not None:
        return report.started
    done = max(subtract(duration_on(instance, op, machine), report.remaining or 0), 0)
    end = next(at for at in (report.finished, report.counted, now) if at is not None)
    before = (shop_of(instance).tasks[step.number].report for step in steps_before(instance, op))
    limits = filter(None, (at for said in before if said for at in (said.started, said.finished)))
    return min(max([subtract(end, done), *limits]), end)


def _named_team(instance: Instance, op: Operation, report: Report) -> Team:
    """Give the team that a report names. The log names only one person, who may not be all."""
    if not (report.people and shop_of(instance).tasks[op.number].needs):
        return ()
    if report.logged:
        return known_team(instance, op, report.people)
    with located(shop_of(instance).details.reported_in.get(op.number, "")):
        return team_in(instance, op, report.people)


def _free_team(timeline: Timeline, op: Operation, slot: Slot, wanted: Team, report: Report) -> Team:
    """Choose who began a running step: the old plan's team, unless another is more likely.

    That is one with the person who reported it, or else one that is less busy or there sooner.
    """
    shop, now = shop_of(timeline.instance), slot.end
    needs = shop.tasks[op.number].needs
    some = islice(teams(shop.tasks[op.number]), MOST_TEAMS_TRIED)

    def unlikeliness(team: Team) -> tuple[bool, Time, int, Time]:
        names = (person.name for member in team for person in persons_in(shop.resources[member]))
        pairs = list(zip(team, needs, strict=True))
        begins = (timeline.opening(m, slot.start) for m, need in pairs if need.hands_over)
        return (
            report.people not in names,
            max(begins, default=0),
            sum(timeline.free(member, need.share) > now for member, need in pairs),
            max((timeline.opening(m, now) for m, need in pairs if not need.hands_over), default=0),
        )

    return min([wanted, *some] if wanted else some, key=unlikeliness)


def _in_turn(timeline: Timeline, begun: dict[int, Begun]) -> dict[int, Begun]:
    """Let each running step end no sooner than the step before it, or the rest of its load."""
    instance, loads = timeline.instance, dict[object, Time]()
    running = {
        instance.operations[n]: step.slot for n, step in begun.items() if not step.is_finished
    }
    for op, slot in running.items():
        load = timeline.load_key(op, slot)
        loads[load] = max(slot.end, loads.get(load, slot.end))
    for op, slot in running.items():
        ends = (begun[step.number].end for step in nearest_before(instance, op, running))
        end = max([loads[timeline.load_key(op, slot)], *ends])
        begun[op.number] = begun[op.number]._replace(end=end)
    return begun
