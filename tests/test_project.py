"""Tests the shape of the project, and the examples in its manual."""

import ast
import doctest
import graphlib
import importlib.metadata
import json
import os
import re
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import jspga
from jspga.formats.source.files import PACKAGE, PROJECT
from jspga.formats.source.lock_file import without_hashes

LAYERS = {
    "jspga": [
        "cli",
        "study",
        "algorithms",
        "gym",
        "api",
        "planner",
        "dispatch",
        "solver",
        "ga",
        "charts",
        "formats",
        "model",
        "kernels",
    ],
    "jspga.study": ["archive", "pipeline", "report", "analysis", "experiment"],
    "jspga.planner": ["board", "decisions", "paper", "replanning", "floor", "workbook", "mapping"],
    "jspga.formats": ["schedules", "shops", "tables", "source"],
}


def nodes(path):
    return ast.walk(ast.parse(path.read_bytes()))


def imported(path):
    """Yield what a file imports, with the names taken from a module, which may be modules too."""
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, path
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def sources(folder):
    found = list((PACKAGE.parent / folder.replace(".", "/")).rglob("*.py"))
    assert found
    return found


@pytest.mark.parametrize("parent", LAYERS)
def test_a_folder_imports_only_from_those_below_it(parent):
    layers, folder = LAYERS[parent], PACKAGE.parent / parent.replace(".", "/")
    assert {path.parent.name for path in folder.glob("*/__init__.py")} == set(layers)
    assert {path.name for path in folder.glob("*.py")} <= {"__init__.py", "__main__.py"}
    for place, layer in enumerate(layers):
        above = tuple(f"{parent}.{name}." for name in layers[:place])
        for path in sources(f"{parent}.{layer}"):
            assert [name for name in imported(path) if f"{name}.".startswith(above)] == [], path
        assert list((PROJECT / "tests" / folder.relative_to(PACKAGE) / layer).rglob("test_*.py"))


def test_no_files_import_each_other_in_a_circle():
    """Imports inside functions count too, and so do those for type checkers."""
    names = {
        path: ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        for path in sources("jspga")
    }
    modules = {name.removesuffix(".__init__"): path for path, name in names.items()}
    graph = {
        module: {name if name in modules else name.rpartition(".")[0] for name in imported(path)}
        for module, path in modules.items()
    }
    graphlib.TopologicalSorter(graph).prepare()  # whose error names the circle


def test_a_variable_is_named_for_what_it_holds_and_never_one():
    for path in sources("jspga"):
        names = (getattr(node, key, None) for node in nodes(path) for key in ("id", "arg"))
        assert "one" not in names, path


def test_the_snakefile_is_a_table_of_contents_of_the_papers_stages():
    text = (PROJECT / "Snakefile").read_text(encoding="utf-8")
    assert len(text.splitlines()) < 120
    stages = ["all", "prepare", "resolve", "trial", "summary", "tables", "figures", "report"]
    assert re.findall(r"(?m)^(?:rule|use rule \w+ as) (\w+)", text) == stages


@pytest.mark.parametrize(
    ("folder", "barred"),
    [
        ("jspga.study.analysis", ("matplotlib", "jinja2", "jspga.charts")),
        ("jspga.study.report", ("scipy", "statistics", "jspga.study.analysis.summary")),
        ("jspga.cli", ("snakemake",)),
        ("jspga.solver", ("jspga.formats",)),
        ("jspga.formats.source", ("jspga.model.instance", "jspga.model.schedule")),
    ],
)
def test_a_folder_keeps_to_its_job(folder, barred):
    for path in sources(folder):
        assert [name for name in imported(path) if name.startswith(barred)] == [], path


def test_the_report_computes_nothing():
    statistics = {"mean", "median", "quantile", "std", "var", "sum", "groupby", "pivot", "idxmin"}
    for path in sources("jspga.study.report"):
        used = {node.attr for node in nodes(path) if isinstance(node, ast.Attribute)}
        assert used & statistics == set(), path


def test_the_install_does_not_list_the_modules_so_they_may_move():
    for finder in sys.meta_path:
        assert not getattr(finder, "known_source_files", {})


def test_the_checker_shares_nothing_with_a_search_but_the_data():
    rules = {"job_clashes", "machine_clashes", "resource_clashes"}
    own = {"checker", "layout", "working_time", *rules}
    data = {"instance", "past", "schedule", "times"}
    names = (name for module in own for name in imported(PACKAGE / "model" / f"{module}.py"))
    assert {name.split(".")[2] for name in names if name.startswith("jspga")} - own == data


