"""Trials that are forked from a warm process behave as if each had started afresh."""

import subprocess
import sys

import pytest

from jspga.formats.source.files import PROJECT

RUN = """\
import os, subprocess, sys, time
from jspga.study.pipeline import warm

def job(*arguments):
    command = [sys.executable, "-S", "-I", sys.argv[1], "stage.py", *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

def show(process):
    print(process.communicate()[0].split(), process.returncode)

show(job("é"))
warm.start()
for argument in ("é", "é", "fail", "crash"):
    show(job(argument))
hung = job("hang")
hung.stdout.readline()
hung.kill()
show(hung)  # which waits until the fork has closed the pipe too
"""
STAGE = """\
import os, sys, time
print("numpy" in sys.modules, hasattr(sys, "left"), sys.argv[1], flush=True)
sys.left = True
acts = {"fail": lambda: sys.exit("error"), "crash": os.abort, "hang": lambda: time.sleep(600)}
acts.get(sys.argv[1], int)()
"""


@pytest.mark.unix
def test_a_job_gets_its_own_process_output_and_exit_code(tmp_path):
    (tmp_path / "stage.py").write_text(STAGE)
    command = [sys.executable, "-c", RUN, PROJECT / "scripts" / "warm.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    cold, first, second, failed, crashed, killed = done.stdout.splitlines()
    assert cold == "['False', 'False', 'é'] 0"
    assert first == second == "['True', 'False', 'é'] 0"
    assert failed == "['True', 'False', 'fail', 'error'] 1"
    assert crashed.endswith("'crashed.'] 1")
    assert killed == "[] -9"
