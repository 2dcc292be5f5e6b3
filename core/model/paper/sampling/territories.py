"""Soft borders between the posterior's modes, so that each can be sampled in its own way.

Every population point x has a chance of belonging to each territory. A chain draws its territory
by those chances, and then samples the posterior times that territory's chance. Both steps leave the
joint distribution unchanged, and its margin for x is the posterior, wherever the borders lie.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import log_softmax

from ....arrays import Floats, Ints
from .integration import choose
from .problem import Problem
from .whitening import Whitening

# At a mode's centre, against its nearest neighbour. A sharper border would act as a wall.
CENTRE_LOG_ODDS = 12.0


@dataclass(frozen=True)
class Territories:
    """A multinomial logistic regression of the territory on x."""

    intercepts: Floats
    slopes: Floats

    @classmethod
    def around(cls, modes: list[Whitening], problem: Problem) -> Self:
        """Modes differ in which spread is large, so a point belongs with the nearest spreads."""
        # Provisional curves and cached fits should not wait for this import.
        from scipy.spatial.distance import pdist

        spreads = problem.n_coefficients + np.arange(4)
        centres = np.array([mode.centre for mode in modes])
        variances = np.mean([(mode.root**2).sum(axis=1) for mode in modes], axis=0)
        slopes = np.zeros_like(centres)
        slopes[:, spreads] = ((centres - centres[0]) / variances)[:, spreads]
        distances = pdist(centres[:, spreads], "seuclidean", V=variances[spreads])
        slopes *= min(1, 2 * CENTRE_LOG_ODDS / distances.min(initial=np.inf) ** 2)
        return cls(-(slopes * (centres + centres[0])).sum(axis=1) / 2, slopes)

    def log_chances(self, x: Floats) -> Floats:
        return np.asarray(log_softmax(self.intercepts + x @ self.slopes.T, axis=-1))

    def shares(self, x: Floats) -> Floats:
        """The share of the rows of x that lie on each territory's side of the borders."""
        nearest = self.log_chances(x).argmax(axis=1)
        return np.bincount(nearest, minlength=len(self.intercepts)) / len(x)

    def draw(self, x: Floats, rng: np.random.Generator) -> Ints:
        """A territory for each row of x."""
        return choose(self.log_chances(x).T, rng)


@dataclass(frozen=True)
class Territory:
    """One of them, counted from 0."""

    among: Territories
    number: int
