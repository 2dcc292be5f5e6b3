"""A normal approximation to the population's posterior, from the program's own gradient."""

import numpy as np

from ...arrays import Floats
from ..engines.interface import Engine
from .program import PROGRAM, Problem, Whitening

_MOST_STEPS = 20
_LONGEST_STEP = 1.0
_NUDGE = 1e-4
# No direction counts as wider than a standard deviation of 2.
_LEAST_CURVATURE = 0.25
# A step of under this many standard deviations ends the search.
_SETTLED = 1.5
# Patients times pairs of opposite draws: small cohorts need several to average over.
_AVERAGED = 200


def find_whitening(problem: Problem, engine: Engine) -> Whitening:
    """Newton's method on the log density averaged over the whitened patients.

    Where the stand-ins are exact, that average is the population's marginal log density.
    """
    size, n_patients = problem.n_population, len(problem.columns)
    n_pairs = int(np.clip(_AVERAGED // n_patients, 1, 4))
    patients = np.random.default_rng(0).normal(size=(n_pairs, 2 * n_patients))
    patients = np.vstack([patients, -patients]) / patients.std()
    nudges = np.vstack([np.zeros(size), _NUDGE * np.eye(size)])
    positions = np.array([np.concatenate([w, e]) for e in patients for w in nudges])

    centre, step, reach = problem.start, np.zeros(size), _LONGEST_STEP
    for _ in range(_MOST_STEPS):
        here = Whitening(centre, np.eye(size), problem.stand_ins(centre))
        gradients = engine(PROGRAM, problem.stan_data(here)).gradients(positions)[:, :size]
        gradients = gradients.reshape(len(patients), -1, size).mean(axis=0)
        hessian = (gradients[0] - gradients[1:]) / _NUDGE
        curvatures, directions = np.linalg.eigh((hessian + hessian.T) / 2)
        curvatures = np.maximum(np.abs(curvatures), _LEAST_CURVATURE)
        slopes = gradients[0] @ directions
        overshot = gradients[0] @ step < 0
        reach = max(reach / 2, _LONGEST_STEP / 8) if overshot else min(2 * reach, _LONGEST_STEP)
        step = directions @ _within(reach, slopes, curvatures)
        centre = centre + step
        if slopes**2 @ (1 / curvatures) < _SETTLED**2:
            break
    return Whitening(centre, directions / np.sqrt(curvatures), problem.stand_ins(centre))


def _within(reach: float, slopes: Floats, curvatures: Floats) -> Floats:
    """Newton's step, damped until it is short enough (Levenberg and Marquardt)."""
    damping = 0.0
    while np.linalg.norm(step := slopes / (curvatures + damping)) > reach:
        damping = 1.5 * damping + _LEAST_CURVATURE
    return step
