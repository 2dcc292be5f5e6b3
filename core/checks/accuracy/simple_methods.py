"""The simpler forecasts that the model is measured against, one for each follow-up score."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...cohort.features import Covariate, learn_features
from ...explore.averages import mean_scaled_score
from ...explore.regression import fit_regression


def average_shape(train: Cohort, test: Cohort) -> Floats:
    return _times_baseline(mean_scaled_score(train, test.visit), test)


def scaled_regression(train: Cohort, test: Cohort, covariates: Sequence[Covariate]) -> Floats:
    return fit_regression(train, learn_features(train, covariates)).predict(test)


def class_median(cohort: Cohort, covariates: Sequence[Covariate]) -> Floats:
    """In sample, as in the paper: each score helps to set the median that it is compared with."""
    classes = class_of_patients(cohort, covariates).codes[cohort.patient]
    medians = pd.Series(cohort.scaled_score).groupby([classes, cohort.visit]).transform("median")
    return _times_baseline(medians.fillna(0).to_numpy(), cohort)


def class_of_patients(cohort: Cohort, covariates: Sequence[Covariate]) -> pd.Categorical:
    """Each patient's class by name, with the classes in the order of their levels."""
    levels = learn_features(cohort, covariates).classes(cohort.characteristics)
    if levels.columns.empty:
        return pd.Categorical(np.full(cohort.n_patients, "all patients", dtype=object))
    names = pd.Series(
        ", ".join(f"{name} {level}" for name, level in zip(levels.columns, row, strict=True))
        for row in levels.itertuples(index=False)
    )
    return pd.Categorical(names, names[levels.sort_values(list(levels.columns)).index].unique())


def _times_baseline(share: Floats, cohort: Cohort) -> Floats:
    return np.minimum(share * cohort.baseline[cohort.patient], 1.0)
