"""The unbounded coordinates of the population and of the patients.

A population point x holds z and the slopes of A, of B and of C, then logit φ for A, B, C and M,
then α and log γ where boundary answers follow the curve. A patient is u = (logit A, logit B,
log C). Leading axes, such as draws, are carried through.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import expit

from ...arrays import Floats
from ..curve import Curves
from ..population import Population
from .problem import Problem


@dataclass(frozen=True)
class Point:
    """The parts of a population point."""

    coefficients: Floats
    phi: Floats
    alpha: Floats
    gamma: Floats

    @classmethod
    def at(cls, x: Floats, problem: Problem) -> Self:
        coefficients, spreads, alpha, log_gamma = np.split(
            x, problem.n_coefficients + np.array([0, 4, 6]), axis=-1
        )
        return cls(
            coefficients.reshape(*x.shape[:-1], 3, -1), expit(spreads), alpha, np.exp(log_gamma)
        )

    def linear_predictors(self, problem: Problem) -> Floats:
        """The logit or log of each patient's three modes."""
        return problem.design @ np.swapaxes(self.coefficients, -1, -2)


def to_population(x: Floats, problem: Problem, rng: np.random.Generator) -> Population:
    """Draws of x as the model's parameters, with θ and p drawn from their exact posterior."""
    point = Point.at(x, problem)
    if problem.boundary == "curve":
        boundary = np.hstack([point.alpha, point.gamma])
    else:
        theta = rng.beta(1 + problem.n_floor + problem.n_ceiling, 1 + problem.n_inside, len(x))
        p = rng.beta(1 + problem.n_ceiling, 1 + problem.n_floor, len(x))
        boundary = np.column_stack([theta, p])
    return Population.of(
        point.coefficients[..., 0], point.coefficients[..., 1:], point.phi, boundary
    )


def to_curves(u: Floats) -> Curves:
    return Curves(expit(u[..., 0]), expit(u[..., 1]), np.exp(u[..., 2]))
