"""Refuses an output file before the work starts, if it cannot be written or is the user's own."""

import argparse
import contextlib
import errno
import os
import stat
import tempfile
from collections.abc import Callable
from itertools import count
from pathlib import Path

from jspga.formats.source import files
from jspga.kernels import system
from jspga.model.errors import InputError, note


def add_force(parser: argparse.ArgumentParser) -> None:
    meaning = "replace files that jspga did not write"
    parser.add_argument("--force", action="store_true", help=meaning)


def require_free(
    arguments: argparse.Namespace,
    out: str | None,
    suffixes: tuple[str, ...] | None,
    is_ours: Callable[[bytes], bool] | None = None,
) -> None:
    if out is None:
        return
    if suffixes:
        files.suffix_of(out, suffixes)
    require_writable(out)
    path = Path(out)
    if not path.is_file() or not path.stat().st_size:
        return
    shops = (vars(arguments).get(key, "") for key in ("instance", "changed"))
    if any(os.path.isfile(shop) and path.samefile(shop) for shop in shops):
        raise InputError("writing here would overwrite the input", "Choose another name.", out)
    if system.is_in_use(path):
        raise InputError(files.IN_USE, "Close it there, or choose another name.", out)
    if not arguments.force and not _holds(path, is_ours or is_own_output):
        cause = "jspga did not write this file, or it has been changed since"
        raise InputError(cause, "Choose another name, or add --force to replace it.", out)


def require_writable(out: str) -> None:
    """Refuse a path where no file can be written.

    The test makes a temporary file, since permissions say little about a read-only or special
    file system.
    """
    try:
        system.require_legal_name(out)
        try:
            mode = os.stat(out).st_mode  # noqa: PTH116 (Path would drop a closing slash)
        except FileNotFoundError:
            mode = stat.S_IFREG
        if stat.S_ISDIR(mode) or not os.path.basename(out):  # noqa: PTH119
            raise IsADirectoryError(0, "It is a folder")
        if os.path.exists(out) and not os.access(out, os.W_OK):  # noqa: PTH110
            raise PermissionError(0, "It is read-only")
        if stat.S_ISREG(mode):
            target = Path(os.path.realpath(out))
            nearest = next(filter(os.path.lexists, target.parents), target.parent)
            if not nearest.is_dir():  # such as a drive or a share that is not there
                raise NotADirectoryError(0, f"{nearest} is not a folder")
            for part in target.relative_to(nearest).parts:  # a name that is too long raises here
                with contextlib.suppress(FileNotFoundError):
                    (nearest / part).stat()
            tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        cause = f"a file cannot be written here ({error.strerror})"
        raise InputError(cause, "Choose another place.", out or "''") from None


def saved(write: Callable[[str], None], out: str) -> str:
    """Write a file and return its name, which is a new name if another program holds `out` open."""
    try:
        write(out)
    except OSError as error:
        if error.errno != errno.EBUSY:
            raise
        note(f"{out} is as it was, since {error.strerror}")
        others = (Path(out).with_stem(f"{Path(out).stem} ({number})") for number in count(2))
        write(out := str(next(path for path in others if not path.exists())))
    return out


def _holds(path: Path, is_ours: Callable[[bytes], bool]) -> bool:
    try:
        return is_ours(files.read_bytes(path))
    except InputError:
        return False


def is_own_output(data: bytes, for_a_shop: bool = False) -> bool:
    from jspga.charts.signature import is_own_chart
    from jspga.formats.schedules.own_files import is_own_schedule
    from jspga.formats.shops.shop_writer import own_form

    # A shop typed by hand can equal our text or table to the letter, so no plan replaces those.
    shop_forms = ("json", "orlib", "csv") if for_a_shop else ("json",)
    return is_own_chart(data) or is_own_schedule(data) or own_form(data) in shop_forms
