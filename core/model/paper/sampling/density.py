"""The log posterior in NumPy: its value, its slopes, and its integral over the patients.

They serve the pilots, and the moves that are made between stretches of Stan's sampler. The three
parts of the value add up to the Stan program's density of x and u, less a constant.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import digamma, expit, gammaln, log_expit, logit

from ....arrays import Floats, Ints
from ..priors import BOUNDARY_SLOPE_RATE
from .coordinates import Point, logit_slope, point_log_jacobian, to_curves, to_logit
from .problem import Problem
from .whitening import TRIGAMMA_SHIFT, PatientMap, StandIns

DEGREES_OF_FREEDOM = 8


def population_log_prior(problem: Problem, x: Floats) -> Floats:
    point = Point.at(x, problem)
    standard = (point.coefficients - problem.coefficient_means) / problem.coefficient_widths
    boundary = log_expit(point.alpha) + log_expit(-point.alpha) - BOUNDARY_SLOPE_RATE * point.gamma
    return (
        -(standard**2).sum(axis=(-1, -2)) / 2
        - point.phi @ problem.priors.lambdas
        + boundary.sum(axis=-1)
        + point_log_jacobian(x, problem)
    )


def patient_log_prior(problem: Problem, point: Point, u: Floats) -> Floats:
    """Of each patient's u, given the population."""
    linear, k = point.linear_predictors(problem), 1 / point.phi[..., None, :3] - 1
    shape = 1 + k[..., 2]
    log_standard = u[..., 2] - linear[..., 2] + np.log(k[..., 2])
    total = shape * log_standard - np.exp(log_standard) - gammaln(shape)
    for part in (0, 1):
        k_mode, log_odds = k[..., part] * expit(linear[..., part]), to_logit(u[..., part])
        total += _beta_normaliser(k_mode, k[..., part]) + np.log(logit_slope(u[..., part]))
        total += (1 + k_mode) * log_odds + (k[..., part] + 2) * log_expit(-log_odds)
    return total


def patient_log_likelihood(problem: Problem, point: Point, u: Floats) -> Floats:
    """Of each patient's scores. `point` is a single one, and `u` is tries by patients."""
    curves = to_curves(np.swapaxes(u, 0, 1))
    plateau = problem.baseline[:, None] * (1 - curves.a)
    dip, decay = (plateau * curves.b)[problem.patient], (-1 / curves.c)[problem.patient]
    level = plateau[problem.patient] - dip * np.exp(problem.time[:, None] * decay)

    k, n_inside = 1 / point.phi[3] - 1, problem.n_inside
    y, k_level = problem.score[:n_inside, None], k * level[:n_inside]
    per_score = np.zeros_like(level)
    per_score[:n_inside] = _beta_normaliser(k_level, k) + k_level * logit(y) + k * np.log1p(-y)
    if problem.boundary == "curve":
        floor, ceiling = problem.score[:, None] == 0, problem.score[:, None] == 1
        floor_odds = point.alpha[0] - point.gamma[0] * level
        ceiling_odds = point.alpha[1] - point.gamma[1] * (1 - level)
        per_score += log_expit(np.where(floor, floor_odds, -floor_odds))
        per_score += ~floor * log_expit(np.where(ceiling, ceiling_odds, -ceiling_odds))
    return problem.sum_by_patient(per_score).T


def _beta_normaliser(k_mode: Floats, k: Floats) -> Floats:
    return gammaln(k + 2) - gammaln(1 + k_mode) - gammaln(1 + k - k_mode)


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
    trigammas = 1 / (alpha - TRIGAMMA_SHIFT) + 1 / (beta - TRIGAMMA_SHIFT)
    information = problem.inside * k**2 * trigammas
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


def integrate(
    problem: Problem,
    x: Floats,
    stand_ins: StandIns,
    tries: int,
    rng: np.random.Generator,
    present: Floats | None = None,
) -> tuple[Floats, Floats, float]:
    """Tries of each patient, their log weights, and the log of an unbiased density of x from them.

    A chain's `present` patients must be among the tries, for a move from them to be exact.
    """
    point, patients = Point.at(x, problem), PatientMap(problem, x, stand_ins)
    e = draw_t((tries, problem.n_patients, 3), rng)
    if present is not None:
        e[0] = patients.whiten(present)
    u = patients.unwhiten(e)
    log_joint = patient_log_prior(problem, point, u) + patient_log_likelihood(problem, point, u)
    log_weights = log_joint + patients.log_jacobian - t_log_density(e)
    largest = log_weights.max(axis=0)
    evidence = (largest + np.log(np.exp(log_weights - largest).sum(axis=0))).sum()
    return u, log_weights, float(evidence + population_log_prior(problem, x))


def choose(log_weights: Floats, rng: np.random.Generator) -> Ints:
    """A position along the first axis, with a chance in proportion to its weight."""
    possible = np.where(np.isnan(log_weights), -np.inf, log_weights)
    return np.argmax(possible + rng.gumbel(size=log_weights.shape), axis=0)


def draw_t(shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
    """Standard multivariate Student t vectors, along the last axis."""
    mixing = rng.chisquare(DEGREES_OF_FREEDOM, (*shape[:-1], 1)) / DEGREES_OF_FREEDOM
    return rng.normal(size=shape) / np.sqrt(mixing)


def t_log_density(standard: Floats) -> Floats:
    squares = np.einsum("...i,...i->...", standard, standard)
    return -(DEGREES_OF_FREEDOM + standard.shape[-1]) / 2 * np.log1p(squares / DEGREES_OF_FREEDOM)
