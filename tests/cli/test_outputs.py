"""No command replaces a file that is not its own, or fails late on a path."""

import io
from pathlib import Path

import openpyxl
import pytest
from matplotlib.figure import Figure

import jspga

FOREVER = ["--time-limit", 10_000]  # so a refusal that came after the search would hang


def picture(suffix):
    figure, out = Figure(figsize=(7, 2.6)), io.BytesIO()
    figure.add_subplot().plot([1, 2])
    figure.savefig(out, format=suffix, dpi=200)
    return out.getvalue()


def prices():
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["part", "price"])
    book.save(out)
    return out.getvalue()


THEIRS = {
    "prices.xlsx": prices,
    "prices.csv": lambda: b"part,price\nShaft,3\n",
    "shop.csv": lambda: b"job,step,machine,duration\nA,1,Saw,2\n",
    "settings.json": lambda: b'{"format": 1, "starts": [[0]]}',
    "list.json": lambda: b"[1]",
    "binary.csv": lambda: bytes(range(256)),
    **{f"plot.{end}": lambda end=end: picture(end) for end in ("png", "svg", "pdf")},
}


@pytest.mark.parametrize("name", THEIRS)
def test_a_users_file_is_kept_unless_forced(cli, name):
    Path(name).write_bytes(content := THEIRS[name]())
    cli("run", "ft06", "--evaluations", 100, "--out", "plan.json")
    commands = [["run", "ft06", "--out"], ["solve", "ft10", *FOREVER, "--out"]]
    if name.startswith("plot"):
        commands = [["gantt", "ft06", "plan.json", "--out"], ["solve", "ft10", *FOREVER, "--gantt"]]
    if name != "shop.csv":  # which is also what convert writes, to the letter
        commands.append(["convert", "ft06", "--to", "csv", "--out"])
    for command in commands:
        code, out, err = cli(*command, name)
        assert (code, out, err.count("\n")) == (2, "", 1)
        assert "--force" in err
        assert Path(name).read_bytes() == content
    assert cli(*commands[0], name, "--force").code == 0
    assert Path(name).read_bytes() != content
    assert cli(*commands[0], name).code == 0


@pytest.mark.parametrize("edit", ["sheet", "column", "cell", "csv", "json"])
def test_a_plan_that_the_user_added_to_is_theirs(cli, edit):
    plan = Path(f"plan.{edit if edit in ('csv', 'json') else 'xlsx'}")
    assert cli("solve", "la01", "--out", plan).code == 0
    if plan.suffix == ".xlsx":
        book = openpyxl.load_workbook(plan)
        sheet = book.create_sheet("Notes") if edit == "sheet" else book.active
        sheet["G1" if edit == "column" else "D2"] = 7
        book.save(plan)
    else:
        old, new = ("\nJ1,", ",urgent\nJ1,") if edit == "csv" else ('"seed"', '"note": 1, "seed"')
        plan.write_text(plan.read_text().replace(old, new, 1))
    assert cli("solve", "la01", "--out", plan).code == 2


@pytest.mark.parametrize(
    "name", ["results/quick/summary.csv", "results/quick/experiment.yaml", "results/quick.tar.gz"]
)
def test_an_experiment_keeps_files_that_only_have_the_names_of_its_results(cli, name):
    Path(name).parent.mkdir(parents=True)
    Path(name).write_text("mine")
    code, _, err = cli("reproduce", "quick", "--archive")
    assert (code, err.count("\n"), Path(name).read_text()) == (2, 1, "mine")
    assert f"{Path(name)}: jspga did not write this file" in err
    assert cli("reproduce", "quick", "--archive", "--force", "--", "--dry-run").code == 0


LOOPS = [pytest.param(path, marks=pytest.mark.unix) for path in ("loop/x", "loop")]


@pytest.mark.parametrize("path", [*LOOPS, "file/x", "x" * 300, f"new/{'x' * 300}/x"])
@pytest.mark.parametrize(
    "command",
    [
        "solve ft10 --time-limit 10000 --out {}.json",
        "solve ft10 --time-limit 10000 --gantt {}.png",
        "run ft06 --crossover {}.py:cross",
        "convert ft06 --out {}.txt",
        "convert {}.txt --to csv",
        "check ft06 {}.json",
        "verify {}.txt",
        "reproduce {}.txt",
        "reproduce quick --dir {}",
    ],
)
def test_a_path_that_cannot_be_used_gets_one_line(cli, command, path):
    for link in ("loop", "loop.json", "loop.png", "loop.py", "loop.txt"):
        if path.startswith("loop"):
            Path(link).symlink_to(link)
    Path("file").touch()
    code, out, err = cli(*command.format(path).split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert path[:3] in err


def test_whatever_else_escapes_is_called_a_bug(cli, monkeypatch):
    monkeypatch.setattr(jspga.Instance, "__init__", lambda *_, **__: 1 / 0)
    code, _, err = cli("convert", "ft06", "--to", "csv")
    assert (code, err.count("\n")) == (1, 1)
    assert "a bug in jspga (ZeroDivisionError: division by zero). Set JSPGA_TRACEBACK=1" in err
    monkeypatch.setenv("JSPGA_TRACEBACK", "1")
    with pytest.raises(ZeroDivisionError):
        cli("convert", "ft06", "--to", "csv")
