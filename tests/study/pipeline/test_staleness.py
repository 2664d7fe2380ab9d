"""Exactly the stale work runs again."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from projects import NO_FIGURES, trials_in

from jspga.formats.source.files import source_name
from jspga.ga import crossovers
from jspga.study.pipeline import dependencies

ORDER, POSITION = "order_n10_e200-1", "position_n10_e200-1"
OUTPUTS = {"summary", "tables", "figures", "report"}
EVERY_TRIAL = {ORDER, POSITION, *OUTPUTS}
GRID = {"resolve", *OUTPUTS}

ROWS = {
    "table code": (["jspga/study/report/tables/numbered.py"], {"tables", "report"}),
    "figure code": (["jspga/study/report/figures/figure5.py"], {"figures", "report"}),
    "the report's template": (["jspga/study/report/page.html.j2"], {"report"}),
    "a crossover": (["jspga/ga/crossovers/position.py"], {POSITION, *OUTPUTS}),
    "the loop": (["jspga/ga/loop.py"], EVERY_TRIAL),
    "the solver": (["jspga/solver/memetic.py"], set()),
    "a reader": (["jspga/formats/shops/orlib.py"], set()),
    "the timeline": (["jspga/model/timeline.py"], OUTPUTS),
    "a trial more": (
        ["small.yaml", "trials: 1", "trials: 2"],
        {"order_n10_e200-2", "position_n10_e200-2", *GRID},
    ),
    "a population more": (
        ["small.yaml", "[10]", "[7, 10]"],
        {"order_n7_e200-1", "position_n7_e200-1", *GRID},
    ),
    "the seed": (["small.yaml", "seed: 1", "seed: 2"], EVERY_TRIAL | GRID),
    "a setting": (
        ["small.yaml", "grid:", "grid:\n  forcing: shift"],
        {"order_n10_e200_forcing-shift-1", "position_n10_e200_forcing-shift-1", *GRID},
    ),
    "an instance's numbers": (["shop.txt", "0 3", "0 9"], {"prepare-shop", *EVERY_TRIAL, *GRID}),
}


@pytest.mark.parametrize("row", ROWS)
def test_a_change_redoes_what_depends_on_it(project, row):
    edit, expected = ROWS[row]
    project.edit(*edit)
    if row == "a crossover":
        project.leave_figures_empty()
    # A dry run is far quicker. The other tests here run for real, and both ways.
    assert (project.redone() if row == "a crossover" else project.planned()) == expected


def test_docs_comments_and_dates_redo_nothing(project):
    for name in ("README.md", "small.yaml", "shop.txt", "jspga/cli/run.py"):
        project.edit(name)
    for path in (*project.folder.glob("jspga/**/*.*"), project.folder / "Snakefile"):
        path.touch()
    assert project.redone() == set()
    assert project.redone(plain=True) == set()


def test_one_fewer_runs_no_trial_and_leftovers_count_for_nothing(project):
    project.edit("small.yaml", "[order, position]", "[position]")
    (project.results / "tables/table-notes.csv").write_text("mine")
    (project.results / "figures/gantt-marked.png").write_text("mine")
    assert project.redone() == GRID
    assert pd.read_csv(project.results / "summary.csv")["crossover"].tolist() == ["position"]
    assert {path.stem for path in (project.results / "tables").iterdir()} == {
        "table1a",
        "table-notes",
    }
    assert {path.stem for path in (project.results / "figures").iterdir()} == {
        "figure5a",
        "progress",
        "gantt",
        "gantt-marked",
    }
    project.edit("small.yaml", "[position]", "[order, position]")
    assert project.planned() == GRID


def test_an_edit_that_keeps_size_and_date_is_still_run(project):
    path = project.folder / "jspga/ga/trial.py"
    before = path.stat()
    project.edit("jspga/ga/trial.py", "kernel=batch.PATH", 'kernel="edited!!"')
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert project.redone(*NO_FIGURES) == {ORDER, POSITION, "summary"}
    assert "edited!!" in next(project.results.glob("trials/**/*.json")).read_text()


def test_another_numpy_redoes_every_trial(project):
    info = project.folder / "numpy-0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Name: numpy\nVersion: {np.__version__}.post1\n")
    assert project.planned() >= EVERY_TRIAL


@pytest.mark.unix
def test_changed_cpp_is_built_before_every_trial_runs_on_it(project):
    project.edit(
        "jspga/kernels/ga/paths.cpp", "return found;", 'found[0].name = "new"; return found;'
    )
    assert project.redone(*NO_FIGURES, plain=True) == {ORDER, POSITION, "summary"}
    assert all('"new"' in path.read_text() for path in project.results.glob("trials/**/*.json"))
    assert project.redone(*NO_FIGURES) == set()


def test_a_trial_depends_on_the_search_and_on_nothing_that_presents_or_judges_it():
    found = dependencies.of_script("trial", crossovers.module_name("order"))
    names = set(map(source_name, found.files))
    assert {f"jspga/ga/{name}.py" for name in ("loop", "selection", "mutation", "marks")} <= names
    assert "jspga/kernels/ga/forcing_lanes.hpp" in names
    barred = ("bounds", "solver", "tabu", "position", "tables", "figures", "report", "cli")
    assert not [name for name in names if any(word in name for word in barred)]
    assert found.libraries == {"numpy"}


def names_behind(script):
    every_crossover = map(crossovers.module_name, crossovers.names())
    return set(map(source_name, dependencies.of_script(script, *every_crossover).files))


@pytest.mark.parametrize("script", ["prepare", "write", "trial", *sorted(OUTPUTS)])
def test_the_papers_stages_depend_on_no_planner_and_on_no_reader_of_a_users_files(script):
    names = names_behind(script)
    barred = ("planner/", "api/", "formats/tables/", "formats/source/workbooks/")
    assert [name for name in names if name.removeprefix("jspga/").startswith(barred)] == []
    folders = ("jspga/formats/shops/", "jspga/formats/schedules/")
    assert {Path(name).stem for name in names if name.startswith(folders)} <= {
        *("__init__", "prepared", "prepared_set", "library", "bounds"),
        *("known_values", "record_parts", "result_file"),
    }


@pytest.mark.parametrize("script", ["prepare", "trial"])
def test_an_edit_to_the_timing_of_real_shops_leaves_the_papers_trials_fresh(script):
    assert not {"jspga/model/timeline.py", "jspga/model/people.py"} & names_behind(script)


def test_data_files_count_as_code():
    assert {"bounds.csv"} <= {path.name for path in dependencies.of_script("summary").files}
    figures = {path.name for path in dependencies.of_script("figures").files}
    assert {"paper-tables.csv", "print.mplstyle"} <= figures


def test_a_new_setting_leaves_the_trials_that_do_not_use_it_as_they_were(project):
    before = trials_in(project.results)
    project.edit(
        "jspga/ga/settings.py",
        "    forcing: str",
        '    new: int = _setting(3, "", (0, 9))\n    forcing: str',
    )
    project.edit("small.yaml", "grid:", "grid:\n  new: [3, 4]")
    project.run(*NO_FIGURES)
    after = trials_in(project.results)
    assert {name: after.pop(name) for name in before} == before
    assert [record["settings"]["new"] for record in after.values()] == [4, 4]


def test_a_hidden_import_fails_its_job(project):
    hidden = 'import importlib\nimportlib.import_module("jspga.ga.readings")\nimport numpy'
    project.edit("jspga/ga/loop.py", "import numpy", hidden)
    assert "jspga.ga.readings was imported in a way that hides it" in project.run(code=1)
