"""Learning each patient's response to the population from draws of the posterior.

With e held still, a patient's log density pulls on the population, and the more that pull varies
with e, the more slowly the population mixes. Shifting, stretching or shearing e adds a known term
to the pull, so the response that steadies it most is a linear regression.
"""

import numpy as np

from ....arrays import Floats
from .coordinates import Point
from .density import patient_log_prior
from .draws import States
from .jumps import small_levels
from .problem import Problem
from .response import driver_axes, own_drivers
from .whitening import PatientMap, StandIns

# In draws: it keeps a short window from learning noise.
RIDGE = 10.0
# A straight line does not hold for larger changes of e than this, so they are faded out.
LARGEST_RESPONSE = 1.5
_NUDGE = 1e-6


def learn_response(
    problem: Problem, states: States, likelihood_gradients: Floats, stand_ins: StandIns
) -> Floats:
    def log_density(x: Floats, patients: PatientMap, e: Floats) -> Floats:
        u = patients.unwhiten(e)
        likelihood = np.einsum("dni,dni->dn", likelihood_gradients, u)
        prior = patient_log_prior(problem, Point.at(x, problem), u)
        return prior + likelihood + patients.log_jacobian

    x, patients = states.x, PatientMap(problem, states.x, stand_ins)
    e = patients.whiten(states.u)
    here = log_density(x, patients, e)
    by_e = np.array([log_density(x, patients, e + step) - here for step in _NUDGE * np.eye(3)])
    nudged = x + _NUDGE * driver_axes(problem)[:, None]
    by_x = np.array([log_density(y, PatientMap(problem, y, stand_ins), e) - here for y in nudged])

    by_e, e = by_e / _NUDGE, np.moveaxis(e, -1, 0)
    terms = np.concatenate([by_e, by_e * e, by_e[[0, 0, 1]] * e[[1, 2, 2]]]).transpose(2, 0, 1)
    terms = terms - terms.mean(axis=2, keepdims=True)
    squares = terms @ terms.swapaxes(1, 2) + RIDGE * np.eye(9)
    return _faded(problem, x, -np.linalg.solve(squares, terms @ by_x.T / _NUDGE))


def _faded(problem: Problem, x: Floats, slopes: Floats) -> Floats:
    moved = own_drivers(problem, x - x.mean(axis=0))
    largest = np.abs(slopes @ moved.transpose(1, 2, 0)).max(axis=(1, 2))
    kept = 1 / (1 + (largest / LARGEST_RESPONSE) ** 4)
    # A jump can take a small level far beyond any of these draws.
    for level in small_levels(problem):
        kept[level.members] = 0
    return kept[:, None, None] * slopes
