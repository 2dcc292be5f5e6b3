"""One made-up curve and the two distributions, to explain the method with."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...curve.shape import shape
from .distributions import beta_log_density, gamma_log_density

LAST_MONTH = 48.0
_DENSITY_POINTS = 400


@dataclass(frozen=True)
class Illustration:
    """The baseline `s` is out of 100, and `c` is in months."""

    s: float = 80.0
    a: float = 0.3
    b: float = 0.75
    c: float = 9.0

    @property
    def long_term(self) -> float:
        return self.s * (1 - self.a)

    @property
    def lowest(self) -> float:
        return self.long_term * (1 - self.b)

    @property
    def half_time(self) -> float:
        return self.c * float(np.log(2))

    def scores(self, times: Floats) -> Floats:
        """The baseline, and then the curve at `times`."""
        return self.s * np.array([1, *shape(times, self.a, self.b, self.c)])

    def sentence(self) -> str:
        start = f"This patient starts at {self.s:.0f}"
        if round(self.lowest) == round(self.long_term):
            stays = round(self.long_term) == round(self.s)
            return start + (
                " and stays there." if stays else f" and drops to {self.lowest:.0f} for good."
            )
        return (
            f"{start}, drops to {self.lowest:.0f}, and recovers towards {self.long_term:.0f}. "
            f"Half of that recovery has happened after {self.half_time:.1f} months."
        )


def density_table(family: Literal["beta", "gamma"], mode: float, spread: float) -> pd.DataFrame:
    """The columns value and density: of a share from 0 to 1, or of a time up to LAST_MONTH."""
    end, log_density = (
        (1, beta_log_density) if family == "beta" else (LAST_MONTH, gamma_log_density)
    )
    value = np.union1d(np.linspace(0, end, _DENSITY_POINTS + 1), [mode])
    return pd.DataFrame({"value": value, "density": np.exp(log_density(value, mode, spread))})
