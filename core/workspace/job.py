"""A piece of background work, and the folder that holds its request and its results."""

import hashlib
import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Literal, TypeVar

from filelock import FileLock

from ..cohort.cohort import Cohort
from ..files import private_folder, write_text
from ..model.settings import Settings
from ..progress import Progress, ReportProgress
from ..record import Record, digest
from ..running import archive
from ..running.keys import ResultKey
from ..running.store import ResultStore
from .job_queue import JobQueue
from .status import JobStatus

Parameters = TypeVar("Parameters", bound=Record)
STORE = "studies"
_REQUEST, _RESULTS, _RECEIPT = "request.npz", "results", "done.json"
_INTERRUPTED = "This was interrupted when the app stopped. Whatever had finished is kept."
_DAMAGED = "A stored result was damaged on disk and cannot be used. It can be computed again."


@dataclass(frozen=True, eq=False)
class Request:
    """All that a task is given."""

    patients: Cohort | None
    settings: Settings
    parameters_json: str = "{}"

    @property
    def cohort(self) -> Cohort:
        if self.patients is None:
            raise ValueError("this job was made without a cohort")
        return self.patients

    def parameters(self, kind: type[Parameters]) -> Parameters:
        return kind.model_validate_json(self.parameters_json)

    def folder_name(self, task: str) -> str:
        # Only a check can apply the filters itself. To a fit they matter through its patients.
        parameters = json.loads(self.parameters_json)
        more = (repr(parameters), digest(self.settings.filters)) if parameters else ()
        patients = self.patients and self.patients.anonymous
        return ResultKey(filed_under(task, patients), patients, self.settings, more).name


def filed_under(task: str, cohort: Cohort | None) -> str:
    """How the folders of one outcome's jobs begin. The outcome's name may not suit a path."""
    return f"{task}-{digest(cohort.outcome if cohort else '')[:8]}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Work(Request):
    """A request in the worker's hands. `folder` still holds whatever an earlier try left there."""

    folder: Path
    progress: ReportProgress

    @property
    def store(self) -> ResultStore:
        """The visitor's finished fits, which all of the checks share."""
        return ResultStore(self.folder.parents[2] / STORE)

    def earlier_results(self, name: str) -> list[Path]:
        """The files of this name among all of this visitor's results, the newest first."""
        paths = self.folder.parents[1].glob(f"*/{_RESULTS}/{name}")
        return sorted(paths, key=lambda path: path.stat().st_mtime, reverse=True)


JobFunction = Callable[[Work], None]


class _Receipt(Record):
    """Written last. A job is done while its results still have these checksums."""

    version: Literal[1] = 1
    checksums: dict[str, str]


@dataclass(frozen=True, eq=False)
class Job:
    """Making one is cheap and starts nothing. `wanted` is None for one that was found on disk."""

    task: JobFunction
    label: str
    folder: Path
    queue: JobQueue
    wanted: Request | None = None

    @property
    def results(self) -> Path:
        return self.folder / _RESULTS

    def request(self) -> Request:
        return self.wanted or archive.load(self.folder / _REQUEST, Request)

    def status(self) -> JobStatus:
        status = self.queue.status(self.folder)
        if status and status.active:
            return status
        if (self.folder / _RECEIPT).exists():
            if _damaged_results(self.folder):
                return JobStatus("failed", message=_DAMAGED)
            return JobStatus("done", Progress("Done", 1.0))
        if status:
            return status
        if (self.folder / _REQUEST).exists():
            return JobStatus("interrupted", message=_INTERRUPTED)
        return JobStatus("new")

    def start(self) -> None:
        """Start or resume, unless the job is under way or done."""
        status = self.status()
        if status.active or status.done:
            return
        self.queue.require_room(self.folder)
        self.prepare()
        self.queue.submit(f"{self.task.__module__}:{self.task.__name__}", self.folder, self.label)

    def cancel(self) -> None:
        self.queue.cancel(self.folder)

    def mark_used(self) -> None:
        with suppress(OSError):
            os.utime(self.folder / _RECEIPT)

    def last_used(self) -> float:
        """When the job was finished or last shown, and 0 if it never finished."""
        try:
            return (self.folder / _RECEIPT).stat().st_mtime
        except OSError:
            return 0.0

    def prepare(self) -> None:
        """Store the request without identifiers, and clear away damaged results."""
        request = self.request()
        settings = request.settings.replace(reading=request.settings.reading.shareable())
        patients = request.patients and request.patients.anonymous
        private_folder(self.results)
        if (self.folder / _RECEIPT).exists():
            for path in (*_damaged_results(self.folder), self.folder / _RECEIPT):
                path.unlink(missing_ok=True)
        archive.save(self.folder / _REQUEST, replace(request, patients=patients, settings=settings))


def run_in_folder(task: JobFunction, folder: Path, progress: ReportProgress) -> None:
    # Two servers can share one home folder.
    with FileLock(folder / "lock", mode=0o600):
        request, results = archive.load(folder / _REQUEST, Request), folder / _RESULTS
        for leftover in results.rglob(".*.partial"):
            leftover.unlink()
        task(Work(**vars(request), folder=results, progress=progress))
        files = (path for path in results.rglob("*") if path.is_file())
        checksums = {path.relative_to(results).as_posix(): _checksum(path) for path in files}
        write_text(folder / _RECEIPT, _Receipt(checksums=checksums).model_dump_json())


def _damaged_results(folder: Path) -> list[Path]:
    try:
        receipt = _Receipt.model_validate_json((folder / _RECEIPT).read_bytes())
    except (OSError, ValueError):
        return [folder / _RECEIPT, *filter(Path.is_file, (folder / _RESULTS).rglob("*"))]
    expected = {folder / _RESULTS / name: value for name, value in receipt.checksums.items()}
    return [path for path, value in expected.items() if _checksum(path) != value]


def _checksum(path: Path) -> str:
    try:
        facts = path.stat()
        return _checksum_when(path, facts.st_mtime_ns, facts.st_size)
    except OSError:
        return "unreadable"


@lru_cache(maxsize=8192)
def _checksum_when(path: Path, modified: int, size: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def refile_format_1(jobs_folder: Path) -> None:
    """Its folders were named otherwise, with no outcome."""
    for folder in [each for each in jobs_folder.glob("*") if each.name.count("-") == 1]:
        with suppress(archive.DamagedArchive, OSError):
            request = archive.load(folder / _REQUEST, Request)
            folder.rename(folder.with_name(request.folder_name(folder.name.partition("-")[0])))
