"""Fitting as background work."""

from contextlib import suppress
from pathlib import Path

from ..model.fitting import WarmStart, fit_with_warm_start, provisional_fit, warm_start_key
from ..progress import Progress
from ..running import archive
from .job import Work

FIT_FILE = "fit.npz"
PROVISIONAL_FILE = "provisional.npz"


def fit_task(work: Work) -> None:
    """Store provisional curves at once, and then the sampled fit.

    An earlier fit that differs only in its hyperparameters lends its warm start.
    """
    work.progress(Progress("Sketching provisional curves", 0.0))
    archive.save(work.folder / PROVISIONAL_FILE, provisional_fit(work.cohort, work.settings))
    name = f"warm-start-{warm_start_key(work.cohort, work.settings)}.npz"
    earlier = _newest_warm_start(work.earlier_results(name))
    fit, warm = fit_with_warm_start(work.cohort, work.settings, work.progress, warm_start=earlier)
    archive.save(work.folder / FIT_FILE, fit)
    if fit.model.verdict.converged:
        archive.save(work.folder / name, warm)


def _newest_warm_start(paths: list[Path]) -> WarmStart | None:
    for path in paths:
        with suppress(archive.DamagedArchive):
            return archive.load(path, WarmStart)
    return None
