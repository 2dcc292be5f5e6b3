"""Draws of the chains, in the sampler's coordinates."""

from collections import Counter
from dataclasses import dataclass
from typing import Self

import numpy as np

from ....arrays import Floats, Ints

# Patients' draws are large, so they are thinned to about this many patients times draws.
PATIENT_VALUES = 300_000
FEWEST_PATIENT_DRAWS = 800


@dataclass(frozen=True)
class States:
    """Population points `x`, and the patients `u` that go with each."""

    x: Floats
    u: Floats

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, rows: Ints | slice) -> Self:
        return type(self)(self.x[rows], self.u[rows])

    def at_most(self, count: int) -> Self:
        return self[evenly(len(self), count)]

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(np.concatenate([p.x for p in parts]), np.concatenate([p.u for p in parts]))


class Draws:
    """A run that grows. It keeps every population point, and the patients of every few."""

    def __init__(self) -> None:
        self.divergences_in: Counter[int] = Counter()
        self._x: list[Floats] = []
        self._u: list[Floats] = []
        self._stride = 1

    def __len__(self) -> int:
        """Draws per chain."""
        return len(self._x)

    def add(self, x: Floats, u: Floats) -> None:
        """One draw of every chain."""
        if len(self) % self._stride == 0:
            self._u.append(u.copy())
        self._x.append(x)
        if len(self._u) * len(u) > max(FEWEST_PATIENT_DRAWS, PATIENT_VALUES // u.shape[1]):
            self._u, self._stride = self._u[::2], 2 * self._stride

    @property
    def divergences(self) -> int:
        """In all territories."""
        return self.divergences_in.total()

    @property
    def x(self) -> Floats:
        """Chains by draws."""
        return np.stack(self._x, axis=1)

    @property
    def rows_with_patients(self) -> Ints:
        """Where `states` stand among all the draws, with the chains one after another."""
        rows = np.arange(len(self._x[0]) * len(self)).reshape(-1, len(self))
        return rows[:, :: self._stride].ravel()

    @property
    def states(self) -> States:
        x, u = np.stack(self._x[:: self._stride], axis=1), np.stack(self._u, axis=1)
        return States(np.concatenate(x), np.concatenate(u))


def evenly(available: int, count: int) -> Ints:
    """Up to `count` positions, spread evenly."""
    count = min(count, available)
    return np.arange(count) * available // count
