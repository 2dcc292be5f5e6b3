"""Scores made up from the model."""

import numpy as np
from scipy.special import ndtr

from ...arrays import Floats
from .design import Design
from .population import Population


def draw_scores(
    design: Design,
    population: Population,
    times: Floats,
    columns: Floats,
    own: Floats,
    rng: np.random.Generator,
) -> Floats:
    """Draws by scores. Each score has a time, a row of `columns`, and its patient's `own` pair."""
    expected, remaining, noise = population.at(design.timeline, times, columns)
    z = rng.normal(expected + own[..., 0] - own[..., 1] * remaining, noise)
    worst, best, any_wild = population.wild.cumsum(axis=1).T[..., None]
    kind, anywhere = rng.random((2, *z.shape))
    shares = np.select([kind < worst, kind < best, kind < any_wild], [0, 1, anywhere], ndtr(z))
    return design.cuts.quantiles(shares)
