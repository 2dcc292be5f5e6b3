"""Normal measurements that stand in for scores, and the normal that they give a patient.

They guide the sampler and the updating of a forecast, and neither result depends on them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from ...arrays import Floats, Ints
from .design import Answers
from .population import Expectation, Population

# Adds up an array whose last axis is the scores, to one whose last axis is the patients.
PerPatient = Callable[[Floats], Floats]
# Beyond this many standard deviations, a score can only be wild.
_FURTHEST = 8.0


@dataclass(frozen=True, eq=False)
class StandIns:
    """Each score's z, as if it had been measured to be `middle` with the variance `slack`.

    `trust` is the chance that the answer was not wild.
    """

    middle: Floats
    slack: Floats
    trust: Floats

    def weight(self, noise: Floats) -> Floats:
        return self.trust / (noise**2 + self.slack)


@dataclass(frozen=True, eq=False)
class OwnNormal:
    """A normal for a patient's own late level and dip, with precision L L' and mean L' \\ g."""

    l11: Floats
    l21: Floats
    l22: Floats
    g1: Floats
    g2: Floats

    @classmethod
    def of(cls, sd: Floats, rho: Floats, sums: Floats) -> Self:
        """From draws of the population, and `measured` added up over each patient's scores."""
        late, dip, k = sd[:, :1], sd[:, 1:2], 1 / (1 - rho[:, None] ** 2)
        l11 = np.sqrt(k / late**2 + sums[0])
        l21 = (-k * rho[:, None] / (late * dip) - sums[1]) / l11
        l22 = np.sqrt(k / dip**2 + sums[2] - l21**2)
        g1 = sums[3] / l11
        return cls(l11, l21, l22, g1, (-sums[4] - l21 * g1) / l22)

    def __getitem__(self, index: tuple[Ints, Ints]) -> Self:
        return type(self)(
            *(part[index] for part in (self.l11, self.l21, self.l22, self.g1, self.g2))
        )

    def unwhiten(self, e1: Floats, e2: Floats) -> tuple[Floats, Floats]:
        dip = (self.g2 + e2) / self.l22
        return (self.g1 + e1 - self.l21 * dip) / self.l11, dip

    def density(self, late: Floats, dip: Floats, width: Floats) -> Floats:
        """Without its 2π, and widened by a factor."""
        e1, e2 = self.l11 * late + self.l21 * dip - self.g1, self.l22 * dip - self.g2
        return self.l11 * self.l22 / width**2 * np.exp((e1**2 + e2**2) / (-2 * width**2))


def measured(remaining: Floats, residual: Floats, weight: Floats) -> Floats:
    """What each normal measurement of late − dip × remaining adds to an `OwnNormal`."""
    tilted = weight * remaining
    return np.array([weight, tilted, tilted * remaining, weight * residual, tilted * residual])


def between_cuts(low: Floats, high: Floats) -> Floats:
    """A standard normal's chance, taken in the lower tail, where it does not round to 0."""
    side = np.where(low + high > 0, -1.0, 1.0)
    return np.abs(ndtr(side * high) - ndtr(side * low))


def refine(
    answers: Answers,
    population: Population,
    expectation: Expectation,
    over_his_scores: PerPatient,
    rounds: int,
) -> StandIns:
    """Expectation propagation under one draw of the population, with wild answers discounted.

    `over_his_scores` replaces each score's entry by the sum over its patient's scores.
    """
    expected, remaining, noise = expectation
    wild = answers.if_wild @ population.wild_odds[0]
    terms = np.zeros((5, 1, len(wild)))
    for done in range(rounds):
        others = OwnNormal.of(population.sd, population.correlation, over_his_scores(terms) - terms)
        # In whitened coordinates, late − dip × remaining is u1 × e1 + u2 × e2.
        u1 = 1 / others.l11
        u2 = -(remaining + others.l21 * u1) / others.l22
        mean = expected + u1 * others.g1 + u2 * others.g2
        # Every score is believed at first, or a run of surprising ones would each look wild.
        doubt = wild if done else 0 * wild
        stand_ins = _matched(answers, mean[0], np.sqrt(u1**2 + u2**2 + noise**2)[0], doubt)
        fresh = measured(remaining, stand_ins.middle - expected, stand_ins.weight(noise))
        terms = 0.7 * fresh + 0.3 * terms if done > 1 else fresh
    return stand_ins


def _matched(answers: Answers, mean: Floats, sd: Floats, wild: Floats) -> StandIns:
    """The measurements that move a normal z to the moments that it has between the cuts."""
    low = np.minimum((answers.low - mean) / sd, _FURTHEST)
    high = np.maximum((answers.high - mean) / sd, -_FURTHEST)
    chance = between_cuts(low, high)
    at_low, at_high = np.exp(-0.5 * np.array([low, high]) ** 2) / (np.sqrt(2 * np.pi) * chance)
    shift = at_low - at_high
    shrink = np.clip(shift**2 + high * at_high - low * at_low, 1e-6, 1)
    return StandIns(mean + sd * shift / shrink, sd**2 * (1 / shrink - 1), chance / (chance + wild))
