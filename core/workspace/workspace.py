"""One visitor's work: the file in memory, and the cohorts, settings and results on disk."""

import os
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..cohort.cohort import Cohort
from ..cohort.reading.source import Source
from ..errors import InputError
from ..files import StorageError, private_folder
from ..model.fitted import RecoveryModel
from ..model.settings import Settings
from ..model.study_settings import StudySettings
from ..record import Record
from ..running import archive
from ..running.home import remove_folder
from ..running.store import ResultStore
from .job import STORE, Job, JobFunction, Request, filed_under, refile_format_1
from .job_queue import JobQueue
from .outcomes import Outcome, Outcomes

_SNAPSHOT = "workspace.npz"
_NOT_STORED = "(not stored)"


@dataclass(frozen=True, eq=False)
class _Snapshot:
    settings: StudySettings
    cohorts: dict[str, Cohort]
    opened_model: RecoveryModel | None


class Workspace:
    """The source may hold names and record numbers, so it lasts only as long as this object.

    `revision` counts the times that the settings were replaced as a whole, and `edits` the times
    that they were changed. `trouble` says what is wrong with the disk, if anything: work then
    carries on in memory.
    """

    def __init__(self, folder: Path, queue: JobQueue) -> None:
        self.folder, self.jobs_folder = folder, folder / "jobs"
        self.store = ResultStore(folder / STORE)
        self.queue = queue
        self.revision = 0
        self.edits = 0
        self.lock = threading.RLock()
        self._clear()
        self._restore()

    def _clear(self) -> None:
        self.outcomes = Outcomes()
        self.opened_model: RecoveryModel | None = None
        self.model_name = ""
        self.trouble = ""

    @property
    def outcome(self) -> Outcome:
        """The open one."""
        return self.outcomes.open

    def open_source(self, source: Source, settings: Settings | None = None) -> None:
        with self.lock:
            self.outcomes, self.opened_model = Outcomes(source=source), None
            self.replace_settings(StudySettings.of(settings) if settings else StudySettings())

    def replace_settings(self, study: StudySettings) -> None:
        with self.lock:
            outcomes, score = self.outcomes, study.outcomes[0].score
            if outcomes.stored and (score or "") not in outcomes.stored:
                # Without the file no other score can be read, so they apply to the open one.
                own = study.outcomes[0].replace(score=outcomes.open.name())
                study = study.replace(outcomes=(own,))
            self.revision += 1
            outcomes.study = study
            self._save()

    def update_settings(self, **changes: object) -> None:
        with self.lock:
            if self.outcomes.update(**changes):
                self.edits += 1
                self._save()

    def open_outcome(self, score: str) -> None:
        with self.lock:
            self.outcomes.switch(score)
            self.edits += 1
            self._save()

    def open_model(self, model: RecoveryModel | None, name: str = "") -> None:
        with self.lock:
            if model is not self.opened_model:
                self.opened_model, self.model_name = model, name
                self._save()

    def job(
        self,
        task: JobFunction,
        label: str,
        cohort: Cohort | None,
        parameters: Record | None = None,
        settings: Settings | None = None,
    ) -> Job:
        """The one job for these inputs, whether it is new, under way or done."""
        used = settings or self.outcome.settled_settings
        request = Request(cohort, used, parameters.model_dump_json() if parameters else "{}")
        folder = self.jobs_folder / request.folder_name(task.__name__)
        return Job(task, label, folder, self.queue, request)

    def jobs_of(self, task: JobFunction, cohort: Cohort | None, label: str = "") -> list[Job]:
        """Every job of this task that was started for the cohort's outcome, the last used first."""
        folders = self.jobs_folder.glob(f"{filed_under(task.__name__, cohort)}-*")
        jobs = [Job(task, label, folder, self.queue) for folder in folders]
        return sorted(jobs, key=Job.last_used, reverse=True)

    def mark_used(self) -> None:
        """Put off expiry."""
        with suppress(OSError):
            os.utime(self.folder)

    def delete(self) -> None:
        with self.lock:
            self.queue.forget(self.jobs_folder)
            self.revision += 1
            self._clear()
            remove_folder(self.folder)

    def _restore(self) -> None:
        refile_format_1(self.jobs_folder)
        if not (self.folder / _SNAPSHOT).exists():
            return
        try:
            snapshot = archive.load(self.folder / _SNAPSHOT, _Snapshot)
        except archive.DamagedArchive:
            self.trouble = (
                "Your stored data was damaged on disk. Open the file again: finished results "
                "come back with the same data and settings."
            )
            return
        self.outcomes = Outcomes(snapshot.settings, stored=snapshot.cohorts)
        self.opened_model = snapshot.opened_model

    def _save(self) -> None:
        read = ((each.name() or "", each.everyone) for each in self.outcomes.each)
        cohorts = self.outcomes.stored | {name: each.anonymous for name, each in read if each}
        snapshot = _Snapshot(self._storable_settings(), cohorts, self.opened_model)
        try:
            archive.save(private_folder(self.folder) / _SNAPSHOT, snapshot)
            self.trouble = ""
        except StorageError as error:
            self.trouble = f"Your latest changes will be lost if the app stops. {error}"

    def _storable_settings(self) -> StudySettings:
        """A condition on an identifying column, as to leave one patient out, names that patient."""
        study = self.outcomes.settled(with_model=False)
        try:
            intake = self.outcome.intake()
        except InputError:
            # Which columns identify anyone is not known until the file has been read.
            return study.replace(reading=study.reading.shareable())
        private = (study.reading.id or "", *(intake.findings.private if intake else ()))
        names = {name.casefold() for name in private}
        where = tuple(
            each.replace(value=_NOT_STORED) if each.column.casefold() in names else each
            for each in study.reading.where
        )
        return study.replace(reading=study.reading.replace(where=where))
