"""Tests the generators against Taillard's instances, their definitions and their fixed results."""

from pathlib import Path

import pytest

import jspga
from jspga.formats.source.files import digest

TAILLARDS_SEEDS = dict(
    ta01=(840612802, 398197754), ta02=(1314640371, 386720536), ta10=(73896786, 1544979948)
)
FIXED = {
    "taillard": "8cb8d779f0524497",
    "flexible": "92f64cd9bff62973",
    "flexible-unrelated": "05a00e8b47c5503e",
    "due-dates": "d235b2deb6bf725e",
}


@pytest.mark.parametrize("name", TAILLARDS_SEEDS)
def test_taillards_seeds_give_his_instances(cli, name):
    time, machine = TAILLARDS_SEEDS[name]
    size, seeds = ("--jobs", 15, "--machines", 15), ("--time-seed", time, "--machine-seed", machine)
    assert cli("generate", "taillard", *size, *seeds, "--out", "shops").code == 0
    assert list(map(jspga.read_instance, Path("shops").iterdir())) == [jspga.read_instance(name)]


@pytest.mark.parametrize("family", FIXED)
def test_what_a_seed_gives_never_changes_and_its_files_hold_it(cli, family):
    shops = jspga.generate(family, jobs=7, machines=5, count=3, seed=11)
    assert digest("".join(shop.name + shop.canonical() for shop in shops))[:16] == FIXED[family]
    assert shops[:1] == jspga.generate(family, jobs=7, machines=5, seed=11) != shops[1:2]
    command = "generate", family, "--jobs", 7, "--machines", 5, "--count", 3, "--seed", 11
    assert [cli(*command, "--out", "shops").code for _ in range(2)] == [0, 0]
    paths = sorted(Path("shops").iterdir())
    assert list(map(jspga.read_instance, paths)) == shops
    paths[2].write_text("mine")
    assert (cli(*command, "--out", "shops").code, paths[2].read_text()) == (2, "mine")


@pytest.mark.parametrize(
    ("family", "lengths", "longest"),
    [("flexible", {8, 9, 10, 11, 12}, 20), ("flexible-unrelated", {10}, 99)],
)
def test_a_flexible_family_has_the_ranges_of_its_source(family, lengths, longest):
    (shop,) = jspga.generate(family, jobs=200, machines=10)
    options = [shop.options(op).values() for op in shop.operations]
    assert ({*map(len, shop.jobs)}, {*map(len, options)}) == (lengths, {*range(1, 11)})
    assert {time for own in options for time in own} == {*range(1, longest + 1)}
    assert all(max(own) <= 1.5 * min(own) + 1 for own in options) == (family == "flexible")


def test_due_dates_follow_singer_and_pinedos_rule():
    (shop,) = jspga.generate("due-dates", jobs=10, machines=10, factor=1.6)
    assert shop.dues == tuple(sum(op.duration for op in job) * 16 // 10 for job in shop.jobs)
    assert (shop.weights, shop.objective) == ((4, 4, 2, 2, 2, 2, 2, 2, 1, 1), "tardiness")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("tailard", "Did you mean taillard?"),
        ("taillard --count 0", "count cannot be 0"),
        ("taillard --seed -1", "seed cannot be -1"),
        ("taillard --time-seed 5", "go together"),
        ("taillard --time-seed 5 --machine-seed 6 --count 2", "make one shop"),
        ("taillard --time-seed 0 --machine-seed 6", "time_seed cannot be 0"),
        ("taillard --factor 2", "no due dates"),
        ("due-dates --factor nan", "factor cannot be"),
        ("flexible --machines 10000", "fill the memory"),
    ],
)
def test_a_wrong_request_is_named_and_writes_nothing(cli, arguments, words):
    ran = cli("generate", "--jobs", 3, "--machines", 3, "--out", "shops", *arguments.split())
    assert (ran.code, words in ran.err, Path("shops").exists()) == (2, True, False), ran.err
