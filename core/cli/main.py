"""The frame around every command: parsing, exit statuses, and errors without tracebacks."""

import argparse
import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import combinations
from pathlib import Path
from typing import NoReturn

from .. import __version__
from ..crashes import DEBUG_VARIABLE, crash_message
from ..errors import InputError
from .output import BAD_INPUT, FAILED, INTERRUPTED, note

# Each is a module in commands/, with `add_arguments(parser)` and `run(arguments) -> int`.
COMMANDS = {
    "app": "Open the app in a browser (the default).",
    "inspect": "Show how a file is read, and what happened to each row.",
    "fit": "Fit the model to a file, and save it.",
    "predict": "Forecast a patient's scores from a saved model.",
    "validate": "Measure the accuracy of forecasts on patients that the model has not seen.",
    "compare": "Compare the paper's model, the flexible curve and a mixed model.",
    "check": "Compare the cohort with data that the fitted model makes up.",
    "sensitivity": "Show how far the results depend on the priors and on the baseline.",
    "simulate": "Test the method on simulated patients whose truth is known.",
    "report": "Write a patient's handout or a study report, as a PDF.",
    "demo": "Write the simulated clinic as a CSV table.",
    "forget": "Delete all the work that is stored on this computer.",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f'{message}. "{self.prog} --help" lists the choices.')


def main(words: Sequence[str] | None = None) -> int:
    """Run a command line and give its exit status."""
    # Before NumPy loads. The matrices are small, so more threads would only spin beside the work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries make half a million lasting objects, which it is futile to search for garbage,
    # whether as they load or as Python exits.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    _write_utf8()
    try:
        with terminate_like_ctrl_c():
            arguments = parse(list(sys.argv[1:] if words is None else words))
            _require_separate_files(arguments)
            return int(arguments.run_command(arguments))
    except InputError as error:
        note(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        note("Stopped. No file was left half written.")
        return INTERRUPTED
    except Exception as error:
        if os.environ.get(DEBUG_VARIABLE):
            raise
        note(f"error: {crash_message(error)}")
        return FAILED


def parse(words: list[str]) -> argparse.Namespace:
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        words = ["app", *words]
    parser = _Parser(
        prog="python -m core" if __package__ == "core.cli" else "recovery-curves",
        description="Recovery curves after treatment, from a table of patients' scores.",
        epilog="Exit status: 0 done, 2 bad input, 3 finished but not converged.",
    )
    parser.add_argument("--version", action="version", version=f"Recovery Curves {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        # Without abbreviations, a flag added later cannot break a script that works today.
        command = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name == words[0]:
            # Only the chosen command is imported, which keeps start-up quick.
            module = import_module(f".commands.{name}", __package__)
            module.add_arguments(command)
            command.set_defaults(run_command=module.run)
    return parser.parse_args(words)


def _require_separate_files(arguments: argparse.Namespace) -> None:
    """A slip such as `fit scores.csv --out scores.csv` would replace the only copy of the data."""
    paths = [value for value in vars(arguments).values() if isinstance(value, Path)]
    for first, second in combinations(paths, 2):
        both_exist = first.is_file() and second.is_file()
        if first.samefile(second) if both_exist else not first.exists() and first == second:
            raise InputError(f"{second} is named for two purposes: give each a file of its own.")


def _write_utf8() -> None:
    """Windows would otherwise refuse to redirect a Greek letter or an accented name."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8")


@contextmanager
def terminate_like_ctrl_c() -> Iterator[None]:
    """Being told to stop by the system gets the same clean-up as Ctrl-C."""

    def interrupt(*_: object) -> None:
        if not callable(signal.getsignal(signal.SIGINT)):
            raise KeyboardInterrupt
        signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
