"""One patient's possible courses under the flexible curve, and his own scores' part in them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from ...arrays import Floats, Ints
from ..lattice import even_points
from ..prediction import Prediction, ScoreDistribution
from .design import Answers, Design
from .population import Population
from .stand_ins import OwnNormal, between_cuts, measured, refine
from .timeline import Timeline

_POPULATION_DRAWS = 512
# An update looks for a patient in three places: where his scores put him once wild answers are
# discounted, where they put him if all are believed, and where he would be if none were.
_SHARES = np.array([0.65, 0.2, 0.15])
_WIDTHS = np.array([1.15, 1.6, 1.0])
_ROUNDS = 4
# In standard deviations: where levels are binned, and where the distribution of z is found.
_BINS = np.linspace(-6, 6, 73)
_GRID = np.linspace(-6, 6, 31)
_TINY = 1e-15


@dataclass(frozen=True, eq=False)
class Lattice:
    """What every patient's prediction shares. Points are laid out as layers by draws."""

    population: Population
    typical: Population
    normals: Floats
    proposal: Ints

    @classmethod
    def of(cls, population: Population, timeline: Timeline, n_courses: int) -> Self:
        n_draws = min(n_courses, _POPULATION_DRAWS)
        points = even_points(-(-n_courses // n_draws) * n_draws).T.reshape(4, -1, n_draws)
        mean = population.values.mean(axis=0, keepdims=True)
        return cls(
            population[np.arange(n_draws) * len(population) // n_draws],
            Population.from_values(mean, timeline),
            ndtri(points[:3]),
            np.searchsorted(_SHARES.cumsum()[:-1], points[3]),
        )


@dataclass(frozen=True, eq=False)
class FlexiblePrediction(Prediction):
    """`late` and `dip` are his own, less what his one row of `columns` predicts."""

    design: Design
    lattice: Lattice
    columns: Floats
    late: Floats
    dip: Floats
    weights: Floats

    def levels(self, times: ArrayLike) -> Floats:
        return self.design.cuts.smooth(self._latent(_as_times(times))).T

    def scores(self, times: ArrayLike) -> ScoreDistribution:
        times, cuts, population = _as_times(times), self.design.cuts, self.lattice.population
        # Each draw has its own noise. What all have in common is added exactly, after binning.
        noise, common = population.sd[:, 2], population.sd[:, 2].min()
        z = self._latent(times) + (np.sqrt(noise**2 - common**2) * self.lattice.normals[2]).ravel()
        ordinary = _smoothed_distribution(z, self.weights, common, cuts.latent)

        by_draw = self.weights.reshape(-1, len(population)).sum(axis=0)
        worst, best, other = by_draw @ population.wild
        cumulative = (1 - worst - best - other) * ordinary + worst + other * cuts.shares
        cumulative[:, 0], cumulative[:, -1] = 0, 1
        return ScoreDistribution(cuts.knots, cumulative)

    def median(self, times: ArrayLike) -> Floats:
        """Of the reported score, so it is one that the scale allows."""
        return self.scores(times).quantiles([0.5])[0]

    def given(self, times: Floats, scores: Floats) -> Self:
        """By importance sampling, so that the stand-ins only decide the precision."""
        if not len(times):
            return self
        lattice, population, typical = self.lattice, self.lattice.population, self.lattice.typical
        timeline, answers = self.design.timeline, Answers.of(scores, self.design.cuts)
        stand_ins = refine(
            answers,
            typical,
            typical.at(timeline, times, self.columns),
            lambda terms: terms.sum(axis=-1, keepdims=True),
            _ROUNDS,
        )
        expected, remaining, noise = population.at(timeline, times, self.columns)
        terms = measured(remaining, stand_ins.middle - expected, 1 / (noise**2 + stand_ins.slack))
        belief = np.column_stack([stand_ins.trust, np.ones(len(times)), np.zeros(len(times))])
        proposals = OwnNormal.of(population.sd, population.correlation, terms @ belief)
        chosen = proposals[np.arange(len(population)), lattice.proposal]
        late, dip = chosen.unwhiten(*(lattice.normals[:2] * _WIDTHS[lattice.proposal]))

        late, dip = late[..., None], dip[..., None]
        densities = proposals.density(late, dip, _WIDTHS)
        level = expected + late - dip * remaining
        ordinary = between_cuts((answers.low - level) / noise, (answers.high - level) / noise)
        odds = population.wild_odds
        chances = (ordinary + odds @ answers.if_wild.T) / (1 + odds.sum(axis=1, keepdims=True))
        prior_over_proposal = np.maximum(densities[..., -1] / (densities @ _SHARES), 1e-300)
        log_weights = np.log(prior_over_proposal) + np.log(chances).sum(axis=-1)
        weights = np.exp(log_weights - log_weights.max()).ravel()
        return replace(self, late=late[..., 0], dip=dip[..., 0], weights=weights / weights.sum())

    def _latent(self, times: Floats) -> Floats:
        """Times by courses."""
        expected, remaining, _ = self.lattice.population.at(
            self.design.timeline, times, self.columns
        )
        levels = expected.T[:, None] + self.late - self.dip * remaining.T[:, None]
        return levels.reshape(len(times), len(self.weights))


def _as_times(times: ArrayLike) -> Floats:
    return np.atleast_1d(np.asarray(times, dtype=float))


def _smoothed_distribution(z: Floats, weights: Floats, noise: float, cuts: Floats) -> Floats:
    """For each row of `z`, the chance that it falls below each cut once normal noise is added."""
    centre = (z @ weights)[:, None]
    z = z - centre
    sd = np.sqrt((z**2 @ weights)[:, None] + noise**2)
    width = _BINS[1] - _BINS[0]
    place = np.clip((z / sd - _BINS[0]) / width, 0, len(_BINS) - 1.000001)
    lower = place.astype(np.intp)
    above = ((place - lower) * weights).ravel()
    lower = (lower + len(_BINS) * np.arange(len(z))[:, None]).ravel()
    size = len(z) * len(_BINS)
    binned = np.bincount(lower, np.tile(weights, len(z)) - above, size)
    binned += np.bincount(lower + 1, above, size)
    # Sharing a point between two bins has already added some of the noise's variance.
    blur = np.sqrt(np.maximum((noise / sd) ** 2 - width**2 / 6, width**2 / 12))
    below = ndtr((_GRID[:, None] - _BINS) / blur[..., None]) @ binned.reshape(-1, len(_BINS), 1)
    # The distribution is close to normal, so its normal scores are close to a straight line.
    bent = ndtri(np.clip(below[..., 0], _TINY, 1 - _TINY))
    rows = [np.interp(at, _GRID, row) for at, row in zip((cuts - centre) / sd, bent, strict=True)]
    return np.maximum.accumulate(ndtr(np.reshape(rows, (len(z), len(cuts)))), axis=1)
