"""One patient's possible recovery curves, as weighted draws on the unit scale."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, gammaincinv

from ...arrays import Floats
from ...curve.shape import Curves, shape
from ..lattice import even_points
from .distributions import beta_shapes, gamma_shape_rate
from .population import Population
from .reported import ReportedScores, reported_scores

FULL_DRAWS = 8192
# For errors averaged over many patients, where each forecast may be off by a fraction of a point.
QUICK_DRAWS = 1024
# A quantile is averaged with its close neighbours, so that it does not jump from draw to draw.
_QUANTILE_WINDOW = np.linspace(-0.015, 0.015, 31)


@dataclass(frozen=True, eq=False)
class Course:
    """Curve i was drawn under draw i of `population`, and the `weights` sum to 1.

    Every time is after treatment: 0 is the bottom of the drop, not the baseline.
    """

    baseline: float
    population: Population
    curves: Curves
    weights: Floats

    @property
    def effective_draws(self) -> float:
        return effective_size(self.weights)

    def levels(self, times: ArrayLike) -> Floats:
        """The underlying level f, as draws by times."""
        curves = self.curves[:, None]
        return self.baseline * shape(np.atleast_1d(times), curves.a, curves.b, curves.c)

    def level_quantiles(self, times: ArrayLike, probabilities: ArrayLike) -> Floats:
        """A row for each probability, and a column for each time."""
        wanted = np.asarray(probabilities, dtype=float)
        by_time = np.ascontiguousarray(self.levels(times).T)
        columns = [_weighted_quantiles(level, self.weights, wanted) for level in by_time]
        return np.reshape(columns, (len(columns), len(wanted))).T

    def median(self, times: ArrayLike) -> Floats:
        """The point forecast."""
        return self.level_quantiles(times, [0.5])[0]

    def scores(self, times: ArrayLike) -> ReportedScores:
        return reported_scores(self.population, self.levels(times), self.weights)

    def examples(self, n_curves: int) -> Curves:
        """Equally likely curves, spread evenly over the lasting loss."""
        order = np.argsort(self.curves.a)
        marks = (np.arange(n_curves) + 0.5) / n_curves
        return self.curves[order[np.searchsorted(np.cumsum(self.weights[order]), marks)]]


def expected_course(
    population: Population, features: Floats, baseline: float, draws: int = FULL_DRAWS
) -> Course:
    """A new patient's course, given a standardised row of `features` and no scores."""
    population = population.resized(draws)
    mode = population.modes(features[None, :])[:, 0]
    phi, points = population.phi, even_points(draws)
    c_shape, c_rate = gamma_shape_rate(mode.c, phi[:, 2])
    a, b = (
        np.asarray(betaincinv(*beta_shapes(share, phi[:, k]), points[:, k]), dtype=np.float64)
        for k, share in enumerate((mode.a, mode.b))
    )
    curves = Curves(a, b, gammaincinv(c_shape, points[:, 2]) / c_rate)
    return Course(baseline, population, curves, np.full(draws, 1 / draws))


def effective_size(weights: Floats) -> float:
    """How many equally weighted draws would be as precise."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def _weighted_quantiles(values: Floats, weights: Floats, probabilities: Floats) -> Floats:
    if np.ptp(weights) == 0:
        # Sorting is several times quicker than finding the order.
        values = np.sort(values)
    else:
        order = np.argsort(values)
        values, weights = values[order], weights[order]
    nearby = probabilities[:, None] + _QUANTILE_WINDOW
    return np.interp(nearby, np.cumsum(weights) - weights / 2, values).mean(axis=1)
