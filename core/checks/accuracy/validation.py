"""Cross-validated accuracy, and what the outcome filter and a patient's own scores do to it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...cohort.filters import apply_filters
from ...model.prediction import QUICK_DRAWS, Prediction
from ...model.settings import Settings
from ...running.batch import FitTally, FitTask
from ...running.store import ResultStore
from ..estimates import Estimate, clustered_difference, clustered_mean
from ..multi_fit import MultiFitCheck
from .accuracy import Accuracy, measure_accuracy
from .cross_validation import CrossValidation, FoldResult, HeldOut
from .finding import FLATTERY, with_filter_effect

UPDATE_METHODS = {
    "before": "Before any follow-up",
    "updated": "Updated with own scores",
    "carried": "Last score carried forward",
}
# Enough for a standard error near 3% of the error, in seconds on any cohort.
PATIENTS_PER_FOLD = 100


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
        settings = self.settings
        accuracy = measure_accuracy(held, settings.model.covariates, tally, settings.family)
        if tally.waiting:
            return accuracy
        if self.with_updating:
            accuracy = replace(accuracy, updating=updating_gain(self._main, store))
        filter_on = settings.filters.removes_above_baseline(self.cohort.scale)
        if self._switched and (other := self._switched.held_out(store)):
            on, off = (held, other) if filter_on else (other, held)
            table = pd.DataFrame([_filter_row("on", on), _filter_row("off", off)])
            gap, scale = _added_error(on, off), self.cohort.scale
            finding = with_filter_effect(accuracy.finding, table, gap, scale, filter_on=filter_on)
            return replace(accuracy, finding=finding, filters=table)
        if filter_on:
            return replace(accuracy, finding=accuracy.finding.with_details(FLATTERY))
        return accuracy


def with_filter_switched(everyone: Cohort, settings: Settings) -> Cohort:
    """The study's cohort, had the above-baseline filter been set the other way."""
    filter_on = settings.filters.removes_above_baseline(everyone.scale)
    return apply_filters(everyone, settings.filters.replace(above_baseline=not filter_on)).cohort


def _filter_row(state: str, held: HeldOut) -> dict[str, object]:
    others = {"average_mae": held.average, "regression_mae": held.regression}
    errors = {name: np.nanmean(held.error(forecast)) for name, forecast in others.items()}
    return {"filter": state, "patients": held.cohort.n_patients, **held.overall, **errors}


def _added_error(on: HeldOut, off: HeldOut) -> Estimate:
    position = pd.Index(off.cohort.ids).get_indexer(pd.Index(on.cohort.ids))
    return clustered_difference(
        (off.error(), off.cohort.patient), (on.error(), position[on.cohort.patient])
    )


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