def test_the_public_names_exist_and_are_documented():
    manual = (PROJECT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in jspga.__all__:
        assert getattr(jspga, name).__doc__
        assert name in manual


@pytest.mark.unix
def test_the_pins_that_make_reproduce_installs_are_just_what_jspga_needs():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())
    roots = [*project["project"]["dependencies"], *project["build-system"]["requires"]]
    waiting, needed = list(map(Requirement, [*roots, "cmake", "ninja"])), set()
    while waiting:
        if (name := canonicalize_name((requirement := waiting.pop()).name)) not in needed:
            needed.add(name)
            for other in map(Requirement, importlib.metadata.requires(name) or []):
                extras = [{"extra": extra} for extra in ("", *requirement.extras)]
                waiting += [other] * (not other.marker or any(map(other.marker.evaluate, extras)))
    first, rest = (
        set(map(canonicalize_name, re.findall(r"(?m)^([\w.-]+)==", part)))
        for part in (PROJECT / "requirements.lock").read_text().split("\n# Optional")
    )
    assert not needed & rest
    assert needed <= first
    assert {"ortools", "pytest"} <= rest


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13"])
@pytest.mark.parametrize("part", ["\n# Optional", "\0"], ids=["to run", "whole"])
def test_the_lock_pins_all_that_its_pins_need_on_windows(part, python):
    """pip refuses a lock with hashes that lacks one. Under Wine, this reads Windows' own wheels."""
    lock = without_hashes((PROJECT / "requirements.lock").read_text()).partition(part)[0]
    system = dict(sys_platform="win32", platform_system="Windows", os_name="nt", extra="")
    system |= dict(platform_machine="AMD64", python_version=python, python_full_version=python)

    def on_windows(lines):
        requirements = map(Requirement, lines)
        return [need for need in requirements if not need.marker or need.marker.evaluate(system)]

    pins = {
        canonicalize_name(pin.name): next(iter(pin.specifier)).version
        for pin in on_windows(re.findall(r"(?m)^\w.*", lock))
    }
    needs = [
        need
        for package in importlib.metadata.distributions()
        if canonicalize_name(package.name) in pins
        for need in on_windows(package.requires or [])
    ]
    assert "pyreadline3" in {need.name for need in needs}
    assert {canonicalize_name(need.name) for need in needs} - pins.keys() == set()
    assert [
        need for need in needs if pins[canonicalize_name(need.name)] not in need.specifier
    ] == []


def test_every_pin_has_hashes_and_no_address():
    lock = (PROJECT / "requirements.lock").read_text()
    hashed = re.findall(r"(?m)^[\w.-]+==\S+ \\\n +--hash=sha256:\w{64}", lock)
    assert len(hashed) == len(re.findall(r"(?m)^\w", lock)) > 100
    assert "://" not in lock


def test_the_version_is_the_same_everywhere():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    citation = yaml.safe_load((PROJECT / "CITATION.cff").read_text())
    assert project["version"] == citation["version"] == jspga.__version__


def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    text = (PROJECT / "docs" / "python.md").read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.failed == 0
    assert outcome.attempted > 10


def test_the_examples_of_shops_have_the_values_that_the_manual_states():
    page = (PROJECT / "docs" / "real-shops.md").read_text(encoding="utf-8")
    examples = re.findall(r"(?s)```json\n(.*?)```.*?best (\w+) is (\d+)", page)
    assert len(examples) == page.count("```json") > 5
    for text, objective, value in examples:
        best = jspga.solve(jspga.Instance(**json.loads(text)), iterations=5000).schedule
        assert (best.instance.objective, best.value) == (objective, int(value))


@pytest.mark.parametrize("page", [PROJECT / "README.md", *sorted(PROJECT.glob("docs/**/*.md"))])
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_files_that_a_new_constraint_needs_exist_and_are_few():
    page = (PROJECT / "docs" / "contributing.md").read_text(encoding="utf-8")
    page = page.partition("## Adding a constraint")[2].partition("\n## ")[0]
    assert len(re.findall(r"(?m)^\| `", page)) <= 10
    for name in re.findall(r"`(\w+/[\w./]*)`", page):
        assert any((top / name).exists() for top in (PACKAGE, PACKAGE.parent, PROJECT)), name


@pytest.mark.unix
def test_without_a_compiler_the_setup_says_what_to_install():
    environment = os.environ | {"CXX": "no-such-compiler", "PYTHON": "python3"}
    script = PROJECT / "scripts" / "check-tools.sh"
    done = subprocess.run(["sh", script], env=environment, capture_output=True, text=True)
    assert done.returncode == 1
    assert "apt install g++" in done.stderr
