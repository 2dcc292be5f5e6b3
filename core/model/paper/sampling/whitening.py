"""The change of variables that Stan samples in: the twin of whitening.stan and response.stan."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ....arrays import Floats
from .coordinates import Point, from_logit, logit_slope, split_point
from .problem import Problem

# log(x − 0.4) and its derivative are close to digamma and trigamma for every x ≥ 1.
TRIGAMMA_SHIFT = 0.4


def prior_stand_in(linear: Floats, phi: Floats) -> tuple[Floats, Floats]:
    """The mean and precision of a normal like each patient's prior on u."""
    k = 1 / phi[..., None, :3] - 1
    a = 1 - TRIGAMMA_SHIFT + k[..., :2] * expit(linear[..., :2])
    b = 1 - TRIGAMMA_SHIFT + k[..., :2] * expit(-linear[..., :2])
    shape = 1 - TRIGAMMA_SHIFT + k[..., 2]
    mean, precision = np.empty_like(linear), np.empty_like(linear)
    mean[..., :2] = from_logit(np.log(a / b))
    mean[..., 2] = linear[..., 2] + np.log(shape / k[..., 2])
    precision[..., :2] = a * b / (a + b) * logit_slope(mean[..., :2]) ** 2 + 1 / 6
    precision[..., 2] = shape
    return mean, precision


@dataclass(frozen=True)
class StandIns:
    """A normal stand-in for each patient's likelihood: exp((shift·u − u·precision·u / 2) / φ_M).

    It sharpens as the noise falls, as the likelihood does. A fixed one would leave a funnel.
    """

    precision: Floats
    shift: Floats


class PatientMap:
    """Between each patient's u and a nearly standard normal e, at the population points x.

    The 3 by 3 algebra is written out, which is many times quicker than batched LAPACK.
    """

    def __init__(self, problem: Problem, x: Floats, stand_ins: StandIns) -> None:
        point = Point.at(x, problem)
        mean, prior = prior_stand_in(point.linear_predictors(problem), point.phi)
        weight = 1 / point.phi[..., 3, None]
        scores, pull = stand_ins.precision, prior * mean + weight[..., None] * stand_ins.shift
        l11 = np.sqrt(prior[..., 0] + weight * scores[:, 0, 0])
        l21, l31 = weight * scores[:, 1, 0] / l11, weight * scores[:, 2, 0] / l11
        l22 = np.sqrt(prior[..., 1] + weight * scores[:, 1, 1] - l21**2)
        l32 = (weight * scores[:, 2, 1] - l21 * l31) / l22
        l33 = np.sqrt(prior[..., 2] + weight * scores[:, 2, 2] - l31**2 - l32**2)
        v1 = pull[..., 0] / l11
        v2 = (pull[..., 1] - l21 * v1) / l22
        v3 = (pull[..., 2] - l31 * v1 - l32 * v2) / l33
        self._factor = l11, l21, l22, l31, l32, l33
        self._offset = np.stack([v1, v2, v3], axis=-1)
        self.log_jacobian: Floats = -np.log(l11 * l22 * l33)

    def unwhiten(self, e: Floats) -> Floats:
        l11, l21, l22, l31, l32, l33 = self._factor
        v = self._offset + e
        u3 = v[..., 2] / l33
        u2 = (v[..., 1] - l32 * u3) / l22
        return np.stack([(v[..., 0] - l21 * u2 - l31 * u3) / l11, u2, u3], axis=-1)

    def whiten(self, u: Floats) -> Floats:
        l11, l21, l22, l31, l32, l33 = self._factor
        u1, u2, u3 = u[..., 0], u[..., 1], u[..., 2]
        rotated = [l11 * u1 + l21 * u2 + l31 * u3, l22 * u2 + l32 * u3, l33 * u3]
        return np.stack(rotated, axis=-1) - self._offset


class Response:
    """How whitened patients follow population points that have `moved` from the centre.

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


@dataclass(frozen=True)
class Whitening:
    """The population is x = centre + root·w, and the rest is the patients' part."""

    centre: Floats
    root: Floats
    stand_ins: StandIns
    response: Floats

    def unwhiten(self, problem: Problem, w: Floats, e: Floats) -> tuple[Floats, Floats]:
        x = self.population(w)
        e = Response(problem, x - self.centre, self.response).apply(e)
        return x, PatientMap(problem, x, self.stand_ins).unwhiten(e)

    def whiten(self, problem: Problem, x: Floats, u: Floats) -> tuple[Floats, Floats]:
        w = (x - self.centre) @ np.linalg.inv(self.root).T
        e = PatientMap(problem, x, self.stand_ins).whiten(u)
        return w, Response(problem, x - self.centre, self.response).undo(e)

    def population(self, w: Floats) -> Floats:
        return self.centre + w @ self.root.T
