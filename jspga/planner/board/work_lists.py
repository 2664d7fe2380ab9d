"""Lists the work of one machine or person, in the terms of those who do it."""

from collections import defaultdict
from typing import Any

from jspga.model import times
from jspga.model.duties import duties_of
from jspga.model.instance import Operation, clock_of, length_in_words, shop_of, step_number
from jspga.model.past import FINISHED, PLANNED, RUNNING
from jspga.model.people import names_of, persons_in
from jspga.model.precedence import arcs_into
from jspga.model.schedule import past_of, setups_of, slot_of, timeline_of
from jspga.model.times import Time
from jspga.planner.board.state import State
from jspga.planner.floor.entries import moment_text, shown
from jspga.planner.workbook import suppliers
from jspga.planner.workbook.progress import Progress

_MOST_OTHERS, _MOST_LATER_LOADS = 2000, 12

Card = dict[str, Any]  # as station/scripts/work.js describes it


def station_names(state: State) -> list[str]:
    """Name the machines and the people, each of whom has a list."""
    machines = [name for name in state.schedule.instance.machine_names if name != suppliers.WAITING]
    return [*machines, *state.standing.reading.draft.persons]


def work_list(state: State, name: str) -> dict[str, Any]:
    if ("list", name) not in state.cache:
        lists = state.cache.get("lists") or state.cache.setdefault("lists", _Lists(state))
        state.cache["list", name] = lists.of(name)
    return dict(state.cache["list", name])


