"""Scoring whole forecast distributions for held-out patients, before and after early scores."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...cohort.cohort import BASELINE, Cohort
from ...cohort.features import FeatureSet
from ...model.posterior import Posterior
from ...model.prediction import QUICK_DRAWS, ROUNDING, Prediction, ScoreDistribution
from .mixed_model import MixedModel

# Shares of the way from the worst score to the best.
THRESHOLDS = (0.3, 0.6, 0.9)
# A visit with fewer scores says too little of a chance.
_FEWEST_SCORES = 10
_RANGE = 0.8

# Given the rows of a patient's scores that were seen, the forecast of the rows that are wanted.
Forecaster = Callable[[slice, slice], ScoreDistribution]


def family_forecasters(
    posterior: Posterior, features: FeatureSet, test: Cohort
) -> Iterator[Forecaster]:
    def forecast(expected: Prediction, seen: slice, wanted: slice) -> ScoreDistribution:
        own = test.time[seen], test.score[seen]
        return (expected.given(*own) if len(own[0]) else expected).scores(test.time[wanted])

    matrix = features.matrix(test.characteristics, allow_unseen=True)
    return (
        partial(forecast, each) for each in posterior.predict(matrix, test.baseline, QUICK_DRAWS)
    )


def mixed_forecasters(train: Cohort, features: FeatureSet, test: Cohort) -> Iterator[Forecaster]:
    """With the families' covariates, and always with the baseline as a number."""

    def columns(cohort: Cohort) -> Floats:
        matrix = features.matrix(cohort.characteristics, allow_unseen=True)
        return matrix if BASELINE in features.column_names else np.c_[matrix, cohort.baseline]

    def forecast(row: Floats, seen: slice, wanted: slice) -> ScoreDistribution:
        return model.scores(row, test.visit[wanted], test.visit[seen], test.score[seen])

    model = MixedModel.fit(columns(train), train.patient, train.visit, train.score)
    return (partial(forecast, row) for row in columns(test))


def score_forecasts(
    forecasters: Iterable[Forecaster], test: Cohort, seen_until: float
) -> pd.DataFrame:
    """A row for each score and stage, on the unit scale. Only later scores are updated."""
    parts = []
    for forecast, rows in zip(forecasters, test.rows_by_patient, strict=True):
        cut = rows.start + int((test.visit[rows] <= seen_until).sum())
        starts = {"before": rows.start} | ({"updated": cut} if rows.start < cut < rows.stop else {})
        for stage, start in starts.items():
            wanted = slice(start, rows.stop)
            judged = _judged(forecast(slice(rows.start, start), wanted), test.score[wanted])
            whose = {"patient": test.patient[wanted], "visit": test.visit[wanted]}
            parts.append({"stage": np.full(rows.stop - start, stage), **whose, **judged})
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def chances_table(scored: pd.DataFrame) -> pd.DataFrame:
    """By threshold, model, stage and visit: n, the `stated` chance, and the share `observed`."""
    tables = {
        threshold: scored.assign(observed=scored.score >= threshold - ROUNDING)
        .groupby(["model", "stage", "visit"], sort=False, as_index=False)
        .agg(
            n=("score", "size"),
            stated=(f"reach {threshold}", "mean"),
            observed=("observed", "mean"),
        )
        for threshold in THRESHOLDS
    }
    table = pd.concat(tables, names=["threshold"]).reset_index("threshold").reset_index(drop=True)
    best_attended = table.groupby("stage").n.transform("max")
    return table[table.n >= np.minimum(_FEWEST_SCORES, best_attended)].reset_index(drop=True)


def summary_table(scored: pd.DataFrame, span: float) -> pd.DataFrame:
    """By model and stage, with errors in points. `gap` is the worst miss of a stated chance.

    Ties make a range hold more than 80%, so beside its `coverage` is that of the `centiles`.
    """
    table = scored.groupby(["model", "stage"], sort=False).agg(
        n=("score", "size"),
        mae=("error", "mean"),
        crps=("crps", "mean"),
        coverage=("inside", "mean"),
        centiles=("central", "mean"),
    )
    chances = chances_table(scored).set_index(["model", "stage"])
    gaps = (chances.stated - chances.observed).abs().groupby(["model", "stage"]).max()
    return table.assign(mae=span * table.mae, crps=span * table.crps, gap=gaps).reset_index()


def _judged(forecast: ScoreDistribution, score: Floats) -> dict[str, Floats]:
    lower, median, upper = forecast.quantiles([(1 - _RANGE) / 2, 0.5, (1 + _RANGE) / 2])
    return {
        "score": score,
        "error": np.abs(median - score),
        "crps": forecast.crps(score),
        "inside": 1.0 * ((score >= lower - ROUNDING) & (score <= upper + ROUNDING)),
        "central": forecast.central_share(score, _RANGE),
        **{f"reach {each}": forecast.chance_of_at_least(each) for each in THRESHOLDS},
    }
