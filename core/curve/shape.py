"""The recovery curve: f(0) = S, and f(t) = S·(1 − A)(1 − B·exp(−t/C)) afterwards."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

CURVE_PARAMETERS = {"A": "Lasting loss", "B": "Early loss", "C": "Recovery time"}


def shape(time: ArrayLike, a: ArrayLike, b: ArrayLike, c: ArrayLike) -> Floats:
    """g(t), the share of baseline held after treatment. At 0 it is the bottom of the drop."""
    return (1 - np.asarray(a)) * (1 - np.asarray(b) * np.exp(-np.asarray(time) / np.asarray(c)))


@dataclass(frozen=True)
class Curves:
    """Values of A, B and C, in arrays of one shape: usually draws by patients."""

    a: Floats
    b: Floats
    c: Floats

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.a[index], self.b[index], self.c[index])

    def level(self, baseline: ArrayLike, time: ArrayLike) -> Floats:
        """f(t) on the unit scale, with both arguments broadcast against the parameters."""
        held = np.where(np.asarray(time) > 0, shape(time, self.a, self.b, self.c), 1.0)
        return np.asarray(baseline) * held
