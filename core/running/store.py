"""A folder of finished results, each under a key of all that it depends on."""

from pathlib import Path
from typing import Any, TypeVar

from ..files import private_folder
from . import archive
from .format_1 import former_name
from .keys import ResultKey

T = TypeVar("T")


class ResultStore:
    """Checks that have a fit in common share it. A key may also be a plain name."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def save(self, key: ResultKey | str, value: object) -> None:
        private_folder(self.folder)
        archive.save(self._path(key), value)

    def load(self, key: ResultKey | str, kind: type[T]) -> T | None:
        """None for an entry that is absent or damaged, which `has` tells apart."""
        try:
            return archive.load(self._path(key), kind)
        except archive.DamagedArchive:
            return None

    def has(self, key: ResultKey | str) -> bool:
        return self._path(key).exists()

    def discard(self, key: ResultKey | str) -> None:
        self._path(key).unlink(missing_ok=True)

    def _path(self, key: ResultKey | str) -> Path:
        present = self.folder / f"{_name(key)}.npz"
        if isinstance(key, str) or present.exists() or not (name := former_name(key)):
            return present
        return former if (former := self.folder / f"{name}.npz").exists() else present


class MemoryStore(ResultStore):
    """For work that must leave nothing on disk."""

    def __init__(self) -> None:
        self._results: dict[str, Any] = {}

    def save(self, key: ResultKey | str, value: object) -> None:
        self._results[_name(key)] = value

    def load(self, key: ResultKey | str, kind: type[T]) -> T | None:
        return self._results.get(_name(key))

    def has(self, key: ResultKey | str) -> bool:
        return _name(key) in self._results

    def discard(self, key: ResultKey | str) -> None:
        self._results.pop(_name(key), None)


def _name(key: ResultKey | str) -> str:
    return key if isinstance(key, str) else key.name
