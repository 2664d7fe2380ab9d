"""An old plan is matched here with a shop that has changed since, and compared with a new plan."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from jspga.model.errors import InputError, listed, note
from jspga.model.instance import Instance, Operation, clock_of, follows_progress, shop_of
from jspga.model.past import FINISHED, PLANNED
from jspga.model.people import in_one_text, known_team
from jspga.model.precedence import last_steps
from jspga.model.schedule import Schedule, held_of, lateness_of, past_of
from jspga.model.shop import OtherWork
from jspga.model.timeline import Handover, Slot, Timeline
from jspga.model.times import Time, add


class PlanRow(NamedTuple):
    """A row of the old plan is held here, with its times on the clock of the shop as it is now."""

    machine: str | None
    start: Time
    end: Time | None = None
    people: str = ""  # The names stand in one text, as in a plan's column.
    duration: Time | None = None
    number: Time | None = None  # The planner gave the step this number.
    status: str = PLANNED
    family: str | None = None
    handovers: tuple[tuple[int, Time, str], ...] = ()  # Each has its need, time and taker.
    is_held: bool = False  # The plan has it later than it could be, on purpose.


PlanRows = dict[str, dict[int, PlanRow]]  # The keys are a job's name and its old step, from 0.


@dataclass(frozen=True)
class OldPlan:
    """An OldPlan holds a plan's rows, matched with today's operations."""

    entries: Mapping[int, PlanRow] = field(default_factory=dict)  # The keys are operation numbers.
    jobs: PlanRows = field(default_factory=dict)
    left_over: tuple[PlanRow, ...] = ()  # These entries belong to jobs and steps that are gone.
    other_work: tuple[OtherWork, ...] = ()  # This had left the shop before the old plan was made.


class PlanSoFar(NamedTuple):
    """The work has followed this plan until now, unless the shop itself says what happened."""

    plan: OldPlan
    now: Time


def old_plan_of(schedule: Schedule, instance: Instance) -> OldPlan:
    shop, past = schedule.instance, past_of(schedule)
    then, now = clock_of(shop), clock_of(instance)
    if then and not now:
        raise InputError("the old plan has dates, and the shop has none", "Give the shop a start.")

    def moment(time: Time) -> Time:
        return now.time(then.date(time)) if then and now and then != now else time

    numbers, machines, teams = shop_of(shop).details.steps, schedule.machines, schedule.resources
    handovers, held = schedule.handovers, held_of(schedule)

    def entry(op: Operation) -> PlanRow:
        return PlanRow(
            machines[op.job][op.step],
            moment(schedule.start(op)),
            moment(schedule.end(op)),
            in_one_text(teams[op.job][op.step]),
            schedule.duration(op) if shop.unit == instance.unit else None,
            numbers[op.number] if numbers else None,
            past.status(op.number),
            shop.families[op.number],
            tuple((need, moment(time), name) for need, time, name in handovers[op.job][op.step]),
            op in held,
        )

    rows = zip(shop.job_names, shop.jobs, strict=True)
    jobs = {name: {op.step: entry(op) for op in job} for name, job in rows}
    other_work = [work._replace(end=moment(work.end)) for work in past.other_work]
    return matched(jobs, instance, other_work)


def slot_in(instance: Instance, op: Operation, entry: PlanRow, machine: int) -> Slot:
    """Give an entry's slot, not yet timed, with such of its people as can still do the work."""
    shop, team = shop_of(instance), known_team(instance, op, entry.people)
    handovers: list[Handover] = []
    needs = dict(enumerate(shop.tasks[op.number].needs if team else ()))
    for number, time, name in entry.handovers:
        if (need := needs.get(number)) and need.hands_over and time > entry.start:
            takers = (member for member in need.one_of if shop.resources[member].name == name)
            handovers += (Handover(time, number, member) for member in takers)
    return Slot(entry.start, entry.start, machine, team, tuple(sorted(handovers)))


def matched(jobs: PlanRows, instance: Instance, other_work: list[OtherWork]) -> OldPlan:
    """Match jobs by their names, and steps by the planner's numbers if both sides have them."""
    entries, guessed = dict[int, PlanRow](), []
    left = {name: dict(steps) for name, steps in jobs.items()}
    numbers = shop_of(instance).details.steps
    for name, job in zip(instance.job_names, instance.jobs, strict=True):
        if not (steps := left.get(name)):
            continue
        if numbers and all(entry.number is not None for entry in steps.values()):
            pairs = _by_number(steps, {op: numbers[op.number] for op in job}, instance)
        elif max(steps) == len(job) - 1 and all(
            _likeness(instance, job[n], steps[n]) for n in steps
        ):
            pairs = {job[step]: step for step in steps}
        else:
            pairs = _by_likeness(instance, job, steps)
            guessed.append(name)
        entries |= {op.number: steps.pop(step) for op, step in pairs.items()}
    if guessed:
        cause = f"the old plan has other steps for {listed(guessed, 8)}"
        note(f"{cause}; matched them by their machines")
    left_over = tuple(entry for steps in left.values() for entry in steps.values())
    return OldPlan(entries, jobs, left_over, tuple(other_work))


