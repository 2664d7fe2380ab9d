"""Copies files into the results, and builds an outside program from its copy."""

import shutil
import subprocess
from pathlib import Path

from jspga.algorithms.programs import command
from jspga.formats.source import files
from jspga.model.errors import InputError


def copy(origins: dict[str, list[str]], folder: Path) -> None:
    """Copy files into a folder. `origins` has each one's path and digest, by its name there."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, (origin, digest) in origins.items():
        files.write(folder / name, files.read_unchanged(origin, digest))
        (folder / name).chmod(Path(origin).stat().st_mode | 0o600)


def build(words: list[str], source: Path, folder: Path) -> None:
    shutil.copytree(source, folder, ignore=shutil.ignore_patterns(".snakemake_timestamp"))
    remedy = "It sees only the files that its commands or `files` name."
    try:
        words = command.filled(words, {})
        code = words and subprocess.call(words, cwd=folder, stdin=subprocess.DEVNULL, stdout=2)
    except OSError as error:
        cause = f"{words[0]} cannot be started ({error.strerror})"
        raise InputError(cause, remedy, source.name) from None
    if code:
        raise InputError(f"the build ended with exit code {code}", remedy, source.name)
