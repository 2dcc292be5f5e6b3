"""Another hospital's patients, in the terms of a saved model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...cohort.features import Feature
from ...cohort.scale import Scale
from ...errors import InputError
from ...forecast.patient import asked_features, spelling_of
from ...model.fitted import RecoveryModel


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
