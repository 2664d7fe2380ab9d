"""Tests training as a stage of the pipeline, from an experiment to a sequel of its archive."""

import json
import re
import runpy
import subprocess
import sys
import tarfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import jspga
from jspga.algorithms.bundled import mwkr
from jspga.formats.source.files import PROJECT
from jspga.model.described import described
from jspga.model.instance import shop_of
from jspga.study.experiment.experiment_file import load

FILES = {
    "train.py": """\
from sign import SIGN

def train(instances, rng, folder, scale=1):
    (folder / "deep").mkdir()
    names = " ".join(shop.name for shop in instances)
    (folder / "deep" / "w.txt").write_text(f"{SIGN * scale} {rng.random()} {names}")
""",
    "sign.py": "SIGN = 1\n",
    "policy.py": """\
import numpy as np
import jspga

def search(instance, rng, seconds, trained):
    sign = float((trained / "deep" / "w.txt").read_text().split()[0])
    (trained / "deep" / "w.txt").write_text("a trial has only a copy")
    episodes = jspga.Episodes(instance)
    while not episodes.done:
        episodes.step(np.where(episodes.mask, sign * episodes.features[:, :, 0], -np.inf).argmax(1))
    yield from episodes.schedules()
""",
    "study.yaml": """\
instances: [ft06]
trials: 3
grid:
  algorithm: ["policy.py:search"]
training:
  "policy.py:search":
    by: train.py:train
    settings: {scale: 2}
    repeats: 2
    instances: [{generate: taillard, jobs: 6, machines: 6, count: 2, seed: 1}, la01]
published:
  - {name: A <b>paper</b>, mean_gap: 12.5, instances: [ft06], citation: an invented one}
""",
}


def write(**replacements):
    for name, text in FILES.items():
        old, new = replacements.get(name.partition(".")[0], ("", ""))
        assert old in text
        Path(name).write_text(text.replace(old, new), "utf-8")


def reproduce(*arguments, code=0):
    """Run an experiment, and say which trainings and trials it has written anew."""

    def dates():
        paths = (*Path().glob("results/*/trainings/*.json"), *Path().glob("results/*/trials/*/*/*"))
        return {path.stem.rpartition("search-")[2]: path.stat().st_mtime_ns for path in paths}

    before, command = dates(), [sys.executable, "-m", "jspga", "reproduce", *arguments]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == code, done.stderr
    return done.stderr if code else {name for name, _ in dates().items() - before.items()}


def test_a_training_runs_when_it_is_stale_and_its_archive_holds_the_weights(cli, monkeypatch):
    write()
    trainings, trials = {"1", "2"}, {"trial-1", "trial-2", "trial-3"}
    until, results = ("study.yaml", "--", "--until", "summary"), Path("results/study")
    assert reproduce(*until) == trainings | trials
    first, second = (own.read_text().split() for own in sorted(results.glob("**/w.txt")))
    assert first[2:] == ["la01", "taillard-6x6-s1-1", "taillard-6x6-s1-2"] and first[1] != second[1]
    records = [json.loads(own.read_bytes()) for own in sorted(results.glob("trials/*/*/*"))]
    assert [own["timing"]["training"][-1] for own in records] == ["1", "2", "1"]

    write(policy=("import jspga", "import jspga  # edited"))
    assert reproduce(*until) == trials
    write(sign=("1", "-1"))
    assert reproduce("study.yaml", "--archive") == trainings | trials
    assert cli("verify", "results/study.tar.gz").code == 0
    makespan = json.loads(next(results.glob("trials/*/*/*")).read_bytes())["makespan"]
    assert makespan != records[0]["makespan"]
    gap = pytest.approx(100 * (makespan / 55 - 1), abs=0.05)
    sizes, quoted = (
        pd.read_csv(results / f"tables/{n}.csv") for n in ("algorithms-sizes", "published-gaps")
    )
    assert dict(zip(sizes["size"], sizes["policy.py:search mean"], strict=True)) == {
        "6×6": gap,
        "all": gap,
    }
    assert quoted["mean_gap_percent"].tolist() == [gap, 12.5]
    report = (results / "report.html").read_text("utf-8")
    assert "2 trainings on 3 other instances" in report and "<b>paper" not in report

    with tarfile.open("results/study.tar.gz") as archive:
        archive.extractall("unpacked", filter="data")
    monkeypatch.chdir("unpacked/study")
    sequel = Path("experiment.yaml")
    sequel.write_text(sequel.read_text().replace("trials: 3", "trials: 4"))
    reproduce("experiment.yaml", *until[1:])
    for path in *Path().glob("trainings/*.json"), *Path().glob("trials/*/*/*"):
        assert (results / path).read_bytes() == path.read_bytes()

    next(results.glob("**/w.txt")).write_text("forged")
    (results / "summary.csv").unlink()
    assert "have been changed or deleted" in reproduce("experiment.yaml", *until[1:], code=1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (('(folder / "deep").mkdir()', "1 / 0"), r"train.py, line 4: ZeroDivisionError"),
        (('(folder / "deep").mkdir()', "return"), "wrote no file into its folder"),
    ],
)
def test_a_training_that_fails_is_named_and_leaves_no_weights(cli, change, words):
    write(train=change, study=("repeats: 2", "repeats: 1"))
    assert words in reproduce("study.yaml", code=1)
    assert not list(Path().glob("results/**/weights"))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (dict(study=("la01", "ft06")), "line 10: ft06 is a training instance, and a test instance"),
        (
            dict(
                study=(
                    "[ft06]\nt",
                    "[ft06, {generate: taillard, jobs: 6, machines: 6, seed: 1}]\nt",
                )
            ),
            "taillard-6x6-s1-1 is a training instance",
        ),
        (
            dict(study=("scale", "scales")),
            "line 8: 'scales' is not a setting .* Did you mean scale",
        ),
        (dict(study=("la01", "{file: ft06, variant: blocking}")), "a test instance too, as ft06"),
        (
            dict(study=("la01", "{generate: taillard, jobs: 6, machines: 6, seed: 1}")),
            "the same shops",
        ),
        (dict(train=("scale=1", "scale, rate")), "needs rate"),
        (dict(study=("train.py:train", "train.py:fit")), r"Define fit\(instances, rng, folder\)"),
        (dict(study=("train.py:train", "train")), "Write FILE.py:FUNCTION"),
        (dict(study=('  "policy.py:search":', "  mwkr:")), "no function of your own"),
        (dict(policy=(", trained):", "):")), "Add a parameter trained"),
        (dict(study=("repeats: 2", "repeats: 4")), "4 trainings need as many trials"),
        (dict(study=("taillard", "tailard")), "no generator 'tailard'"),
        (dict(study=("jobs: 6, ", "")), "the key jobs is missing"),
        (
            dict(study=("instances: [ft06], c", "instances: [ft10], c")),
            "not among the experiment's",
        ),
    ],
)
def test_a_wrong_training_is_refused_before_any_job(cli, changes, words):
    write(**changes)
    with pytest.raises(jspga.InputError) as caught:
        load(Path("study.yaml"))
    assert re.search(words, str(caught.value)), caught.value


