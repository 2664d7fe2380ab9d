"""A program written against a release keeps working."""

import re
from pathlib import Path

import surface

HERE = Path(__file__).parent
RELEASED = {
    line for path in HERE.glob("stored/*/surface.txt") for line in path.read_text().splitlines()
}


def test_the_public_surface_is_the_released_one_and_what_was_added_on_purpose():
    now = set(surface.lines())
    assert len(RELEASED) > 200
    assert sorted(RELEASED - now) == []
    assert sorted(now - RELEASED) == (HERE / "added.txt").read_text().splitlines()

    required = (line for line in now - RELEASED if line.endswith("required"))
    owners = {re.match(r"jspga \w+|[^(]+", line)[0] for line in required}
    assert owners & RELEASED == set(), "a released call would now lack an argument"
