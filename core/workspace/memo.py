"""Remembering the last answer to each question, since a page asks them all on every redraw."""

import os
import threading
from collections.abc import Callable
from typing import Any, TypeVar

from ..crashes import DEBUG_VARIABLE, crash_message
from ..errors import InputError

Answer = TypeVar("Answer")


class Memo:
    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._last: dict[str, tuple[object, Any]] = {}

    def get(self, question: str, inputs: object, compute: Callable[[], Answer]) -> Answer:
        """A refusal is remembered too, so that a large bad file is not read over and over."""
        with self._lock:
            if question not in self._last or self._last[question][0] != inputs:
                try:
                    self._last[question] = (inputs, compute())
                except InputError as error:
                    self._last[question] = (inputs, error)
                except Exception as error:
                    if os.environ.get(DEBUG_VARIABLE):
                        raise
                    # One odd file must not take down the menu, and with it the way to another.
                    self._last[question] = (inputs, InputError(crash_message(error)))
            answer: Answer = self._last[question][1]
        if isinstance(answer, InputError):
            raise answer.with_traceback(None)
        return answer
