"""An exact move between separate modes of the population.

Where patients' differences can be put down to A, to B or to C, the posterior has a mode for each.
A chain can only change over by moving every patient at once. A hop proposes a whole population
point from a mixture fitted to earlier draws, and judges it with the patients integrated out by
importance sampling. That estimate is unbiased, so the Metropolis-Hastings rule leaves the posterior
unchanged (pseudo-marginal MCMC).
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from ...arrays import Floats
from .coordinates import split_point
from .draws import States
from .integration import Integral, draw_t, integrate, t_log_density
from .jumps import SmallLevel
from .problem import Problem
from .repilot import learn_stand_ins
from .whitening import StandIns

REGIONS = 8
FEWEST_DRAWS_IN_REGION = 20
PROPOSALS = 3
# The estimate's variance grows with the patients and falls with the tries.
TRIES_PER_PATIENT = 0.2
MOST_WORK = 100_000


@dataclass(frozen=True)
class Region:
    """A part of the posterior: a Student t for the population, and its own stand-ins."""

    share: float
    centre: Floats
    root: Floats
    inverse_root: Floats
    log_scale: float
    stand_ins: StandIns

    def log_density(self, place: Floats) -> float:
        standard = self.inverse_root @ (place - self.centre)
        return float(np.log(self.share) - self.log_scale + t_log_density(standard))


class Hops:
    def __init__(
        self, problem: Problem, earlier: States, levels: list[SmallLevel], rng: np.random.Generator
    ) -> None:
        self.problem = problem
        self._basis = _basis_without(levels, problem)
        self._regions = self._learn_regions(earlier, rng)

    def hop(self, x: Floats, u: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
        shares = [region.share for region in self._regions]
        held, held_ratio = self._weigh(x, rng, u)
        for _ in range(PROPOSALS):
            region = self._regions[rng.choice(len(shares), p=shares)]
            place = region.centre + region.root @ draw_t(region.centre.shape, rng)
            offered, ratio = self._weigh(x + self._basis @ (place - x @ self._basis), rng)
            if -rng.exponential() < ratio - held_ratio:
                held, held_ratio = offered, ratio
        return held.x, held.draw_patients(rng)

    def _weigh(
        self, x: Floats, rng: np.random.Generator, present: Floats | None = None
    ) -> tuple[Integral, float]:
        """With the log of the posterior's density at x over the mixture's."""
        densities = [region.log_density(x @ self._basis) for region in self._regions]
        stand_ins = self._regions[np.argmax(densities)].stand_ins
        integral = integrate(self.problem, x, stand_ins, _tries(self.problem), rng, present)
        return integral, integral.log_density - np.logaddexp.reduce(densities)

    def _learn_regions(self, earlier: States, rng: np.random.Generator) -> list[Region]:
        from scipy.cluster.vq import kmeans, vq

        # The modes differ in which spread is large.
        spreads = split_point(earlier.x, self.problem)[1][:, :3]
        spreads = spreads / (spreads.std(axis=0) + 1e-9)
        labels, _ = vq(spreads, kmeans(spreads, REGIONS, iter=3, rng=rng)[0])
        groups = [np.flatnonzero(labels == label) for label in np.unique(labels)]
        groups = [rows for rows in groups if len(rows) >= FEWEST_DRAWS_IN_REGION]
        places, regions = earlier.x @ self._basis, []
        groups = groups or [np.arange(len(earlier))]
        # Rare modes are proposed more often than they occur, so that they are left more easily.
        total = sum(np.sqrt(len(rows)) for rows in groups)
        for rows in groups:
            trust = len(rows) / (len(rows) + places.shape[1])
            covariance = trust * np.cov(places[rows].T) + (1 - trust) * np.cov(places.T)
            root = np.linalg.cholesky(covariance + 1e-12 * np.eye(len(covariance)))
            regions.append(
                Region(
                    share=np.sqrt(len(rows)) / total,
                    centre=places[rows].mean(axis=0),
                    root=root,
                    inverse_root=np.linalg.inv(root),
                    log_scale=np.log(np.diag(root)).sum(),
                    stand_ins=learn_stand_ins(self.problem, earlier[rows]),
                )
            )
        return regions


def hops_are_affordable(problem: Problem) -> bool:
    return _tries(problem) * len(problem.score) <= MOST_WORK


def _tries(problem: Problem) -> int:
    return max(8, round(TRIES_PER_PATIENT * problem.n_patients))


def _basis_without(levels: list[SmallLevel], problem: Problem) -> Floats:
    """The directions of x that a hop changes: all but those that are left to the jumps."""
    left = np.zeros((1 + 3 * len(levels), problem.n_population))
    for number, level in enumerate(levels):
        left[3 * number : 3 * number + 3, : problem.n_coefficients] = np.kron(
            np.eye(3), level.direction
        )
    return null_space(left)
