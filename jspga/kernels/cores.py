"""This machine's processor, and how many of its cores this process may use."""

import contextlib
import os
from pathlib import Path


def usable_cores() -> int:
    """On a cluster, these are fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def processor_name() -> str:
    """Its model where the system tells it, or else its architecture."""
    with contextlib.suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return os.uname().machine
