"""The unbounded coordinates of the population and the patients: the twin of coordinates.stan.

A population point x holds z and the slopes of A, of B and of C, then the four spreads, then α and
log γ where boundary answers follow the curve. A patient u holds his A, B and C. Leading axes, such
as draws, are carried through.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit, log_expit

from ....arrays import Floats
from ....curve.shape import Curves
from ..population import Population
from .problem import Problem

KNEE = 0.03
SMALLEST_SPREAD = 1e-9


@dataclass(frozen=True)
class Point:
    """The population parameters. `coefficients` has a row each for A, B and C, with z first."""

    coefficients: Floats
    phi: Floats
    alpha: Floats
    gamma: Floats

    @classmethod
    def at(cls, x: Floats, problem: Problem) -> Self:
        coefficients, spreads, alpha, log_gamma = split_point(x, problem)
        squared_scale = _scale(spreads) ** 2 + SMALLEST_SPREAD
        coefficients = coefficients.copy()
        # x holds the log of C's mean, which is its mode over 1 − φ.
        coefficients[..., 2, 0] -= squared_scale[..., 2]
        return cls(coefficients, -np.expm1(-squared_scale), alpha, np.exp(log_gamma))

    def coordinates(self) -> Floats:
        """The x of this point."""
        squared_scale = -np.log1p(-self.phi)
        scale = np.sqrt(np.maximum(squared_scale - SMALLEST_SPREAD, SMALLEST_SPREAD**2))
        coefficients = self.coefficients.copy()
        coefficients[..., 2, 0] += squared_scale[..., 2]
        spreads = scale + KNEE * np.log(-np.expm1(-scale / KNEE))
        flat = coefficients.reshape(*scale.shape[:-1], -1)
        return np.concatenate([flat, spreads, self.alpha, np.log(self.gamma)], axis=-1)

    def linear_predictors(self, problem: Problem) -> Floats:
        """The logit or log of each patient's three modes."""
        return problem.design @ np.swapaxes(self.coefficients, -1, -2)


def split_point(x: Floats, problem: Problem) -> tuple[Floats, Floats, Floats, Floats]:
    """The coordinates of the coefficients, the spreads, α and γ."""
    n = problem.n_coefficients
    coefficients = x[..., :n].reshape(*x.shape[:-1], 3, -1)
    return coefficients, x[..., n : n + 4], x[..., n + 4 : n + 6], x[..., n + 6 :]


def point_log_jacobian(x: Floats, problem: Problem) -> Floats:
    _, spreads, _, log_gamma = split_point(x, problem)
    scale = _scale(spreads)
    by_spread = np.log(2 * scale) - scale**2 + log_expit(spreads / KNEE)
    return by_spread.sum(axis=-1) + log_gamma.sum(axis=-1)


def _scale(spreads: Floats) -> Floats:
    return KNEE * np.logaddexp(0, spreads / KNEE)


def to_logit(u: Floats) -> Floats:
    return u * np.sqrt(1 + u * u / 6)


def from_logit(logit: Floats) -> Floats:
    return logit * np.sqrt(2 / (1 + np.sqrt(1 + logit * logit * (2 / 3))))


def logit_slope(u: Floats) -> Floats:
    return (1 + u * u / 3) / np.sqrt(1 + u * u / 6)


def to_curves(u: Floats) -> Curves:
    return Curves(expit(to_logit(u[..., 0])), expit(to_logit(u[..., 1])), np.exp(u[..., 2]))


def to_population(x: Floats, problem: Problem, rng: np.random.Generator) -> Population:
    """Draws of x as the model's parameters, with θ and p drawn from their exact posterior."""
    point = Point.at(x, problem)
    if problem.boundary == "curve":
        boundary = np.hstack([point.alpha, point.gamma])
    else:
        theta = rng.beta(1 + problem.n_floor + problem.n_ceiling, 1 + problem.n_inside, len(x))
        p = rng.beta(1 + problem.n_ceiling, 1 + problem.n_floor, len(x))
        boundary = np.column_stack([theta, p])
    z, b = point.coefficients[..., 0], point.coefficients[..., 1:]
    return Population.of(z, b, point.phi, boundary, problem.boundary)
