"""Keeps the better plans that searches have found, and says what the best would gain today."""

import secrets
import threading
from collections import OrderedDict, defaultdict
from contextlib import suppress
from typing import NamedTuple

from jspga.model.errors import InputError, plural
from jspga.model.instance import Operation
from jspga.model.schedule import Schedule, lateness_of, past_of
from jspga.model.times import add
from jspga.planner.board.state import Record, State, state_of
from jspga.planner.replanning.freezing import rank
from jspga.planner.replanning.solving import in_the_shops_unit

_MOST_KEPT = 8  # so that one which the planner is looking at can still be accepted
_MOST_ADVISED = 30
_LEAST_GAIN = 0.01  # of the objective, unless fewer orders are late or fewer limits are missed


class Offer(NamedTuple):
    key: str
    state: State  # in which its plan has followed the shop
    words: str


class Offers:
    """Holds what the searches found. The floor goes on meanwhile, so each is judged afresh."""

    def __init__(self) -> None:
        self._found, self._lock = OrderedDict[str, Record](), threading.Lock()
        self._best = ""
        self._advised = OrderedDict[str, Record]()  # which are not better for the shop as it is

    def consider(self, record: Record, state: State, freeze: float) -> None:
        """Make a plan the one on offer, if it is better than the present one and the last offer."""
        key = secrets.token_hex(8)
        new, old = _offer(key, record, state, freeze), self.best(state, freeze)
        if new and not (old and rank(old.state.schedule) <= rank(new.state.schedule)):
            with self._lock:
                self._found[key], self._best, state.cache[key, freeze] = record, key, new
                if len(self._found) > _MOST_KEPT:
                    self._found.popitem(last=False)

    def remember(self, record: Record) -> str:
        """Keep the plan of a piece of advice, and give the key by which it is recalled."""
        with self._lock:
            self._advised[key := secrets.token_hex(8)] = record
            if len(self._advised) > _MOST_ADVISED:
                self._advised.popitem(last=False)
        return key

    def recall(self, key: object) -> Record:
        if not (record := self._advised.get(str(key))):
            raise InputError("the plan of that advice is no longer known", "Ask for advice again.")
        return record

    def best(self, state: State, freeze: float) -> Offer | None:
        return self.with_key(self._best, state, freeze)

    def with_key(self, key: str, state: State, freeze: float) -> Offer | None:
        if (key, freeze) not in state.cache and (record := self._found.get(key)):
            state.cache[key, freeze] = _offer(key, record, state, freeze)
        found: Offer | None = state.cache.get((key, freeze))
        return found


def _offer(key: str, record: Record, state: State, freeze: float) -> Offer | None:
    with suppress(InputError):
        other = state_of(state.standing, state.present, record).after(state, "")
        plan, better = state.schedule, other.schedule
        if rank(better) < rank(plan) and _keeps_the_frozen(plan, better, freeze):
            words = _gain_in_words(plan, better, other.changes["moved"])
            return Offer(key, other, words) if words else None
    return None


def _gain_in_words(plan: Schedule, better: Schedule, moved: int) -> str:
    """Say what a better plan gains and costs, or nothing if the gain is not worth a word."""
    (missed, value), (still_missed, lower) = rank(plan), rank(better)
    fewer = sum(map(bool, lateness_of(plan))) - sum(map(bool, lateness_of(better)))
    gain = 1 - float(lower) / float(value) if value else 0
    if missed == still_missed and fewer <= 0 and gain < _LEAST_GAIN:
        return ""
    objective = plan.instance.objective.replace("_", " ")
    parts = [f"{plural(missed - still_missed, 'more limit')} met"] * (missed > still_missed)
    parts += [f"{abs(fewer):,} {'fewer' if fewer > 0 else 'more'} late"] * bool(fewer)
    parts += [f"{objective} {abs(gain):.0%} {'less' if gain > 0 else 'more'}"] * (
        abs(gain) >= 0.005
    )
    return ", ".join([*parts, f"{plural(moved, 'step')} move{'s' * (moved == 1)}"])


def _keeps_the_frozen(plan: Schedule, other: Schedule, freeze: float) -> bool:
    """Tell whether what a plan starts in the frozen period has its machine and turn in another."""
    if not freeze:
        return True
    until = add(past_of(plan).now, in_the_shops_unit(plan.instance, freeze))
    theirs = _queues(other)
    for machine, queue in _queues(plan).items():
        frozen = [op for op in queue if plan.start(op) < until]
        if theirs[machine][: len(frozen)] != frozen:
            return False
    return True


def _queues(plan: Schedule) -> dict[int, list[Operation]]:
    begun, queues = past_of(plan).begun, defaultdict[int, list[Operation]](list)
    for op in sorted(plan.instance.operations, key=plan.start):
        queues[plan.machine(op)] += [] if op.number in begun else [op]
    return queues
