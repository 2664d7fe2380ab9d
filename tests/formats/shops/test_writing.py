import pytest
from oracles import AWKWARD_NAMES as NAMES

import jspga
from jspga import Instance

AWKWARD = Instance({name: [(name, 1.25), ("Saw, large", 2)] for name in NAMES}, name="$a_b$ & <i>")


@pytest.mark.parametrize("suffix", [".json", ".csv"])
def test_names_survive_an_instance_file(tmp_path, suffix):
    jspga.write_instance(AWKWARD, tmp_path / f"shop{suffix}")
    assert jspga.read_instance(tmp_path / f"shop{suffix}") == AWKWARD


def test_orlib_says_that_it_cannot_hold_names(tmp_path, caplog):
    jspga.write_instance(AWKWARD, tmp_path / "shop.txt")
    assert "cannot hold job names: 0 is =1+1" in caplog.text
    assert jspga.read_instance(tmp_path / "shop.txt").sha256 == AWKWARD.sha256
