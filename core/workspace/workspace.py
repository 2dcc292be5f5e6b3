"""One visitor's work: the file in memory, and the cohort, settings and results on disk."""

import os
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from .. import __version__
from ..cohort.cohort import Cohort
from ..cohort.filters import Filtered, apply_filters
from ..cohort.reading.intake import Intake, read_cohort
from ..cohort.reading.source import Source
from ..cohort.suggested_covariates import suggest_covariates
from ..errors import InputError
from ..files import StorageError, private_folder
from ..model.fitted import RecoveryModel
from ..model.settings import Settings
from ..record import Record, digest
from ..running import archive
from ..running.home import remove_folder
from .job import Job, JobFunction, Request
from .job_queue import JobQueue
from .memo import Memo

_SNAPSHOT = "workspace.npz"
_NOT_STORED = "(not stored)"


@dataclass(frozen=True, eq=False)
class _Snapshot:
    settings: Settings
    suggest_covariates: bool
    everyone: Cohort | None
    opened_model: RecoveryModel | None


class Workspace:
    """The source may hold names and record numbers, so it lasts only as long as this object.

    `revision` counts the times that the settings were replaced as a whole, and `edits` the times
    that they were changed. `trouble` says what is wrong with the disk, if anything: work then
    carries on in memory.
    """

    def __init__(self, folder: Path, queue: JobQueue) -> None:
        self.folder = folder
        self.queue = queue
        self.revision = 0
        self.edits = 0
        self.lock = threading.RLock()
        self._clear()
        self._restore()

    def _clear(self) -> None:
        self.source: Source | None = None
        self.opened_model: RecoveryModel | None = None
        self.model_name = ""
        self.trouble = ""
        self.memo = Memo()
        self._settings = Settings()
        self._suggest = False
        self._restored: Cohort | None = None

    def open_source(self, source: Source, settings: Settings | None = None) -> None:
        """Without `settings`, the covariates follow the cohort until the user chooses some."""
        with self.lock:
            self.source, self._restored, self.opened_model = source, None, None
            self.replace_settings(settings or Settings(), suggest=settings is None)

    def open_cohort(self, cohort: Cohort, settings: Settings) -> None:
        """Patients who come from no file."""
        with self.lock:
            self.source, self._restored, self.opened_model = None, cohort, None
            self.replace_settings(settings)

    def replace_settings(self, settings: Settings, *, suggest: bool = False) -> None:
        with self.lock:
            self.revision += 1
            self._settings, self._suggest = settings, suggest
            self._save()

    def update_settings(self, **changes: object) -> None:
        with self.lock:
            before = self.settings
            if (after := before.replace(**changes)) != before:
                self._suggest &= after.model.covariates == before.model.covariates
                self._settings = after
                self.edits += 1
                self._save()

    def open_model(self, model: RecoveryModel | None, name: str = "") -> None:
        with self.lock:
            if model is not self.opened_model:
                self.opened_model, self.model_name = model, name
                self._save()

    @property
    def settings(self) -> Settings:
        """As the user gave them: what the reader guessed is still None."""
        with self.lock:
            if not self._suggest or (cohort := self.cohort) is None:
                return self._settings
            covariates = self.memo.get("suggested", cohort, lambda: suggest_covariates(cohort))
            return self._settings.replace(model=self._settings.model.replace(covariates=covariates))

    @property
    def settled_settings(self) -> Settings:
        """With the reader's guesses written in, so that they repeat this study elsewhere."""
        with suppress(InputError):
            if intake := self.intake():
                return self.settings.replace(reading=intake.reading)
        return self.settings

    def intake(self) -> Intake | None:
        """None without a source. Raises InputError for one that cannot be read."""
        source, reading = self.source, self._settings.reading
        if source is None:
            return None
        return self.memo.get("intake", (source, reading), lambda: read_cohort(source, reading))

    def filter(self) -> Filtered | None:
        """None without patients to filter. Raises InputError for a filter that does not apply."""
        everyone, filters = self.everyone, self._settings.filters
        if everyone is None:
            return None
        return self.memo.get(
            "filtered",
            (everyone, filters),
            lambda: apply_filters(everyone, filters, allow_empty=True),
        )

    @property
    def everyone(self) -> Cohort | None:
        """The cohort before the filters."""
        with suppress(InputError):
            intake = self.intake()
            return intake.cohort if intake else self._restored
        return None

    @property
    def cohort(self) -> Cohort | None:
        """The cohort after the filters, and None if they leave nobody."""
        with suppress(InputError):
            if (filtered := self.filter()) and filtered.cohort.n_patients:
                return filtered.cohort
        return None

    @property
    def jobs_folder(self) -> Path:
        return self.folder / "jobs"

    def job(
        self,
        task: JobFunction,
        label: str,
        cohort: Cohort | None,
        parameters: Record | None = None,
        settings: Settings | None = None,
    ) -> Job:
        """The one job for these inputs, whether it is new, under way or done."""
        used = settings or self.settled_settings
        request = Request(cohort, used, parameters.model_dump_json() if parameters else "{}")
        data = self.anonymous_digest(cohort) if cohort else ""
        inputs = (used.filters, used.model, used.sampler, used.seed, request.parameters_json)
        folder = self.jobs_folder / f"{task.__name__}-{digest(__version__, data, *inputs)}"
        return Job(task, label, folder, self.queue, request)

    def jobs_of(self, task: JobFunction, label: str = "") -> list[Job]:
        """Every job of this task that was ever started, the last to be used first."""
        folders = self.jobs_folder.glob(f"{task.__name__}-*")
        jobs = [Job(task, label, folder, self.queue) for folder in folders]
        return sorted(jobs, key=Job.last_used, reverse=True)

    def anonymous_digest(self, cohort: Cohort) -> str:
        """The same before and after a restart, which loses the identifiers."""
        return self.memo.get("digest", cohort, lambda: cohort.without_ids().digest)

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
        self._settings, self._suggest = snapshot.settings, snapshot.suggest_covariates
        self._restored, self.opened_model = snapshot.everyone, snapshot.opened_model

    def _save(self) -> None:
        everyone = self.everyone
        snapshot = _Snapshot(
            self._storable_settings(),
            self._suggest,
            everyone and everyone.without_ids(),
            self.opened_model,
        )
        try:
            archive.save(private_folder(self.folder) / _SNAPSHOT, snapshot)
            self.trouble = ""
        except StorageError as error:
            self.trouble = f"Your latest changes will be lost if the app stops. {error}"

    def _storable_settings(self) -> Settings:
        """A condition on an identifying column, as to leave one patient out, names that patient."""
        settings = self.settled_settings
        try:
            intake = self.intake()
        except InputError:
            # Which columns identify anyone is not known until the file has been read.
            return settings.replace(reading=settings.reading.shareable())
        private = (settings.reading.id or "", *(intake.findings.private if intake else ()))
        names = {name.casefold() for name in private}
        where = tuple(
            each.replace(value=_NOT_STORED) if each.column.casefold() in names else each
            for each in settings.reading.where
        )
        return settings.replace(reading=settings.reading.replace(where=where))
