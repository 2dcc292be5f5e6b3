"""Where a piece of background work has got to."""

from dataclasses import dataclass
from typing import Literal

from ..progress import Progress

JobState = Literal["new", "queued", "running", "done", "failed", "cancelled", "interrupted"]
STARTING = Progress("Starting", 0.0)


@dataclass(frozen=True)
class JobStatus:
    """`place` is 1 for the next in the queue. `message` says why the work did not finish."""

    state: JobState
    progress: Progress = STARTING
    place: int = 0
    seconds: float = 0.0
    message: str = ""

    @property
    def active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def done(self) -> bool:
        return self.state == "done"
