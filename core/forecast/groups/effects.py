"""How much each covariate changes the level, in the instrument's points."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...cohort.cohort import BASELINE, Cohort
from ...cohort.features import Feature
from ...model.fitted import RecoveryModel
from ...text.numbers import as_given
from .members import Members, typical_value, usual_limits

_DRAWS, _PATIENTS = 256, 64
_MOST_LEVELS = 12


def covariate_effects(model: RecoveryModel, cohort: Cohort | None = None) -> pd.DataFrame:
    """The columns covariate, value, against, time, and the `effect` with its 95% interval.

    Each draw gives the same patients first one value and then the other, and averages the change
    in their levels. It does so at the first visit and at the last.
    """
    summary, posterior = model.summary, model.posterior.resized(_DRAWS)
    times = np.unique([*summary.visits[:1], summary.last_visit])
    patients = Members(model, cohort).spread_over({}, _PATIENTS)

    def mean_levels(name: str, value: str | float) -> Floats:
        given = patients.assign(**{name: value})
        features = np.tile(model.features.matrix(given), (_DRAWS, 1))
        baselines = np.tile(model.scale.to_unit(given[BASELINE]).clip(0, 1), _DRAWS)
        levels = posterior.courses(features, baselines, times)
        return model.scale.to_score(levels).reshape(_DRAWS, _PATIENTS, -1).mean(axis=1)

    rows = []
    for feature in model.features.features:
        (against, reference), *others = _contrasts(model, feature)
        start = mean_levels(feature.name, reference) if others else 0
        for label, value in others:
            ends = np.quantile(
                mean_levels(feature.name, value) - start, [0.5, 0.025, 0.975], axis=0
            )
            rows += [
                (feature.name, label, against, *each) for each in zip(times, *ends, strict=True)
            ]
    return pd.DataFrame(
        rows, columns=["covariate", "value", "against", "time", "effect", "lower", "upper"]
    )


def _contrasts(model: RecoveryModel, feature: Feature) -> Iterator[tuple[str, str | float]]:
    """Each value with its label, and first the one that the others are set against."""
    if feature.kind != "number":
        levels = feature.levels[:_MOST_LEVELS]
        return ((level, typical_value(model, feature, level)) for level in levels)
    low, high = usual_limits(model, feature.name)
    decimals = 1 - int(np.floor(np.log10(high - low or 1)))
    values = np.unique(np.round([0.75 * low + 0.25 * high, 0.25 * low + 0.75 * high], decimals))
    return ((as_given(value), float(value)) for value in values)
