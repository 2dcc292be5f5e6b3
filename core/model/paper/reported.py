"""The distribution of a reported score: the level, its noise and the boundary answers.

The noise is integrated on a grid, not simulated, so that ranges and chances are smooth in time.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betainc, expit, logit

from ...arrays import Floats, Ints
from .distributions import beta_shapes
from .population import Population

_STEPS = 200
_GRID = np.linspace(0, 1, _STEPS + 1)
# The distance between tabulated values of logit φ_M.
_SPREAD_STEP = 0.2
_SPREAD_LIMITS = (1e-5, 1 - 1e-5)


@dataclass(frozen=True, eq=False)
class ReportedScores:
    """A distribution on the unit scale for each of several times.

    Each row of `cumulative` runs over the grid, from the chance of exactly 0 up to the chance of
    anything but exactly 1.
    """

    cumulative: Floats

    def quantiles(self, probabilities: ArrayLike) -> Floats:
        """A row for each probability, and a column for each time."""
        wanted = np.asarray(probabilities, dtype=float)
        columns = [np.interp(wanted, row, _GRID) for row in self.cumulative]
        return np.reshape(columns, (len(columns), len(wanted))).T

    def chance_of_at_least(self, score: float) -> Floats:
        if not 0 < score <= 1:
            return np.full(len(self.cumulative), float(score <= 0))
        return 1 - np.array([np.interp(score, _GRID, row) for row in self.cumulative])

    def ranks(self, scores: Floats) -> Floats:
        """The share of scores below the one given for each time, with ties split."""
        below = np.array(
            [np.interp(y, _GRID, row) for y, row in zip(scores, self.cumulative, strict=True)]
        )
        return np.select([scores <= 0, scores >= 1], [below / 2, (1 + below) / 2], below)


def reported_scores(population: Population, level: Floats, weights: Floats) -> ReportedScores:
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
    return ReportedScores(np.clip(cumulative, 0, 1))


def _neighbours(position: Floats) -> list[tuple[Ints, Floats]]:
    below = np.floor(position).astype(np.intp)
    beyond = position - below
    return [(below, 1 - beyond), (below + 1, beyond)]


@lru_cache(maxsize=128)
def _noise_table(node: int) -> Floats:
    """The noise's distribution function, by level and score, at one tabulated spread."""
    alpha, beta = beta_shapes(_GRID[:, None], expit(node * _SPREAD_STEP))
    return np.asarray(betainc(alpha, beta, _GRID), dtype=np.float64)
