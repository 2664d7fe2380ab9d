"""Tests episodes against their definitions in plain Python, the checker and the plain GT."""

import copy
import doctest
import pickle
import random
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plain_episode import PlainEpisode, random_shop

import jspga
from jspga import Episodes, InputError
from jspga.formats.source.files import PROJECT

CANDIDATES = "non-delay", "active", "any"


def require_alike(episodes, row, plain):
    def numbers(values, names):
        return [episodes.features.dtype.type(float(values[name])) for name in names]

    features, machines = (
        np.zeros_like(episodes.features[row]),
        np.zeros_like(episodes.machine_features[row]),
    )
    options, mask = (
        np.zeros_like(episodes.option_features[row]),
        np.zeros_like(episodes.machine_mask[row]),
    )
    nexts = np.full((2, len(features)), -1)
    for key, times in plain.options().items():
        stated = dict(times._asdict(), is_eligible=1, earliest_start=times.start)
        options[key], mask[key] = (
            numbers(stated, episodes.option_feature_names),
            key in plain.allowed(),
        )
    for job in {job for job, _ in plain.options()}:
        features[job] = numbers(plain.job(job), episodes.feature_names)
        nexts[:, job] = plain.left(job)[0].number, plain.described(job).machine
    for machine in range(len(plain.shop.machine_names)):
        machines[machine] = numbers(plain.machine(machine), episodes.machine_feature_names)
    expected = dict(features=features, machine_features=machines, option_features=options)
    expected |= dict(
        machine_mask=mask, mask=mask.any(axis=1), operations=nexts[0], machines=nexts[1]
    )
    expected["makespans"] = float(max((times.end for times in plain.placed.values()), default=0))
    expected["finished"] = not plain.options()
    for name, array in expected.items():
        np.testing.assert_array_equal(getattr(episodes, name)[row], array, name)


@settings(max_examples=60)
@given(
    st.integers(0, 10**6), st.sampled_from(CANDIDATES), st.sampled_from([np.float64, np.float32])
)
def test_every_feature_and_mask_is_as_defined_and_every_schedule_passes(seed, candidates, dtype):
    rng, shops = random.Random(seed), [random_shop(seed + row) for row in range(3)]
    episodes = Episodes(shops, candidates, dtype=dtype)
    plains = [PlainEpisode(shop, candidates) for shop in shops]
    while not episodes.done:
        episodes = episodes.copy() if rng.random() < 0.2 else episodes
        episodes = pickle.loads(pickle.dumps(episodes)) if rng.random() < 0.2 else episodes
        for row, plain in enumerate(plains):
            require_alike(episodes, row, plain)
        actions = [rng.choice(plain.allowed() or [(-7, 99)]) for plain in plains]
        episodes.step(*zip(*actions, strict=True))
        for plain, action in zip(plains, actions, strict=True):
            if plain.options():
                plain.place(*action)
    for row, (plain, schedule) in enumerate(zip(plains, episodes.schedules(), strict=True)):
        require_alike(episodes, row, plain)
        assert jspga.check(schedule).feasible
        assert episodes.values[row] == pytest.approx(float(schedule.value))
        starts = [[plain.placed[op].start for op in job] for job in plain.shop.jobs]
        assert list(map(list, schedule.starts)) == starts


@pytest.mark.parametrize("seed", range(30))
def test_the_graph_is_as_defined(seed):
    rng, shops = random.Random(seed), [random_shop(seed), random_shop(seed + 100)]
    episodes, plain = Episodes(shops, "any"), PlainEpisode(shop := shops[1], "any")
    for _ in range(rng.randint(0, len(shop.operations))):
        plain.place(*(action := rng.choice(plain.allowed())))
        first = np.unravel_index(episodes.machine_mask[0].argmax(), episodes.machine_mask.shape[1:])
        episodes.step(*zip(first, action, strict=True))
    graph, first = episodes.graph(), len(shops[0].operations)
    assert (graph.first_nodes[1], graph.shops.sum()) == (first, len(shop.operations))

    def edges(array):
        return sorted((u - first, v - first) for u, v in array.T.tolist() if max(u, v) >= first)

    def numbered(pairs):
        return sorted((u.number, v.number) for u, v in pairs)

    left = [op for op in shop.operations if op not in plain.placed]
    orders = ([op for op, _ in plain.on(m)] for m in range(len(shop.machine_names)))
    rivals = ((u, v) for u, v in permutations(left, 2) if shop.options(u).keys() & shop.options(v))
    assert edges(graph.job_edges) == numbered(pair for job in shop.jobs for pair in pairwise(job))
    assert edges(graph.machine_edges) == numbered(pair for own in orders for pair in pairwise(own))
    assert edges(graph.disjunctive_edges) == numbered((u, v) for u, v in rivals if u.job != v.job)
    options = zip(*graph.option_edges, graph.option_durations, strict=True)
    assert [(u - first, m, time) for u, m, time in options if u >= first] == [
        (op.number, m, float(time)) for op in left for m, time in shop.options(op).items()
    ]
    for op in shop.operations:
        until = sum(other.duration for other in plain.left(op.job) if other.step <= op.step)
        times = plain.placed.get(op)
        row = (
            (1, times.duration, times.end)
            if times
            else (0, op.duration, plain.ready(op.job) + until)
        )
        assert graph.features[first + op.number].tolist() == list(map(float, row))


