"""The spread of a cohort's scores over the scale, which gives the cuts.

It is stored in the model file, so it holds only what five or more scores have in common.
"""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from ...arrays import Bools, Floats, Ints
from ...cohort.scale import Scale
from ...record import Record
from ..summary import SMALLEST_COUNT

# A scale with more values than this counts as continuous.
MOST_VALUES = 201
# Up to this many values, a score says too little to single anyone out.
FEW_VALUES = 11
_POOL_SHARE = 0.04
# Enough to make one score of two that differ only by arithmetic.
DECIMALS = 12
# Means of repeated answers may fall between the values of a scale.
_ON_THE_GRID = 0.95
_STEPS = (1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.01)

Level = Annotated[float, Field(ge=0, le=1)]


class Heap(Record):
    """A number of scores, rounded to fives, and where they lie on the unit scale."""

    at: Level
    count: int = Field(ge=SMALLEST_COUNT, le=10**9)


class Margin(Record):
    """`piles` are values that many gave. `pools` are the rounded means of runs of the others.

    `values` are the possible scores, or None on a continuous scale.
    """

    values: tuple[Level, ...] | None = Field(default=None, min_length=2)
    piles: tuple[Heap, ...] = ()
    pools: tuple[Heap, ...] = ()

    @model_validator(mode="after")
    def _increases(self) -> Self:
        places = [self.values or (), *([h.at for h in heaps] for heaps in (self.piles, self.pools))]
        if any((np.diff(each) <= 0).any() for each in places):
            raise ValueError("its scores are out of order")
        return self


def possible_values(scores: Floats, scale: Scale) -> tuple[float, ...] | None:
    """The instrument's own, or else the coarsest round grid that the scores lie on."""
    if scale.values:
        return _listed(scale.to_unit([scale.low, *scale.values, scale.high]))
    # A pile at an end lies on every grid, and must not outvote the scores between.
    inside = scores[(scores > 0) & (scores < 1)]
    for step in _STEPS:
        n_steps = scale.span / step
        if n_steps >= MOST_VALUES:
            break
        if _is_whole(n_steps) and _is_whole(inside * n_steps).sum() >= _ON_THE_GRID * len(inside):
            return _listed(np.linspace(0, 1, round(n_steps) + 1))
    return None


def learn_margin(scores: Floats, patient: Ints, values: tuple[float, ...] | None) -> Margin:
    scores = scores.round(DECIMALS)
    if values is not None:
        scores = np.array(values)[nearest(scores, np.array(values))]
    distinct, which, counts = np.unique(scores, return_inverse=True, return_counts=True)
    givers = np.bincount(np.unique(np.column_stack([which, patient]), axis=0)[:, 0])
    public = (distinct == 0) | (distinct == 1) | (0 < len(values or ()) <= FEW_VALUES)
    piled = np.where(public, counts, givers) >= SMALLEST_COUNT
    rest = ~piled[which]
    pooled_at, pooled = _pools(scores[rest], patient[rest], len(scores) * _POOL_SHARE)
    piled_at, counts = distinct[piled], counts[piled]
    if piled.any() and not pooled:
        np.add.at(counts, nearest(scores[rest], piled_at), 1)
    return Margin(values=values, piles=_heaps(piled_at, counts), pools=_heaps(pooled_at, pooled))


def _pools(scores: Floats, patient: Ints, usual: float) -> tuple[Floats, list[int]]:
    """The rounded means and sizes of runs of about `usual` scores, with five patients in each."""
    order = np.argsort(scores, kind="stable")
    scores, ends, members = scores[order], [0], set()
    for end, member in enumerate(patient[order].tolist(), start=1):
        members.add(member)
        tied = end < len(scores) and scores[end] == scores[end - 1]
        # Runs are shorter in the tails, where scores lie far apart.
        least = usual * 2 * (end * (len(scores) - end)) ** 0.5 / len(scores)
        if len(members) >= SMALLEST_COUNT and end - ends[-1] >= least and not tied:
            ends.append(end)
            members = set()
    if len(ends) == 1 and len(members) < SMALLEST_COUNT:
        return np.empty(0), []
    runs = np.split(scores, ends[1:-1])
    # A binary fraction of the range is nobody's score but by chance.
    steps = 2.0 ** np.floor(np.log2([max(np.ptp(run), 1e-8) / 2 for run in runs]))
    means = np.round([run.mean() for run in runs] / steps) * steps
    places, which = np.unique(np.clip(means, steps / 2, 1 - steps / 2), return_inverse=True)
    return places, np.bincount(which, [len(run) for run in runs]).astype(int).tolist()


def _heaps(places: Floats, counts: Ints | list[int]) -> tuple[Heap, ...]:
    """It is the running total that is rounded, so that errors do not add up."""
    fives = np.diff((np.cumsum(counts) + 2) // SMALLEST_COUNT, prepend=0)
    return tuple(
        Heap(at=at, count=SMALLEST_COUNT * int(n)) for at, n in zip(places, fives, strict=True)
    )


def nearest(scores: Floats, places: Floats) -> Ints:
    return np.searchsorted((places[1:] + places[:-1]) / 2, scores)


def _is_whole(numbers: Floats | float) -> Bools:
    return np.asarray(np.abs(numbers - np.round(numbers)) < 1e-6)


def _listed(levels: Floats) -> tuple[float, ...]:
    return tuple(np.unique(levels.round(DECIMALS)).tolist())
