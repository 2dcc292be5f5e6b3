"""The process behind LocalExecutor: it answers calls until its parent lets go of it."""

import os
import pickle
import queue
import signal
import threading
from contextlib import suppress
from typing import BinaryIO

import psutil


def serve() -> None:
    # Ctrl-C reaches the whole process group, and the parent decides what follows.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes are moved aside, out of reach of libraries that print or that probe their input.
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls, requests), daemon=True).start()
    while True:
        answers.write(_answer(requests.get()))
        answers.flush()


def _listen(calls: BinaryIO, requests: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes however the parent ends, so even a killed parent leaves no orphan."""
    with suppress(OSError, EOFError, pickle.UnpicklingError):
        while True:
            requests.put(pickle.load(calls))
    with suppress(psutil.Error):
        for child in psutil.Process().children(recursive=True):
            child.kill()
    os._exit(0)


def _answer(request: bytes) -> bytes:
    try:
        function, args, kwargs = pickle.loads(request)
        return pickle.dumps((True, function(*args, **kwargs)))
    except Exception as error:
        return pickle.dumps((False, error))


if __name__ == "__main__":
    serve()
