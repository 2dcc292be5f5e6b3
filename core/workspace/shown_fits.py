"""Which of a visitor's fits to show, and whether it matches the present data and settings."""

from contextlib import suppress
from dataclasses import dataclass

from ..cohort.cohort import Cohort
from ..errors import InputError
from ..model.fitted import Fit, RecoveryModel
from ..model.quick_check import with_cautions
from ..running import archive
from ..running.fit_cache import with_settings
from .fit_job import FIT_FILE, PROVISIONAL_FILE, fit_task
from .job import Job
from .workspace import Workspace

_LABEL = "Fit"


@dataclass(frozen=True, eq=False)
class ShownModel:
    """`cohort` is the one that the model was fitted to, and None for a model from a file.

    `fit` is None for such a model, and for a provisional one.
    """

    model: RecoveryModel
    cohort: Cohort | None
    fit: Fit | None
    current: bool


@dataclass(frozen=True, eq=False)
class ShownFit(ShownModel):
    cohort: Cohort
    fit: Fit


def fit_job(workspace: Workspace) -> Job | None:
    """The fit of the present cohort and settings, and None without a cohort."""
    cohort = workspace.outcome.cohort
    return workspace.job(fit_task, _LABEL, cohort) if cohort else None


def start_fit(workspace: Workspace) -> None:
    """This outcome's fit of earlier settings that is still under way gives up its place."""
    with workspace.lock:
        if (job := fit_job(workspace)) is None:
            raise InputError("There are no patients to fit: open a file, or loosen the filters.")
        if (running := running_fit(workspace)) and running.folder != job.folder:
            running.cancel()
        job.start()
        workspace.open_model(None)


def running_fit(workspace: Workspace) -> Job | None:
    """This outcome's fit that is running or waiting, whatever its data and settings."""
    active = workspace.queue.active_in(workspace.jobs_folder)
    return next((job for job in _fits(workspace) if job.folder in active), None)


def has_provisional(job: Job) -> bool:
    return (job.results / PROVISIONAL_FILE).exists()


def shown_model(workspace: Workspace, *, provisional: bool = False) -> ShownModel | None:
    """A model from a file, or else a running fit's provisional curves, or else `shown_fit`."""
    if workspace.opened_model is not None:
        return ShownModel(workspace.opened_model, None, None, current=True)
    job = fit_job(workspace) if provisional else None
    if job and job.status().active and has_provisional(job):
        with suppress(archive.DamagedArchive):
            model = archive.load(job.results / PROVISIONAL_FILE, RecoveryModel)
            return ShownModel(model, job.request().cohort, None, current=True)
    return shown_fit(workspace)


def shown_fit(workspace: Workspace) -> ShownFit | None:
    """The fit of the present data and settings, or failing that this outcome's last one shown."""
    job = fit_job(workspace)
    if job and job.status().done and (shown := _load(workspace, job)):
        job.mark_used()
        request = job.request()
        fit = with_settings(shown.fit, request.settings)
        return ShownFit(fit.model, request.cohort, fit, current=True)
    earlier = (each for each in _fits(workspace) if each.status().done)
    return next(filter(None, (_load(workspace, each) for each in earlier)), None)


def _fits(workspace: Workspace) -> list[Job]:
    return workspace.jobs_of(fit_task, workspace.outcome.everyone, _LABEL)


def _load(workspace: Workspace, job: Job) -> ShownFit | None:
    def read() -> ShownFit:
        cohort = job.request().cohort
        fit = with_cautions(archive.load(job.results / FIT_FILE, Fit), cohort)
        return ShownFit(fit.model, cohort, fit, current=False)

    with suppress(archive.DamagedArchive):
        return workspace.outcome.memo.get("fit", job.folder, read)
    return None
