"""One queue for all visitors: a few jobs run at once, and the rest wait their turn."""

import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

import psutil

from ..errors import InputError
from ..model.family import fit_modules
from ..progress import Progress, ReportProgress
from ..running.time_left import with_time_left
from ..running.worker import Worker
from .status import STARTING, JobStatus

# So that one visitor cannot fill the queue.
JOBS_PER_VISITOR = 4
_KILLED = (
    "The background process stopped unexpectedly, perhaps for lack of memory. "
    "Finished work is kept: start it again."
)


@dataclass(eq=False)
class _Entry:
    task: str
    folder: Path
    label: str
    worker: Worker | None = None
    started: float = 0.0
    progress: Progress = STARTING
    ended: threading.Event = field(default_factory=threading.Event)
    cancelled: bool = False


class JobQueue:
    """Jobs are known by their folder, and those with the same parent folder are one visitor's."""

    def __init__(self, workers: int, queue_length: int) -> None:
        self._workers = workers
        self._capacity = workers + queue_length
        self._lock = threading.RLock()
        self._entries: dict[Path, _Entry] = {}
        self._endings: dict[Path, JobStatus] = {}
        self._spare: Worker | None = None

    def require_room(self, folder: Path) -> None:
        with self._lock:
            if len(self.active_in(folder.parent)) >= JOBS_PER_VISITOR:
                raise InputError(
                    f"You already have {JOBS_PER_VISITOR} calculations running or waiting: "
                    "let one finish, or cancel it."
                )
            if len(self._entries) >= self._capacity:
                raise InputError("The server is busy and its queue is full: try again in a minute.")

    def submit(self, task: str, folder: Path, label: str) -> None:
        """Does nothing for a job that is already here, as after a double click."""
        with self._lock:
            if folder not in self._entries:
                self.require_room(folder)
                self._endings.pop(folder, None)
                self._entries[folder] = _Entry(task, folder, label)
                self._start_next()

    def cancel(self, folder: Path) -> None:
        """On return, nothing is writing to `folder`."""
        with self._lock:
            if (entry := self._entries.get(folder)) is None:
                return
            entry.cancelled = True
            if entry.worker is None:
                self._finish(entry, None)
                return
        entry.worker.kill()
        entry.ended.wait(timeout=10)

    def status(self, folder: Path) -> JobStatus | None:
        """None for a job that finished, or that this server has not seen."""
        with self._lock:
            if (entry := self._entries.get(folder)) is None:
                return self._endings.get(folder)
            if entry.worker is None:
                waiting = [each for each in self._entries.values() if each.worker is None]
                return JobStatus("queued", place=waiting.index(entry) + 1)
            seconds = time.monotonic() - entry.started
            return JobStatus("running", entry.progress, seconds=seconds)

    def active_in(self, parent: Path) -> dict[Path, str]:
        """The label of each of one visitor's running and waiting jobs."""
        with self._lock:
            entries = self._entries.items()
            return {folder: entry.label for folder, entry in entries if folder.parent == parent}

    def forget(self, parent: Path) -> None:
        """Cancel one visitor's jobs, the waiting ones first so that none of them starts."""
        for folder in reversed(self.active_in(parent)):
            self.cancel(folder)
        with self._lock:
            self._endings = {k: v for k, v in self._endings.items() if k.parent != parent}

    def warm_up(self) -> None:
        """Have a worker ready, which saves the next job the seconds that loading takes."""
        with self._lock:
            if not self._entries and not (self._spare and self._spare.process.poll() is None):
                self._spare = Worker(f"{__package__}.fit_job", *fit_modules())

    def close(self) -> None:
        for folder in reversed(list(self._entries)):
            self.cancel(folder)
        if self._spare:
            self._spare.close()

    def _start_next(self) -> None:
        for entry in list(self._entries.values())[: self._workers]:
            if entry.worker is not None:
                continue
            spare, self._spare = self._spare, None
            try:
                entry.worker = spare if spare and spare.process.poll() is None else Worker()
            except OSError:
                self._finish(entry, "The computer could not start another process: try again.")
                return
            entry.started = time.monotonic()
            threading.Thread(target=self._supervise, args=(entry,), daemon=True).start()

    def _supervise(self, entry: _Entry) -> None:
        assert entry.worker
        # Inside the job's folder, even what a power cut leaves is deleted with the visitor's data.
        entry.worker.temporary = entry.folder / entry.worker.temporary.name
        work, failure = partial(_run_job, entry.task, entry.folder), None
        try:
            entry.worker.call(work, with_time_left(partial(setattr, entry, "progress")))
        except Exception as error:
            failure = str(error) if isinstance(error, InputError) else _KILLED
        entry.worker.close()
        self._finish(entry, failure)

    def _finish(self, entry: _Entry, failure: str | None) -> None:
        with self._lock:
            del self._entries[entry.folder]
            if entry.cancelled:
                self._endings[entry.folder] = JobStatus("cancelled", entry.progress)
            elif failure:
                self._endings[entry.folder] = JobStatus("failed", entry.progress, message=failure)
            entry.ended.set()
            self._start_next()


def _run_job(task: str, folder: Path, progress: ReportProgress) -> None:
    from .job import run_in_folder

    with suppress(psutil.Error):  # The pages come first.
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 10))
    run_in_folder(resolve_name(task), folder, progress)
