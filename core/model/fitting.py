"""Fitting a model of any family to a cohort."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..cohort.cohort import Cohort
from ..cohort.features import FeatureSet, learn_features
from ..errors import InputError
from ..progress import Progress, ReportProgress, ignore_progress
from ..text.words import quoted
from .diagnostics import judge
from .fitted import Fit, RecoveryModel
from .posterior import Posterior
from .quick_check import with_cautions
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
        if np.ptp(self.cohort.score) == 0:
            raise InputError(
                f"Every follow-up score of {quoted(self.cohort.outcome)} is the same, so there is "
                "no recovery to fit: choose another score column, or loosen the filters."
            )

    @cached_property
    def features(self) -> FeatureSet:
        """Without any that is the same for everyone, whose effect would be its prior alone."""
        patients = self.cohort.characteristics
        varying = (
            feature
            for feature in learn_features(self.cohort, self.settings.model.covariates).features
            if np.ptp(feature.raw_columns(patients[feature.name]), axis=0).any()
        )
        return FeatureSet(features=tuple(varying))

    @cached_property
    def feature_matrix(self) -> Floats:
        return self.features.matrix(self.cohort.characteristics)

    def judge(self, posterior: Posterior, divergences: int = 0) -> Verdict:
        return judge(posterior, self.features.column_names, divergences, self.settings.sampler)

    def model(self, posterior: Posterior, verdict: Verdict) -> RecoveryModel:
        model = RecoveryModel(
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
        notes = [
            f"{quoted(name)} was left out of the model: every patient has the same value, or is in "
            "the same bin."
            for name in model.left_out
        ]
        return replace(model, verdict=verdict.replace(advice=(*notes, *verdict.advice)))


def fit_model(
    cohort: Cohort,
    settings: Settings,
    progress: ReportProgress = ignore_progress,
    *,
    threads: int | None = None,
    earlier: Iterable[Fit] = (),
    check: bool = True,
) -> Fit:
    """Fit the family of `settings` to a cohort that is already filtered.

    Only a fit from which nothing is printed may go without the `check` of its chances.
    """
    request = FitRequest(cohort, settings, progress, threads or os.cpu_count() or 1, earlier)
    fit = settings.family.fit(request)
    if check:
        fit = with_cautions(fit, cohort)
    progress(Progress("Done", 1.0))
    return fit


def provisional_fit(cohort: Cohort, settings: Settings) -> RecoveryModel | None:
    """The family's quick approximation, if it has one."""
    request = FitRequest(cohort, settings)
    posterior = settings.family.sketch(request)
    return None if posterior is None else request.model(posterior, PROVISIONAL)
