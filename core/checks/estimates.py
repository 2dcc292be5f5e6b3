"""Means whose standard errors allow for the scores of one patient moving together."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ..arrays import Floats, Ints
from ..cohort.cohort import Cohort
from ..text.numbers import enough_decimals, number_text

ALL = "all"


@dataclass(frozen=True)
class Estimate:
    """With one patient the standard error is NaN, and the estimate is never clearly anything."""

    mean: float
    se: float
    n: int
    clusters: int

    def margin(self, alpha: float = 0.05) -> float:
        return float(stdtrit(self.clusters - 1, 1 - alpha / 2) * self.se)

    @property
    def lower(self) -> float:
        return self.mean - self.margin()

    @property
    def upper(self) -> float:
        return self.mean + self.margin()

    def clear_sign(self, alpha: float = 0.05, at_least: float = 0.0) -> int:
        """1 or −1 if the mean is beyond chance and larger than `at_least`, and otherwise 0."""
        clear = abs(self.mean) > self.margin(alpha) and abs(self.mean) > at_least
        return int(np.sign(self.mean)) if clear else 0

    def in_words(self) -> str:
        """The size, and the 95% interval of that size, for a sentence that gives the direction."""
        size, margin = abs(self.mean), self.margin()
        decimals = enough_decimals([size, margin], 2)
        if np.isnan(margin):
            return f"{size:.{decimals}f} points"
        low, high = number_text(size - margin, decimals), number_text(size + margin, decimals)
        return f"{size:.{decimals}f} points (95% interval {low} to {high})"


def clustered_mean(values: ArrayLike, cluster: Ints) -> Estimate:
    """The mean of the values that are not NaN, with the sandwich standard error for clusters."""
    return _from_influences(*_influences(values, cluster))


def clustered_difference(first: tuple[Floats, Ints], second: tuple[Floats, Ints]) -> Estimate:
    """One `clustered_mean` less another, where the two may have clusters in common."""
    mean, influence, cluster = _influences(*first)
    other_mean, other_influence, other_cluster = _influences(*second)
    return _from_influences(
        mean - other_mean, np.append(influence, -other_influence), np.append(cluster, other_cluster)
    )


def means_by_visit(values: Floats, cohort: Cohort) -> pd.DataFrame:
    """The columns visit, n, mean, se, lower and upper, from a value per score.

    The visit is text, since the last row is that of all visits together.
    """
    groups = {f"{visit:.10g}": cohort.visit == visit for visit in cohort.visits}
    groups[ALL] = np.ones(len(values), dtype=bool)
    means = {name: clustered_mean(values[at], cohort.patient[at]) for name, at in groups.items()}
    rows = [(name, e.n, e.mean, e.se, e.lower, e.upper) for name, e in means.items() if e.n]
    return pd.DataFrame(rows, columns=["visit", "n", "mean", "se", "lower", "upper"])


def _influences(values: ArrayLike, cluster: Ints) -> tuple[float, Floats, Ints]:
    """The mean, and how far each known value moves it, with that value's cluster."""
    numbers = np.asarray(values, dtype=float)
    known = ~np.isnan(numbers)
    mean = float(numbers[known].mean()) if known.any() else np.nan
    return mean, (numbers[known] - mean) / max(known.sum(), 1), cluster[known]


def _from_influences(mean: float, influence: Floats, cluster: Ints) -> Estimate:
    labels, position = np.unique(cluster, return_inverse=True)
    n, clusters = len(influence), len(labels)
    if clusters < 2:
        return Estimate(mean, np.nan, n, clusters)
    totals = np.bincount(position, influence)
    return Estimate(mean, float(np.sqrt(clusters / (clusters - 1) * totals @ totals)), n, clusters)
