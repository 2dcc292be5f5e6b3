"""Many curves at once, each for a patient of its own under a draw of its own."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ..arrays import Floats

N_EXAMPLES = 20


@dataclass(frozen=True, eq=False)
class CurveBand:
    """Each curve has the baseline first, and then a value at each of `times`.

    A time of 0 is the bottom of the drop. At each time, `lower` and `upper` hold 80% of the
    curves. `examples` has a row for each of some equally likely curves.
    """

    times: Floats
    lower: Floats
    median: Floats
    upper: Floats
    examples: Floats

    @classmethod
    def of(cls, times: Floats, curves: Floats) -> Self:
        lower, median, upper = np.quantile(curves, [0.1, 0.5, 0.9], axis=0)
        # Evenly spread over where they end, so that twenty curves show what thousands would.
        ranks = ((np.arange(N_EXAMPLES) + 0.5) / N_EXAMPLES * len(curves)).astype(int)
        return cls(times, lower, median, upper, curves[np.argsort(curves[:, -1])[ranks]])

    def at(self, curve: Floats, time: float) -> float:
        """One of these curves at a time after treatment, or at 0 its baseline."""
        return float(np.interp(time, self.times, curve[1:]) if time else curve[0])


def curve_times(last: float, visits: tuple[float, ...] = (), points: int = 25) -> Floats:
    """From 0 to `last`, closer together early on, where curves bend most."""
    return np.union1d(last * np.linspace(0, 1, points) ** 2, visits)


@dataclass(frozen=True, eq=False)
class PriorPreview:
    """In the instrument's units, for patients who start from the cohort's median baseline.

    `scores` (time and value) shows the noise, as scores around the median curve.
    """

    band: CurveBand
    scores: pd.DataFrame
