"""What a Stan engine does. An engine knows nothing of the recovery model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Bools, Floats

StanData = Mapping[str, Any]


@dataclass(frozen=True)
class Run:
    """One stretch of NUTS, with a chain for each start. Nothing adapts during it."""

    starts: Sequence[Mapping[str, Floats]]
    draws: int
    step_size: float
    inverse_metric: Floats
    max_depth: int
    seed: int
    threads: int


@dataclass(frozen=True)
class Stretch:
    """The draws of a run. Every array begins with chains by draws."""

    parameters: dict[str, Floats]
    divergent: Bools
    acceptance: Floats
    gradients: Floats

    @classmethod
    def of(cls, run: Run, column: Callable[[str], ArrayLike]) -> Self:
        """From Stan's output, in which the chains come one after another."""

        def by_chain(name: str) -> Floats:
            values = np.asarray(column(name), dtype=float)
            return values.reshape(len(run.starts), run.draws, *values.shape[1:])

        return cls(
            parameters={name: by_chain(name) for name in run.starts[0]},
            divergent=by_chain("divergent__") > 0,
            acceptance=by_chain("accept_stat__"),
            gradients=by_chain("n_leapfrog__"),
        )


class LoadedProgram(Protocol):
    """A program with its data."""

    def sample(self, run: Run) -> Stretch: ...

    def gradients(self, positions: Floats) -> Floats:
        """Of the log density, at each row of unconstrained parameters."""


Engine = Callable[[Path, StanData], LoadedProgram]
