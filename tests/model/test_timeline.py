"""The timeline, the kernels and the checker share no code, and must agree."""

import random
from dataclasses import replace
from decimal import Decimal

import pytest
import real_shops
from hypothesis import given, settings
from hypothesis import strategies as st

import jspga
from jspga.model.instance import shop_of, with_shop
from jspga.model.precedence import predecessors
from jspga.model.schedule import from_slots
from jspga.model.shop import Pin
from jspga.model.timeline import Timeline


def require_agreement(instance, rng):
    timeline, slots = Timeline(instance), {}
    while left := [op for op in instance.operations if op not in slots]:
        op = rng.choice([op for op in left if slots.keys() >= set(predecessors(instance, op))])
        slots[op] = timeline.place(
            op, timeline.earliest(op, rng.choice(list(instance.options(op))))
        )
    schedule, machines = (
        from_slots(instance, slots),
        [slots[op].machine for op in instance.operations],
    )
    assert jspga.decode(instance, [op.job for op in slots], machines=machines) == schedule
    verdict = jspga.check(schedule)
    assert (verdict.feasible, verdict.makespan) == (True, schedule.makespan)

    for op in (op for op in slots if all(slot.start < slot.end for slot in slots.values())):
        earlier = slots[op]._replace(start=slots[op].start - Decimal("0.25"))
        assert not jspga.check(from_slots(instance, slots | {op: earlier}))


@settings(max_examples=300)
@given(real_shops.shops(operations=10), st.integers(0, 99))
def test_all_three_agree_and_nothing_can_start_earlier(shop, seed):
    require_agreement(jspga.Instance(**shop), random.Random(seed))


@pytest.mark.parametrize("seed", range(40))
def test_the_same_with_breaks_that_repeat(seed):
    require_agreement(jspga.Instance(**real_shops.mixed_shop(seed)), random.Random(seed))


@pytest.mark.parametrize(
    ("fixed", "words"),
    [({"pin": Pin(7, 0)}, "is pinned at 7"), ({"earliest": 7}, "starts before 7")],
)
def test_the_checker_knows_pins_and_earliest_starts(fixed, words):
    shop = shop_of(instance := jspga.Instance([[(0, 3)]]))
    instance = with_shop(instance, replace(shop, tasks=(replace(shop.tasks[0], **fixed),)))
    assert jspga.check(jspga.Schedule(instance, [[7]]))
    assert words in jspga.check(jspga.Schedule(instance, [[6]])).reasons[0]
