"""Fitting as background work."""

from collections.abc import Iterator
from contextlib import suppress

from ..model.fitted import Fit
from ..model.fitting import fit_model, provisional_fit
from ..progress import Progress
from ..running import archive
from .job import Work

FIT_FILE = "fit.npz"
PROVISIONAL_FILE = "provisional.npz"
_EARLIER_FITS = 10


def fit_task(work: Work) -> None:
    """Store provisional curves at once, and then the sampled fit."""
    work.progress(Progress("Sketching provisional curves", 0.0))
    if sketch := provisional_fit(work.cohort, work.settings):
        archive.save(work.folder / PROVISIONAL_FILE, sketch)
    fit = fit_model(work.cohort, work.settings, work.progress, earlier=_converged_fits(work))
    archive.save(work.folder / FIT_FILE, fit)


def _converged_fits(work: Work) -> Iterator[Fit]:
    for path in work.earlier_results(FIT_FILE)[:_EARLIER_FITS]:
        with suppress(archive.DamagedArchive):
            if (fit := archive.load(path, Fit)).model.verdict.converged:
                yield fit
