"""A user's file, held in memory and never written to disk."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from ...errors import InputError
from ...record import digest
from .limits import MAX_BYTES, require_size


@dataclass(frozen=True)
class Source:
    """The format is found from `content`, and never from the name."""

    name: str
    content: bytes = field(repr=False)
    simulated: bool = False

    @classmethod
    def from_path(cls, path: str | Path) -> Self:
        path = Path(path)
        try:
            require_size(path.stat().st_size)
            with path.open("rb") as file:
                # A pipe has no size until it has been read.
                content = file.read() if path.is_file() else file.read(MAX_BYTES + 1)
        except OSError as error:
            raise InputError(
                f'"{path}" cannot be opened ({error.strerror}): check its name and folder.'
            ) from None
        return cls(path.name, content)

    @classmethod
    def from_text(cls, text: str) -> Self:
        return cls("Pasted table", text.encode(errors="replace"))

    @cached_property
    def digest(self) -> str:
        return digest(self.content, str(self.simulated))
