"""Build the wheel and the zip for Windows into dist/, or with `test`, run the tests under Wine.

Arguments after `test` go to pytest.
"""

import importlib.metadata
import os
import re
import shutil
import subprocess
import sys
import tomllib
from functools import partial
from pathlib import Path
from typing import Any

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import jspga
from jspga.formats.source.files import PROJECT

BUILD, DIST, OWN = PROJECT / "build" / "windows", PROJECT / "dist", PROJECT / "windows"
PYTHON, PACKAGES = BUILD / "python", Path("python", "Lib", "site-packages")
WHEEL = DIST / f"jspga-{jspga.__version__}-cp311-cp311-win_amd64.whl"
ZIP = DIST / "jspga-windows.zip"
FOR_THE_TESTS = ["pytest", "pytest-cov", "pytest-xdist", "hypothesis", "xlwt", "ortools", "optuna"]

_WINDOWS = dict(sys_platform="win32", platform_system="Windows", os_name="nt")
_COMPILER = "x86_64-w64-mingw32-g++-posix"
_OF_PYTHON = ("python.exe", "*.dll", "LICENSE*", "DLLs", "Lib", "Library/bin")
_UNUSED = shutil.ignore_patterns(
    *("*.pdb", "*.exe", "*.pl", "*.pyc", "site-packages", "test"),
    *("*tkinter*", "t[ck]*86t.dll", "idlelib"),  # without which Matplotlib asks for no window
)
_TOOLS = {
    "micromamba": "See its manual for how to install it.",
    _COMPILER: "On Debian: apt install g++-mingw-w64-x86-64-posix",
    "wine": "On Debian: apt install wine wine64",
}


def run(*command: object, folder: Path = PROJECT, **environment: str) -> None:
    words = list(map(str, command))
    if words[0] in _TOOLS:
        require(words[0])
    if code := subprocess.call(words, cwd=folder, env=os.environ | environment):
        sys.exit(code)


def require(tool: str) -> None:
    if not shutil.which(tool):
        sys.exit(f"error: this needs {tool}. {_TOOLS[tool]}")


def pins_for(roots: list[str]) -> str:
    """The lines of requirements.lock for these, and for all that they need on Windows."""
    lock = (PROJECT / "requirements.lock").read_text("utf-8")
    pins = {canonicalize_name(m[1]): m[0] for m in re.finditer(r"(?m)^(\S+)==.*\n(?: .*\n)*", lock)}
    waiting, needed = list(map(Requirement, roots)), set()
    while waiting:
        name = canonicalize_name((one := waiting.pop()).name)
        if name not in needed and name != "pyreadline3":  # for prompts, of which jspga has none
            needed.add(name)
            systems = [_WINDOWS | {"extra": extra} for extra in ("", *one.extras)]
            for other in map(Requirement, importlib.metadata.requires(name) or []):
                if not other.marker or any(map(other.marker.evaluate, systems)):
                    waiting.append(other)
    return "".join(pins[name] for name in sorted(needed))


def install(top: Path, *what: object) -> None:
    flags = [
        "--quiet",
        "--no-deps",
        "--no-compile",
        "--platform",
        "win_amd64",
        "--root-user-action",
        "ignore",
    ]
    run(sys.executable, "-m", "pip", "install", *flags, "--target", top / PACKAGES, *what)
    shutil.rmtree(top / PACKAGES / "bin", ignore_errors=True)  # whose scripts are for Unix


def install_pins(top: Path, roots: list[str]) -> None:
    (listing := BUILD / "pins.txt").write_text(pins_for(roots), "utf-8")
    install(top, "--upgrade", "--requirement", listing)


def build_wheel() -> None:
    require(_COMPILER)
    if not (PYTHON / "python.exe").exists():
        create = "create", "--yes", "--quiet", "--platform", "win-64", "--channel", "conda-forge"
        run("micromamba", *create, "--prefix", PYTHON, "python=3.11", CONDA_OVERRIDE_WIN="10")
    settings = {
        "cmake.toolchain-file": OWN / "toolchain.cmake",
        "wheel.tags": "cp311-cp311-win_amd64",
        "build-dir": BUILD / "kernels",
    }
    run(
        *(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", "--no-build-isolation"),
        *(f"--config-settings={key}={value}" for key, value in settings.items()),
        *("--wheel-dir", DIST, "."),
        WINDOWS_PYTHON=str(PYTHON),
        SETUPTOOLS_EXT_SUFFIX=".cp311-win_amd64.pyd",
        PATH=f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
    )


def build_zip() -> None:
    shutil.rmtree(top := BUILD / "jspga", ignore_errors=True)
    (top / "python").mkdir(parents=True)
    for path in (path for pattern in _OF_PYTHON for path in PYTHON.glob(pattern)):
        copy = partial(shutil.copytree, ignore=_UNUSED) if path.is_dir() else shutil.copy
        copy(path, top / "python" / path.relative_to(PYTHON))
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text("utf-8"))["project"]
    install_pins(top, project["dependencies"] + project["optional-dependencies"]["board"])
    for name in ("matplotlib", "pandas", "scipy"):  # half of whose files are their own tests
        for folder in list((top / PACKAGES / name).rglob("tests")):
            shutil.rmtree(folder)
    install(top, "--no-index", "--find-links", DIST, f"jspga=={jspga.__version__}")
    for path in (*OWN.glob("*.cmd"), PROJECT / "LICENSE"):
        shutil.copy(path, top)
    jspga.write_template(top / "example.xlsx")
    Path(shutil.make_archive(str(top), "zip", BUILD, top.name)).replace(ZIP)


def test(arguments: list[str]) -> None:
    """In a folder with spaces and accents, as a planner's may have."""
    wine: dict[str, Any] = dict(WINEPREFIX=str(BUILD / "wine"), WINEDEBUG="-all", LC_ALL="C.UTF-8")
    wine["WINEDLLOVERRIDES"] = "ucrtbase=n,b;mscoree,mshtml,winedevice.exe="  # the last is slow
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if not (BUILD / "wine").exists():
        run("wine", "winecfg", "-v", "win10", **wine)
    library = BUILD / "wine" / "drive_c" / "windows" / "system32" / "bcryptprimitives.dll"
    if not library.exists():
        run(_COMPILER, "-shared", OWN / "bcryptprimitives.def", "-o", library)
    shutil.rmtree(folder := BUILD / "wine" / "drive_c" / "Mes études", ignore_errors=True)
    shutil.unpack_archive(ZIP, folder)
    install_pins(top := folder / "jspga", FOR_THE_TESTS)
    pytest = top / "python" / "python.exe", "-m", "pytest"
    piped = 'set -o pipefail; : | "$@" 2>&1 | cat'  # Python there cannot start with Unix files
    project = top / PACKAGES / "jspga" / "_project"
    run("bash", "-c", piped, "bash", "wine", *pytest, *arguments, folder=project, **wine)


if sys.argv[1:2] == ["test"]:
    test(sys.argv[2:])
else:
    build_wheel()
    build_zip()
    print(f"wrote {WHEEL} and {ZIP}")
