"""How long work has still to go."""

import time

from ..progress import Progress, ReportProgress
from ..text.times import rough_duration


def with_time_left(report: ReportProgress) -> ReportProgress:
    """Adds it to the stage, from the pace since the work began to move. Resumed work is free."""
    start: tuple[float, float] | None = None

    def reporter(progress: Progress) -> None:
        nonlocal start
        if start is None or progress.fraction <= start[1]:
            start = time.monotonic(), progress.fraction
        seconds, done = time.monotonic() - start[0], progress.fraction - start[1]
        if seconds >= 5 and done >= 0.03 and progress.fraction < 1:
            left = rough_duration(seconds * (1 - progress.fraction) / done)
            progress = Progress(f"{progress.stage}, about {left} left", progress.fraction)
        report(progress)

    return reporter
