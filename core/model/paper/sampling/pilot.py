"""Quick normal approximations of the posterior, for starts, whitening and provisional curves.

A pilot alternates a Gauss-Newton step for all patients at once with a Fisher scoring step for the
population, in which the patients are integrated out under their normal stand-ins. One shared start
would hide separate modes, so several are tried.
"""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.linalg import block_diag
from scipy.special import digamma, expit, logit

from ....arrays import Floats
from ..priors import BOUNDARY_SLOPE_RATE
from .coordinates import Point, split_point
from .density import Linearised, boundary_residuals, integrate, linearise
from .draws import States
from .problem import Problem
from .whitening import StandIns, Whitening, prior_stand_in

MAX_ROUNDS = 60
DAMPING = 0.6
LONGEST_STEP = 1.0
SETTLED_SDS = 0.05
_NUDGE = 1e-5
# Spreads at which patients differ only in A, only in B, and only in C, with little noise.
LOPSIDED_SPREADS = ((0.3, 0.003, 0.01, 0.01), (0.003, 0.3, 0.01, 0.01), (0.003, 0.003, 0.8, 0.01))
# Pilots that end further apart than this, in their own widths, have found separate modes.
APART = 4.0
# A pilot's estimate of its log mass can be out by about ten. One further behind is left out.
HOPELESS = 20.0
MASS_TRIES = 100
MOST_MASS_WORK = 2_000_000


@lru_cache(maxsize=1)
def find_modes(problem: Problem) -> list[Whitening]:
    """The pilots that end in different places, with the likeliest first."""
    middle = default_start(problem)
    starts = [replace(middle, phi=np.array(phi)) for phi in LOPSIDED_SPREADS]
    modes: list[Whitening] = []
    for start in (middle, *starts):
        pilot = run_pilot(problem, start)
        if all(_apart(pilot, mode) for mode in modes):
            modes.append(pilot)
    if len(modes) == 1:
        return modes
    masses = np.nan_to_num([_log_mass(problem, mode) for mode in modes], nan=-np.inf)
    ranked = np.argsort(-masses)
    return [modes[place] for place in ranked if masses[place] >= masses.max() - HOPELESS]


def draw_starts(
    problem: Problem, mode: Whitening, n_chains: int, rng: np.random.Generator
) -> States:
    # Bounded, since a normal's tails can lie far beyond the posterior's walls.
    w = rng.uniform(-1.5, 1.5, (n_chains, problem.n_population))
    e = rng.uniform(-1.5, 1.5, (n_chains, problem.n_patients, 3))
    return States(*mode.unwhiten(problem, w, e))


def _apart(one: Whitening, other: Whitening) -> bool:
    gap = one.centre - other.centre
    covariance = (one.root @ one.root.T + other.root @ other.root.T) / 2
    return bool(gap @ np.linalg.solve(covariance, gap) > APART**2)


