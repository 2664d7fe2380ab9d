"""`jspga run --algorithm`: the bundled ones, and all that a user's own can get wrong."""

import json
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import psutil
import pytest

import jspga
from jspga.algorithms import bundled
from jspga.kernels.system import IS_WINDOWS

HANG = "ctypes.PyDLL" + ("('kernel32').Sleep(600_000)" if IS_WINDOWS else "(None).sleep(600)")

TINY = jspga.Instance(
    [[(0, 0.5), (1, 0), (0, 2)], [(1, 3), (0, 1), (2, 2)], [(2, 2.25), (1, 1), (0, 0)]]
)


def write(body, parameters=""):
    Path("mine.py").write_text(
        "import ctypes, hashlib, os, subprocess, sys, threading, time\nimport jspga\n"
        f"def search(instance, rng, seconds{parameters}):\n"
        "    good = jspga.random_active_schedule(instance)\n"
        + textwrap.indent(textwrap.dedent(body).strip(), "    ")
    )


def run(cli, body, *flags, parameters="", limit=0.4):
    write(body, parameters)
    own = "--algorithm", "mine.py:search", "--time-limit", limit, "--out", "out.json"
    ran = cli("run", "ft06", *own, *flags)
    assert "Traceback" not in ran.err
    return ran, json.loads(Path("out.json").read_bytes()) if ran.code == 0 else None


def gone(pid):
    for _ in range(200):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


@pytest.mark.parametrize("name", ["solve", "tabu", "cp-sat", "annealing"])
def test_a_search_finds_the_optimum_and_repeats_by_iterations(name):
    optimum = min(schedule.makespan for schedule in jspga.active_schedules(TINY))
    assert jspga.run(TINY, algorithm=name, iterations=2000).makespan == optimum
    shop, threads = jspga.read_instance("la21"), {} if name == "annealing" else {"threads": 2}
    first, again = (
        jspga.run(shop, algorithm=name, iterations=200, seed=3, **threads) for _ in range(2)
    )
    assert first == again
    assert first.repeatable


def test_solve_as_an_algorithm_is_jspga_solve():
    shop = jspga.read_instance("ft10")
    judged = jspga.run(shop, algorithm="solve", iterations=5000, seed=2)
    assert judged.schedule == jspga.solve(shop, iterations=5000, seed=2).schedule


def test_a_time_limit_replaces_the_gas_evaluations():
    shop = jspga.read_instance("ft06")
    timed = jspga.run(shop, time_limit=0.5, population=10, seed=4)
    counted = jspga.run(shop, evaluations=10, population=10, seed=4)
    assert timed.history[0]["makespan"] == counted.makespan
    assert "evaluations" not in timed.settings
    assert not timed.repeatable


def test_the_bundled_names():
    names = "annealing atc cp-sat edd fifo ga lpt mor mwkr slack solve spt tabu"
    assert bundled.names() == names.split()


def test_the_best_is_kept_and_settings_arrive(cli):
    body = """
        assert (heat, name, population, threads) == (0.5, "a b", 100, 3)
        assert os.environ["OMP_NUM_THREADS"] == os.environ["OPENBLAS_NUM_THREADS"] == "3"
        def later(by):
            return jspga.Schedule(instance, [[t + by for t in job] for job in good.starts])
        liar = later(9)
        liar.makespan = 1
        yield from (later(5), liar, good, later(1))
    """
    flags = "--set", "heat=0.5", "--set", "name=a b", "--population", 100, "--threads", 3
    parameters = ", heat, name='', *, population=0, threads=1"
    _, record = run(cli, body, *flags, parameters=parameters, limit=30)
    best = jspga.random_active_schedule(jspga.read_instance("ft06")).makespan
    steps = [(entry["schedules"], entry["makespan"]) for entry in record["history"]]
    assert steps == [(1, best + 5), (3, best)]
    assert record["settings"]["heat"] == 0.5


