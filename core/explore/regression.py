"""A separate regression at each visit, with a logistic link and a normal response."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit, logit

from ..arrays import Bools, Floats
from ..cohort.cohort import Cohort
from ..cohort.features import FeatureSet
from ..errors import InputError
from .averages import visit_scores

_SCORES_PER_COEFFICIENT = 2
# Too weak to move a determined fit. It keeps coefficients finite where a whole group scores 0.
_RIDGE = 1e-3


@dataclass(frozen=True, eq=False)
class VisitRegression:
    """`coefficients` has a row per visit: the intercept, then one per column of `features`."""

    features: FeatureSet
    visits: Floats
    coefficients: Floats
    scaled: bool

    def fitted(self, matrix: Floats, visits: Floats) -> Floats:
        """The response for each row of a feature matrix (rows) at each visit (columns).

        A visit that training lacked is interpolated, or beyond the ends takes the nearest.
        """
        response = expit(_with_intercept(matrix) @ self.coefficients.T)
        weights = [np.interp(visits, self.visits, row) for row in np.eye(len(self.visits))]
        return response @ np.array(weights)

    def predict(self, cohort: Cohort) -> Floats:
        """A prediction, on the unit scale, of each follow-up score of any cohort."""
        matrix = self.features.matrix(cohort.characteristics, allow_unseen=True)
        column = np.searchsorted(cohort.visits, cohort.visit)
        response = self.fitted(matrix, cohort.visits)[cohort.patient, column]
        return response * cohort.baseline[cohort.patient] if self.scaled else response


def fit_regression(cohort: Cohort, features: FeatureSet, *, scaled: bool = True) -> VisitRegression:
    """Regress the scaled score, or else the score itself, on the features at each visit."""
    name = "scaled" if scaled else "score"
    scores = visit_scores(cohort).dropna(subset=name)
    if scores.empty:
        raise InputError(
            "No patient has a baseline above the worst score, so there is nothing to regress: "
            "check the range and its direction."
        )
    matrix = features.matrix(cohort.characteristics, allow_unseen=True)
    design = _with_intercept(matrix)[scores["patient"].to_numpy()]
    visit, response = scores["visit"].to_numpy(), scores[name].to_numpy()
    visits, needed = np.unique(visit), _SCORES_PER_COEFFICIENT * design.shape[1]
    chosen = (_nearest_scores(visit, each, needed) for each in visits)
    coefficients = [_solve(design[rows], response[rows]) for rows in chosen]
    return VisitRegression(features, visits, np.array(coefficients), scaled)


def _with_intercept(matrix: Floats) -> Floats:
    return np.column_stack([np.ones(len(matrix)), matrix])


def _nearest_scores(visit: Floats, wanted: float, needed: int) -> Bools:
    """The visit's own scores, joined by the nearest visits' where it has too few."""
    distance = np.abs(visit - wanted)
    rank = min(needed, len(distance)) - 1
    return distance <= np.partition(distance, rank)[rank]


def _solve(design: Floats, response: Floats) -> Floats:
    penalty = _RIDGE * np.eye(design.shape[1])

    def residuals(coefficients: Floats) -> Floats:
        return np.concatenate([expit(design @ coefficients) - response, penalty @ coefficients])

    def jacobian(coefficients: Floats) -> Floats:
        mean = expit(design @ coefficients)
        return np.vstack([design * (mean * (1 - mean))[:, None], penalty])

    start = np.zeros(design.shape[1])
    start[0] = logit(np.clip(response.mean(), 0.05, 0.95))
    return least_squares(residuals, start, jacobian, method="lm", x_scale=1.0).x
