"""NumPy arrays of instances are read as learning papers save them."""

import gzip
import io
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import jspga
from jspga import InputError, Instance
from jspga.formats.source.files import PROJECT
from jspga.formats.tables.hints import Hints
from jspga.planner.floor.reading import readings_of

DURATIONS, MACHINES = [[30, 20, 25], [12, 41, 7]], [[1, 2, 3], [3, 1, 2]]
PAIR = np.array([DURATIONS, MACHINES])
SHOP = Instance([[(0, 30), (1, 20), (2, 25)], [(2, 12), (0, 41), (1, 7)]])


def saved(array):
    out = io.BytesIO()
    np.save(out, array)
    return out.getvalue()


def changed(place, value):
    array = np.array([PAIR, PAIR], dtype=float)
    array[place] = value
    return array


@pytest.fixture
def read(tmp_path):
    def read_content(content, **hints):
        (path := tmp_path / "shops.npy").write_bytes(
            content if isinstance(content, bytes) else saved(content)
        )
        return jspga.read_instance(path, **hints)

    return read_content


@pytest.mark.parametrize(
    "content",
    [
        *(PAIR.astype(kind) for kind in ("int64", "uint8", ">i4", "float16", "float64")),
        PAIR[None],
        np.asfortranarray(PAIR),
        np.array([DURATIONS, np.subtract(MACHINES, 1)]),
        gzip.compress(saved(PAIR)),
        saved(PAIR).replace(b"(2, 2, 3), }   ", b"(2L, 2L, 3L), }"),  # as Python 2 wrote it
    ],
    ids=lambda _: "",
)
def test_each_way_to_save_a_shop_gives_that_shop(read, content):
    shop = read(content)
    assert (shop.name, shop.sha256) == ("shops", SHOP.sha256)


def test_a_set_gives_each_instance_with_its_own_numbers(tmp_path):
    rng = np.random.default_rng(1)
    durations, machines = rng.integers(1, 99, (12, 4, 3)), rng.random((12, 4, 3)).argsort() + 1
    np.save(tmp_path / "test set.npy", np.stack([durations, machines], axis=1))
    shops = [reading.instance for reading in readings_of(tmp_path / "test set.npy", Hints())]
    assert [shop.name for shop in shops] == [f"test_set-{number}" for number in range(1, 13)]
    for shop, lengths, routes in zip(shops, durations, machines, strict=True):
        assert [[op.duration for op in job] for job in shop.jobs] == lengths.tolist()
        assert [[op.machine + 1 for op in job] for job in shop.jobs] == routes.tolist()


def test_a_command_says_how_to_pick_and_the_advice_works(cli):
    np.save("shops.npy", [[np.multiply(DURATIONS, k), MACHINES] for k in range(1, 9)])
    code, _, err = cli("solve", "shops.npy")
    assert (code, "holds 8 instances" in err, "(1 to 8): shops-1 to shops-8." in err) == (2, 1, 1)
    for pick in "shops-2", 2:
        code, out, _ = cli("convert", "shops.npy", "--pick", pick, "--to", "orlib")
        assert (code, "0 60 1 40 2 50" in " ".join(out.split())) == (0, True)
    assert cli("solve", "shops.npy", "--pick", 0).code == 2


def test_a_float32_keeps_its_short_decimals(read):
    shop = read(np.array([np.divide(DURATIONS, 100), MACHINES], dtype="float32"))
    assert [str(op.duration) for op in shop.jobs[1]] == ["0.12", "0.41", "0.07"]


def test_machines_before_durations_are_noted_or_asked_about(read, caplog):
    assert read(PAIR[::-1]).sha256 == SHOP.sha256
    assert "took the first matrix for the machines" in caplog.text
    either = np.array([MACHINES, [[1, 1, 2], [3, 3, 2]]])
    with pytest.raises(InputError, match="say --form npy"):
        read(either)
    assert [op.duration for op in read(either, form="npy").jobs[1]] == MACHINES[1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (np.array(DURATIONS), "has the shape (2, 3)"),
        (np.array([[DURATIONS] * 3, [MACHINES] * 3]), "has the shape (2, 3, 2, 3)"),
        (np.array([[DURATIONS] * 2, [MACHINES] * 2]), "30 is not one of the array's 3 machines"),
        (np.zeros((0, 2, 2, 3)), "the array is empty"),
        (PAIR.astype(str), "does not hold numbers"),
        (changed((1, 1, 0, 2), 1.5), "instance 2, row 1, column 3: 1.5 is not one of"),
        (changed((1, 1, 0, 0), 0), "instance 2: the machines run from 0 to 3"),
        (changed((1, 0, 1, 0), -4), "instance 2, row 2: the duration -4 is negative"),
        (changed((1, 0, 1, 0), np.nan), "instance 2, row 2: NaN is not a finite number"),
        (saved(PAIR)[:-1], "cut short"),
        (saved(PAIR)[:20], "header of this NumPy file is damaged"),
        (saved(PAIR) * 2, "bytes follow the array"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_another_array_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content, pick=2)


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


def test_nothing_is_unpickled(cli):
    np.save("shops.npy", np.array([Trap()]))
    code, _, err = cli("solve", "shops.npy")
    assert (code, "pickled Python objects" in err, Path("unpickled").exists()) == (2, True, False)
    np.load("shops.npy", allow_pickle=True)
    assert Path("unpickled").exists()


@given(at=st.integers(6, 220), noise=st.binary(min_size=1, max_size=3))
@settings(max_examples=200)
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path_factory, at, noise):
    path, content = tmp_path_factory.getbasetemp() / "damaged.npy", saved(PAIR)
    path.write_bytes(content[:at] + noise + content[at + len(noise) :])
    try:
        assert len(jspga.read_instance(path).operations) == 6
    except InputError as error:
        assert str(error).startswith(str(path))


def test_the_manuals_example_is_in_this_form(cli):
    manual = (PROJECT / "docs" / "formats.md").read_text(encoding="utf-8")
    example = re.search(r"(?m)^\| `npy` \| .*? \| `(.*)` \|$", manual)[1]
    exec(example.replace("`<br>`", "\n"), {"numpy": np})
    assert "form npy" in cli("convert", "shops.npy", "--to", "orlib").err
