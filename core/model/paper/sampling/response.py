"""How whitened patients follow the population: the twin of stan/functions/response.stan."""

import numpy as np

from ....arrays import Floats
from .coordinates import split_point
from .problem import Problem


class Response:
    """At population points that have `moved` from the centre.

    `slopes` are patients by nine effects (shifts, log stretches, shears) by six drivers.
    """

    def __init__(self, problem: Problem, moved: Floats, slopes: Floats) -> None:
        own = own_drivers(problem, moved)
        self._shift, log_stretch, self._shear = np.split((slopes @ own[..., None])[..., 0], 3, -1)
        self._stretch = np.exp(log_stretch)

    def apply(self, e: Floats) -> Floats:
        result = self._shift + self._stretch * e
        result[..., 0] += self._shear[..., 0] * e[..., 1] + self._shear[..., 1] * e[..., 2]
        result[..., 1] += self._shear[..., 2] * e[..., 2]
        return result

    def undo(self, result: Floats) -> Floats:
        e, shear = (result - self._shift) / self._stretch, self._shear
        e[..., 1] -= shear[..., 2] * e[..., 2] / self._stretch[..., 1]
        e[..., 0] -= (shear[..., 0] * e[..., 1] + shear[..., 1] * e[..., 2]) / self._stretch[..., 0]
        return e


def driver_axes(problem: Problem) -> Floats:
    """The six directions of x that a patient's prior depends on: each z, and each spread."""
    z = np.arange(3) * problem.design.shape[1]
    return np.eye(problem.n_population)[[*z, *(problem.n_coefficients + np.arange(3))]]


def own_drivers(problem: Problem, x: Floats) -> Floats:
    """The same for each patient: his linear predictors, and the spreads."""
    coefficients, spreads, _, _ = split_point(x, problem)
    linear = problem.design @ np.swapaxes(coefficients, -1, -2)
    return np.concatenate([linear, np.broadcast_to(spreads[..., None, :3], linear.shape)], -1)


def no_response(problem: Problem) -> Floats:
    return np.zeros((problem.n_patients, 9, 6))
