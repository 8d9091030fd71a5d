import pytest

import seaweigh as sw
from seaweigh.files.output import replacing, write_text


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    def interrupted():
        with replacing(path) as scratch:
            scratch.write_text("half")
            raise KeyboardInterrupt

    write_text(path := tmp_path / "route.csv", "old")
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(sw.InputError, match=r"route\.csv: cannot be written"):
        write_text(tmp_path / "file" / "route.csv", "")
