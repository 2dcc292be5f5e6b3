"""The command line's cache of fits."""

from contextlib import suppress
from dataclasses import replace

from ..cohort.cohort import Cohort
from ..files import StorageError
from ..model.fitted import Fit
from ..model.fitting import fit_model
from ..model.quick_check import with_cautions
from ..model.settings import Settings
from ..progress import Progress, ReportProgress, ignore_progress
from .home import command_line_folder
from .keys import ResultKey
from .store import ResultStore


def cached_fit(
    cohort: Cohort, settings: Settings, progress: ReportProgress = ignore_progress
) -> Fit:
    """As `fit_model`, but the same data and settings again give the stored result at once.

    The app's fits are kept apart, since a warm start makes them depend on what was run before.
    A cache that is damaged or cannot be written only costs time.
    """
    store, key = ResultStore(command_line_folder() / "fits"), ResultKey("fit", cohort, settings)
    if fit := store.load(key, Fit):
        progress(Progress("Taken from the cache: the same data and settings as before", 1.0))
        return with_settings(with_cautions(fit, cohort), settings)
    if store.has(key):
        progress(Progress("The cached fit is damaged, so it is computed again", 0.0))
    fit = fit_model(cohort, settings, progress)
    with suppress(StorageError):
        store.save(key, with_settings(fit, settings.replace(reading=settings.reading.shareable())))
    return fit


def with_settings(fit: Fit, settings: Settings) -> Fit:
    """Settings that cannot change a fit, such as the word for patients, need no new one."""
    return replace(fit, model=replace(fit.model, settings=settings))
