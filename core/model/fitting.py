"""Fitting a model of any family to a cohort."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from ..arrays import Floats
from ..cohort.cohort import Cohort
from ..cohort.features import FeatureSet, learn_features
from ..errors import InputError
from ..progress import Progress, ReportProgress, ignore_progress
from .diagnostics import judge
from .fitted import Fit, RecoveryModel
from .posterior import Posterior
from .settings import Settings
from .summary import summarise
from .verdict import PROVISIONAL, Verdict


@dataclass(frozen=True, eq=False)
class FitRequest:
    """What a family is given. `threads` must change no number.

    `earlier` yields converged fits, the newest first, in case one can shorten the warm-up.
    """

    cohort: Cohort
    settings: Settings
    progress: ReportProgress = ignore_progress
    threads: int = 1
    earlier: Iterable[Fit] = ()

    def __post_init__(self) -> None:
        if not self.cohort.n_patients:
            raise InputError("No patients are left to fit: loosen the filters.")

    @cached_property
    def features(self) -> FeatureSet:
        return learn_features(self.cohort, self.settings.model.covariates)

    @cached_property
    def feature_matrix(self) -> Floats:
        return self.features.matrix(self.cohort.characteristics)

    def judge(self, posterior: Posterior, divergences: int = 0) -> Verdict:
        return judge(posterior, self.features.column_names, divergences, self.settings.sampler)

    def model(self, posterior: Posterior, verdict: Verdict) -> RecoveryModel:
        return RecoveryModel(
            settings=self.settings,
            scale=self.cohort.scale,
            unit=self.cohort.unit,
            outcome=self.cohort.outcome,
            simulated=self.cohort.simulated,
            features=self.features,
            posterior=posterior,
            chains=1 if verdict is PROVISIONAL else self.settings.sampler.chains,
            verdict=verdict,
            summary=summarise(self.cohort, self.features),
        )


def fit_model(
    cohort: Cohort,
    settings: Settings,
    progress: ReportProgress = ignore_progress,
    *,
    threads: int | None = None,
    earlier: Iterable[Fit] = (),
) -> Fit:
    """Fit the family of `settings` to a cohort that is already filtered."""
    request = FitRequest(cohort, settings, progress, threads or os.cpu_count() or 1, earlier)
    fit = settings.family.fit(request)
    progress(Progress("Done", 1.0))
    return fit


def provisional_fit(cohort: Cohort, settings: Settings) -> RecoveryModel | None:
    """The family's quick approximation, if it has one."""
    request = FitRequest(cohort, settings)
    posterior = settings.family.sketch(request)
    return None if posterior is None else request.model(posterior, PROVISIONAL)
