import json

import openpyxl
import oracles
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import AWKWARD_NAMES as NAMES

import jspga
from jspga import Instance

AWKWARD = Instance({name: [(name, 1.25), ("Saw, large", 2)] for name in NAMES}, name="$a_b$ & <i>")
DECIMALS = st.decimals(0, 2000, places=3)


@given(oracles.shops(jobs=4, steps=5, machines=12, durations=DECIMALS))
@settings(max_examples=60)
def test_every_written_form_reads_back_the_same(tmp_path_factory, shop):
    folder, instance = tmp_path_factory.getbasetemp(), Instance(shop)
    for suffix in (".txt", ".json", ".csv"):
        jspga.write_instance(instance, folder / f"shop{suffix}")
        assert jspga.read_instance(folder / f"shop{suffix}").sha256 == instance.sha256
    schedule = jspga.random_active_schedule(instance)
    for suffix in (".json", ".csv", ".xlsx"):
        jspga.write_schedule(schedule, folder / f"plan{suffix}")
        assert jspga.read_schedule(instance, folder / f"plan{suffix}") == schedule


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_names_stay_text_in_a_schedule(tmp_path, suffix, caplog):
    schedule, path = jspga.random_active_schedule(AWKWARD), tmp_path / f"plan{suffix}"
    jspga.write_schedule(schedule, path)
    assert jspga.read_schedule(AWKWARD, path) == schedule
    assert not caplog.text
    if suffix == ".xlsx":
        jobs = openpyxl.load_workbook(path).active["A"][1:]
        assert {(cell.value, cell.data_type) for cell in jobs} == {(name, "s") for name in NAMES}
    elif suffix == ".csv":
        assert "\n'=1+1,1,'=1+1," in path.read_text(encoding="utf-8")
    else:
        assert json.loads(path.read_bytes())["instance"]["job_names"] == NAMES


@pytest.mark.parametrize(
    "text",
    [
        "[[0, 2, 5], [2]]",
        "Job;Machine;Start time\nB;x;2\nA;x;5,0\nA;y;2\nA;x;0\n",
        "job_id,op,start\n1,0,2\n0,2,5\n0,0,0\n0,1,2\n",
        '{"schedule": [{"job": 1, "start": 0}, {"job": 1, "start": 2}, {"job": 1, "start": 5},'
        ' {"job": 2, "start": 2.0000000000000004}]}',
    ],
)
def test_schedules_from_other_tools(tmp_path, text):
    instance = Instance({"A": [("x", 2), ("y", 1), ("x", 1)], "B": [("x", 3)]})
    (tmp_path / "plan").write_text(text)
    assert jspga.read_schedule(instance, tmp_path / "plan").starts == ((0, 2, 5), (2,))
