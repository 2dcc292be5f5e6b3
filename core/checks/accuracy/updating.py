"""What a patient's own early scores add to the forecast of his later ones."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...model.prediction import QUICK_DRAWS, Prediction
from ...running.store import ResultStore
from ..estimates import clustered_mean
from .cross_validation import CrossValidation

UPDATE_METHODS = {
    "before": "Before any follow-up",
    "updated": "Updated with own scores",
    "carried": "Last score carried forward",
}
# Enough for a standard error near 3% of the error, in seconds on any cohort.
PATIENTS_PER_FOLD = 100


def updating_gain(validation: CrossValidation, store: ResultStore) -> pd.DataFrame | None:
    """The error at later visits for held-out patients with scores on both sides of a cut.

    The columns are seen_to (the cut), method, n, mae, se, and the gain of updating over that
    method with its 95% interval. None if nobody has scores at two visits.
    """
    cohort, cuts = validation.cohort, _cuts(validation.cohort.visits)
    forecasts = np.full((len(cuts), len(UPDATE_METHODS), len(cohort.score)), np.nan)
    for fold, result in validation.finished(store).items():
        tested = np.flatnonzero(validation.fold_of_patient == fold)
        tested = tested[:: -(-len(tested) // PATIENTS_PER_FOLD)]
        features = result.features.matrix(cohort.characteristics.iloc[tested], allow_unseen=True)
        predictions = result.posterior.predict(features, cohort.baseline[tested], QUICK_DRAWS)
        for patient, expected in zip(tested, predictions, strict=True):
            rows = cohort.rows_by_patient[patient]
            forecasts[:, :, rows] = _forecast_later(expected, cohort, rows, cuts)
    records = []
    for cut, errors in zip(cuts, np.abs(forecasts - cohort.score) * cohort.scale.span, strict=True):
        for method, error in zip(UPDATE_METHODS, errors, strict=True):
            mae = clustered_mean(error, cohort.patient)
            gain = clustered_mean(error - errors[1], cohort.patient)
            records.append(
                (cut, method, mae.n, mae.mean, mae.se, gain.mean, gain.lower, gain.upper)
            )
    columns = ["seen_to", "method", "n", "mae", "se", "gain", "lower", "upper"]
    table = pd.DataFrame(records, columns=columns)
    return table[table.n > 0].reset_index(drop=True) if table.n.any() else None


def _cuts(visits: Floats) -> Floats:
    """Up to three visits, early to late, each with a later one to forecast."""
    if len(visits) < 2:
        return visits[:0]
    places = np.round(np.array([0.2, 0.45, 0.65]) * len(visits) + 0.01).astype(int) - 1
    return visits[np.unique(places.clip(0, len(visits) - 2))]


def _forecast_later(expected: Prediction, cohort: Cohort, rows: slice, cuts: Floats) -> Floats:
    """Cuts by methods by one patient's scores."""
    time, visit, score = cohort.time[rows], cohort.visit[rows], cohort.score[rows]
    before = expected.median(time)
    forecasts = np.full((len(cuts), len(UPDATE_METHODS), len(time)), np.nan)
    for forecast, cut in zip(forecasts, cuts, strict=True):
        seen = visit <= cut
        if seen.any() and not seen.all():
            updated = expected.given(time[seen], score[seen])
            forecast[0, ~seen] = before[~seen]
            forecast[1, ~seen] = updated.median(time[~seen])
            forecast[2, ~seen] = score[seen][-1]
    return forecasts
