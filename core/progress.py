"""How long work tells its caller where it has got to."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """A stage in plain words, and the estimated share of the whole work that is done."""

    stage: str
    fraction: float


ReportProgress = Callable[[Progress], None]


def ignore_progress(progress: Progress) -> None:
    """The reporter for callers who do not watch."""
