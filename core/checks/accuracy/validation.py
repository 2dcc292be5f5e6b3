"""Measuring accuracy: by cross-validation, or for a saved model on other patients."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...cohort.cohort import Cohort
from ...cohort.features import Covariate
from ...model.fitted import RecoveryModel
from ...model.settings import Settings
from ...running.batch import FitTally, FitTask
from ...running.store import ResultStore
from ...text.times import DAYS_PER_UNIT, at_visit
from ..multi_fit import MultiFitCheck
from .accuracy import Accuracy, measure_accuracy
from .cross_validation import FOLDS, CrossValidation, FoldResult, HeldOut
from .filter_effect import FLATTERY, filter_table, with_filter_effect
from .held_out import forecast_scores
from .other_patients import forecastable
from .simple_methods import average_shape, scaled_regression
from .updating import updating_gain


@dataclass(frozen=True, eq=False)
class AccuracyCheck(MultiFitCheck[Accuracy]):
    """`other` is the cohort with the above-baseline filter switched the other way, if wanted."""

    cohort: Cohort
    settings: Settings
    other: Cohort | None = None
    with_updating: bool = False

    @cached_property
    def _main(self) -> CrossValidation:
        return CrossValidation(self.cohort, self.settings)

    @cached_property
    def _switched(self) -> CrossValidation | None:
        if self.other is None:
            return None
        return CrossValidation(self.other, self.settings, "With the filter switched")

    @property
    def tasks(self) -> list[FitTask[FoldResult]]:
        return self._main.tasks + (self._switched.tasks if self._switched else [])

    def _summarise(self, store: ResultStore, tally: FitTally) -> Accuracy | None:
        if not (held := self._main.held_out(store)):
            return None
        accuracy = measure_accuracy(
            held, self.settings.model.covariates, tally, self.settings.family
        )
        if tally.waiting:
            return accuracy
        if self.with_updating:
            accuracy = replace(accuracy, updating=updating_gain(self._main, store))
        filter_on = self.settings.filters.removes_above_baseline(self.cohort.scale)
        if self._switched and (other := self._switched.held_out(store)):
            on, off = (held, other) if filter_on else (other, held)
            finding = with_filter_effect(accuracy.finding, on, off, filter_on=filter_on)
            return replace(accuracy, finding=finding, filters=filter_table(on, off))
        if filter_on:
            return replace(accuracy, finding=accuracy.finding.with_details(FLATTERY))
        return accuracy


def validate_model(
    model: RecoveryModel, cohort: Cohort, settings: Settings | None = None
) -> Accuracy:
    """A saved model on patients that it was not fitted to.

    The simpler methods are cross-validated on `cohort`: they are what its owner could do instead.
    Of `settings`, only the seed and the filters that made `cohort` matter.
    """
    seed = settings.seed if settings else 1
    cohort, left_out = forecastable(model, cohort)
    features = model.features.matrix(cohort.characteristics)
    stretch = DAYS_PER_UNIT[cohort.unit] / DAYS_PER_UNIT[model.unit]
    in_model_time = replace(cohort, time=cohort.time * stretch)
    forecasts = forecast_scores(model.posterior, features, in_model_time)
    covariates = [
        Covariate(name=each.name, edges=each.edges if each.kind == "bins" else ())
        for each in model.features.features
    ]
    folds = CrossValidation(cohort, Settings(seed=seed))
    average, regression = np.empty((2, len(cohort.score)))
    for fold in range(FOLDS):
        rows = folds.fold_of_patient[cohort.patient] == fold
        average[rows] = average_shape(*folds.split(fold))
        regression[rows] = scaled_regression(*folds.split(fold), covariates)
    held = HeldOut(cohort, np.arange(len(cohort.score)), forecasts, average, regression)
    accuracy = measure_accuracy(held, covariates, FitTally(), model.family)
    finding = accuracy.finding.with_details(
        "This is a fair test only if the model was fitted without these patients."
    )
    if beyond := int((cohort.visit * stretch > 1.05 * model.summary.last_visit).sum()):
        finding = finding.with_details(
            f"{beyond:,} of the scores lie past the model's last visit, "
            f"{at_visit(model.summary.last_visit, model.unit)}."
        )
    if settings and settings.filters.removes_above_baseline(cohort.scale):
        finding = finding.with_details(FLATTERY)
    doubts = {
        "The saved model's fit did not converge.": not model.verdict.converged,
        "The saved model was fitted to simulated data.": model.simulated and not cohort.simulated,
    }
    warnings = [*left_out, *(text for text, applies in doubts.items() if applies)]
    return replace(accuracy, finding=finding.cautioned(warnings))
