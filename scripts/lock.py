"""Give each pin in requirements.lock the hashes of its files. It needs uv on the path.

To change a version, edit its line and run this. uv asks whichever package index is configured.
"""

import re
import subprocess

from jspga.formats.source import files
from jspga.formats.source.lock_file import hashes_in, without_hashes

LOCK = files.PROJECT / "requirements.lock"
COMMAND = (
    "uv pip compile --quiet --no-deps --generate-hashes --no-header --no-annotate --universal -"
)

plain = without_hashes(LOCK.read_text("utf-8"))
found = hashes_in(subprocess.check_output(COMMAND.split(), input=plain, text=True))


def with_hashes(line: re.Match[str]) -> str:
    return line[0] + found[re.sub(r"[-_.]+", "-", line[1]).lower()]


files.write(LOCK, re.sub(r"(?m)^([\w.-]+)==.*", with_hashes, plain))
