"""The Stan program, the data that it takes, and the way back from its coordinates."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np
from scipy.special import ndtr, ndtri

from ...arrays import Floats, Ints
from ...cohort.cohort import Cohort
from .cuts import OPEN_END
from .design import Answers, Design
from .population import STRAY_ODDS, Expectation, Population, count_parameters
from .priors import FlexiblePriors
from .stand_ins import OwnNormal, StandIns, measured, refine

PROGRAM = Path(__file__).parents[3] / "stan" / "flexible.stan"
_ROUNDS = 8
_RIDGE = 4.0
# Draws for which arrays of every score are held in memory.
_AT_ONCE = 20


@dataclass(frozen=True, eq=False)
class Whitening:
    """The population's coordinates are x = centre + root × w.

    `stand_ins` suit the population at `centre`, and stretch with its total standard deviation.
    """

    centre: Floats
    root: Floats
    stand_ins: StandIns

    def coordinates(self, w: Floats) -> Floats:
        return self.centre + w @ self.root.T


@dataclass(frozen=True, eq=False)
class Problem:
    """A cohort as arrays. `columns` has a row per patient, and the others one per score."""

    design: Design
    priors: FlexiblePriors
    columns: Floats
    patient: Ints
    time: Floats
    answers: Answers

    @classmethod
    def of(cls, cohort: Cohort, features: Floats, design: Design, priors: FlexiblePriors) -> Self:
        columns = design.matrix(features, cohort.baseline)
        answers = Answers.of(cohort.score, design.cuts)
        return cls(design, priors, columns, cohort.patient, cohort.time, answers)

    @property
    def n_population(self) -> int:
        return count_parameters(self.design.timeline, self.columns.shape[1])

    @property
    def start(self) -> Floats:
        """Coordinates from a ridge regression of the scores' places on the latent scale."""
        timeline = self.design.timeline
        time_constant = np.array([self.priors.time_constant(timeline)])
        r, x = timeline.remaining(self.time, time_constant).T, self.columns[self.patient]
        terms = np.hstack([np.ones_like(r), -r, x, -r * x, timeline.between(self.time)])
        z = self._normal_scores - self._anchor
        location = np.linalg.solve(terms.T @ terms + _RIDGE * np.eye(terms.shape[1]), terms.T @ z)
        total = max(float(np.std(z - terms @ location)), 0.2)
        curve = location[0] - location[1] * timeline.remaining(timeline.inner, time_constant)[0]
        location[len(location) - len(curve) :] += self._centring * curve
        wild = np.full(2, np.log(self.priors.mu_wild))
        return np.concatenate(
            [[np.log(total), 0, 0, 0], np.log(time_constant), wild, location / total]
        )

    def stan_data(self, whitening: Whitening) -> dict[str, Any]:
        timeline, stand_ins = self.design.timeline, whitening.stand_ins
        times, which = np.unique(self.time, return_inverse=True)
        unit = np.exp(whitening.centre[0])
        return {
            "N": len(self.columns),
            "K": self.columns.shape[1],
            "X": self.columns,
            "J": len(timeline.inner),
            "inner": timeline.elapsed(timeline.inner),
            "span": timeline.span,
            "T": len(times),
            "elapsed": timeline.elapsed(times),
            "between": timeline.between(times),
            "M": len(self.time),
            "patient": self.patient + 1,
            "time": which + 1,
            "last": np.append(self._first[1:], len(self.time)),
            "low": self.answers.low,
            "high": self.answers.high,
            "at_end": self.answers.if_wild[:, :2],
            "if_stray": STRAY_ODDS * self.answers.if_wild[:, 2],
            "stray_odds": STRAY_ODDS,
            **dict(self.priors),
            "mu_c": self.priors.time_constant(timeline),
            "P": self.n_population,
            "centre": whitening.centre,
            "root": whitening.root,
            "anchor": self._anchor,
            "usual_remaining": self._usual_remaining,
            "centring": self._centring,
            "edge": self._edge,
            "beyond": (stand_ins.middle - self._edge) / unit,
            "slack": stand_ins.slack / unit**2,
            "trust": stand_ins.trust,
        }

    def population(self, x: Floats) -> Population:
        """From rows of coordinates, as the program finds it."""
        timeline = self.design.timeline
        total, rho, time_constant = np.exp(x[:, :1]), np.tanh(x[:, 1]), np.exp(x[:, 4])
        ratios = np.column_stack([np.exp(x[:, 2:4]), np.ones(len(x))])
        a, d = ratios[:, 0], ratios[:, 1] * self._usual_remaining
        curve, effects, inner = np.hsplit(total * x[:, 7:], [2, 2 + 2 * self.columns.shape[1]])
        remaining = timeline.remaining(timeline.inner, time_constant)
        return Population(
            curve=curve + np.array([self._anchor, 0]),
            time_constant=time_constant,
            sd=total * ratios / np.sqrt(1 + a * a - 2 * rho * a * d + d * d)[:, None],
            correlation=rho,
            end_odds=np.exp(x[:, 5:7]),
            departure=inner - self._centring * (curve[:, :1] - curve[:, 1:] * remaining),
            effects=effects.reshape(len(x), 2, self.columns.shape[1]),
        )

    def own(self, whitening: Whitening, x: Floats, e: Floats) -> Floats:
        """Draws by patients by (late level, dip), less what the covariates predict."""
        if len(x) > _AT_ONCE:
            parts = [slice(row, row + _AT_ONCE) for row in range(0, len(x), _AT_ONCE)]
            return np.concatenate([self.own(whitening, x[rows], e[rows]) for rows in parts])
        population, stand_ins = self.population(x), whitening.stand_ins
        expected, remaining, noise = self._by_score(population)
        stretch = np.exp(x[:, :1] - whitening.centre[0])
        residual = self._edge + stretch * (stand_ins.middle - self._edge) - expected
        weight = stand_ins.trust / (noise**2 + stretch**2 * stand_ins.slack)
        sums = self._per_patient(measured(remaining, residual, weight))
        normal = OwnNormal.of(population.sd, population.correlation, sums)
        return np.stack(normal.unwhiten(e[..., 0], e[..., 1]), axis=-1)

    def stand_ins(self, x: Floats) -> StandIns:
        """For one row of coordinates."""
        one = self.population(x[None])
        return refine(
            self.answers,
            one,
            self._by_score(one),
            lambda terms: self._per_patient(terms)[..., self.patient],
            _ROUNDS,
        )

    def _by_score(self, population: Population) -> Expectation:
        return population.at(self.design.timeline, self.time, self.columns[self.patient])

    def _per_patient(self, terms: Floats) -> Floats:
        return np.add.reduceat(terms, self._first, axis=-1)

    @cached_property
    def _first(self) -> Ints:
        return np.searchsorted(self.patient, np.arange(len(self.columns)))

    @cached_property
    def _edge(self) -> Floats:
        """The point of each score's interval that its stand-in stretches away from."""
        low, high = self.answers.low, self.answers.high
        return np.where(low <= -OPEN_END, high, np.where(high >= OPEN_END, low, (low + high) / 2))

    @cached_property
    def _anchor(self) -> float:
        """Near 0 on a fine scale, and the only cut of yes or no."""
        return float(self._edge.mean())

    @cached_property
    def _normal_scores(self) -> Floats:
        return np.asarray(ndtri((ndtr(self.answers.low) + ndtr(self.answers.high)) / 2))

    @cached_property
    def _centring(self) -> Floats:
        """Roughly the scores' share, against the prior's, in what is known of each departure."""
        kept = min(float(self._normal_scores.var()), 1)
        # A coarse scale loses the rest of z's variance, which acts as further noise.
        each = kept / (self.priors.mu_spread**2 + 1 - kept)
        known = each * self.design.timeline.between(self.time).sum(axis=0)
        return known / (known + 0.5 / self.priors.s_departure**2)

    @cached_property
    def _usual_remaining(self) -> float:
        timeline = self.design.timeline
        return float(timeline.remaining(self.time, np.array([timeline.usual_time_constant])).mean())
