"""One patient's possible recovery curves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, gammaincinv

from ...arrays import Floats
from ...curve.shape import Curves, shape
from ..lattice import even_points
from ..prediction import Prediction, ScoreDistribution
from .distributions import beta_shapes, gamma_shape_rate
from .population import Population
from .reported import reported_scores
from .update import update


@dataclass(frozen=True, eq=False)
class PaperPrediction(Prediction):
    """Curve i was drawn under draw i of `population`."""

    features: Floats
    baseline: float
    population: Population
    curves: Curves
    weights: Floats

    def levels(self, times: ArrayLike) -> Floats:
        curves = self.curves[:, None]
        return self.baseline * shape(np.atleast_1d(times), curves.a, curves.b, curves.c)

    def scores(self, times: ArrayLike) -> ScoreDistribution:
        return reported_scores(self.population, self.levels(times), self.weights)

    def given(self, times: Floats, scores: Floats) -> "PaperPrediction":
        return update(self, times, scores)


def even_curves(mode: Curves, phi: Floats) -> Curves:
    """A new patient's curve for each draw of the modes and the spreads, spread evenly."""
    points = even_points(len(phi))
    c_shape, c_rate = gamma_shape_rate(mode.c, phi[:, 2])
    a, b = (
        np.asarray(betaincinv(*beta_shapes(share, phi[:, k]), points[:, k]), dtype=np.float64)
        for k, share in enumerate((mode.a, mode.b))
    )
    return Curves(a, b, gammaincinv(c_shape, points[:, 2]) / c_rate)
