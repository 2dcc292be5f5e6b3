"""Integrating the patients out of the posterior, by importance sampling."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Ints
from .coordinates import Point
from .density import patient_log_likelihood, patient_log_prior, population_log_prior
from .problem import Problem
from .whitening import PatientMap, StandIns

DEGREES_OF_FREEDOM = 8


@dataclass(frozen=True)
class Integral:
    """Weighted tries of each patient, and from them an unbiased estimate of the density of x."""

    x: Floats
    u: Floats
    log_weights: Floats
    log_density: float

    def draw_patients(self, rng: np.random.Generator) -> Floats:
        return self.u[choose(self.log_weights, rng), np.arange(self.u.shape[1])]


def integrate(
    problem: Problem,
    x: Floats,
    stand_ins: StandIns,
    tries: int,
    rng: np.random.Generator,
    present: Floats | None = None,
) -> Integral:
    """A chain's `present` patients must be among the tries, for a move from them to be exact."""
    point, patients = Point.at(x, problem), PatientMap(problem, x, stand_ins)
    e = draw_t((tries, problem.n_patients, 3), rng)
    if present is not None:
        e[0] = patients.whiten(present)
    u = patients.unwhiten(e)
    log_weights = (
        patient_log_prior(problem, point, u)
        + patient_log_likelihood(problem, point, u)
        + patients.log_jacobian
        - t_log_density(e)
    )
    largest = log_weights.max(axis=0)
    evidence = (largest + np.log(np.exp(log_weights - largest).sum(axis=0))).sum()
    return Integral(x, u, log_weights, float(evidence + population_log_prior(problem, x)))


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
