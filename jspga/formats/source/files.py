"""Finds the project's own files on disk, and reads and writes any file."""

import contextlib
import errno
import hashlib
import os
import stat
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from jspga.kernels import system
from jspga.model.errors import InputError

PACKAGE = Path(__file__).resolve().parents[2]
# The Snakefile, config/, instances/ and scripts/: in a checkout, or as a wheel carries them.
PROJECT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parent

LARGEST_FILE = 100_000_000

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
CHART_SUFFIXES = (*FIGURE_SUFFIXES, ".html")

IN_USE = "it is open in another program, such as Excel"

PathLike = str | os.PathLike[str]


def read_bytes(path: Path) -> bytes:
    try:
        with system.open_to_read(path) as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        if system.is_in_use(path):
            raise InputError(IN_USE, "Close it there, and try again.") from None
        raise InputError(f"cannot be read ({error.strerror})", "Check the path.") from None
    if len(data) > LARGEST_FILE:
        limit = f"{LARGEST_FILE // 10**6} MB"
        raise InputError(f"the file passes the limit of {limit}", "Keep only the shop in it.")
    if not data.strip():
        raise InputError("the file is empty", "Save or download it again.")
    return data


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Give a temporary path to write to, which takes `path`'s place only once it is whole."""
    path = Path(path)
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:40]}.{os.getpid()}.part")
    try:
        if path.exists() and not path.is_file():  # a device or a pipe, which a rename would destroy
            yield path
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        if target.exists():
            if system.is_in_use(target):
                raise OSError(errno.EBUSY, IN_USE)
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        system.is_in_use(temporary)  # which waits for a virus scanner
        temporary.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write(path: PathLike, content: str | bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content.encode() if isinstance(content, str) else content)


def suffix_of(path: PathLike, allowed: tuple[str, ...]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in allowed:
        remedy = f"End the name in one of {', '.join(allowed)}."
        raise InputError("the suffix does not say what to write", remedy, os.fspath(path))
    return suffix


def digest(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def read_unchanged(path: str, sha256: str) -> bytes:
    """Read a file that must still have the digest which it had when a run was planned."""
    if digest(content := Path(path).read_bytes()) != sha256:
        raise InputError("it changed while the run went on", "Run again.", path)
    return content


def digest_of_file(path: Path) -> str:
    """Give a file's digest. A file that has not changed since it was last asked is not read."""
    return _digest_as_of(path.absolute(), path.stat().st_ctime_ns, path.stat().st_mtime_ns)


@cache
def _digest_as_of(path: Path, changed: int, written: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def relative(path: PathLike, start: PathLike = ".") -> str:
    """Spell a path from `start`, with forward slashes. A path on another drive is given in full."""
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:
        return Path(path).absolute().as_posix()


def source_name(path: Path) -> str:
    """Give the name that a file has in a checkout, wherever it is installed."""
    outside = path.is_relative_to(PROJECT) and PACKAGE.parent != PROJECT
    return path.relative_to(PROJECT if outside else PACKAGE.parent).as_posix()


def source_path(name: str) -> Path:
    return (PACKAGE.parent if name.startswith("jspga/") else PROJECT) / name


def name_within(path: Path, folder: Path) -> str | None:
    """Give a path's name within a folder, as it is written or else by where its links lead."""
    for plain in (os.path.abspath, os.path.realpath):
        if (inner := Path(plain(path))).is_relative_to(plain(folder)):
            return inner.relative_to(plain(folder)).as_posix()
    return None


def lies_in(path: Path, folder: Path) -> bool:
    """Say whether a path lies in a folder, once the links of both are followed."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))
