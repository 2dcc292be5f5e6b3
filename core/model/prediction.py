"""What a model expects of one patient. Scores and levels are on the unit scale, where 1 is best."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

FULL_DRAWS = 8192
# For errors averaged over many patients, where each forecast may be off by a fraction of a point.
QUICK_DRAWS = 1024
# A quantile is averaged with its close neighbours, so that it does not jump from draw to draw.
_QUANTILE_WINDOW = np.linspace(-0.015, 0.015, 31)
# A score on a knot must not leave it by rounding.
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class ScoreDistribution:
    """The reported score at each of several times, on a coarse or a continuous scale.

    Each row of `cumulative` climbs from 0 to 1 in straight lines between the `knots`, which never
    decrease. A knot that is given twice is a score with a chance of its own. The last axis of
    `scores` is the time.
    """

    knots: Floats
    cumulative: Floats

    def quantiles(self, probabilities: ArrayLike) -> Floats:
        """A row for each probability, and a column for each time."""
        wanted = np.asarray(probabilities, dtype=float)
        columns = [np.interp(wanted, row, self.knots) for row in self.cumulative]
        return np.reshape(columns, (len(columns), len(wanted))).T

    def below(self, scores: ArrayLike) -> Floats:
        return self._at(np.asarray(scores, dtype=float), -ROUNDING, "left")

    def at_most(self, scores: ArrayLike) -> Floats:
        return self._at(np.asarray(scores, dtype=float), ROUNDING, "right")

    def chance_of_at_least(self, scores: ArrayLike) -> Floats:
        return 1 - self.below(scores)

    def ranks(self, scores: ArrayLike) -> Floats:
        """The share of scores that are worse, with ties split."""
        return (self.below(scores) + self.at_most(scores)) / 2

    def log_density(self, scores: Floats) -> Floats:
        """The log chance of a score that has one of its own, and otherwise the log density."""
        after = np.searchsorted(self.knots, scores - ROUNDING).clip(1, len(self.knots) - 1)
        start, end = self.knots[after - 1], self.knots[after]
        slope = (self.below(end) - self.at_most(start)) / np.maximum(end - start, ROUNDING)
        tied = self.at_most(scores) - self.below(scores)
        return np.log(np.maximum(np.where(tied > ROUNDING, tied, slope), ROUNDING))

    def crps(self, scores: Floats) -> Floats:
        """The error of the whole distribution: the integral of (F(x) − [score ≤ x])² over x."""
        left, right = self.knots[:-1], self.knots[1:]
        start, end = self.cumulative[:, :-1], self.cumulative[:, 1:]
        split = np.clip(scores[:, None], left, right)
        at_split = start + (end - start) * (split - left) / np.maximum(right - left, ROUNDING)
        under = _squared_line(start, at_split) * (split - left)
        over = _squared_line(1 - at_split, 1 - end) * (right - split)
        beyond = np.abs(scores - np.clip(scores, self.knots[0], self.knots[-1]))
        return (under + over).sum(axis=1) + beyond

    def central_share(self, scores: Floats, level: float) -> Floats:
        """The chance that a score's centile, with ties broken at random, is in the middle."""
        below, at_most = self.below(scores), self.at_most(scores) + ROUNDING
        limits = (1 - level) / 2, (1 + level) / 2
        return (at_most.clip(*limits) - below.clip(*limits)) / (at_most - below)

    def _at(self, scores: Floats, nudge: float, side: Literal["left", "right"]) -> Floats:
        after = np.searchsorted(self.knots, scores + nudge, side)
        low, high = np.maximum(after - 1, 0), np.minimum(after, len(self.knots) - 1)
        width = np.maximum(self.knots[high] - self.knots[low], ROUNDING)
        along = np.clip((scores - self.knots[low]) / width, 0, 1)
        times = np.arange(len(self.cumulative))
        return (1 - along) * self.cumulative[times, low] + along * self.cumulative[times, high]


class Prediction(ABC):
    """One patient's possible courses, with `weights` that sum to 1.

    Every time is after treatment: 0 is just after it, and infinity is where the course settles.
    """

    weights: Floats

    @abstractmethod
    def levels(self, times: ArrayLike) -> Floats:
        """The underlying level, without the noise of a single answer: courses by times."""

    @abstractmethod
    def scores(self, times: ArrayLike) -> ScoreDistribution:
        """What he will report."""

    @abstractmethod
    def given(self, times: Floats, scores: Floats) -> "Prediction":
        """This prediction once his own `scores` are known. It is called on one that has none."""

    def median(self, times: ArrayLike) -> Floats:
        """The point forecast."""
        return self.level_quantiles(times, [0.5])[0]

    def level_quantiles(self, times: ArrayLike, probabilities: ArrayLike) -> Floats:
        """A row for each probability, and a column for each time."""
        wanted = np.asarray(probabilities, dtype=float)
        by_time = np.ascontiguousarray(self.levels(times).T)
        columns = [_weighted_quantiles(level, self.weights, wanted) for level in by_time]
        return np.reshape(columns, (len(columns), len(wanted))).T

    def examples(self, n_courses: int, times: ArrayLike) -> Floats:
        """Rows of `levels` that are equally likely, from the one that settles highest."""
        order = np.argsort(-self.levels([np.inf])[:, 0])
        marks = (np.arange(n_courses) + 0.5) / n_courses
        return self.levels(times)[order[np.searchsorted(np.cumsum(self.weights[order]), marks)]]

    @property
    def effective_draws(self) -> float:
        return effective_size(self.weights)


def effective_size(weights: Floats) -> float:
    """How many equally weighted draws would be as precise."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def _squared_line(start: Floats, end: Floats) -> Floats:
    """The mean square of a straight line."""
    return (start**2 + start * end + end**2) / 3


def _weighted_quantiles(values: Floats, weights: Floats, probabilities: Floats) -> Floats:
    if np.ptp(weights) == 0:
        # Sorting is several times quicker than finding the order.
        values = np.sort(values)
    else:
        order = np.argsort(values)
        values, weights = values[order], weights[order]
    nearby = probabilities[:, None] + _QUANTILE_WINDOW
    return np.interp(nearby, np.cumsum(weights) - weights / 2, values).mean(axis=1)
