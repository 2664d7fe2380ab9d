import random
from decimal import Decimal

import real_shops
from hypothesis import given, settings
from hypothesis import strategies as st

import jspga


def places(schedule):
    rows = zip(schedule.instance.job_names, schedule.starts, schedule.machines, strict=True)
    return {(job, k): one for job, *row in rows for k, one in enumerate(zip(*row, strict=True))}


def again(shop, old, now):
    return jspga.solve(shop, start=old, now=now, iterations=4000, threads=1)


def job(name, length, **terms):
    return {"name": name, "operations": [{"on": {"M": length}, "family": name}], **terms}


def taking_time(shop):
    """So that starts alone give the order on a machine."""
    for step in (step for job in shop["jobs"] for step in job["operations"]):
        step["on"] = {machine: length or 1 for machine, length in step["on"].items()}
    return shop


@settings(max_examples=120)
@given(real_shops.shops(4).map(taking_time), real_shops.MOMENTS, st.booleans(), st.data())
def test_the_rest_is_planned_as_well_as_brute_force_can(shop, now, is_reported, data):
    instance, every = jspga.Instance(**shop), list(real_shops.every_timetable(shop))
    starts, machines, _ = data.draw(st.sampled_from(every))
    old = jspga.Schedule(instance, *(real_shops.by_job(shop, one) for one in (starts, machines)))
    begun = {key: (start, machines[key]) for key, start in starts.items() if start < now}
    best = min(standing[0] for *_, standing in real_shops.every_timetable(shop, begun, now))
    for j, k in begun if is_reported else ():
        end = old.end(instance.jobs[j][k])
        report = {"machine": machines[j, k], "started": starts[j, k]}
        shop["jobs"][j]["operations"][k]["progress"] = report | {
            "finished": end if end <= now else None
        }
    new = again(jspga.Instance(**shop), old, now)
    assert jspga.check(new.schedule)
    assert new.lower_bound <= new.schedule.value
    if shop["setups"]:  # of which those in the old plan may have been done
        assert new.schedule.value <= old.value
        if not (is_reported and begun):
            return
        new = again(jspga.Instance(**shop), None, now)
    assert new.schedule.value == best
    for key, place in places(new.schedule).items():
        assert place == places(old)[key] if places(old)[key][0] < now else place[0] >= now
    if old.value == best and not shop["setups"]:
        assert (places(new.schedule), new.changes["moved"]) == (places(old), 0)


@settings(max_examples=150)
@given(real_shops.shops(), real_shops.shops(), real_shops.MOMENTS)
def test_any_old_plan_at_all_leads_to_a_feasible_one(shop, other, now):
    old = jspga.solve(jspga.Instance(**other), iterations=10, threads=1).schedule
    new = again(jspga.Instance(**shop), old, now)
    assert jspga.check(new.schedule)
    early = [place for place in places(new.schedule).values() if place[0] < now]
    assert {start for start, _ in early} <= {start for start, _ in places(old).values()}
    assert len(early) == new.changes["kept"]


def test_a_cancelled_order_moves_nobody_and_a_new_one_takes_its_gap():
    jobs = [job(name, 10, due=100) for name in "abcdef"]
    old = jspga.Schedule(jspga.Instance(jobs), [[0], [50], [40], [30], [20], [10]])
    shop = jspga.Instance([*jobs[:3], *jobs[4:], job("new", 10, due=45)], objective="tardiness")
    new = again(shop, old, 5)
    assert new.schedule.starts == ((0,), (50,), (40,), (20,), (10,), (30,))
    assert (new.changes["new"], new.changes["dropped"], new.changes["moved"]) == (["new"], ["d"], 0)


def test_it_says_who_is_newly_late_or_rescued_and_what_could_not_be_kept():
    jobs = [job("a", 10), job("b", 10, due=25), job("c", 10, due=20, weight=5), job("d", 1)]
    shop = jspga.Instance(jobs, objective="tardiness")
    changes = again(shop, jspga.Schedule(shop, [[0], [10], [20], [3]]), Decimal("7.5")).changes
    assert (changes["newly_late"], changes["rescued"], changes["kept"]) == (["b"], ["c"], 1)
    assert changes["not_kept"] == ["d step 1 cannot have begun at 3: M is busy with a step 1"]


def test_a_seed_gives_one_plan_on_any_number_of_threads():
    shop = jspga.read_instance("mk01")
    old = jspga.random_active_schedule(shop)
    found = [jspga.solve(shop, start=old, now=9, iterations=5000, threads=n) for n in (1, 3)]
    assert found[0].schedule == found[1].schedule
    assert found[0].makespan < old.makespan


def test_a_rush_order_moves_little_in_a_shop_that_is_full_and_late():
    rng = random.Random(0)

    def order(name, due):
        steps = [{"on": {f"M{m}": rng.randint(5, 95)}} for m in rng.sample(range(6), 3)]
        return {"name": name, "due": due, "operations": steps}

    jobs = [order(f"O{number}", rng.randint(100, 8000)) for number in range(1200)]
    old = jspga.solve(jspga.Instance(jobs, objective="tardiness"), iterations=3000).schedule
    shop = jspga.Instance([*jobs, order("Rush", 900) | {"weight": 20}], objective="tardiness")
    new, free = again(shop, old, 500), jspga.solve(shop, iterations=3000)
    assert new.changes["moved"] < 360
    assert new.schedule.value < 1.03 * free.schedule.value
    assert new.schedule.completions[-1] <= 900
