"""Unpacks the zip for Windows, and runs its copy of the tests under Wine.

With --draft it takes the draft of the zip, and installs only what the short run needs. All other
arguments go to pytest.
"""

import os
import shutil
import sys

from windows_pins import install_pins
from windows_tools import BUILD, COMPILER, DIST, DRAFT, OWN, PACKAGES, ZIP, run

PREFIX = BUILD / "wine"
FOLDER = PREFIX / "drive_c" / "Mes études R&D"  # as awkward as a planner's may be
SHARE = r"\\localhost\planning"
FOR_ANY_TEST = ["pytest", "pytest-cov", "hypothesis"]
FOR_ALL_TESTS = [*FOR_ANY_TEST, "pytest-xdist", "xlwt", "ortools", "optuna", "gymnasium"]


def prepare_wine() -> None:
    """Set up Windows 10, with the call that Wine 8 lacks and with an empty network folder."""
    if not PREFIX.exists():
        run("wine", "winecfg", "-v", "win10")
    library = PREFIX / "drive_c" / "windows" / "system32" / "bcryptprimitives.dll"
    if not library.exists():
        run(COMPILER, "-shared", OWN / "bcryptprimitives.def", "-o", library)
    share = PREFIX.joinpath("dosdevices", "unc", *SHARE.split("\\"))
    shutil.rmtree(share, ignore_errors=True)
    share.mkdir(parents=True)


draft = "--draft" in sys.argv
arguments = [word for word in sys.argv[1:] if word != "--draft"]
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ.update(WINEPREFIX=str(PREFIX), WINEDEBUG="-all", LC_ALL="C.UTF-8", TEST_SHARE=SHARE)
os.environ["WINEDLLOVERRIDES"] = "ucrtbase=n,b;mscoree,mshtml,winedevice.exe="  # the last is slow
prepare_wine()
shutil.rmtree(FOLDER, ignore_errors=True)
shutil.unpack_archive((DRAFT if draft else DIST) / ZIP, FOLDER)
install_pins(top := FOLDER / "jspga", FOR_ANY_TEST if draft else FOR_ALL_TESTS)
pytest = top / "python" / "python.exe", "-m", "pytest"
# Python there cannot start with Unix files, so it gets pipes. A process that a test has left half
# started would hold them open for ever, so Wine is ended afterwards.
piped = 'set -o pipefail; : | { "$@" 2>&1; code=$?; wineserver -k; exit $code; } | cat'
project = top / PACKAGES / "jspga" / "_project"
run("bash", "-c", piped, "bash", "wine", *pytest, *arguments, folder=project)
