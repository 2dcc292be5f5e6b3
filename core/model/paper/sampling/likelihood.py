"""How the likelihood of each score changes with its patient's coordinates."""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, expit, logit

from ....arrays import Floats
from .coordinates import Point, logit_slope, to_curves
from .problem import Problem
from .whitening import TRIGAMMA_SHIFT


@dataclass(frozen=True)
class Linearised:
    """Per score: the level f, its gradient in u, and the log likelihood's slope and expected
    curvature in f."""

    level: Floats
    level_gradient: Floats
    slope: Floats
    information: Floats

    def gradient(self, problem: Problem) -> Floats:
        """Of each patient's log likelihood, in u."""
        return problem.sum_by_patient(self.slope[:, None] * self.level_gradient)

    def precision(self, problem: Problem) -> Floats:
        """Each patient's Fisher information in u."""
        weighted = self.information[:, None] * self.level_gradient
        return problem.sum_by_patient(weighted[:, :, None] * self.level_gradient[:, None, :])


def linearise(problem: Problem, point: Point, u: Floats) -> Linearised:
    curves = to_curves(u)[problem.patient]
    plateau = problem.baseline[problem.patient] * (1 - curves.a)
    elapsed = problem.time / curves.c
    dip = plateau * curves.b * np.exp(-elapsed)
    level = plateau - dip
    gradient = -np.column_stack([level * curves.a, dip * (1 - curves.b), dip * elapsed])
    gradient[:, :2] *= logit_slope(u[:, :2])[problem.patient]

    k = 1 / point.phi[3] - 1
    alpha, beta = 1 + k * level, 1 + k * (1 - level)
    log_odds = logit(np.where(problem.inside, problem.score, 0.5))
    slope = problem.inside * k * (log_odds - digamma(alpha) + digamma(beta))
    information = (
        problem.inside * k**2 * (1 / (alpha - TRIGAMMA_SHIFT) + 1 / (beta - TRIGAMMA_SHIFT))
    )
    if problem.boundary == "curve":
        _, residual, variance = boundary_residuals(problem, point, level)
        direction = point.gamma * [-1, 1]
        slope = slope + residual @ direction
        information = information + variance @ direction**2
    return Linearised(level, gradient, slope, information)


def boundary_residuals(
    problem: Problem, point: Point, level: Floats
) -> tuple[Floats, Floats, Floats]:
    """The distance, residual and variance in the logistic regressions of floor and ceiling."""
    distance = np.column_stack([level, 1 - level])
    chance = expit(point.alpha - point.gamma * distance)
    chance[problem.score == 0, 1] = 0
    observed = problem.score[:, None] == np.array([0, 1])
    return distance, observed - chance, chance * (1 - chance)
