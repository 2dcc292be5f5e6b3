"""The server's end of a worker process: starting it, listening to it, and ending it."""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

import psutil

from ..progress import Progress, ReportProgress

KILLED = (
    "The background process stopped unexpectedly, perhaps for lack of memory. "
    "Finished work is kept: start it again."
)


class WorkerProcess:
    """Runs one task and exits. A spare one loads the numerical libraries while it waits.

    Progress and errors come back through a pipe, so they arrive even when the disk is full, and
    a message that quotes a patient's data is never written down.
    """

    def __init__(self, *, spare: bool = False) -> None:
        # Installed, this package is `core` to the pages and `recovery_curves.core` to others.
        root = Path(__file__).parents[__name__.count(".")]
        search_path = [str(root), *filter(None, [os.environ.get("PYTHONPATH")])]
        role = "spare" if spare else "wanted"
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.worker", str(os.getpid()), role],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # The work is parallel already, and a threaded BLAS would only fight it for the cores.
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ}
            | {"PYTHONPATH": os.pathsep.join(search_path)},
            encoding="utf-8",
            process_group=0,
        )
        self._failure: str | None = None

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def run(self, task: str, folder: Path, progress: ReportProgress) -> str | None:
        """Wait for the task to end. Gives None, or the reason why it failed."""
        assert self._process.stdin
        listener = threading.Thread(target=self._listen, args=(progress,), daemon=True)
        listener.start()
        with suppress(OSError), self._process.stdin as orders:
            orders.write(json.dumps({"task": task, "folder": str(folder)}) + "\n")
        status = self._process.wait()
        self._end_group()
        listener.join(timeout=5)
        return self._failure or (KILLED if status else None)

    def kill(self) -> None:
        if self.alive:
            kill_descendants(self._process.pid)
            self._process.kill()
            self._process.wait()

    def _end_group(self) -> None:
        """A worker that was killed from outside cannot have ended its own children."""
        if sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def _listen(self, progress: ReportProgress) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                with suppress(ValueError):  # A kill can cut a line short.
                    news = json.loads(line)
                    if "failure" in news:
                        self._failure = news["failure"]
                    else:
                        progress(Progress(news["stage"], news["fraction"]))


def kill_descendants(pid: int) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                child.kill()
