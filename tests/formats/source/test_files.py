import pytest

from jspga.formats.source import files


def test_a_failed_write_leaves_the_old_file_whole(tmp_path):
    path = tmp_path / "kept.json"
    path.write_text("old")
    with pytest.raises(OSError, match=r"No space.*kept\.json"), files.replacing(path) as temporary:
        temporary.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(found.name, found.read_text()) for found in tmp_path.iterdir()] == [(path.name, "old")]
