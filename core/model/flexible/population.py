"""Draws of the population's parameters, and what they expect of a patient."""

from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np

from ...arrays import Floats, Ints
from .timeline import Timeline

# The sizes of the fields that every fit has alike, whatever its knots and columns.
_COMMON = (2, 1, 3, 1, 2)
# Of a stray answer, like any of the cohort's. Scores say little of it, so it is not estimated.
STRAY_ODDS = 0.005


class Expectation(NamedTuple):
    """The mean of z and the share of the dip left, as draws by times, and each draw's noise."""

    mean: Floats
    remaining: Floats
    noise: Floats


@dataclass(frozen=True, eq=False)
class Population:
    """On the latent scale. Every array begins with the draws."""

    curve: Floats  # late level, dip
    time_constant: Floats
    sd: Floats  # of late level, dip and noise
    correlation: Floats
    end_odds: Floats  # of a wild worst score and a wild best one, against an ordinary answer
    departure: Floats  # by inner knot
    effects: Floats  # late level or dip, by column

    @classmethod
    def from_values(cls, values: Floats, timeline: Timeline) -> Self:
        ends = np.cumsum([*_COMMON, len(timeline.inner)])
        curve, c, sd, rho, wild, departure, effects = np.hsplit(values, ends)
        effects = effects.reshape(len(values), 2, effects.shape[1] // 2)
        return cls(curve, c[:, 0], sd, rho[:, 0], wild, departure, effects)

    @property
    def values(self) -> Floats:
        """Draws by parameters."""
        parts = [getattr(self, field.name) for field in fields(self)]
        return np.hstack([part.reshape(len(self), part[0].size) for part in parts])

    def __len__(self) -> int:
        return len(self.curve)

    def __getitem__(self, rows: Ints | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))

    @property
    def wild_odds(self) -> Floats:
        """Of the worst score, the best and a stray one."""
        return np.column_stack([self.end_odds, np.full(len(self), STRAY_ODDS)])

    @property
    def wild(self) -> Floats:
        """The same as chances."""
        odds = self.wild_odds
        return odds / (1 + odds.sum(axis=1, keepdims=True))

    def own(self, e1: Floats, e2: Floats) -> tuple[Floats, Floats]:
        """New patients' late levels and dips, from normals whose last axis is the draws."""
        rho = self.correlation
        return self.sd[:, 0] * e1, self.sd[:, 1] * (rho * e1 + np.sqrt(1 - rho**2) * e2)

    def at(self, timeline: Timeline, times: Floats, columns: Floats) -> Expectation:
        """For one row of `columns`, or a row for each time."""
        shifts = self.effects.reshape(2 * len(self), columns.shape[1]) @ columns.T
        late, dip = self.curve[:, :1] + shifts[::2], self.curve[:, 1:] + shifts[1::2]
        remaining = timeline.remaining(times, self.time_constant)
        departure = self.departure @ timeline.between(times).T
        return Expectation(late - dip * remaining + departure, remaining, self.sd[:, 2:])


def count_parameters(timeline: Timeline, n_columns: int) -> int:
    return sum(_COMMON) + len(timeline.inner) + 2 * n_columns
