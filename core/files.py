"""Writing files so that they are whole or absent, and readable by their owner alone."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .errors import InputError

_CAUSES = {
    errno.ENOSPC: "the disk is full. Free some space and try again",
    errno.EDQUOT: "your disk quota is used up. Free some space and try again",
    errno.EFBIG: "the disk does not allow a file that large. Choose another folder",
    errno.EACCES: "you do not have permission. Choose another place, or close any program using it",
    errno.EPERM: "you do not have permission. Choose another place",
    errno.EROFS: "the folder is read-only. Choose another folder",
    errno.ENOENT: "there is no such file or folder. Check the spelling of the path",
    errno.ENOTDIR: "part of the path is a file, not a folder. Check the path",
    errno.EEXIST: "part of the path is a file, not a folder. Check the path",
    errno.EISDIR: "it is a folder. Give the name of a file",
}


class StorageError(InputError):
    """A file could not be read or written, for a reason that lies with the disk."""


def storage_error(action: str, path: Path | str, error: OSError) -> StorageError:
    cause = _CAUSES.get(error.errno or 0, f"{error.strerror or 'the disk refused'}. Try again")
    return StorageError(f"Cannot {action} {path}: {cause}.")


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise storage_error("read", path, error) from None


def write_bytes(path: Path, content: bytes) -> None:
    with atomic_writer(path) as file:
        file.write(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8"))


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """A file that replaces `path` only if the block ends well. Its folder must exist."""
    try:
        if path.exists() and not path.is_file():
            # Replacing a pipe or a device such as /dev/null would destroy it.
            with path.open("wb") as stream:
                yield stream
            return
        target = path.resolve()
        descriptor, partial = tempfile.mkstemp(dir=target.parent, prefix=".", suffix=".partial")
        try:
            with os.fdopen(descriptor, "wb") as file:
                yield file
                file.flush()
                os.fsync(descriptor)
            Path(partial).replace(target)
        finally:
            Path(partial).unlink(missing_ok=True)
    except OSError as error:
        raise storage_error("write", path, error) from None


def require_writable(path: Path) -> None:
    """Refuse an output path now, rather than after minutes of work."""
    try:
        if path.is_dir():
            raise OSError(errno.EISDIR, os.strerror(errno.EISDIR))
        if path.is_file() or not path.exists():
            tempfile.TemporaryFile(dir=path.resolve().parent).close()
    except OSError as error:
        raise storage_error("write", path, error) from None


def private_folder(path: Path) -> Path:
    """Make `path` and any missing parents, each closed to other users."""
    try:
        for folder in reversed([each for each in (path, *path.parents) if not each.is_dir()]):
            folder.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise storage_error("create", path, error) from None
    return path
