"""Soft borders between the posterior's modes, and an exact move from one territory to another.

Where patients' differences can be put down to A, to B or to C, the posterior has a mode for each.
Every population point x has a chance of belonging to each mode's territory. A chain draws its
territory by those chances, and then samples the posterior times that territory's chance, in a way
that suits it. Both steps leave the joint distribution unchanged, and its margin for x is the
posterior, wherever the borders lie.

A chain can only change over by moving every patient at once. In a hop, every other territory offers
a whole population point like its earlier draws, and the chain picks among them and its own by their
weight, with the patients integrated out by importance sampling. That estimate is unbiased, so the
choice leaves the posterior unchanged (conditional importance sampling, as in a jump).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.linalg import orth, solve_triangular
from scipy.special import log_softmax

from ....arrays import Floats, Ints
from .density import choose, draw_t, integrate, t_log_density
from .draws import States
from .jumps import calm_levels
from .problem import Problem
from .repilot import learn_stand_ins
from .whitening import StandIns, Whitening

# The estimate's variance grows with the patients and falls with the tries.
TRIES_PER_PATIENT = 0.5
MOST_WORK = 250_000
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
        if len(modes) == 1:
            return cls(np.zeros(1), np.zeros((1, problem.n_population)))
        # Few fits have several modes, and the others should not wait for this import.
        from scipy.spatial.distance import pdist

        spreads = problem.n_coefficients + np.arange(4)
        centres = np.array([mode.centre for mode in modes])
        variances = np.mean([(mode.root**2).sum(axis=1) for mode in modes], axis=0)
        slopes = np.zeros_like(centres)
        slopes[:, spreads] = ((centres - centres[0]) / variances)[:, spreads]
        distances = pdist(centres[:, spreads], "seuclidean", V=variances[spreads])
        slopes *= min(1, 2 * CENTRE_LOG_ODDS / distances.min() ** 2)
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


@dataclass(frozen=True)
class Proposal:
    """For one territory: a Student t for the population, and stand-ins for the patients."""

    centre: Floats
    root: Floats
    stand_ins: StandIns

    def draw(self, rng: np.random.Generator) -> Floats:
        return self.centre + self.root @ draw_t(self.centre.shape, rng)

    def log_density(self, place: Floats) -> float:
        standard = solve_triangular(self.root, place - self.centre, lower=True)
        return float(t_log_density(standard) - np.log(np.diag(self.root)).sum())


class Hops:
    def __init__(self, problem: Problem, territories: Territories, earlier: list[States]) -> None:
        """`earlier` has some draws of each territory."""
        self.problem, self._territories = problem, territories
        # A hop leaves the small levels to the jumps.
        calm = calm_levels(problem, np.eye(problem.n_population))
        self._basis = orth(calm.T, rcond=1e-9)
        self._moves = calm @ self._basis
        self._proposals = [self._learn(states) for states in earlier]

    def hop(
        self, x: Floats, u: Floats, territory: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """The chain's own `territory` keeps its present point, and every other offers one."""
        problem, offers, log_weights = self.problem, [], []
        for number, proposal in enumerate(self._proposals):
            present, stand_ins = u if number == territory else None, proposal.stand_ins
            at = x + self._moves @ (proposal.draw(rng) - x @ self._basis) if present is None else x
            *tries, log_density = integrate(problem, at, stand_ins, _tries(problem), rng, present)
            log_density += self._territories.log_chances(at)[number]
            offers.append((at, *tries))
            log_weights.append(log_density - proposal.log_density(at @ self._basis))
        x, tried, log_chances = offers[choose(np.array(log_weights), rng)]
        return x, tried[choose(log_chances, rng), np.arange(problem.n_patients)]

    def _learn(self, states: States) -> Proposal:
        places = states.x @ self._basis
        covariance = np.cov(places.T)
        trust = len(places) / (len(places) + places.shape[1])
        covariance = trust * covariance + (1 - trust) * np.diag(np.diag(covariance) + 1e-12)
        root = np.asarray(np.linalg.cholesky(covariance), dtype=float)
        return Proposal(places.mean(axis=0), root, learn_stand_ins(self.problem, states))


def hops_are_affordable(problem: Problem) -> bool:
    return _tries(problem) * len(problem.score) <= MOST_WORK


def _tries(problem: Problem) -> int:
    return max(16, round(TRIES_PER_PATIENT * problem.n_patients))
