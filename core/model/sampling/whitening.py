"""The change of variables that Stan samples in: the twin of stan/functions/whitening.stan."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ...arrays import Floats
from .coordinates import Point
from .problem import Problem

# log(x − 0.4) and its derivative are close to digamma and trigamma for every x ≥ 1.
TRIGAMMA_SHIFT = 0.4


def prior_stand_in(linear: Floats, phi: Floats) -> tuple[Floats, Floats]:
    """The mean and precision of a normal like each patient's prior on u."""
    k = 1 / phi[:3] - 1
    a = 1 - TRIGAMMA_SHIFT + k[:2] * expit(linear[:, :2])
    b = 1 - TRIGAMMA_SHIFT + k[:2] * expit(-linear[:, :2])
    shape = 1 - TRIGAMMA_SHIFT + k[2]
    mean = np.column_stack([np.log(a / b), linear[:, 2] + np.log(shape / k[2])])
    return mean, np.column_stack([a * b / (a + b), np.full(len(linear), shape)])


@dataclass(frozen=True)
class Whitening:
    """x = centre + root·w, and a normal stand-in exp(shift·u − u·precision·u / 2) for the
    likelihood of each patient."""

    centre: Floats
    root: Floats
    precision: Floats
    shift: Floats

    def population(self, w: Floats) -> Floats:
        return self.centre + w @ self.root.T

    def whiten_population(self, x: Floats) -> Floats:
        return np.linalg.solve(self.root, x - self.centre)

    def patients(self, problem: Problem, x: Floats, e: Floats) -> Floats:
        upper, offset = self._factor(problem, x)
        return np.linalg.solve(upper, (offset + e)[..., None])[..., 0]

    def whiten_patients(self, problem: Problem, x: Floats, u: Floats) -> Floats:
        upper, offset = self._factor(problem, x)
        return np.einsum("nij,nj->ni", upper, u) - offset

    def _factor(self, problem: Problem, x: Floats) -> tuple[Floats, Floats]:
        point = Point.at(x, problem)
        mean, precision = prior_stand_in(point.linear_predictors(problem), point.phi)
        lower = np.linalg.cholesky(self.precision + precision[:, :, None] * np.eye(3))
        offset = np.linalg.solve(lower, (precision * mean + self.shift)[..., None])[..., 0]
        return np.swapaxes(lower, 1, 2), offset
