"""Tests tuning, and the keys of an experiment that describe programs."""

import json
from pathlib import Path

import pytest

import jspga
from jspga.formats.shops import prepared
from jspga.study.experiment import experiment_file, trial, tuner
from jspga.study.experiment.folder import ResultsFolder
from jspga.study.pipeline.jobs import Jobs

SPACE = "ga: {population: {from: 2, to: 30}, survivors: [2, 9], mutation_rate: {from: 0, to: 1}}"
RUN = 'command: [sh, run.sh, "{instance}"]'


def load(text):
    Path("e.yaml").write_text(f"instances: [ft06]\n{text}")
    return experiment_file.load(Path("e.yaml"))


def tuning(space=SPACE, on="la01, la02", candidates=12):
    keys = f"instances: [{on}], candidates: {candidates}, algorithms: {{{space}}}"
    return f"grid: {{evaluations: 60, population: 10}}\ntuning: {{{keys}}}"


def tune(text, code="code"):
    experiment, results = load(text), ResultsFolder(Path("results"))
    texts = {shop.name: prepared.render(shop) for shop in experiment.all_instances}
    for name, content in texts.items():
        results.instance(name).parent.mkdir(parents=True, exist_ok=True)
        results.instance(name).write_bytes(content.encode())
    (only_tuning,) = experiment.tunings
    data = Jobs(experiment, results, texts, set(), True, True).of_tuning(only_tuning)
    tuner.tune(json.loads(json.dumps(data)), code, results.tuning(only_tuning.name))
    return json.loads(results.tuning(only_tuning.name).read_bytes())


def test_it_is_seeded_resumes_and_sees_only_the_training_instances(cli, monkeypatch):
    runs, run_trial = [], trial.run_trial

    def counted(job, stamp, shop, seed, out):
        runs.append(Path(shop).stem)
        if len(runs) == 6:
            raise KeyboardInterrupt
        return run_trial(job, stamp, shop, seed, out)

    monkeypatch.setattr(trial, "run_trial", counted)
    with pytest.raises(KeyboardInterrupt):
        tune(tuning())
    resumed, in_two_parts = tune(tuning()), len(runs) - 1
    assert tune(tuning(), code="edited") == resumed
    assert len(runs) - 1 == 2 * in_two_parts
    assert set(runs) == {"la01", "la02"}

    scores = [candidate["score"] for candidate in resumed["candidates"]]
    impossible = [
        candidate["settings"] for candidate in resumed["candidates"] if candidate["score"] is None
    ]
    assert all(settings["survivors"] > settings["population"] for settings in impossible)
    experiment = load(tuning())
    product = 1
    for cell in experiment.tuning_cells(experiment.tunings[0]):
        seed = experiment.seed_of(cell, 1)
        product *= (
            1 + jspga.run(cell.instance, seed=seed, evaluations=60, **resumed["choice"]).makespan
        )
    assert min(filter(None, scores)) == pytest.approx(product**0.5 - 1)


@pytest.mark.parametrize(
    ("space", "tried"),
    [
        ("selection: [plus, family], population: {from: 4, to: 10}", 14),
        ("selection: [plus, family], population: {from: 4, to: 11}", 15),
        ("mutation_rate: {from: 0.5, to: 0.5001}", 15),
    ],
)
def test_no_candidate_is_tried_twice(cli, space, tried):
    text = tuning(f"ga: {{{space}}}", on="la01", candidates=15)
    record = tune(text)
    settings = [str(candidate["settings"]) for candidate in record["candidates"]]
    assert len(settings) == len(set(settings)) == tried
    chosen = load(text).with_choices_in(ResultsFolder(Path("results"))).choices
    assert list(chosen.values()) == [record["choice"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tuning(on="la01, FT06"), "line 3: ft06 is a training instance, and a test instance too"),
        (
            tuning(on="shuffled.txt"),
            "shuffled is a training .* too, as ft06",
        ),
        (tuning("ga: {evaluations: [20, 40]}"), "part of a run's budget"),
        (tuning("ga: {populaton: [20, 40]}"), "Did you mean population"),
        (tuning("ga: {population: {from: 9, to: 3}}"), "cannot be from 9 to 3"),
        (tuning("ga: {population: {from: 9}}"), "the key to is missing"),
        (tuning("ga: {selection: [best]}"), "selection cannot be 'best'"),
        (f"programs: {{tabu: {{{RUN}}}}}", "the name 'tabu' is taken"),
        ("programs: {p: {command: [sh, run.sh]}}", "no place for the instance"),
        ("programs: {p: {command: 'a {instance} > out'}}", "no shell runs the command"),
        (f"programs: {{p: {{{RUN}, files: [lost.c]}}}}", "there is no file 'lost.c'"),
        (f"programs: {{mine: {{{RUN}}}}}\ngrid: {{algorithm: mien}}", "Did you mean mine"),
        ("programs: {p: {command: 'a {instance} {heat}'}}\ngrid: {algorithm: p}", "p needs heat"),
        (
            f"programs: {{p: {{{RUN}}}}}\ngrid: {{algorithm: p}}\n"
            + "tuning: {instances: [mk01], algorithms: {p: {heat: [1]}}}",
            "'heat' is not a setting of p",
        ),
    ],
)
def test_a_wrong_file_is_refused(cli, text, message):
    head, *jobs = jspga.read_instance("ft06").canonical().splitlines()
    Path("shuffled.txt").write_text("\n".join([head, *jobs[::-1]]))
    with pytest.raises(jspga.InputError, match=message):
        load(text)


def test_a_programs_words_stay_as_typed_and_name_its_files(cli, tmp_path, monkeypatch):
    for name in ("study/a.cfg", "study/src/b.c", "study/src/.hidden", "tools/run.sh"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("text")
    Path("study/made").write_bytes(b"\0")
    monkeypatch.chdir("study")
    command = "[../tools/run.sh, ./made, --config=a.cfg, {instance}, 010, yes, 1.10]"
    text = f"programs: {{p: {{command: {command}, build: make, files: [src]}}}}"
    text += "\ngrid: {algorithm: p}"
    program = load(text).programs["p"]
    assert (
        " ".join(program.command)
        == "./_/tools/run.sh ./made --config=a.cfg {instance} 010 yes 1.10"
    )
    assert list(program.files) == ["_/tools/run.sh", "a.cfg", "src/b.c"]
    Path("e.yaml").write_text(f"instances: [mk01]\n{text}")
    with pytest.raises(jspga.InputError, match=r"cannot hold mk01.*Allowed: fjs, csv, json"):
        experiment_file.load(Path("e.yaml"))