@pytest.mark.parametrize("family", ["taillard", "flexible", "due-dates"])
def test_a_test_instance_is_known_under_another_name_and_order_of_its_jobs(cli, family):
    (shop,) = jspga.generate(family, jobs=4, machines=3)
    keys = described(shop_of(shop))
    jobs = [job | {"name": f"K{number}"} for number, job in enumerate(keys["jobs"][::-1])]
    jspga.write_instance(jspga.Instance(**keys | {"jobs": jobs}), "other.json")
    Path("other.json").write_text(Path("other.json").read_text().replace('"M0"', '"Saw"'))
    write(study=("la01]", f"{{generate: {family}, jobs: 4, machines: 3}}]"))
    Path("study.yaml").write_text(
        Path("study.yaml").read_text().replace("[ft06]", "[ft06, other.json]", 1)
    )
    with pytest.raises(jspga.InputError, match="a test instance too"):
        load(Path("study.yaml"))


@pytest.mark.unix
def test_a_link_among_the_weights_becomes_a_file(cli):
    write(train=("mkdir()", 'mkdir(), (folder / "last").symlink_to(folder / "deep/w.txt")'))
    reproduce("study.yaml", "--", "--until", "train")
    assert next(Path().glob("results/**/last")).read_text().startswith("2 ")


def test_a_training_may_spawn_workers_but_leave_nothing_for_the_trials_outside_its_folder(cli):
    spawning = """\
import multiprocessing

def work(number):
    return number + 1

def train(instances, rng, folder, scale=1):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        open("mean.txt", "w").write(str(pool.map_async(work, [1]).get(60)))
"""
    write(
        train=("def train(instances, rng, folder, scale=1):\n", spawning),
        policy=("    episodes = ", "    open('mean.txt').read()\n    episodes = "),
        study=("repeats: 2", "repeats: 1"),
    )
    assert "mean.txt: a training wrote this file outside" in reproduce("study.yaml", code=1)
    assert Path("mean.txt").read_text() == "[2]"


def test_the_example_learns_to_beat_most_work_remaining_on_unseen_shops(tmp_path):
    policy, rng = (
        runpy.run_path(str(PROJECT / "examples/learning/policy.py")),
        np.random.default_rng(0),
    )
    shops = jspga.generate("taillard", jobs=10, machines=10, count=80)
    policy["train"](shops[:50], rng, tmp_path, updates=60)
    ours = sum(next(policy["search"](shop, rng, 1, tmp_path)).makespan for shop in shops[50:])
    assert ours < sum(next(mwkr.search(shop, rng, 1)).makespan for shop in shops[50:])
    assert load(PROJECT / "examples/learning/study.yaml").quoted_gaps
