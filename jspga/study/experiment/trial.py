"""The trial stage. It imports NumPy and little else, because it runs hundreds of times."""

import contextlib
from pathlib import Path
from typing import Any

from jspga.formats.schedules.result_file import record_of
from jspga.formats.shops import prepared
from jspga.formats.source import files, json_text
from jspga.ga.trial import run
from jspga.model.errors import InputError
from jspga.model.instance import Instance


def run_trial(job: dict[str, Any], stamp: str, shop: str, seed: int, out: str) -> dict[str, str]:
    """`job` is the stamp's data. Returns the digests of the jspga code that a user's own loaded."""
    text = Path(shop).read_bytes()
    if files.digest(text) != job["instance"]:
        remedy = "Delete it and run again. To change it, edit the file that it came from."
        raise InputError("this prepared copy is damaged", remedy, shop)
    instance = prepared.read(text.decode())
    if "own" in job:
        record = _with_own_crossover(instance, seed, job["settings"], **job["own"])
    else:
        record = record_of(run(instance, seed=seed, **job["settings"]))
    record["timing"]["stamp"] = stamp
    files.write(out, json_text.render(record))
    return _of_kind("code", record["timing"].get("loaded", {}))


def _with_own_crossover(
    instance: Instance,
    seed: int,
    settings: dict[str, Any],
    origin: str,
    sha256: str,
    copies: str,
    listed: list[str] | None,
    changed: dict[str, str | None],
) -> dict[str, Any]:
    """Run in its own folder, from where all that it read is copied to `copies`."""
    from jspga.study.experiment.watching import watching

    path, function = Path(origin).absolute(), settings["crossover"].partition(":")[2]
    home = path.parent.resolve()
    in_place: dict[str, Any] = settings | {"crossover": f"{path.name}:{function}"}
    with contextlib.chdir(home), watching(home, listed) as loaded:
        record = record_of(run(instance, seed=seed, **in_place))
    for key, state in (changed | {f"file:{path.name}": sha256}).items():
        if loaded.get(key, state) != state:
            raise _changed(key.partition(":")[2])
    del loaded[f"file:{path.name}"]

    helpers = _of_kind("file", loaded)
    for name, expected in helpers.items():
        content, copy = (home / name).read_bytes(), Path(copies, name)
        if files.digest(content) != expected:
            raise _changed(name)
        if not copy.is_file() or copy.read_bytes() != content:
            files.write(copy, content)
            copy.chmod((home / name).stat().st_mode | 0o600)  # it may be a program
    timing = record.pop("timing") | {"loaded": dict(sorted(loaded.items()))}
    record["settings"]["crossover"] = settings["crossover"]
    return record | ({"own_files": helpers} if helpers else {}) | {"timing": timing}


def _of_kind(kind: str, loaded: dict[str, str | None]) -> dict[str, str]:
    keys = sorted(key for key in loaded if key.startswith(f"{kind}:"))
    return {key.partition(":")[2]: state for key in keys if (state := loaded[key])}


def _changed(name: str) -> InputError:
    return InputError("it changed while the run went on", "Run again.", name)
