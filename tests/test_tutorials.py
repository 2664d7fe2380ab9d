"""Follows each tutorial in an empty folder, block by block, as its reader would."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import urllib.request

import pytest

from jspga.formats.source.files import PROJECT

PAGES = sorted((PROJECT / "docs" / "tutorials").glob("*.md"))


def command(line, folder):
    program, *words = shlex.split(line)
    assert program == "jspga"
    start = [sys.executable, "-m", "jspga", *words]
    if words[0] != "board":
        done = subprocess.run(start, cwd=folder, capture_output=True, errors="replace")
        assert done.returncode == 0, done.stderr
        return
    with subprocess.Popen([*start, "--no-browser"], cwd=folder, stdout=subprocess.PIPE) as board:
        try:
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            assert b"What if" in direct.open(board.stdout.readline().decode().strip()).read()
        finally:
            board.kill()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_block_runs_and_every_file_to_open_is_there(page, tmp_path):
    text = page.read_text("utf-8")
    for folder in re.findall(r"Then copy .* \[(examples/\w+)\]", text):
        shutil.copytree(PROJECT / folder, tmp_path, dirs_exist_ok=True)
    blocks = re.findall(r"(?s)(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", text)
    assert 2 * len(blocks) == text.count("```") > 4
    for name, language, code in blocks:
        if language == "sh":
            for line in code.splitlines():
                command(line, tmp_path)
        else:
            (tmp_path / name).write_text(code, "utf-8")
    named = re.findall(r"`([\w/-]+\.(?:html|png|tex|xlsx))`", text)
    assert named
    assert [name for name in named if not os.path.isfile(tmp_path / name)] == []
