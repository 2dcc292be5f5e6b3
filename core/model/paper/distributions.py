"""The beta and the gamma, given by their mode and a spread in (0, 1)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaln, gammaln, xlog1py, xlogy

from ...arrays import Floats


def beta_shapes(mode: ArrayLike, spread: ArrayLike) -> tuple[Floats, Floats]:
    concentration = 1 / np.asarray(spread) - 1
    return 1 + concentration * np.asarray(mode), 1 + concentration * (1 - np.asarray(mode))


def gamma_shape_rate(mode: ArrayLike, spread: ArrayLike) -> tuple[Floats, Floats]:
    shape = 1 / np.asarray(spread)
    return shape, (shape - 1) / np.asarray(mode)


def beta_log_density(x: ArrayLike, mode: ArrayLike, spread: ArrayLike) -> Floats:
    alpha, beta = beta_shapes(mode, spread)
    value = np.asarray(x, dtype=float)
    return xlogy(alpha - 1, value) + xlog1py(beta - 1, -value) - betaln(alpha, beta)


def gamma_log_density(x: ArrayLike, mode: ArrayLike, spread: ArrayLike) -> Floats:
    shape, rate = gamma_shape_rate(mode, spread)
    value = np.asarray(x, dtype=float)
    return shape * np.log(rate) - gammaln(shape) + xlogy(shape - 1, value) - rate * value


def draw_beta(mode: ArrayLike, spread: ArrayLike, rng: np.random.Generator) -> Floats:
    return rng.beta(*beta_shapes(mode, spread))


def draw_gamma(mode: ArrayLike, spread: ArrayLike, rng: np.random.Generator) -> Floats:
    shape, rate = gamma_shape_rate(mode, spread)
    return rng.gamma(shape, 1 / rate)
