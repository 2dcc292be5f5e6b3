"""One patient's possible recovery curves, and their update by adaptive importance sampling.

Each draw pairs a draw of the population with a curve, and is weighted by the likelihood of his own
scores. That gives the posterior of a full fit that includes the patient. Many scores, or an
unlikely one, leave few draws with any weight, so further batches of curves are aimed at those
that have it. All batches are then weighted as one sample from the mixture of their proposals.

A wild score also raises the noise φ_M, often beyond every stored draw. So φ_M is drawn afresh
beside the curve, from a normal fitted to the stored draws of its logit.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import (
    betaincinv,
    betaln,
    expit,
    gammaincinv,
    gammaln,
    log_expit,
    logit,
    ndtri,
    softmax,
)

from ...arrays import Floats, Ints
from ...curve.shape import Curves, shape
from ..lattice import even_points
from ..prediction import Prediction, ScoreDistribution, effective_size
from .distributions import beta_shapes, gamma_shape_rate
from .population import Population
from .reported import reported_scores

# Batches are added until the effective draws reach this share of one batch.
_TARGET_SHARE = 0.4
_MAX_BATCHES = 8
# The fewest effective draws from which to estimate a proposal's fourteen numbers.
_FITTING_DRAWS = 40
# A logistic of this scale has a standard deviation of 1.13: a little wider than its target.
_PROPOSAL_SCALE = 0.625
# Beyond this, a logit or a log no longer changes any curve, and its exponential may overflow.
_LIMIT = 30.0
# Stands in for a standard deviation of 0, where φ_M is known exactly.
_NARROWEST = 1e-3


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

    def given(self, times: ArrayLike, scores: ArrayLike) -> Self:
        if not np.size(times):
            return self
        target = _Target(self, np.asarray(times, float), np.asarray(scores, float))
        size = len(self.weights)
        proposals: list[_Proposal] = []
        points = target.first_batch()
        log_prior, log_likelihood = target.log_prior(points), target.log_likelihood(points)
        log_mixture, log_weights = log_prior, log_likelihood

        while effective_size(softmax(log_weights)) < _TARGET_SHARE * size:
            if len(proposals) + 1 == _MAX_BATCHES:
                break
            proposal = _Proposal.around(points, _flattened(log_weights))
            batch = proposal.draw(even_points(size, skip=len(points)))
            batch_prior = target.log_prior(batch)
            earlier = np.logaddexp.reduce([batch_prior, *(q.log_density(batch) for q in proposals)])
            proposals.append(proposal)
            points = np.vstack([points, batch])
            log_prior = np.append(log_prior, batch_prior)
            log_likelihood = np.append(log_likelihood, target.log_likelihood(batch))
            log_mixture = np.logaddexp(
                np.append(log_mixture, earlier), proposal.log_density(points)
            )
            log_weights = log_prior + log_likelihood - log_mixture

        kept, weights = _thinned(points, softmax(log_weights), size)
        population = _with_noise(self.population[kept % size], points[kept])
        return replace(
            self, population=population, curves=_to_curves(points[kept]), weights=weights
        )


def even_curves(mode: Curves, phi: Floats) -> Curves:
    """A new patient's curve for each draw of the modes and the spreads, spread evenly."""
    points = even_points(len(phi))
    c_shape, c_rate = gamma_shape_rate(mode.c, phi[:, 2])
    a, b = (
        np.asarray(betaincinv(*beta_shapes(share, phi[:, k]), points[:, k]), dtype=np.float64)
        for k, share in enumerate((mode.a, mode.b))
    )
    return Curves(a, b, gammaincinv(c_shape, points[:, 2]) / c_rate)


@dataclass(frozen=True, eq=False)
class _Target:
    """The density of points (logit A, logit B, log C, logit φ_M), one per population draw."""

    expected: PaperPrediction
    times: Floats
    scores: Floats

    @cached_property
    def noise(self) -> tuple[float, float]:
        """The mean and standard deviation of logit φ_M."""
        stored = logit(self.expected.population.phi[:, 3])
        return float(stored.mean()), max(float(stored.std()), _NARROWEST)

    def first_batch(self) -> Floats:
        curves, (mean, deviation) = self.expected.curves, self.noise
        noise = mean + deviation * ndtri(even_points(len(curves.a))[:, 3])
        points = np.column_stack([logit(curves.a), logit(curves.b), np.log(curves.c), noise])
        return np.clip(points, -_LIMIT, _LIMIT)

    def log_prior(self, points: Floats) -> Floats:
        population = self.expected.population
        mode, phi = population.modes(self.expected.features[None, :])[:, 0], population.phi
        shape, rate = gamma_shape_rate(mode.c, phi[:, 2])
        total = shape * (points[:, 2] + np.log(rate)) - rate * np.exp(points[:, 2]) - gammaln(shape)
        for column, share in enumerate((mode.a, mode.b)):
            alpha, beta = beta_shapes(share, phi[:, column])
            u = points[:, column]
            total += alpha * log_expit(u) + beta * log_expit(-u) - betaln(alpha, beta)
        mean, deviation = self.noise
        standard = (points[:, 3] - mean) / deviation
        return total - standard**2 / 2 - np.log(deviation * np.sqrt(2 * np.pi))

    def log_likelihood(self, points: Floats) -> Floats:
        level = _to_curves(points)[:, None].level(self.expected.baseline, self.times)
        population = _with_noise(self.expected.population, points)
        return population.score_log_likelihood(self.scores, level).sum(axis=1)


@dataclass(frozen=True, eq=False)
class _Proposal:
    """Correlated logistic variables, whose tails fall exponentially as the target's do."""

    centre: Floats
    factor: Floats

    @classmethod
    def around(cls, points: Floats, weights: Floats) -> Self:
        covariance = np.cov(points.T, aweights=weights) + 1e-10 * np.eye(len(points.T))
        return cls(weights @ points, _PROPOSAL_SCALE * np.linalg.cholesky(covariance))

    def draw(self, uniform: Floats) -> Floats:
        return np.clip(self.centre + logit(uniform) @ self.factor.T, -_LIMIT, _LIMIT)

    def log_density(self, points: Floats) -> Floats:
        distance = np.abs((points - self.centre) @ np.linalg.inv(self.factor).T)
        logistic = -distance - 2 * np.log1p(np.exp(-distance))
        return logistic.sum(axis=1) - np.log(np.diag(self.factor)).sum()


def _flattened(log_weights: Floats) -> Floats:
    """The weights, raised to a power below 1 if too few draws carry them."""
    enough = min(_FITTING_DRAWS, len(log_weights) / 4)
    while effective_size(weights := softmax(log_weights)) < enough:
        log_weights = 0.7 * log_weights
    return weights


def _thinned(points: Floats, weights: Floats, size: int) -> tuple[Ints, Floats]:
    """At most `size` of the draws, with their weights, so that a forecast stays quick to draw.

    Heavy draws are all kept. Light ones are taken evenly along the lasting loss, and each then
    carries the weight of those that it stands for.
    """
    order = np.argsort(points[:, 0])
    chance = np.minimum(size * weights[order], 1)
    kept = order[np.diff(np.floor(np.cumsum(chance) + 0.5), prepend=0) > 0]
    raised = np.maximum(weights[kept], 1 / size)
    return kept, raised / raised.sum()


def _with_noise(population: Population, points: Floats) -> Population:
    changed = replace(population, values=population.values.copy())
    changed.phi[:, 3] = expit(points[:, 3])
    return changed


def _to_curves(points: Floats) -> Curves:
    return Curves(expit(points[:, 0]), expit(points[:, 1]), np.exp(points[:, 2]))
