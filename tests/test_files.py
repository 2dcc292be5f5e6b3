import errno
import os
import sys

import pytest

from core import files


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "model.json"
    files.write_text(path, "old")
    with pytest.raises(KeyboardInterrupt), files.atomic_writer(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("model.json", "old")]


@pytest.mark.parametrize(
    ("number", "cause"),
    [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only"), (errno.EACCES, "permission")],
)
def test_a_refusing_disk_is_named(tmp_path, monkeypatch, number, cause):
    def refuse(descriptor):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(files.StorageError, match=cause):
        files.write_text(tmp_path / "model.json", "new")
    assert list(tmp_path.iterdir()) == []


def test_an_unusable_output_path_is_refused_in_advance(tmp_path):
    with pytest.raises(files.StorageError, match="no such file or folder"):
        files.require_writable(tmp_path / "absent" / "model.json")
    with pytest.raises(files.StorageError, match="it is a folder"):
        files.require_writable(tmp_path)
    files.require_writable(tmp_path / "model.json")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="needs named pipes and symbolic links")
def test_a_pipe_or_a_link_is_written_through_and_not_replaced(tmp_path):
    pipe, link, target = (tmp_path / name for name in ("pipe", "link", "target"))
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    files.write_text(pipe, "through")
    assert (os.read(reader, 100), pipe.is_fifo()) == (b"through", True)
    os.close(reader)
    link.symlink_to(target)
    files.write_text(link, "through")
    assert (target.read_text(), link.is_symlink()) == ("through", True)
