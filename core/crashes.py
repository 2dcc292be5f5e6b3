"""Describing an unexpected error without its message, which may quote a patient's data."""

import logging
import traceback
from pathlib import Path
from typing import Any

# Set to anything, it gives a developer the full traceback instead.
DEBUG_VARIABLE = "RECOVERY_CURVES_DEBUG"


def describe_crash(error: BaseException, depth: int = 3) -> str:
    """The kind of error and the last few places in the code that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    root = Path(__file__).parents[1]
    ours = [
        frame
        for frame in frames
        if Path(frame.filename).is_relative_to(root) and ".venv" not in frame.filename
    ]
    places = [f"{Path(each.filename).name}:{each.lineno}" for each in (ours or frames)[-depth:]]
    return f"{type(error).__name__} at {' > '.join(places) or 'an unknown place'}"


def crash_message(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "The computer ran out of memory: close other programs, or use fewer patients."
    return (
        "Something went wrong inside Recovery Curves, and your data is unchanged. If it happens "
        f"again, report this line, which holds no patient data: {describe_crash(error)}."
    )


def keep_errors_out_of_logs() -> None:
    """Make every logger in this process, the libraries' too, log errors without their messages."""
    if logging.getLogRecordFactory() is not _WithoutErrorText:
        logging.setLogRecordFactory(_WithoutErrorText)


class _WithoutErrorText(logging.LogRecord):
    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self.msg = _described(self.msg)
        if isinstance(self.args, tuple):
            self.args = tuple(map(_described, self.args))
        if self.exc_info and self.exc_info[1]:
            self.msg = f"{self.getMessage()} ({describe_crash(self.exc_info[1], depth=8)})"
            self.args, self.exc_info = (), None


def _described(value: object) -> object:
    return describe_crash(value) if isinstance(value, BaseException) else value