def _by_number(
    steps: dict[int, PlanRow], numbers: dict[Operation, Time], instance: Instance
) -> dict[Operation, int]:
    """Pair operations with old steps by number. A step's loads share a number, and go in order.

    So do its stretches. One that the old plan lacks leaves that plan's row to the step's rest, and
    one that the shop lacks loses its row.
    """
    waiting: dict[Time | None, list[int]] = {}
    for step in sorted(steps):
        waiting.setdefault(steps[step].number, []).append(step)
    tasks, pairs = shop_of(instance).tasks, {}
    surplus = Counter(entry.number for entry in steps.values())
    surplus.subtract(numbers.values())
    for op, number in numbers.items():
        rows, report = waiting.get(number), tasks[op.number].report
        if rows and report and report.paused and steps[rows[0]].status != FINISHED:
            continue
        while rows and surplus[number] > 0 and steps[rows[0]].status == FINISHED and rows[1:]:
            if not follows_progress(instance) or (report and report.finished is not None):
                break
            surplus[number] -= 1
            del steps[rows.pop(0)]
        if rows:
            pairs[op] = rows.pop(0)
    return pairs


def _likeness(instance: Instance, op: Operation, entry: PlanRow) -> int:
    """Score how well an entry fits an operation.

    The score is 0 if the entry's machine cannot do the operation, and is highest if the machine
    can do it in the entry's duration.
    """
    options = {instance.machine_names[m]: time for m, time in instance.options(op).items()}
    if entry.machine is None:
        return 2 + (entry.duration in options.values())
    return 0 if entry.machine not in options else 2 + (entry.duration == options[entry.machine])


class _Pairing(NamedTuple):
    score: int
    pairs: dict[Operation, int]


def _by_likeness(
    instance: Instance, job: tuple[Operation, ...], steps: dict[int, PlanRow]
) -> dict[Operation, int]:
    """Pair operations with the most alike old steps, in order, as in a longest common subsequence.

    If the job has as many steps as before, a step may also change its machine and keep its place.
    """
    best = [_Pairing(0, {})] * (len(job) + 1)  # best[n] pairs the job's first n operations.
    for step in sorted(steps):
        row = best[:1]
        for op, (score, pairs) in zip(job, best, strict=False):
            is_in_its_place = len(steps) == len(job) and op.step == step
            gain = _likeness(instance, op, steps[step]) or is_in_its_place
            paired = [_Pairing(score + gain, pairs | {op: step})] if gain else []
            row.append(max(row[-1], best[op.step + 1], *paired, key=lambda pairing: pairing.score))
        best = row
    return best[-1].pairs


def changes(old: OldPlan, schedule: Schedule) -> dict[str, Any]:
    """Count the operations that moved, and list the jobs that are new, dropped, late or rescued.

    Both plans are judged by today's due dates.
    """
    instance, begun = schedule.instance, past_of(schedule).begun
    moved = elsewhere = 0
    for op in instance.operations:
        if (entry := old.entries.get(op.number)) and op.number not in begun:
            other = entry.machine not in (None, instance.machine_names[schedule.machine(op)])
            moved += other or entry.start != schedule.start(op)
            elsewhere += other
    late = dict(zip(instance.job_names, map(bool, lateness_of(schedule)), strict=True))
    ends = zip(instance.job_names, old_completions(old, instance), instance.dues, strict=True)
    was = {name: due is not None and end > due for name, end, due in ends if end is not None}
    return {
        "moved": moved,
        "to_another_machine": elsewhere,
        "new": [name for name in late if name not in old.jobs],
        "dropped": [name for name in old.jobs if name not in late],
        "newly_late": [name for name in was if late[name] and not was[name]],
        "rescued": [name for name in was if was[name] and not late[name]],
    }


def old_completions(old: OldPlan, instance: Instance) -> list[Time | None]:
    """List each job's completion in the old plan, with None for a job that is new."""
    timeline, found = Timeline(instance), list[Time | None]()

    def done(op: Operation, entry: PlanRow) -> Time:
        end = timeline.slot(op, op.machine, entry.start).end if entry.end is None else entry.end
        return add(end, instance.waits[op.number])

    for job, name in enumerate(instance.job_names):
        if not (steps := old.jobs.get(name)):
            found.append(None)
            continue
        *others, last = last_steps(instance, job)
        rows = [(op, old.entries[op.number]) for op in others if op.number in old.entries]
        found.append(max(done(*row) for row in [*rows, (last, steps[max(steps)])]))
    return found
