"""The one kind of worker process: `Worker` is the parent's end, and `_serve` the child's.

Calls, progress and answers go through pipes. So they arrive even when the disk is full, and a
message that quotes a patient's data is never written down.
"""

import os
import pickle
import queue
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import psutil

from ..crashes import crash_message
from ..errors import InputError
from ..files import private_folder
from ..progress import ReportProgress

# The work is parallel already, and a threaded BLAS would only fight it for the cores.
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class WorkerLostError(RuntimeError):
    """The process died before it answered."""


class Worker:
    """Answers one call at a time. It imports the modules in `preload` while it waits."""

    def __init__(self, *preload: str) -> None:
        # Installed, this package is `core` to the pages and `recovery_curves.core` to others.
        folders = [str(Path(__file__).parents[__name__.count(".")]), *sys.path]
        # Where all its temporary files go. The owner may choose another place before any call.
        self.temporary = Path(tempfile.gettempdir(), f"recovery-curves-{secrets.token_hex(8)}")
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, *preload],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(folders)},
            process_group=0,
        )

    def call(self, work: Callable[..., Any], progress: ReportProgress | None = None) -> Any:
        """`work()`, or `work(reporter)` with `progress`. Its errors come back as InputError."""
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump((pickle.dumps(work), bool(progress), self.temporary), self.process.stdin)
            self.process.stdin.flush()
            while (news := pickle.load(self.process.stdout))[0] == "progress" and progress:
                progress(news[1])
        except (OSError, EOFError, pickle.UnpicklingError):
            raise WorkerLostError from None
        if news[0] == "failed":
            raise InputError(news[1])
        return news[1]

    def kill(self) -> None:
        """From any thread. A call under way raises WorkerLostError."""
        if self.process.returncode is None:
            _kill_descendants(self.process.pid)
            _kill_group(self.process.pid)

    def close(self) -> None:
        """Leaves no process, pipe or temporary file."""
        self.kill()
        with suppress(OSError), self.process:
            pass
        shutil.rmtree(self.temporary, ignore_errors=True)


def _kill_descendants(pid: int) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            _kill_group(child.pid)


def _kill_group(pid: int) -> None:
    """The group still holds the children of a worker that was killed from outside."""
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(pid, signal.SIGKILL)
    with suppress(psutil.Error):
        psutil.Process(pid).kill()


def _serve(preload: list[str]) -> None:
    # On Windows, Ctrl-C reaches the workers too. The parent decides what follows.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The pipes are moved aside, out of reach of libraries that print or that probe their input.
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    for descriptor in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), descriptor)
    requests: queue.SimpleQueue[tuple[bytes, bool, Path]] = queue.SimpleQueue()
    temporary: set[Path] = set()

    def end() -> None:
        _kill_descendants(os.getpid())
        for folder in temporary:
            shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    def listen() -> None:
        """The pipe closes however the parent ends, so even a killed parent leaves no orphan."""
        with suppress(Exception):
            while True:
                requests.put(pickle.load(calls))
        end()

    def send(kind: str, value: object) -> None:
        answers.write(pickle.dumps((kind, value)))
        answers.flush()

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BaseException):
        for module in preload:
            import_module(module)
        while True:
            work, reports, folder = requests.get()
            temporary.add(folder)
            try:
                tempfile.tempdir = os.environ["TMPDIR"] = str(private_folder(folder))
                reporter = [partial(send, "progress")] if reports else []
                send("returned", pickle.loads(work)(*reporter))
            except Exception as error:
                expected = isinstance(error, InputError)
                send("failed", str(error) if expected else crash_message(error))
    end()


if __name__ == "__main__":
    _serve(sys.argv[1:])
