"""What a model forecasts for each score of patients whom it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...model.posterior import Posterior
from ...model.prediction import QUICK_DRAWS, Prediction

LEVELS = (0.5, 0.8, 0.95)
MAIN_LEVEL = LEVELS.index(0.8)
# Stretches of consecutive draws, whose separate answers measure the Monte Carlo error.
BATCHES = 8


@dataclass(frozen=True, eq=False)
class Forecasts:
    """A row per score, on the unit scale. `lower`, `upper` and `promised` have one per level.

    A range includes its ends, so one that ends on a boundary holds all the answers there:
    `promised` is the share of the model's own scores that it holds, which can pass its level.
    `below` and `at_most` are the chances of a score under, and up to, the one observed.
    """

    median: Floats
    batch_medians: Floats
    lower: Floats
    upper: Floats
    promised: Floats
    below: Floats
    at_most: Floats
    log_density: Floats
    floor_chance: Floats
    ceiling_chance: Floats

    @staticmethod
    def joined(parts: Sequence["Forecasts"]) -> "Forecasts":
        names = (field.name for field in fields(Forecasts))
        return Forecasts(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))


def forecast_scores(posterior: Posterior, features: Floats, cohort: Cohort) -> Forecasts:
    """Forecast every patient as a new one. His own scores are only compared with the result."""
    predictions = posterior.predict(features, cohort.baseline, QUICK_DRAWS)
    pairs = zip(predictions, cohort.rows_by_patient, strict=True)
    parts = [_describe(each, cohort.time[rows], cohort.score[rows]) for each, rows in pairs]
    return Forecasts.joined(parts)


def _describe(prediction: Prediction, time: Floats, score: Floats) -> Forecasts:
    reported, tails = prediction.scores(time), (1 - np.array(LEVELS)) / 2
    lower, upper = reported.quantiles(tails), reported.quantiles(1 - tails)
    batches = np.array_split(prediction.levels(time), BATCHES)
    return Forecasts(
        median=prediction.median(time),
        batch_medians=np.transpose([np.median(batch, axis=0) for batch in batches]),
        lower=lower.T,
        upper=upper.T,
        promised=(reported.at_most(upper) - reported.below(lower)).T,
        below=reported.below(score),
        at_most=reported.at_most(score),
        log_density=reported.log_density(score),
        floor_chance=reported.at_most(0),
        ceiling_chance=reported.chance_of_at_least(1),
    )
