"""The command line's cache of fits."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from .. import __version__
from ..cohort.cohort import Cohort
from ..files import StorageError, private_folder
from ..model.fitted import Fit
from ..model.fitting import fit_key, fit_model
from ..model.settings import Settings
from ..progress import Progress, ReportProgress, ignore_progress
from ..record import digest
from . import archive
from .home import command_line_folder


def cached_fit(
    cohort: Cohort,
    settings: Settings,
    progress: ReportProgress = ignore_progress,
    *,
    threads: int | None = None,
    use_cache: bool = True,
) -> Fit:
    """As `fit_model`, but the same data and settings again give the stored result at once.

    The app's fits are kept apart, since a warm start makes them depend on what was run before.
    A cache that is damaged or cannot be written only costs time.
    """
    if not use_cache:
        return fit_model(cohort, settings, progress, threads=threads)
    path = command_line_folder() / "fits" / f"{digest(__version__, fit_key(cohort, settings))}.npz"
    if path.exists():
        try:
            fit = with_settings(archive.load(path, Fit), settings)
        except archive.DamagedArchive:
            progress(Progress("The cached fit is damaged, so it is computed again", 0.0))
        else:
            progress(Progress("Taken from the cache: the same data and settings as before", 1.0))
            return fit
    fit = fit_model(cohort, settings, progress, threads=threads)
    _store(path, with_settings(fit, settings.replace(reading=settings.reading.shareable())))
    return fit


def with_settings(fit: Fit, settings: Settings) -> Fit:
    """Settings that cannot change a fit, such as the word for patients, need no new one."""
    return replace(fit, model=replace(fit.model, settings=settings))


def _store(path: Path, fit: Fit) -> None:
    with suppress(StorageError):
        private_folder(path.parent)
        archive.save(path, fit)
