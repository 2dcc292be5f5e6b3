"""What commands print: tables on standard output, and everything else on standard error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..files import storage_error
from ..progress import Progress, ReportProgress
from .interrupts import missed_interrupts

if TYPE_CHECKING:
    import pandas as pd

    from ..model.verdict import Verdict

DONE = 0
FAILED = 1
BAD_INPUT = 2
NOT_CONVERGED = 3
INTERRUPTED = 130


def print_table(table: "pd.DataFrame", float_format: str = "%.10g") -> None:
    try:
        table.to_csv(sys.stdout, index=False, float_format=float_format, lineterminator="\n")
        sys.stdout.flush()
    except OSError as error:
        # Python would try to write the rest, and complain, as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # A reader such as `head` has merely seen enough.
        if not isinstance(error, BrokenPipeError):
            raise storage_error("write", "the table", error) from None


def note(text: str) -> None:
    print(_printable(text), file=sys.stderr)


def warn(text: str) -> None:
    note(f"warning: {text}")


def report_verdict(verdict: "Verdict") -> int:
    """Print a fit's verdict, and give the exit status that goes with it."""
    (note if verdict.converged else warn)(verdict.headline)
    for advice in verdict.advice:
        note(advice)
    return DONE if verdict.converged else NOT_CONVERGED


@contextmanager
def progress_bar() -> Iterator[ReportProgress]:
    """A bar on a terminal. In a log, a line for each further tenth of the work."""
    with _display() as show, missed_interrupts() as stop_if_interrupted:

        def report(progress: Progress) -> None:
            stop_if_interrupted()
            show(progress)

        yield report


@contextmanager
def _display() -> Iterator[ReportProgress]:
    if not sys.stderr.isatty():
        yield _ProgressLines()
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}% |{bar:24}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=layout, file=sys.stderr, leave=False) as bar:

        def show(progress: Progress) -> None:
            bar.n = min(max(progress.fraction, 0), 1)
            bar.set_description_str(progress.stage)

        yield show


class _ProgressLines:
    def __init__(self) -> None:
        # Kept, because an engine may redirect the standard streams while it samples.
        self._stream = sys.stderr
        self._tenth = -1

    def __call__(self, progress: Progress) -> None:
        if (tenth := int(progress.fraction * 10)) > self._tenth:
            self._tenth = tenth
            print(f"{progress.fraction:4.0%} {progress.stage}", file=self._stream)


def _printable(text: str) -> str:
    """Control characters in a file's cells must not drive the terminal."""
    return "".join(" " if each < " " and each not in "\n\t" else each for each in text)