@pytest.mark.parametrize(
    ("body", "code", "message"),
    [
        ("yield good\nyield jspga.Schedule(instance, [[0] * 6] * 6)", 1, "line 6: it yielded an"),
        ("good.starts = [[99] * 6] * 6\nyield good", 1, "J0 step 2 (M0, 99 to 102) starts before"),
        ("yield 1 / 0", 2, "mine.py, line 5: ZeroDivisionError"),
        ("yield good.starts", 2, "is not a Schedule"),
        ("pass", 2, "None, which is not a Schedule"),
        ("sys.exit(3)", 2, "line 5: SystemExit"),
        ("os.kill(os.getpid(), 9)", 2, "ended early"),
        ("yield jspga.decode(instance, [0])", 2, "line 5: each must be 36"),
        ("return []", 1, "no schedule in time"),
        (
            "instance.jobs = jspga.Instance([[(0, 0)] * 6] * 6).jobs\n"
            "instance.operations = sum(instance.jobs, ())\n"
            "instance.machine_names = ('M0',)\n"
            "yield jspga.Schedule(instance, [[0] * 6] * 6)",
            1,
            "infeasible",
        ),
    ],
)
def test_a_fault_gets_one_message(cli, body, code, message):
    ran, _ = run(cli, body, limit=30)
    assert ran.code == code
    assert message in ran.err


def test_a_schedule_counts_within_the_grace_and_not_after_it(cli):
    ran, record = run(cli, "time.sleep(seconds + 0.01)\nyield good", limit=0.1)
    assert ("late" in record["timing"]["flags"], "within the grace" in ran.err) == (True, True)
    ran, _ = run(cli, "time.sleep(seconds + 5)\nyield good", limit=0.1)
    assert (ran.code, "no schedule in time" in ran.err) == (1, True)


def test_loading_is_not_on_the_clock(cli):
    write("yield good")
    Path("mine.py").write_text("import time; time.sleep(1.2)\n" + Path("mine.py").read_text())
    assert cli("run", "ft06", "--algorithm", "mine.py:search", "--time-limit", 1).code == 0


def test_a_hang_in_native_code_keeps_its_best_and_leaves_no_process(cli):
    body = """
        away = subprocess.check_output([sys.executable, "leave.py"])
        open("pids", "w").write(f"{os.getpid()} {int(away)}")
        yield good
    """
    body = textwrap.dedent(body) + HANG
    Path("leave.py").write_text(
        "import subprocess as s, sys\n"
        "sleep = [sys.executable, '-c', 'import time; time.sleep(600)']\n"
        "print(s.Popen(sleep, stdout=s.DEVNULL, start_new_session=True).pid)"
    )
    ran, record = run(cli, body, limit=3 if IS_WINDOWS else 1)
    assert "hung" in record["timing"]["flags"]
    assert "had to be ended" in ran.err
    assert all(gone(int(pid)) for pid in Path("pids").read_text().split())


def test_killing_the_judge_kills_the_algorithm(cli):
    write(f"print(os.getpid(), file=sys.stderr)\n{HANG}\nyield")
    command = "-m jspga run ft06 --algorithm mine.py:search --time-limit 500"
    with subprocess.Popen([sys.executable, *command.split()], stderr=subprocess.PIPE) as judge:
        pid = next(int(line) for line in judge.stderr if line.strip().isdigit())
        judge.kill()
    assert gone(pid)


@pytest.mark.parametrize(
    ("used", "flags"),
    [((0.98, 0.01), []), ((1.9, 0.1), ["too-many-threads"]), ((0.5, 0.5), ["crowded"])],
)
def test_the_meters_raise_flags(cli, monkeypatch, used, flags):
    began = []

    def meters(family):
        began.append(time.perf_counter())
        return tuple(share * (began[-1] - began[0]) for share in used)

    monkeypatch.setattr("jspga.algorithms.processes.Family.used", meters)
    _, record = run(cli, "yield good\ntime.sleep(0.5)", limit=30)
    assert record["timing"]["flags"] == flags


def test_a_childs_processor_time_counts(cli):
    burn = "import time\\nwhile time.process_time() < 0.4: pass"
    _, record = run(cli, f'subprocess.run([sys.executable, "-c", "{burn}"])\nyield good', limit=30)
    assert record["timing"]["processor_seconds"] >= 0.35


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--algorithm cpsat", "Did you mean cp-sat?"),
        ("--algorithm spt --population 10", "'population' is not a setting of spt"),
        ("--algorithm solve --time-limit 1 --iterations 5", "both a time limit and iterations"),
        ("--algorithm tabu --time-limit 0", "above 0"),
        ("--algorithm mine.py:search", "needs heat"),
        ("--algorithm mine.py:search --set haet=1", "Did you mean heat?"),
        ("--algorithm mine.py:find", "there is no function find"),
    ],
)
def test_wrong_settings_are_refused(cli, flags, message):
    write("yield good", ", heat")
    code, _, err = cli("run", "ft06", *flags.split())
    assert code == 2
    assert message in err
