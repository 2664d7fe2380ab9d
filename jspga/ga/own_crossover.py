"""A user's crossover, given as FILE.py:FUNCTION. Nothing that it returns is trusted."""

import hashlib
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

import numpy as np

from jspga.formats.source import files
from jspga.ga.chromosomes import Genes, layout
from jspga.model.errors import InputError, located, quoted, suggestion
from jspga.model.instance import Instance

_REMEDY = "See docs/own-crossover.md."


def parts(name: str) -> tuple[Path, str] | None:
    """The file and the function, if the name has that form."""
    found = re.fullmatch(r"(.+\.py):(\w+)", name)
    return (Path(found[1]), found[2]) if found and name.isprintable() else None


def source(path: Path) -> bytes:
    with located(str(path)):
        return files.read_bytes(path)


def digest(name: str) -> str | None:
    return hashlib.sha256(source(own[0])).hexdigest() if (own := parts(name)) else None


@cache
def _installed() -> tuple[str, ...]:
    folders = [sysconfig.get_path(kind) for kind in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages()]
    return tuple(
        f"{plain(folder)}{os.sep}" for folder in folders for plain in (str, os.path.realpath)
    )


def is_installed(path: Path | str) -> bool:
    """Whether it belongs to Python or to a library. Both may lie inside the user's folder."""
    return str(path).startswith(_installed())


def _is_beside(file: str, path: Path) -> bool:
    foreign = file.startswith("<") or is_installed(file) or Path(file).is_relative_to(files.PACKAGE)
    return file == str(path) or (not foreign and files.lies_in(Path(file), path.parent))


@contextmanager
def importing_beside(name: str) -> Iterator[None]:
    """Lets it import the files beside it. They are forgotten again, since they may be edited."""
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
            if _is_beside(
                getattr(sys.modules[module], "__dict__", {}).get("__file__") or "<>", own[0]
            ):
                del sys.modules[module]


def load(name: str) -> Callable[..., Genes]:
    own = parts(name)
    assert own is not None
    path, function = own
    # From the text, not by import: cached bytecode could be older than the file.
    text, module = source(path), ModuleType("own_crossover")
    module.__file__ = str(path.absolute())
    sys.modules[module.__name__] = module  # dataclasses look their module up
    with blamed_on(path):
        exec(compile(text, path, "exec", dont_inherit=True), vars(module))
    if not callable(cross := getattr(module, function, None)):
        raise no_function(path, function, [key for key, v in vars(module).items() if callable(v)])

    def checked_cross(
        instance: Instance, mothers: Genes, fathers: Genes, rng: np.random.Generator
    ) -> Genes:
        with blamed_on(path):
            children = cross(instance, mothers, fathers, rng)
        with located(name):
            return _chromosomes(instance, children, len(mothers))

    return checked_cross


def no_function(path: Path, function: str, others: list[str]) -> InputError:
    remedy = f"{suggestion(function, others)}Define {function}(instance, mothers, fathers, rng)."
    return InputError(f"there is no function {function}", remedy, str(path))


@contextmanager
def blamed_on(path: Path) -> Iterator[None]:
    """Turns an exception into one message, with the last of the user's lines that it passed."""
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
        if not (
            places := [(file, line) for file, line in places if line and _is_beside(file, path)]
        ):
            if isinstance(error, TypeError):
                remedy = "The function must take (instance, mothers, fathers, rng)."
            raise InputError(cause, remedy, str(path)) from error
        file, line = places[-1]
        shown = path.parent / (files.name_within(Path(file), path.parent) or file)
        raise InputError(cause, remedy, f"{shown}, line {line}") from error


def _chromosomes(instance: Instance, returned: Any, pairs: int) -> Genes:
    shape = (2 * pairs, len(instance.operations))
    try:
        children = np.array(returned)
    except (ValueError, TypeError):
        raise InputError("it returned rows of different lengths", _REMEDY) from None
    if children.shape not in (shape, (2, pairs, shape[1])):
        what = f"an array of shape {children.shape}" if children.ndim else quoted(returned)
        raise InputError(f"it returned {what}", f"Return two children a pair, in shape {shape}.")
    if children.dtype.kind not in "iu":
        raise InputError(f"its children hold {children.dtype}", "Return operation numbers, as int.")

    children, machine = children.reshape(shape), layout(instance).machine
    whole = (np.sort(children) == np.arange(shape[1])).all()
    if not (whole and (instance.machine_of.take(children.astype(np.intp)) == machine).all()):
        remedy = "A child must hold every operation once, each in its own machine's list."
        raise InputError(next(_faults(instance, children.tolist())), remedy)
    return np.ascontiguousarray(children, np.int32)


def _faults(instance: Instance, children: list[list[int]]) -> Iterator[str]:
    machines, names = layout(instance).machine.tolist(), instance.machine_names
    for row, child in enumerate(children):
        seen = set()
        for slot, (gene, machine) in enumerate(zip(child, machines, strict=True)):
            at = f"children[{row}, {slot}] is {gene}"
            if not 0 <= gene < len(machines):
                yield f"{at}, and operations run from 0 to {len(machines) - 1}"
            elif gene in seen:
                yield f"{at}, which that child holds already"
            elif (own := instance.machine_of[gene]) != machine:
                yield f"{at}, an operation on {names[own]} in the list of {names[machine]}"
            seen.add(gene)