def _log_mass(problem: Problem, pilot: Whitening) -> float:
    """Laplace's approximation, less a constant. Its own seed makes the modes those of the data."""
    rng = np.random.default_rng(0)
    tries = int(np.clip(MOST_MASS_WORK // (1 + len(problem.score)), 4, MASS_TRIES))
    _, _, peak = integrate(problem, pilot.centre, pilot.stand_ins, tries, rng)
    return peak + float(np.linalg.slogdet(pilot.root)[1])


def default_start(problem: Problem) -> Point:
    spreads = np.minimum(1 / np.array(problem.priors.lambdas), 0.1)
    n_boundaries = 2 if problem.boundary == "curve" else 0
    alpha, gamma = np.full(n_boundaries, -2.0), np.full(n_boundaries, 3.0)
    return Point(problem.coefficient_means, spreads, alpha, gamma)


def run_pilot(problem: Problem, start: Point) -> Whitening:
    x = np.r_[start.coefficients.ravel(), logit(start.phi), start.alpha, np.log(start.gamma)]
    u, _ = prior_stand_in(start.linear_predictors(problem), start.phi)
    for completed in range(MAX_ROUNDS):
        point = _point(x, problem)
        scores = linearise(problem, point, u)
        precision = scores.precision(problem)
        shift = scores.gradient(problem) + np.einsum("nij,nj->ni", precision, u)
        mean, prior_precision = prior_stand_in(point.linear_predictors(problem), point.phi)
        covariance: Any = np.linalg.inv(precision + prior_precision[:, :, None] * np.eye(3))
        target = np.einsum("nij,nj->ni", covariance, prior_precision * mean + shift)
        u = u + _damped(target - u)

        shared = np.einsum("nij,nji->", covariance, precision)
        curves = _curve_terms(problem, point, target, covariance)
        parts = [curves, _noise_terms(problem, point, scores, shared)]
        if problem.boundary == "curve":
            parts.append(_boundary_terms(problem, point, scores))
        prior_gradient, prior_information = _prior_terms(problem, point)
        gradient = np.concatenate([part[0] for part in parts]) + prior_gradient
        information = block_diag(*(part[1] for part in parts)) + np.diag(prior_information)
        step = np.linalg.inv(information) @ gradient
        if completed >= 2:
            x = x + _damped(step)
            if step @ gradient < SETTLED_SDS**2 * len(x):
                break
    centre = _point(x, problem).coordinates()
    jacobian = (_point(x + _NUDGE * np.eye(len(x)), problem).coordinates() - centre).T / _NUDGE
    root = jacobian @ np.linalg.cholesky(np.linalg.inv(information))
    stand_ins = StandIns(point.phi[3] * precision, point.phi[3] * shift)
    return Whitening(centre, root, stand_ins, response=np.zeros((problem.n_patients, 9, 6)))


def _point(x: Floats, problem: Problem) -> Point:
    """The pilot's own coordinates are plain logits and logs, in which no step is too long."""
    coefficients, spreads, alpha, log_gamma = split_point(x, problem)
    return Point(coefficients, expit(spreads), alpha, np.exp(log_gamma))


def _damped(step: Floats) -> Floats:
    longest = np.abs(step).max(axis=-1, keepdims=True)
    return DAMPING * step / np.maximum(1, longest / LONGEST_STEP)


def _prior_terms(problem: Problem, point: Point) -> tuple[Floats, Floats]:
    """The gradient of the log prior of x, and its curvature, kept from vanishing in the tails."""
    rates, precision = np.array(problem.priors.lambdas), problem.coefficient_widths.ravel() ** -2
    jacobian = point.phi * (1 - point.phi)
    gradient = [
        precision * (problem.coefficient_means - point.coefficients).ravel(),
        1 - 2 * point.phi - rates * jacobian,
        1 - 2 * expit(point.alpha),
        1 - BOUNDARY_SLOPE_RATE * point.gamma,
    ]
    information = [
        precision,
        np.maximum((2 + rates) * jacobian, 1),
        np.full_like(point.alpha, 0.5),
        np.maximum(BOUNDARY_SLOPE_RATE * point.gamma, 1),
    ]
    return np.concatenate(gradient), np.concatenate(information)


def _curve_terms(
    problem: Problem, point: Point, u: Floats, covariance: Floats
) -> tuple[Floats, Floats]:
    """The gradient and information of the coefficients and of the spreads of A, B and C."""
    linear = point.linear_predictors(problem)
    mean, precision = prior_stand_in(linear, point.phi)
    moments = np.stack([mean, 1 / precision])

    def slope(linear: Floats, phi: Floats) -> Floats:
        nudged_mean, nudged_precision = prior_stand_in(linear, phi)
        return (np.stack([nudged_mean, 1 / nudged_precision]) - moments) / _NUDGE

    by_linear = slope(linear + _NUDGE, point.phi)[..., None] * np.eye(3)
    by_spread = slope(linear, expit(logit(point.phi) + _NUDGE))[..., None] * np.eye(3)
    by_coefficient = by_linear[..., None] * problem.design[:, None, None, :]
    jacobian = np.concatenate([by_coefficient.reshape(*moments.shape, -1), by_spread], axis=-1)

    # The precision of what each patient's scores say about the mean of his prior.
    weight = precision[:, :, None] * (np.eye(3) - covariance * precision[:, None, :])
    pull = precision * (u - mean)
    gradient = np.stack([pull, (pull**2 - np.einsum("nii->ni", weight)) / 2])
    information = np.stack([weight, weight**2 / 2])
    rows = jacobian.reshape(-1, jacobian.shape[-1])
    return gradient.ravel() @ rows, rows.T @ (information @ jacobian).reshape(rows.shape)


def _noise_terms(
    problem: Problem, point: Point, scores: Linearised, shared: float
) -> tuple[Floats, Floats]:
    """The same for φ_M, allowing for the degrees of freedom that the patients' curves use."""
    k = 1 / point.phi[3] - 1
    y, f = problem.score[problem.inside], scores.level[problem.inside]
    by_k = digamma(k + 2) + f * (np.log(y) - digamma(1 + k * f))
    by_k += (1 - f) * (np.log1p(-y) - digamma(1 + k * (1 - f)))
    share = k / (k + 2)
    gradient = share * shared / 2 - k * by_k.sum()
    return np.array([gradient]), np.array([[share**2 * max(len(y) - shared, 0) / 2]])


def _boundary_terms(problem: Problem, point: Point, scores: Linearised) -> tuple[Floats, Floats]:
    """The same for α and log γ."""
    distance, residual, variance = boundary_residuals(problem, point, scores.level)
    by_alpha = np.broadcast_to(np.eye(2), (len(distance), 2, 2))
    by_gamma = -(point.gamma * distance)[:, :, None] * np.eye(2)
    rows = np.concatenate([by_alpha, by_gamma], axis=2).reshape(-1, 4)
    return residual.ravel() @ rows, rows.T @ (variance.reshape(-1, 1) * rows)
