"""Makes a cell's trials stale when something changes that its user's code loaded.

What that is, only a trial can tell, and each says so in its record. Put into the stamp at once, it
would make those very trials stale. So it enters when it has changed, and stays until it changes
again.
"""

import contextlib
import json
from functools import cache
from pathlib import Path

from jspga.formats.source import files
from jspga.study.experiment.watching import Loaded, state_of
from jspga.study.pipeline import stamps

_state_of = cache(state_of)


def for_stamp(trials: list[Path], home: Path, may_change: bool) -> Loaded:
    """For one cell. A cluster's job may not change it, since the run's stamps are fixed by then."""
    kept = stamps.FOLDER / f"loaded-{files.digest(str(trials[0].parent))[:20]}.json"
    stamped = _read(kept)
    if not may_change:
        return stamped
    recorded = [_read(path, "timing", "loaded") for path in trials]
    if any(_state_of(key, home) != was for one in (stamped, *recorded) for key, was in one.items()):
        stamped = {key: _state_of(key, home) for one in recorded for key in one}
        files.write(kept, json.dumps(stamped))
    return stamped


def _read(path: Path, *keys: str) -> Loaded:
    with contextlib.suppress(OSError, ValueError, LookupError, TypeError):  # the summary judges it
        found = json.loads(path.read_bytes())
        for key in keys:
            found = found[key]
        return dict(found)
    return {}
