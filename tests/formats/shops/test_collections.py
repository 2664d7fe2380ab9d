"""All the instances of a file can be read in turn."""

import io
import json
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

import jspga
from jspga import InputError
from jspga.formats.shops.common.member_names import distinct
from jspga.formats.tables.hints import Hints
from jspga.planner.floor.reading import reading_of, readings_of
from jspga.study.experiment.cells import slug


def text(first):
    """Write a shop that can be told by its first duration."""
    return f"2 2\n0 {first} 1 2\n1 4 0 1\n"


def matrices(first):
    return {"machines_matrix": [[0, 1], [1, 0]], "duration_matrix": [[first, 2], [4, 1]]}


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


NAMED = f"instance a\n{text(11)}instance b\n{text(12)}"
INNER = zipped({"a.txt": text(11), "b.txt": text(12)})


@pytest.fixture
def found(tmp_path):
    def names_and_first_durations(content, **hints):
        (path := tmp_path / "my set").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        shops = [reading.instance for reading in readings_of(path, Hints(**hints))]
        return [(shop.name, shop.operations[0].duration) for shop in shops]

    return names_and_first_durations


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (text(11), ["my set"]),
        (NAMED, ["a", "b"]),
        (f"first\n{text(11)}second\n{text(12)}", ["my_set-1", "my_set-2"]),
        (f"instance 2\n{text(11)}instance 1\n{text(12)}", ["2", "1"]),
        (f"instance a\n{text(11)}instance A\n{text(12)}", ["a-1", "A-2"]),
        (NAMED.replace("2 2\n", ""), ["a", "b"]),
        (json.dumps({"x/1": matrices(11), "y": matrices(12)}), ["x_1", "y"]),
        (INNER, ["a", "b"]),
        (zipped({"x/a.txt": text(11), "README": "-", "y/a.txt": text(12)}), ["a-1", "a-2"]),
        (zipped({"both.txt": NAMED, "c.txt": text(13)}), ["a", "b", "c"]),
        (zipped({"inner.zip": INNER, "c.txt": text(13)}), ["inner-1", "inner-2", "c"]),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, list) else "",
)
def test_every_instance_comes_once_and_in_order(found, content, names):
    assert found(content) == list(zip(names, range(11, 20), strict=False))


def test_a_pick_gives_one_and_a_bundled_name_its_instance(found):
    assert found(NAMED, pick="b") == found(INNER, pick=2) == [("b", 12)]
    assert [reading.instance for reading in readings_of("mk01", Hints())] == [
        jspga.read_instance("mk01")
    ]


@pytest.mark.parametrize(
    ("content", "hints", "message"),
    [
        (NAMED.replace("0 12", "0 -12"), {}, "line 7: the duration -12 is negative"),
        (NAMED, {"pick": "c"}, "no instances in the file are called 'c'"),
        (f"{text(11)}set-ups\n1 2 3 4\n5 6 7 8\n", {}, "are no instance"),
        (f"{NAMED}due dates\n20 30\n", {}, "to which of the instances 'due dates' belongs"),
        (zipped({"a.txt": text(11), "notes.txt": "Week 12"}), {}, "notes.txt, line 1: no job shop"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_fault_anywhere_stops_the_whole_file(found, content, hints, message):
    with pytest.raises(InputError, match=message):
        found(content, **hints)


def test_a_collection_inside_a_zip_of_several_gets_advice_that_works(tmp_path):
    (tmp_path / "set.zip").write_bytes(zipped({"both.txt": NAMED, "c.txt": text(13)}))
    with pytest.raises(InputError, match=r"both\.txt: the file holds 2 instances\. Unpack it"):
        reading_of(tmp_path / "set.zip", Hints(pick="both"))


@given(st.lists(st.text("aA-12/ .", max_size=4) | st.text(max_size=3).map(("x" * 59).__add__)))
def test_names_stay_apart_in_a_studys_folders(names):
    given_names = distinct(names)
    assert list(map(slug, given_names)) == given_names
    assert len({name.casefold() for name in given_names}) == len(names)


def test_no_name_is_a_device_of_windows():
    assert distinct(["NUL", "con.1", "control"]) == ["NUL_instance", "con_instance.1", "control"]
