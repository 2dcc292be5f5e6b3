"""Five-fold cross-validation by patient."""

from collections.abc import Container
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...cohort.cohort import Cohort
from ...cohort.features import FeatureSet, learn_features
from ...errors import InputError
from ...model.posterior import Posterior
from ...model.prediction import QUICK_DRAWS, ROUNDING
from ...model.settings import Settings
from ...running.batch import FitResult, FitTask
from ...running.keys import ResultKey
from ...running.store import ResultStore
from ..estimates import clustered_mean
from ..multi_fit import FOLDS, fit_one, needed_part, short_fit_settings
from .held_out import MAIN_LEVEL, Forecasts, forecast_scores
from .simple_methods import average_shape, scaled_regression


@dataclass(frozen=True, eq=False)
class FoldResult(FitResult):
    """What was learnt without the fold's patients, and the forecasts of their scores.

    `spread` is the predictive standard deviation of the level at each of the whole cohort's visits.
    """

    features: FeatureSet
    posterior: Posterior
    forecasts: Forecasts
    average: Floats
    regression: Floats
    spread: Floats


@dataclass(frozen=True, eq=False)
class HeldOut:
    """Forecasts of the scores at `rows` of `cohort`: all of them, once every fold has finished."""

    cohort: Cohort
    rows: Ints
    forecasts: Forecasts
    average: Floats
    regression: Floats

    @property
    def score(self) -> Floats:
        return self.cohort.score[self.rows]

    def by_score(self, values: Floats) -> Floats:
        """With a row for every score of the cohort, NaN where none was forecast."""
        filled = np.full((len(self.cohort.score), *values.shape[1:]), np.nan)
        filled[self.rows] = values
        return filled

    def error(self, forecast: Floats | None = None) -> Floats:
        """The absolute error in score points, by score: the model's unless another is given."""
        chosen = self.forecasts.median if forecast is None else forecast
        return self.by_score(np.abs(chosen - self.score)) * self.cohort.scale.span

    @property
    def inside(self) -> Floats:
        """Scores by LEVELS: 1 inside the range, ends included, 0 outside, NaN if not forecast."""
        score, forecasts = self.score[:, None], self.forecasts
        inside = (score >= forecasts.lower - ROUNDING) & (score <= forecasts.upper + ROUNDING)
        return self.by_score(inside.astype(float))

    @property
    def overall(self) -> dict[str, Any]:
        """Over all scores: their number, the model's error, and the share in its 80% range."""
        error = clustered_mean(self.error(), self.cohort.patient)
        inside = self.inside[:, MAIN_LEVEL]
        return {"n": error.n, "mae": error.mean, "se": error.se, "coverage": np.nanmean(inside)}


@dataclass(frozen=True, eq=False)
class CrossValidation:
    """Cohorts of one size and seed get the same folds, so their results can be paired."""

    cohort: Cohort
    settings: Settings
    label: str = "Cross-validation"

    @cached_property
    def fold_of_patient(self) -> Ints:
        if self.cohort.n_patients < FOLDS:
            raise InputError(
                f"Cross-validation needs at least {FOLDS} patients, and there are "
                f"{self.cohort.n_patients}: loosen the filters, or add patients."
            )
        return np.random.default_rng(self.settings.seed).permutation(self.cohort.n_patients) % FOLDS

    def split(self, fold: int) -> tuple[Cohort, Cohort]:
        """The training and the test patients."""
        tested = self.fold_of_patient == fold
        return self.cohort.select(~tested), self.cohort.select(tested)

    @cached_property
    def tasks(self) -> list[FitTask[FoldResult]]:
        # A covariate that cannot be used is refused once, here, and not by every fold.
        learn_features(self.cohort, self.settings.model.covariates)
        cohort, tasks = needed_part(self.cohort, self.settings), []
        for fold in range(FOLDS):
            settings = short_fit_settings(self.settings, fold)
            key = ResultKey("fold", cohort, settings, (self.fold_of_patient.tobytes().hex(),))
            label = f"{self.label}, fold {fold + 1}"
            work = partial(run_fold, cohort, self.fold_of_patient == fold, settings)
            tasks.append(FitTask(key, label, work, FoldResult, cost=len(cohort.score)))
        return tasks

    def finished(self, store: ResultStore) -> dict[int, FoldResult]:
        results = (task.result(store) for task in self.tasks)
        return {fold: result for fold, result in enumerate(results) if result}

    def held_out(self, store: ResultStore, only: Container[int] = range(FOLDS)) -> HeldOut | None:
        folds = {fold: result for fold, result in self.finished(store).items() if fold in only}
        if not folds:
            return None
        fold_of_score = self.fold_of_patient[self.cohort.patient]
        return HeldOut(
            cohort=self.cohort,
            rows=np.concatenate([np.flatnonzero(fold_of_score == fold) for fold in folds]),
            forecasts=Forecasts.joined([result.forecasts for result in folds.values()]),
            average=np.concatenate([result.average for result in folds.values()]),
            regression=np.concatenate([result.regression for result in folds.values()]),
        )

    def spread(self, store: ResultStore) -> Floats:
        """The folds' `spread` over all their patients, in score points. Needs a finished fold."""
        folds = self.finished(store)
        sizes = np.bincount(self.fold_of_patient)[list(folds)]
        spreads = [result.spread for result in folds.values()]
        return np.average(spreads, axis=0, weights=sizes) * self.cohort.scale.span


def run_fold(cohort: Cohort, tested: Bools, settings: Settings) -> FoldResult:
    train, test = cohort.select(~tested), cohort.select(tested)
    model, shortfall = fit_one(train, settings)
    features = model.features.matrix(test.characteristics, allow_unseen=True)
    predictions = model.posterior.predict(features, test.baseline, QUICK_DRAWS // 2)
    return FoldResult(
        shortfall=shortfall,
        features=model.features,
        posterior=model.posterior.resized(QUICK_DRAWS),
        forecasts=forecast_scores(model.posterior, features, test),
        average=average_shape(train, test),
        regression=scaled_regression(train, test, settings.model.covariates),
        spread=np.mean([each.levels(cohort.visits).std(axis=0) for each in predictions], axis=0),
    )
