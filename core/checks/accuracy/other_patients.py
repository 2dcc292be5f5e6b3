"""A saved model, tested on another hospital's patients."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...cohort.features import Covariate, Feature
from ...cohort.scale import Scale
from ...errors import InputError
from ...forecast.patient import asked_features, spelling_of
from ...model.fitted import RecoveryModel
from ...model.settings import Settings
from ...running.batch import FitTally
from ...text.times import DAYS_PER_UNIT, at_visit
from ..multi_fit import FOLDS
from .accuracy import Accuracy, measure_accuracy
from .cross_validation import CrossValidation, HeldOut
from .finding import FLATTERY
from .held_out import forecast_scores
from .simple_methods import average_shape, scaled_regression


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


def forecastable(model: RecoveryModel, cohort: Cohort) -> tuple[Cohort, tuple[str, ...]]:
    """The patients whom `model` can forecast, and a warning for each reason that others are not."""
    _require_same_scale(model.scale, cohort.scale)
    features = asked_features(model)
    columns = {feature.name: _in_the_models_terms(feature, cohort) for feature in features}
    usable, warnings = np.ones(cohort.n_patients, dtype=bool), []
    for feature in features:
        lacking = columns[feature.name].isna().to_numpy()
        wanted = f"one of {', '.join(feature.levels)}" if feature.kind == "category" else "a number"
        usable &= ~lacking
        if not usable.any():
            raise InputError(
                f'The model needs "{feature.name}" as {wanted}, which leaves none of this '
                "file's patients: recode that column."
            )
        if lacking.any():
            warnings.append(
                f"The test leaves out {lacking.sum():,} of {cohort.n_patients:,} patients, whose "
                f'"{feature.name}" is missing or is not {wanted}.'
            )
    covariates = pd.DataFrame(columns, index=cohort.covariates.index)
    return replace(cohort, covariates=covariates).select(usable), tuple(warnings)


def _in_the_models_terms(feature: Feature, cohort: Cohort) -> pd.Series:
    """Whatever the case of the column's name and of its values. Missing where nothing matches."""
    known = tuple(cohort.covariates.columns)
    if (name := spelling_of(feature.name, known)) is None:
        raise InputError(
            f'The model uses "{feature.name}", and this file has '
            f"{', '.join(known) or 'no covariates'}: add that column, or rename one to match."
        )
    values = cohort.covariates[name].astype(object)
    if feature.kind != "category":
        return pd.to_numeric(values, errors="coerce").astype(float)
    texts = {each: each if isinstance(each, str) else f"{each:.12g}" for each in values.dropna()}
    levels = {each: spelling_of(text, feature.levels) for each, text in texts.items()}
    return values.map(levels).astype(pd.CategoricalDtype(list(feature.levels)))


def _require_same_scale(saved: Scale, given: Scale) -> None:
    def words(scale: Scale) -> str:
        side = "worse" if scale.higher_is_worse else "better"
        return f"from {scale.low:g} to {scale.high:g} with higher {side}"

    if words(saved) != words(given):
        raise InputError(
            f"The model's scores run {words(saved)}, and this file's {words(given)}: correct "
            "the file's range and direction, or use a model of the same instrument."
        )
