"""What commands print: tables on standard output, and everything else on standard error."""

import os
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from ..files import storage_error
from ..progress import Progress, ReportProgress

if TYPE_CHECKING:
    import pandas as pd

    from ..model.verdict import Verdict

DONE = 0
FAILED = 1
BAD_INPUT = 2
NOT_CONVERGED = 3
INTERRUPTED = 130


def print_table(table: "pd.DataFrame", float_format: str = "%.10g") -> None:
    from ..text.spreadsheet import to_csv

    try:
        sys.stdout.write(to_csv(table, float_format))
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
    for warning in verdict.warnings("--family {}"):
        warn(warning)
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
        # Kept, because an engine may redirect the standard streams while it samples.
        stream, shown = sys.stderr, -1

        def log(progress: Progress) -> None:
            nonlocal shown
            if (tenth := int(progress.fraction * 10)) > shown:
                shown = tenth
                print(f"{progress.fraction:4.0%} {progress.stage}", file=stream)

        yield log
        return
    from tqdm import tqdm

    layout = "{percentage:3.0f}% |{bar:24}| {elapsed} {desc}"
    with tqdm(total=1.0, bar_format=layout, file=sys.stderr, leave=False) as bar:

        def show(progress: Progress) -> None:
            bar.n = min(max(progress.fraction, 0), 1)
            bar.set_description_str(progress.stage)

        yield show


def _printable(text: str) -> str:
    """Control characters in a file's cells must not drive the terminal."""
    return "".join(" " if each < " " and each not in "\n\t" else each for each in text)


@contextmanager
def missed_interrupts() -> Iterator[Callable[[], None]]:
    """Gives a function that raises KeyboardInterrupt if Ctrl-C has been pressed in the block.

    The embedded sampler takes over Ctrl-C while it runs, and drops one that comes just as a
    stretch of sampling ends. Python notes every signal on a socket, whoever handles it.
    """
    reader, writer = socket.socketpair()
    reader.setblocking(False)
    writer.setblocking(False)

    def check() -> None:
        with suppress(BlockingIOError):
            if signal.SIGINT in reader.recv(256):
                raise KeyboardInterrupt

    previous = signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)
    with reader, writer:
        try:
            yield check
            check()
        finally:
            signal.set_wakeup_fd(previous)
