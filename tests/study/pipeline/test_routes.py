"""The ways in which Snakemake's users start a workflow. tests/conda.sh tries those with conda."""

import re
import subprocess
import sys

import pytest
import yaml
from projects import trials_in

from jspga.formats.source.files import PROJECT

IMPORTING = """\
import shutil

module jspga:
    snakefile: {snakefile!r}
    config: {config}
    prefix: "study"

use rule * from jspga as jspga_*

rule mine:
    default_target: True
    input: rules.jspga_summary.output[0]
    output: "copy.csv"
    run: shutil.copy(input[0], output[0])
"""


def snakemake(folder, *arguments):
    command = [sys.executable, "-m", "snakemake", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("snakefile", ["Snakefile", "workflow/Snakefile"])
def test_the_linter_has_nothing_to_say(project, snakefile):
    assert "in a good condition" in snakemake(project.folder, "--lint", "--snakefile", snakefile)


@pytest.mark.parametrize("inline", [False, True])
def test_another_workflow_imports_it_as_a_module(finished, tmp_path, inline):
    config = {"experiment": str(finished.folder / "small.yaml"), "of_another_module": 1}
    if inline:
        config = yaml.safe_load((finished.folder / "small.yaml").read_text())
        config["instances"] = [str(finished.folder / "shop.txt")]
    snakefile = str(finished.folder / "workflow/Snakefile")
    (tmp_path / "Snakefile").write_text(IMPORTING.format(snakefile=snakefile, config=config))
    snakemake(tmp_path, "--cores", "2")
    assert trials_in(tmp_path / "study/results/small") == trials_in(finished.results)
    assert "mean_makespan" in (tmp_path / "copy.csv").read_text()
    assert "Nothing to be done" in snakemake(tmp_path, "--cores", "2")


@pytest.mark.parametrize("plain", [False, True])
def test_a_run_that_stops_early_announces_no_report(project, plain):
    project.edit("small.yaml", "seed: 1", "seed: 2")  # so the report that is there is stale
    for _ in ("with work to do", "with none"):
        assert "The report is" not in project.run("--until", "trial", plain=plain)


def test_the_conda_environments_hold_the_pins(project):
    snakemake(project.folder, "--list-rules")
    for_jobs = yaml.safe_load((project.folder / ".snakemake/jspga/conda/jobs.yaml").read_text())
    pins = re.findall(r"(?m)^\S+==\S+", (PROJECT / "requirements.lock").read_text())
    assert for_jobs["dependencies"][-1] == {"pip": pins}
