"""The folder in which studies keep each finished fit, under a key of all that it depends on."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from ..files import private_folder
from . import archive

T = TypeVar("T")


@dataclass(frozen=True)
class ResultStore:
    """Studies that have a fit in common share it. A damaged entry counts as absent."""

    folder: Path

    def save(self, key: str, value: object) -> None:
        private_folder(self.folder)
        archive.save(self._path(key), value)

    def load(self, key: str, kind: type[T]) -> T | None:
        try:
            return archive.load(self._path(key), kind)
        except archive.DamagedArchive:
            return None

    def has(self, key: str) -> bool:
        return self._path(key).exists()

    def discard(self, key: str) -> None:
        self._path(key).unlink(missing_ok=True)

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.npz"