class _Lists:
    def __init__(self, state: State) -> None:
        self._state, self._plan, self._past = state, state.schedule, past_of(state.schedule)
        self._instance = instance = state.schedule.instance
        self._shop, self._setups = shop_of(instance), setups_of(state.schedule)
        self._of_step = defaultdict[tuple[int, Time], list[Operation]](list)
        for op in instance.operations:
            self._of_step[op.job, step_number(instance, op)].append(op)
        unfinished = (op for op in instance.operations if self._status(op) != FINISHED)
        self._open = sorted(
            unfinished, key=lambda op: (op.number not in self._past.begun, self._plan.start(op))
        )
        # A step that nobody reported counts as finished once a later one has begun.
        self._passed = [
            instance.operations[number]
            for number in self._past.begun
            if not self._shop.tasks[number].report
        ]

    def of(self, name: str) -> dict[str, Any]:
        instance, plan, tasks = self._instance, self._plan, self._shop.tasks
        is_a_machine, free = name in instance.machine_names, self._open + self._passed
        if is_a_machine:
            machine = instance.machine_names.index(name)
            own = [op for op in self._open if plan.machine(op) == machine]
            able = [op for op in free if machine in instance.options(op)]
        else:
            duties = next((d for person, d in duties_of(plan) if person.name == name), [])
            theirs = {duty.op for duty in duties if duty.end >= self._past.now}
            own = [op for op in self._open if op in theirs or self._was_begun_by(op, name)]
            members = {
                number
                for number, resource in enumerate(self._shop.resources)
                if any(person.name == name for person in persons_in(resource))
            }
            able = [op for op in free if any(members & {*n.one_of} for n in tasks[op.number].needs)]
        cards = self._firsts(own)
        others = [op for key, op in self._firsts(able).items() if key not in cards]
        others = [op for op in others if self._status(op) != RUNNING or is_a_machine]
        away = self._state.standing.floor.away.get(name)
        is_away = away and shown(away.since) <= moment_text(self._state.present)
        return {
            "name": name,
            "isMachine": is_a_machine,
            "away": {"since": away.since, "until": away.until} if away and is_away else None,
            "cards": [self._card(op) for op in cards.values()],
            "others": [
                self._card(op, name if is_a_machine else None) for op in others[:_MOST_OTHERS]
            ],
            "people": self._state.standing.reading.draft.persons if is_a_machine else [],
        }

    def _firsts(self, ops: list[Operation]) -> dict[tuple[int, Time], Operation]:
        """Keep the first operation of each step, since further loads and lots come after it."""
        found: dict[tuple[int, Time], Operation] = {}
        for op in ops:
            found.setdefault((op.job, step_number(self._instance, op)), op)
        return found

    def _card(self, op: Operation, instead_on: str | None = None) -> Card:
        """Describe an operation, or what it would be to start it `instead_on` another machine."""
        instance, plan, task = self._instance, self._plan, self._shop.tasks[op.number]
        order, number = instance.job_names[op.job], step_number(instance, op)
        planned_on, status = instance.machine_names[plan.machine(op)], self._status(op)
        machine, rows = instead_on or planned_on, self._rows(op)
        step = next(s for s in self._state.standing.floor.jobs[order].steps if s.number == number)
        if step.stated.get("split"):
            rows = [row for row in rows if row.machine == machine]
            rows = rows[1 + max((n for n, r in enumerate(rows) if r.finished), default=-1) :]
        counted = next((row for row in reversed(rows) if row.done is not None), None)
        is_paused = status == PLANNED and self._follows_a_pause(op)
        resource = self._shop.resources[instance.machine_names.index(machine)]
        setup, details = self._setups.get(op), self._shop.details.orders[op.job]
        return {
            "order": order,
            "step": times.text(number),
            "machine": machine,
            "isShared": bool(resource.capacity or resource.is_unlimited),
            "status": "paused" if is_paused else PLANNED if instead_on else status,
            "elsewhere": planned_on if instead_on and status != FINISHED else "",
            "runsElsewhere": bool(instead_on) and status == RUNNING,
            "goods": {key: str(details.get(key, "")) for key in ("product", "customer")},
            "pieces": self._pieces(op, step.stated.get("split"), rows),
            "load": self._load(op) if resource.capacity else "",
            "laterLoads": self._later_loads(op) if resource.capacity else [],
            "good": counted and counted.done,
            "scrap": rows[-1].scrap if rows else None,
            "start": self._text(plan.start(op)),
            "end": self._text(plan.end(op)),
            "work": length_in_words(instance, plan.duration(op)),
            "isOverdue": status == RUNNING and plan.end(op) <= self._past.now,
            "needsSetup": bool(step.costs.get(machine, step.costs[step.options[0][0]]).setup)
            and not resource.capacity
            and not (status == RUNNING and rows and (rows[-1].set_up is not None or rows[-1].made)),
            "changeover": f"{task.family}, {length_in_words(instance, setup[2])}" if setup else "",
            "people": names_of(timeline_of(plan), op, slot_of(plan, op)),
            **self._parts(op),
        }

    def _parts(self, op: Operation) -> dict[str, str]:
        """Say what an operation's parts still wait for, and which step before it has not begun."""
        instance, timeline = self._instance, timeline_of(self._plan)
        found = dict.fromkeys(("waitsFor", "partsAt", "unreported"), "")
        arcs = sorted(arcs_into(instance, op), key=timeline.met)
        for arc in arcs if self._status(op) == PLANNED else ():
            source, number = arc.source, arc.source and step_number(instance, arc.source)
            if source and (source.job, number) == (op.job, step_number(instance, op)):
                continue
            is_open = source and self._status(source) != FINISHED and not arc.overlap
            if timeline.met(arc) <= self._past.now and not is_open:
                continue
            found["partsAt"], found["waitsFor"] = self._text(timeline.met(arc)), "its release"
            if source:
                what = f"step {times.text(number or 0)}"
                what = what if source.job == op.job else f"{instance.job_names[source.job]} {what}"
                where = instance.machine_names[self._plan.machine(source)]
                is_over = self._status(source) == FINISHED
                found["waitsFor"] = f"the wait after {what}" if is_over else f"{what} on {where}"
                if source.job == op.job and not self._rows(source) and not is_over:
                    found["unreported"] = what
        return found

    def _pieces(self, op: Operation, is_split: object, rows: list[Progress]) -> Time | None:
        """Give the count at which an operation is done. That includes the step's earlier parts."""
        pieces = self._shop.details.pieces
        if pieces[op.number] is None:
            return None
        if is_split:
            before = max((row.made or 0 for row in rows if row.stopped is not None), default=0)
            return times.add(pieces[op.number] or 0, before)
        own = [o for o in self._same_step(op) if o <= op]
        if self._shop.resources[self._plan.machine(op)].capacity:
            return times.total(pieces[o.number] or 0 for o in own if not self._is_a_stretch(o))
        return self._state.standing.floor.pieces.get(self._key(op), pieces[op.number])

    def _load(self, op: Operation) -> str:
        loads = [other for other in self._same_step(op) if not self._is_a_stretch(other)]
        return f"load {loads.index(op) + 1} of {len(loads)}" if loads[1:] else ""

    def _later_loads(self, op: Operation) -> list[Card]:
        """Describe the step's next loads, so that a screen with no network can go on to them."""
        later = [other for other in self._same_step(op) if other > op][:_MOST_LATER_LOADS]
        return [
            {"load": self._load(other), "pieces": self._pieces(other, False, [])}
            | {
                "start": self._text(self._plan.start(other)),
                "end": self._text(self._plan.end(other)),
            }
            for other in later
        ]

    def _same_step(self, op: Operation) -> list[Operation]:
        return self._of_step[op.job, step_number(self._instance, op)]

    def _is_a_stretch(self, op: Operation) -> bool:
        report = self._shop.tasks[op.number].report
        return bool(report and report.paused)

    def _follows_a_pause(self, op: Operation) -> bool:
        return bool(op.step) and self._is_a_stretch(self._instance.operations[op.number - 1])

    def _was_begun_by(self, op: Operation, name: str) -> bool:
        return any(row.people == name for row in self._rows(op)[-1:] if row.finished is None)

    def _rows(self, op: Operation) -> list[Progress]:
        return self._state.standing.floor.work.get(self._key(op), [])

    def _key(self, op: Operation) -> tuple[str, Time]:
        return self._instance.job_names[op.job], step_number(self._instance, op)

    def _status(self, op: Operation) -> str:
        return self._past.status(op.number)

    def _text(self, time: Time) -> str:
        clock = clock_of(self._instance)
        assert clock
        return moment_text(clock.date(time))
