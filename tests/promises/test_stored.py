"""What users stored with a release opens whole. stored/README.md says how these were made."""

import json
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest
from projects import trials_in

import jspga

STORED = Path(__file__).with_name("stored")


def stored(pattern):
    paths = sorted(STORED.glob(f"*/{pattern}"))
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(STORED)))


@stored("trials/*.json")
def test_a_trials_seed_gives_the_same_file_again(path, tmp_path):
    record = json.loads(path.read_bytes())
    instance = jspga.read_instance(record["instance"]["name"])
    again = jspga.run(instance, seed=record["seed"], **record["settings"])
    assert jspga.read_schedule(instance, path) == again.schedule
    jspga.write_schedule(again, tmp_path / "again.json")
    written = json.loads((tmp_path / "again.json").read_bytes())
    assert written | {"timing": None} == record | {"timing": None}


@stored("outputs/*-[rs][uo][nl]*")
def test_a_plan_checks_and_starts_a_search(cli, path):
    shop = "ft06" if path.name.startswith("ft06") else path.parents[1] / "orders.csv"
    code, out, _ = cli("check", shop, path)
    assert code == 0
    assert out.startswith("feasible")
    assert cli("solve", shop, "--start", path, "--iterations", 1, "--out", "new.json").code == 0
    start = jspga.read_schedule(jspga.read_instance(shop), path)
    record = json.loads(Path("new.json").read_bytes())
    assert record["settings"]["start"] == [list(map(float, job)) for job in start.starts]
    assert record["makespan"] <= start.makespan


@stored("outputs/*-shop.*")
def test_a_converted_instance_keeps_its_digest(path):
    made_for = json.loads(path.with_name("orders-run.json").read_bytes())["instance"]
    assert jspga.read_instance(path).sha256 == made_for["sha256"]


@stored("outputs/*")
def test_an_output_is_replaced_without_a_question(cli, path):
    shutil.copy(path, path.name)
    flag = "--gantt" if "chart" in path.name else "--out"
    command = ["convert", "la01"] if "shop" in path.name else ["solve", "la01", "--iterations", 1]
    assert cli(*command, flag, path.name).code == 0
    assert Path(path.name).read_bytes() != path.read_bytes()


@stored("archive.tar.gz")
def test_an_archive_verifies(cli, path):
    code, out, err = cli("verify", path, "--all")
    assert (code, err) == (0, "")
    expected = {"0bacce9": "36 of 42 run again", "4bf9600": "all 12 pass the checker"}
    assert expected[path.parent.name] in out


@stored("shop.xlsx")
def test_a_workbook_gives_the_shop_that_it_gave(path):
    now, then = jspga.read_instance(path), jspga.read_instance(path.with_suffix(".json"))
    made_for = json.loads((path.parent / "outputs/workbook-plan.json").read_bytes())["instance"]
    assert (now, now.start, now.unit, now.sha256) == (
        then,
        then.start,
        then.unit,
        made_for["sha256"],
    )


@stored("outputs/workbook-plan.*")
def test_a_workbooks_plan_checks_and_is_planned_again(cli, path):
    shop = path.parents[1] / "shop.xlsx"
    assert cli("check", shop, path).code == 0
    again = "--start", path, "--now", 600, "--iterations", 100, "--out", "new.json"
    assert cli("solve", shop, *again).code == 0
    changes = json.loads(Path("new.json").read_bytes())["changes"]
    assert (changes["kept"] > 0, changes["not_kept"]) == (True, [])


@stored("folder.tar.xz")
def test_an_experiments_folder_resumes_to_the_same_trials(path, tmp_path):
    with tarfile.open(path) as tar:
        tar.extractall(tmp_path, filter="data")
    results = tmp_path / "results/old"
    before = trials_in(results)
    for lost in (next(results.glob("trials/**/*.json")), results / "report.html"):
        lost.unlink()
    command = [sys.executable, "-m", "jspga", "reproduce", "old.yaml", "--archive"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert len(before) == 4
    assert trials_in(results) == before
    assert (results / "report.html").exists()
