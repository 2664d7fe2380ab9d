"""The versions and the machine behind a set of results."""

import importlib.metadata
import os
import platform
import re
from pathlib import Path
from typing import Any

from jspga.formats.source.files import PROJECT


def pins() -> str:
    """requirements.lock, with the versions that are really installed."""

    def installed(pin: re.Match[str]) -> str:
        try:
            return f"{pin[1]}=={importlib.metadata.version(pin[1])}"
        except importlib.metadata.PackageNotFoundError:
            return pin[0]

    return re.sub(
        r"(?m)^([\w.-]+)==[^\s;]+", installed, (PROJECT / "requirements.lock").read_text()
    )


def hardware() -> dict[str, Any]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text() if cpuinfo.exists() else "")
    return {
        "processor": model[1] if model else platform.processor() or platform.machine(),
        "cores": os.cpu_count(),
        "memory_gb": round(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30, 1),
        "system": platform.platform(),
    }
