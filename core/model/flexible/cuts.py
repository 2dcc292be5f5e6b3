"""The map between scores and the latent scale, from a cohort's margin."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats
from .margin import DECIMALS, FEW_VALUES, Heap, Margin, nearest

# Stands for an infinite cut.
OPEN_END = 30.0
# A continuous score has no width between cuts, and this much is still far below any noise.
_NARROWEST = 0.004


@dataclass(frozen=True, eq=False)
class Cuts:
    """A piecewise linear distribution function, which rises through every possible score.

    Each of the `knots` comes twice, with the `shares` below it and at or below it. `common` are
    the scores around which the cohort's lie.
    """

    knots: Floats
    shares: Floats
    common: Floats
    discrete: bool

    @classmethod
    def of(cls, margin: Margin) -> Self:
        """About one imagined score gives a little chance to every value."""
        pooled_at, pooled = _pooled_counts(margin.pools)
        piled_at = np.array([pile.at for pile in margin.piles])
        if margin.values is None:
            # Forecasts are linear between knots, so no two may lie far apart.
            grid = np.linspace(0, 1, 41)
            places = np.unique(np.concatenate([grid, pooled_at, piled_at]).round(DECIMALS))
            gaps = np.diff(np.interp(places, pooled_at, pooled) + 0.5 * places, prepend=0)
            atoms = np.where((places == 0) | (places == 1), 0.25, 0.0)
        else:
            places = np.array(margin.values)
            borders = np.concatenate([[0], (places[1:] + places[:-1]) / 2, [1]])
            gaps = np.zeros(len(places))
            imagined = 0.5 if len(places) <= FEW_VALUES else 1 / len(places)
            atoms = np.diff(np.interp(borders, pooled_at, pooled)) + imagined
        np.add.at(atoms, nearest(piled_at, places), [pile.count for pile in margin.piles])
        counts = np.column_stack([gaps, atoms]).ravel().cumsum()
        common = np.unique([heap.at for heap in (*margin.piles, *margin.pools)] or [0.5])
        return cls(places.repeat(2), counts / counts[-1], common, margin.values is not None)

    @cached_property
    def latent(self) -> Floats:
        """The cut at each knot."""
        return _latent(self.shares)

    def shares_around(self, scores: Floats) -> tuple[Floats, Floats]:
        """The shares below each score, and at or below it."""
        places, below, through = self.knots[::2], self.shares[::2], self.shares[1::2]
        scores = np.clip(scores, 0, 1).round(DECIMALS)
        if self.discrete:
            value = nearest(scores, places)
            return below[value], through[value]
        left = np.searchsorted(places, scores, side="right") - 1
        rising = np.interp(scores, self.knots, self.shares)
        return np.where(places[left] == scores, below[left], rising), rising

    def intervals(self, scores: Floats) -> tuple[Floats, Floats]:
        """The cuts below and above each score."""
        low, high = map(_latent, self.shares_around(scores))
        lacking = np.maximum(_NARROWEST - (high - low), 0) / 2
        return low - lacking, high + lacking

    def normal_scores(self, scores: Floats) -> Floats:
        below, through = self.shares_around(scores)
        return ndtri((below + through) / 2)

    def quantiles(self, shares: Floats) -> Floats:
        return np.interp(shares, self.shares, self.knots)

    def smooth(self, z: Floats) -> Floats:
        """The score at each z, sloping from one common value to the next where it would jump."""
        return np.interp(z, *self._slopes)

    @cached_property
    def _slopes(self) -> tuple[Floats, Floats]:
        places, borders = self.knots[::2], (self.common[1:] + self.common[:-1]) / 2
        lowest, highest = places[places <= self.common[0]], places[places >= self.common[-1]]
        inner = ndtri(np.interp(borders, self.knots, self.shares))
        z = np.concatenate([self.normal_scores(lowest), inner, self.normal_scores(highest)])
        return np.maximum.accumulate(z), np.concatenate([lowest, borders, highest])


def _pooled_counts(pools: tuple[Heap, ...]) -> tuple[Floats, Floats]:
    """A running count that passes through the middle of each pool, with exponential tails."""
    at, counts = np.array([[pool.at, pool.count] for pool in pools]).reshape(-1, 2).T
    total, running = counts.sum(), counts.cumsum() - counts / 2
    if len(pools) > 1:
        # In an exponential tail, the last two pools' means are 1.4 of its scale apart.
        reach = np.array([0.5, 1, 2, 3, 5])
        left, right = np.diff(at)[[0, -1]] / 1.4
        at = np.concatenate([at[0] - left * reach[::-1], at, at[-1] + right * reach])
        tail = np.exp(-reach) / 2
        running = np.concatenate([counts[0] * tail[::-1], running, total - counts[-1] * tail])
    inside = (at > 0) & (at < 1)
    return np.concatenate([[0], at[inside], [1]]), np.concatenate([[0], running[inside], [total]])


def _latent(shares: Floats) -> Floats:
    return np.clip(ndtri(shares), -OPEN_END, OPEN_END)
