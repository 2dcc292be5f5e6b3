"""Evenly spread points that take the place of random numbers in a forecast.

They give a smaller error than random draws do, and the same forecast on every machine.
"""

import numpy as np

from ..arrays import Floats

# The real root of x⁵ = x + 1, whose powers spread points well in four dimensions.
_ROOT = 1.1673039782614187
_STEPS = _ROOT ** -np.arange(1.0, 5.0)
_MARGIN = 1e-9


def even_points(n_points: int, skip: int = 0) -> Floats:
    """`n_points` rows of four numbers between 0 and 1, after the sequence's first `skip`."""
    counter = np.arange(skip + 1, skip + n_points + 1)[:, None]
    return np.clip((0.5 + counter * _STEPS) % 1, _MARGIN, 1 - _MARGIN)