@pytest.mark.parametrize("seed", range(10))
def test_copies_along_every_active_candidate_give_just_the_active_schedules(seed):
    rng = random.Random(seed)
    shop = jspga.Instance(
        [[(m, rng.randint(0, 4)) for m in rng.sample(range(3), 3)] for _ in "abc"]
    )
    episodes = Episodes(shop, "active")
    while not episodes.done:
        rows, jobs = episodes.mask.nonzero()
        (episodes := episodes.copy(rows)).step(jobs)
    assert {s.starts for s in episodes.schedules()} == {
        s.starts for s in jspga.active_schedules(shop)
    }


def test_a_copy_and_a_reset_leave_the_other_episodes_alone():
    small, large = jspga.read_instance("ft06"), jspga.read_instance("la01")
    episodes = Episodes([small, small], padded_to=(10, 6))
    fresh, held = episodes.features.copy(), episodes.machine_mask
    other = copy.deepcopy(episodes)
    episodes.step([0, 1])
    assert (other.features == fresh).all() and not held[0, 0, 2]
    episodes.reset([0])
    assert [(own == fresh[0]).all() for own in episodes.features] == [True, False]
    episodes.reset([True, False], [large])
    assert (episodes.instances, episodes.mask[0].sum()) == ((large, small), 10)
    with pytest.raises(InputError, match="larger than 10 jobs and 6 machines"):
        episodes.reset([0], [jspga.read_instance("ft10")])


def test_the_arrays_are_read_only_and_can_be_shared_without_a_copy():
    episodes = Episodes(jspga.read_instance("mk01"), dtype=np.float32)
    for name in "features", "machine_features", "mask", "machine_mask", "option_features":
        array = getattr(episodes, name)
        assert (array.flags.writeable, array.flags.c_contiguous) == (False, True)
        assert array.ctypes.data % 64 == 0 and np.shares_memory(np.from_dlpack(array), array)


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (([0, 2],), r"shop 1 \(instance\): job 2 is not among the non-delay .* jobs 0, 1"),
        (([0, -1],), "job -1 is not"),
        (([0, 2**40],), "is not among"),
        (([0, 0], [0, 1]), "job 0 on machine 1 is not .* allows it on 0"),
        (([0, 0], [0, -1]), "on machine -1"),
        (([0.0, 1.0],), "float64 of shape"),
        (([0],), "each of the 2 shops"),
        (([[0, 0], [0]],), "each of the 2 shops"),
    ],
)
def test_a_wrong_action_is_named_and_moves_nothing(action, words):
    episodes = Episodes([jspga.Instance([[(0, 3)], [(1, 2)]])] * 2)
    with pytest.raises(InputError, match=words):
        episodes.step(*action)
    assert episodes.mask.all()


@pytest.mark.parametrize(
    ("keys", "operation", "words"),
    [
        ({}, {"wait": 2}, "cannot plan with waits"),
        ({"machines": [{"name": "Saw", "breaks": [[1, 2]]}]}, {}, "cannot plan with breaks"),
        ({"resources": [{"name": "P"}]}, {"needs": [{"one_of": ["P"]}]}, "people or tools"),
        ({"objective": "earliness"}, {}, "cannot take the objective earliness"),
    ],
)
def test_what_episodes_cannot_plan_is_refused_by_name(keys, operation, words):
    job = {
        "name": "A",
        "due": 5,
        "operations": [{"on": {"Saw": 3}, **operation}, {"on": {"Saw": 1}}],
    }
    with pytest.raises(InputError, match=words):
        Episodes([jspga.Instance([job], **keys)])


@pytest.mark.parametrize(
    "call",
    [
        lambda shop: Episodes([]),
        lambda shop: Episodes("ft06"),
        lambda shop: Episodes(shop, "nondelay"),
        lambda shop: Episodes(shop, dtype=int),
        lambda shop: Episodes(shop, padded_to=(2, 2)),
        lambda shop: Episodes(shop).copy([1]),
        lambda shop: Episodes(shop).copy([]),
        lambda shop: Episodes(shop).schedules(),
    ],
)
def test_a_wrong_argument_is_an_input_error(call):
    with pytest.raises(InputError):
        call(jspga.read_instance("ft06"))


def test_the_manual_defines_every_feature_and_its_examples_run():
    text = (PROJECT / "docs" / "learning.md").read_text("utf-8")
    names = Episodes.feature_names + Episodes.machine_feature_names + Episodes.option_feature_names
    assert [name for name in names if f"`{name}`" not in text] == []
    examples = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, "", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.failed == 0 < outcome.attempted
