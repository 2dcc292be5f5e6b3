"""The distribution of a reported score: the level, its noise and the boundary answers.

The noise is integrated on a grid, not simulated, so that ranges and chances are smooth in time.
"""

from functools import lru_cache

import numpy as np
from scipy.special import betainc, expit, logit

from ...arrays import Floats, Ints
from ..prediction import ScoreDistribution
from .distributions import beta_shapes
from .population import Population

_STEPS = 200
_GRID = np.linspace(0, 1, _STEPS + 1)
# Each end of the scale has a chance of its own.
_KNOTS = np.pad(_GRID, 1, "edge")
# The distance between tabulated values of logit φ_M.
_SPREAD_STEP = 0.2
_SPREAD_LIMITS = (1e-5, 1 - 1e-5)


def reported_scores(population: Population, level: Floats, weights: Floats) -> ScoreDistribution:
    """The mixture over draws, given `level` as draws by times and `weights` that sum to 1."""
    floor, ceiling = population.boundary_chances(level)
    inside = weights[:, None] * (1 - floor - ceiling)
    spread = logit(np.clip(population.phi[:, [3]], *_SPREAD_LIMITS)) / _SPREAD_STEP
    first, last = int(np.floor(spread.min())), int(np.floor(spread.max())) + 1

    # Share each draw's weight between the grid points around its spread and its level.
    shape = (last - first + 1, level.shape[1], _STEPS + 1)
    mass = np.zeros(np.prod(shape))
    levels = _neighbours(np.minimum(level * _STEPS, np.nextafter(_STEPS, 0)))
    for node, node_share in _neighbours(spread):
        row = ((node - first) * shape[1] + np.arange(shape[1])) * shape[2]
        for step, step_share in levels:
            shared = inside * node_share * step_share
            mass += np.bincount((row + step).ravel(), shared.ravel(), len(mass))

    cumulative = np.repeat((weights @ floor)[:, None], _STEPS + 1, axis=1)
    for position, block in enumerate(mass.reshape(shape)):
        if block.any():
            cumulative += block @ _noise_table(first + position)
    ends = np.ones((len(cumulative), 1))
    return ScoreDistribution(_KNOTS, np.hstack([0 * ends, np.clip(cumulative, 0, 1), ends]))


def _neighbours(position: Floats) -> list[tuple[Ints, Floats]]:
    below = np.floor(position).astype(np.intp)
    beyond = position - below
    return [(below, 1 - beyond), (below + 1, beyond)]


@lru_cache(maxsize=128)
def _noise_table(node: int) -> Floats:
    """The noise's distribution function, by level and score, at one tabulated spread."""
    alpha, beta = beta_shapes(_GRID[:, None], expit(node * _SPREAD_STEP))
    return np.asarray(betainc(alpha, beta, _GRID), dtype=np.float64)
