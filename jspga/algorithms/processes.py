"""An algorithm's process and all that it starts: what they use, and ending them."""

import contextlib
import os
import secrets
import signal
import subprocess
import sys
from pathlib import Path

import psutil

_MARK = "JSPGA_TRIAL"  # in the environment, by which even a process that has left is known
_THREAD_LIMITS = (
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS"),
    *("VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS", "NUMEXPR_NUM_THREADS", "RAYON_NUM_THREADS"),
    *("POLARS_MAX_THREADS", "LOKY_MAX_CPU_COUNT", "JULIA_NUM_THREADS", "PYTHON_CPU_COUNT"),
    *("TF_NUM_INTRAOP_THREADS", "TF_NUM_INTEROP_THREADS"),
)


class Family:
    def __init__(self, code: str, descriptors: list[int], threads: int) -> None:
        """Starts Python on the code. What it prints goes to standard error."""
        self._mark = secrets.token_hex(8)
        environment = os.environ | dict.fromkeys(_THREAD_LIMITS, str(threads))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-u", "-c", code],
            stdin=subprocess.PIPE,
            stdout=2,
            pass_fds=descriptors,
            env=environment | {_MARK: self._mark},
            start_new_session=True,
        )
        self._head = psutil.Process(self.process.pid)
        self._members = {self._head}
        self._worked: dict[psutil.Process, float] = {}
        self._with_children = 0.0
        self._waited: dict[str, float] = {}  # by thread

    def used(self) -> tuple[float, float]:
        """The seconds so far on a processor, and in the queue for one, which only Linux tells."""
        with contextlib.suppress(psutil.Error):
            self._members.update(self._head.children(recursive=True))
        living = 0.0
        for member in list(self._members):
            try:
                times = member.cpu_times()
            except psutil.Error:
                self._members.remove(member)
                continue
            self._worked[member] = times.user + times.system
            living += self._worked[member] + times.children_user + times.children_system
            with contextlib.suppress(OSError):
                for task in Path(f"/proc/{member.pid}/task").iterdir():
                    self._waited[task.name] = int((task / "schedstat").read_text().split()[1]) / 1e9
        # One sum misses a child that came and went between two looks, and the other an orphan.
        self._with_children = max(self._with_children, living)
        return max(self._with_children, sum(self._worked.values())), sum(self._waited.values())

    def end(self) -> None:
        with contextlib.suppress(OSError):
            os.killpg(self.process.pid, signal.SIGKILL)
        strays = self._members - {self._head}
        for _ in range(20):  # one may be starting another just now
            for stray in strays:
                with contextlib.suppress(psutil.Error):
                    stray.kill()
            if not (strays := set(filter(self._is_marked, psutil.process_iter()))):
                break
        self.process.wait()
        assert self.process.stdin
        with contextlib.suppress(OSError):
            self.process.stdin.close()

    def _is_marked(self, process: psutil.Process) -> bool:
        try:
            younger = process.create_time() >= self._head.create_time()
            return younger and process.environ().get(_MARK) == self._mark
        except (psutil.Error, OSError):
            return False
