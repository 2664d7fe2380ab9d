"""Says how far a running step has come by the clock, and when and by whom it will be finished."""

from itertools import count

from jspga.model.calendar import NEVER
from jspga.model.instance import Operation, duration_on, shop_of
from jspga.model.shop import Need
from jspga.model.timeline import Handover, Slot, Timeline
from jspga.model.times import Time, add, subtract
from jspga.model.work_done import Attendance, work_done

_MOST_STRETCHES = 10_000  # of work between pauses, after which nobody else takes over


def may_be_relayed(timeline: Timeline, op: Operation) -> bool:
    needs = shop_of(timeline.instance).tasks[op.number].needs
    return any(need.hands_over and need.length is None and need.one_of[1:] for need in needs)


def worked(timeline: Timeline, op: Operation, slot: Slot, as_usual: bool = False) -> Time:
    """Return the working time in the slot. `as_usual` leaves the dated breaks out of account."""
    if as_usual and not (timeline.is_oven(slot.machine) or may_be_relayed(timeline, op)):
        team = (member for _, need, member in timeline.needs_in(op, slot) if need.length is None)
        return timeline.calendar(slot.machine, tuple(team)).usually_worked(*slot[:2])
    return subtract(_done_by(timeline, op, slot, slot.skipped, slot.start), slot.skipped)


def _done_by(timeline: Timeline, op: Operation, slot: Slot, done: Time, since: Time) -> Time:
    """Find how much is done by the slot's end. For a need that is handed over, anyone may do."""
    if timeline.is_oven(slot.machine):
        return add(done, subtract(slot.end, since))
    needs = [
        Attendance(
            [*map(timeline.calendar, need.one_of if need.hands_over else [member])], need.length
        )
        for _, need, member in timeline.needs_in(op, slot)
    ]
    return work_done(timeline.calendar(slot.machine), needs, done, since, slot.end)


def expected(
    timeline: Timeline,
    op: Operation,
    so_far: Slot,
    remaining: Time | None,
    counted: Time | None = None,
) -> Slot:
    """Predict the whole slot of an operation that is still under way when `so_far` ends.

    So much work was `remaining` at the moment `counted`, or else at that end. If that is None, the
    operation is taken to have kept to its pace.
    """
    now, machine = so_far.end, so_far.machine
    whole = duration_on(timeline.instance, op, machine)
    if remaining is None:
        remaining, counted = timeline.work(op, so_far), so_far.start
    done = subtract(whole, remaining)
    if counted is not None and counted < now:
        done = _done_by(timeline, op, so_far, done, counted)
    if timeline.is_oven(machine):
        return so_far._replace(end=add(now, max(subtract(whole, done), 0)))
    team, handovers = list(so_far.team), [turn for turn in so_far.handovers if turn.time < now]
    for _, need, member in handovers:
        team[need] = member
    for stretches in count():
        if done >= whole or now >= NEVER:
            break
        needs = {
            number: need
            for number, need, _ in timeline.needs_in(op, so_far)
            if need.length is None or need.length > done
        }
        may_change = stretches < _MOST_STRETCHES and any(
            need.hands_over and need.one_of[1:] for need in needs.values()
        )
        opening, takers = (
            _next_turn(timeline, machine, needs, team, now) if may_change else (now, team)
        )
        if opening > so_far.start:
            handovers += (Handover(opening, n, m) for n, m in enumerate(takers) if m != team[n])
            team = takers
        calendar = timeline.calendar(machine, tuple(team[need] for need in needs))
        goal = min([whole, *(need.length for need in needs.values() if need.length)])
        now, stretch = calendar.opening(opening), subtract(goal, done)
        stretch = min(stretch, subtract(calendar.closing(now), now)) if may_change else stretch
        now, done = calendar.finish(now, stretch), add(done, stretch)
    return so_far._replace(end=now, handovers=tuple(handovers))


def _next_turn(
    timeline: Timeline, machine: int, needs: dict[int, Need], team: list[int], moment: Time
) -> tuple[Time, list[int]]:
    """Find who can go on with the work soonest, and when. Those who have it keep it in a tie."""
    team = team.copy()

    def opening(members: list[int], free: Time) -> Time:
        return timeline.opening(machine, free, tuple(members[need] for need in needs))

    best, since = opening(team, moment), moment
    for number, need in needs.items():
        for member in need.one_of if need.hands_over else ():
            tried = [*team[:number], member, *team[number + 1 :]]
            free = max(since, timeline.free(member, need.share))
            if member not in team and (start := opening(tried, free)) < best:
                best, team, since = start, tried, free
    return best, team
