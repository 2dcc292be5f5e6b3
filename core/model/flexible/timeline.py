"""The times at which the average course may depart from the exponential."""

from typing import Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from ...arrays import Floats, Ints
from ...record import Record
from ..summary import SMALLEST_COUNT

MOST_KNOTS = 12
# Visits serve as knots if those that five patients attended hold this share of the scores.
_AT_SHARED_VISITS = 0.8
_SCORES_PER_KNOT = 15
_ROUND = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


class Timeline(Record):
    """Nothing changes before `start`, and the curve departs only at the inner `knots`."""

    start: PositiveFloat
    knots: tuple[PositiveFloat, ...] = Field(min_length=1, max_length=MOST_KNOTS)

    @model_validator(mode="after")
    def _increases(self) -> Self:
        if (np.diff(self.knots) <= 0).any() or self.start > self.knots[0]:
            raise ValueError("its times are out of order")
        return self

    @property
    def usual_time_constant(self) -> float:
        """The C at which the middle knot is nearly two thirds of the way back."""
        later = self.elapsed(np.array(self.knots[1:]))
        return float(np.exp(np.log(later).mean())) if len(later) else self.knots[0]

    @property
    def inner(self) -> Floats:
        return np.array(self.knots[1:-1])

    @property
    def span(self) -> float:
        """From the start to the last knot. With a single time, any length will do."""
        return self.knots[-1] - self.start or self.start

    def remaining(self, times: Floats, time_constants: Floats) -> Floats:
        """Time constants by times: the share of the dip that is left, 0 at the last knot."""
        rate = -1 / time_constants[:, None]
        return 1 - np.expm1(rate * self.elapsed(times)) / np.expm1(rate * self.span)

    def elapsed(self, times: Floats) -> Floats:
        return np.maximum(times - self.start, 0)

    def between(self, times: Floats) -> Floats:
        """Times by inner knots: the weights that interpolate, linearly in the log of time."""
        knots = np.array(self.knots)
        order = np.arange(len(knots))
        place = np.interp(np.log(np.clip(times, knots[0], knots[-1])), np.log(knots), order)
        return np.maximum(1 - np.abs(place[..., None] - order[1:-1]), 0)


def learn_timeline(time: Floats, visit: Floats, patient: Ints) -> Timeline:
    """Every time in it is a round number, or a visit that five patients attended."""
    visits, attended = np.unique(np.unique([visit, patient], axis=1)[0], return_counts=True)
    knots = visits[attended >= SMALLEST_COUNT]
    if np.isin(visit, knots).mean() < _AT_SHARED_VISITS:
        n_knots = np.clip(len(time) // _SCORES_PER_KNOT, 2, 8)
        knots = np.unique(_rounded_down(np.quantile(time, np.linspace(0.03, 0.97, n_knots))))
    elif len(knots) > MOST_KNOTS:
        # Early visits are kept the more densely, since that is when scores change.
        extra = np.linspace(0, 1, MOST_KNOTS) ** 2 * (len(knots) - MOST_KNOTS)
        knots = knots[np.arange(MOST_KNOTS) + extra.round().astype(int)]
    earliest = np.sort(time[np.unique(patient, return_index=True)[1]])[:SMALLEST_COUNT][-1]
    start = knots[0] if earliest >= knots[0] else _rounded_down(earliest)
    return Timeline(start=float(start), knots=tuple(knots.tolist()))


def _rounded_down(times: Floats) -> Floats:
    power = 10.0 ** np.floor(np.log10(times))
    return np.round(power * _ROUND[np.searchsorted(_ROUND, times / power + 1e-9) - 1], 12)
