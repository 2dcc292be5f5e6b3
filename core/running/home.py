"""Where work is stored, how long it is kept, and how much may run at once."""

import os
import shutil
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Self

from platformdirs import user_cache_path
from pydantic import Field

from ..files import StorageError, private_folder, require_writable
from ..record import Record

PREFIX = "RECOVERY_CURVES_"
VISITORS = "visitors"
COMMAND_LINE = "command-line"
_SECONDS_PER_DAY = 86_400


class Housekeeping(Record):
    """Each field is set by an environment variable, such as RECOVERY_CURVES_KEEP_DAYS."""

    home: Path = Field(default_factory=lambda: user_cache_path("recovery-curves", False) / "work")
    keep_days: float = Field(default=7, gt=0, le=365)
    workers: int = Field(default=2, ge=1, le=64)
    queue_length: int = Field(default=20, ge=0, le=1000)
    demo: bool = False

    @classmethod
    def from_environment(cls) -> Self:
        given = {name: os.environ.get(PREFIX + name.upper()) for name in cls.model_fields}
        return cls.checked(**{name: value for name, value in given.items() if value})


def usable_home(wanted: Path) -> Path:
    """`wanted`, or a private temporary folder where that cannot be written."""
    try:
        require_writable(private_folder(wanted) / "probe")
    except StorageError:
        return Path(_temporary_home().name)
    return wanted.resolve()


def command_line_folder() -> Path:
    """Where commands keep results for reuse. Whatever has expired is gone first."""
    housekeeping = Housekeeping.from_environment()
    home = usable_home(housekeeping.home)
    remove_expired(home, housekeeping.keep_days)
    return home / COMMAND_LINE


def remove_expired(home: Path, keep_days: float) -> None:
    """Delete each visitor's folder and each command's result that has lain for too long."""
    oldest = time.time() - keep_days * _SECONDS_PER_DAY
    for entry in (*home.glob(f"{VISITORS}/*"), *home.glob(f"{COMMAND_LINE}/*/*")):
        with suppress(OSError):  # Another process got there first, or the next sweep will.
            if entry.stat().st_mtime < oldest:
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()


def remove_everything(home: Path) -> None:
    """Only our own two folders, since `home` may be one that the user also keeps files in."""
    for name in (VISITORS, COMMAND_LINE):
        remove_folder(home / name)


def remove_folder(folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        raise StorageError(f"Cannot delete all of {folder}: check its permissions and try again.")


@cache
def _temporary_home() -> tempfile.TemporaryDirectory[str]:
    """Removed when the process ends."""
    return tempfile.TemporaryDirectory(prefix="recovery-curves-")
