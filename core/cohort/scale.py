"""An instrument's range and direction, and the map between its scores and [0, 1]."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from ..arrays import Floats
from ..errors import InputError
from ..record import Record


class Scale(Record):
    """On the unit scale, 1 is always the best function and 0 the worst.

    `values` lists the scores that can occur, for a scale that is known to have only some.
    """

    low: float
    high: float
    higher_is_worse: bool = False
    instrument: str | None = None
    sexual_function: bool = False
    values: tuple[float, ...] | None = None

    @model_validator(mode="after")
    def _runs_upward(self) -> Self:
        if self.low >= self.high:
            raise InputError(
                f"The range {self.low:g} to {self.high:g} is empty: give the lowest possible "
                "score first and the highest second."
            )
        return self

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def best(self) -> float:
        return self.low if self.higher_is_worse else self.high

    def to_unit(self, scores: ArrayLike) -> Floats:
        share = (np.asarray(scores, dtype=float) - self.low) / self.span
        return 1 - share if self.higher_is_worse else share

    def to_score(self, levels: ArrayLike) -> Floats:
        share = np.asarray(levels, dtype=float)
        return self.low + self.span * (1 - share if self.higher_is_worse else share)
