"""Loads a user's function, given as FILE.py:FUNCTION, and blames its errors on its lines."""

import importlib
import os
import re
import site
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from jspga.formats.source import files
from jspga.model.errors import InputError, located, suggestion


def parts(name: str) -> tuple[Path, str] | None:
    """Split a name of the form FILE.py:FUNCTION, or give None for any other."""
    found = re.fullmatch(r"(.+\.py):(\w+)", name)
    return (Path(found[1]), found[2]) if found and name.isprintable() else None


def source(path: Path) -> bytes:
    with located(str(path)):
        return files.read_bytes(path)


def digest(name: str) -> str | None:
    return files.digest(source(own[0])) if (own := parts(name)) else None


@cache
def _installed() -> tuple[str, ...]:
    folders = [sysconfig.get_path(kind) for kind in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages()]
    folders.append(str(Path(sys.base_prefix, "DLLs")))  # Python's compiled modules on Windows
    return tuple(
        f"{plain(folder)}{os.sep}" for folder in folders for plain in (str, os.path.realpath)
    )


def is_installed(path: Path | str) -> bool:
    """Say whether a file belongs to Python or a library. Both may lie inside the user's folder."""
    return str(path).startswith(_installed())


def _is_beside(file: str, path: Path) -> bool:
    foreign = file.startswith("<") or is_installed(file) or Path(file).is_relative_to(files.PACKAGE)
    return file == str(path) or (not foreign and files.lies_in(Path(file), path.parent))


@contextmanager
def importing_beside(name: str) -> Iterator[None]:
    """Let a user's file import those beside it, and then forget them, as they may be edited."""
    if not (own := parts(name)):
        yield
        return
    folder, before = os.path.realpath(own[0].parent), set(sys.modules)
    sys.path.insert(0, folder)
    importlib.invalidate_caches()
    try:
        yield
    finally:
        with suppress(ValueError):
            sys.path.remove(folder)
        for module in set(sys.modules) - before:
            file = getattr(sys.modules[module], "__dict__", {}).get("__file__")
            if _is_beside(file or "<>", own[0]):
                del sys.modules[module]


def load(name: str, arguments: str, by_its_name: bool = False) -> tuple[Path, Callable[..., Any]]:
    """Load a user's function. `arguments` are those that it should take, for the messages.

    `by_its_name`, the module is named as an import would name it, so another process can find it.
    """
    own = parts(name)
    assert own is not None
    path, function = own
    # From the text, not by import: cached bytecode could be older than the file.
    is_free = by_its_name and path.stem.isidentifier() and path.stem not in sys.modules
    text, module = source(path), ModuleType(path.stem if is_free else "own_code")
    module.__file__ = str(path.absolute())
    sys.modules[module.__name__] = module  # dataclasses and pickle look their module up
    with blamed_on(path):
        exec(compile(text, path, "exec", dont_inherit=True), vars(module))
    if not callable(found := getattr(module, function, None)):
        others = [key for key, value in vars(module).items() if callable(value)]
        raise no_function(path, function, arguments, others)
    return path, found


def no_function(path: Path, function: str, arguments: str, others: list[str]) -> InputError:
    remedy = f"{suggestion(function, others)}Define {function}({arguments})."
    return InputError(f"there is no function {function}", remedy, str(path))


@contextmanager
def blamed_on(path: Path, arguments: str = "") -> Iterator[None]:
    """Turn an exception into one message, with the last of the user's lines that it passed."""
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = traceback.walk_tb(error.__traceback__)
        places = [(frame.f_code.co_filename, line) for frame, line in frames]
        cause, remedy = str(error).partition("\n")[0], "Mend that line."
        if isinstance(error, SyntaxError):
            places, cause = [*places, (error.filename or "<>", error.lineno or 0)], error.msg
        cause = f"{type(error).__name__}: {cause.rstrip('.')}"
        if isinstance(error, InputError):
            cause, remedy = ": ".join(filter(None, [error.where, error.cause])), error.remedy
        places = [(file, line) for file, line in places if line and _is_beside(file, path)]
        if not places:
            if isinstance(error, TypeError) and arguments:
                remedy = f"The function must take ({arguments})."
            raise InputError(cause, remedy, str(path)) from error
        file, line = places[-1]
        shown = path.parent / (files.name_within(Path(file), path.parent) or file)
        raise InputError(cause, remedy, f"{shown}, line {line}") from error
