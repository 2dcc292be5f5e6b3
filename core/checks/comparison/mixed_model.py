"""The rival that a statistician would fit: a mixed model for repeated measures.

Each visit has a mean that is linear in the covariates. A patient's scores are normal about those
means with an unstructured covariance, fitted by EM. Forecasts are clipped to the scale.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from ...arrays import Floats, Ints
from ...model.prediction import ScoreDistribution

# A visit with fewer patients than this joins the nearest one.
FEWEST_PATIENTS = 5
MOST_VISITS = 16
# In patients: the pull of the slopes toward 0, and of the covariance toward a diagonal. It keeps a
# sparse visit's fit from being exact, where the likelihood has no maximum. More costs accuracy.
PULL = 0.3
_MOST_ROUNDS, _TOLERANCE = 500, 1e-5
_SMALLEST_VARIANCE = 1e-12
# In standard deviations: where a forecast's distribution function is evaluated.
_REACH, _N_KNOTS = 5.0, 201


@dataclass(frozen=True, eq=False)
class MixedModel:
    """On the unit scale. `coefficients` has a row for the intercept and for each covariate."""

    visits: Floats
    centres: Floats
    scales: Floats
    coefficients: Floats
    covariance: Floats

    @classmethod
    def fit(
        cls, covariates: Floats, patient: Ints, visit: Floats, score: Floats, pull: float = PULL
    ) -> Self:
        """`covariates` has a row for each patient, and should include his baseline.

        With no `pull`, this is maximum likelihood.
        """
        visits = _shared_visits(patient, visit)
        table = _table(len(covariates), patient, _nearest(visit, visits), score, len(visits))
        centres = covariates.mean(axis=0)
        scales = np.where(np.ptp(covariates, axis=0) > 0, covariates.std(axis=0), np.inf)
        design = np.column_stack([np.ones(len(table)), (covariates - centres) / scales])
        return cls(visits, centres, scales, *_expectation_maximisation(design, table, pull))

    def moments(
        self, covariates: Floats, visits: Floats, seen_visits: Floats, seen_scores: Floats
    ) -> tuple[Floats, Floats]:
        """One patient's means and standard deviations at `visits`, given the scores seen."""
        mean = np.append(1, (covariates - self.centres) / self.scales) @ self.coefficients
        columns, only = _nearest(seen_visits, self.visits), np.zeros(len(seen_visits), np.intp)
        (row,) = _table(1, only, columns, seen_scores, len(self.visits))
        wanted, seen = _nearest(visits, self.visits), ~np.isnan(row)
        means, variances = np.empty((2, len(wanted)))
        for column in np.unique(wanted):
            # A later score that shares a column with one that was seen is still to come.
            known = seen & (np.arange(len(seen)) != column)
            shared = self.covariance[known, column]
            gain = np.linalg.solve(self.covariance[np.ix_(known, known)], shared)
            means[wanted == column] = mean[column] + (row - mean)[known] @ gain
            variances[wanted == column] = self.covariance[column, column] - shared @ gain
        return means, np.sqrt(np.maximum(variances, _SMALLEST_VARIANCE))

    def scores(
        self,
        covariates: Floats,
        visits: Floats,
        seen_visits: Floats | None = None,
        seen_scores: Floats | None = None,
    ) -> ScoreDistribution:
        """What one patient will report. Whatever falls beyond an end of the scale lies on it."""
        if seen_visits is None or seen_scores is None:
            seen_visits = seen_scores = np.empty(0)
        mean, sd = self.moments(covariates, visits, seen_visits, seen_scores)
        lowest, highest = (mean - _REACH * sd).min(initial=1), (mean + _REACH * sd).max(initial=0)
        inside = np.unique([0, *np.linspace(max(lowest, 0), min(highest, 1), _N_KNOTS), 1])
        cumulative = ndtr((inside - mean[:, None]) / sd[:, None])
        return ScoreDistribution(
            np.concatenate([[0], inside, [1]]),
            np.pad(cumulative, [(0, 0), (1, 1)], constant_values=(0, 1)),
        )


def _expectation_maximisation(design: Floats, table: Floats, pull: float) -> tuple[Floats, Floats]:
    """The coefficients and the covariance, from patients by visits with NaN where missing."""
    (n_patients, n_visits), observed = table.shape, ~np.isnan(table)
    patterns, pattern = np.unique(observed, axis=0, return_inverse=True)
    ridge = pull * np.diag(np.arange(design.shape[1]) > 0)
    solver = np.linalg.pinv(design.T @ design + ridge) @ design.T
    mean = np.tile(np.nanmean(table, axis=0), (n_patients, 1))
    usual = max(float(np.nanmean((table - mean) ** 2)), _SMALLEST_VARIANCE)
    covariance = usual * np.eye(n_visits)
    both = patterns[:, :, None] & patterns[:, None, :]
    for _ in range(_MOST_ROUNDS):
        # Each pattern's inverse covariance among the visits that it has, and 0 elsewhere.
        gain = covariance @ (np.linalg.inv(np.where(both, covariance, np.eye(n_visits))) * both)
        filled = mean + np.einsum("pvw,pw->pv", gain[pattern], np.nan_to_num(table - mean))
        unknown = np.tensordot(np.bincount(pattern), covariance - gain @ covariance, 1)
        coefficients = solver @ filled
        before, mean = (mean, covariance), design @ coefficients
        squares = (filled - mean).T @ (filled - mean) + unknown
        target = max(np.diag(squares).mean() / n_patients, usual / 100) * np.eye(n_visits)
        covariance = ((squares + squares.T) / 2 + pull * target) / (n_patients + pull)
        moved = np.abs(mean - before[0]).max() / np.sqrt(usual)
        if max(moved, np.abs(covariance - before[1]).max() / usual) < _TOLERANCE:
            break
    return coefficients, covariance


def _shared_visits(patient: Ints, visit: Floats) -> Floats:
    visits, attended = np.unique(np.unique([visit, patient], axis=1)[0], return_counts=True)
    shared = visits[attended >= min(FEWEST_PATIENTS, attended.max())]
    if len(shared) <= MOST_VISITS and np.isin(visit, shared).mean() >= 0.5:
        return shared
    n_visits = int(np.clip(len(visit) / len(np.unique(patient)), 1, MOST_VISITS))
    return np.unique(np.quantile(visit, (np.arange(n_visits) + 0.5) / n_visits, method="nearest"))


def _nearest(visit: Floats, visits: Floats) -> Ints:
    return np.searchsorted((visits[1:] + visits[:-1]) / 2, visit)


def _table(n_patients: int, patient: Ints, column: Ints, score: Floats, n_visits: int) -> Floats:
    """Patients by visits: the mean score, or NaN."""
    cell, size = patient * n_visits + column, n_patients * n_visits
    counts = np.bincount(cell, minlength=size)
    means = np.bincount(cell, score, size) / np.where(counts > 0, counts, np.nan)
    return means.reshape(n_patients, n_visits)
