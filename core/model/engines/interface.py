"""What a Stan engine does. An engine knows nothing of the recovery model."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from ...arrays import Bools, Floats

StanData = Mapping[str, Any]


@dataclass(frozen=True)
class Run:
    """One stretch of NUTS, with a chain for each start and a fixed diagonal metric.

    `tuning` iterations adapt the step size toward `acceptance` and are dropped. They must be
    under 150, beyond which Stan would replace the metric.
    """

    starts: Sequence[Mapping[str, Floats]]
    draws: int
    step_size: float
    inverse_metric: Floats
    seed: int
    threads: int
    tuning: int = 0
    acceptance: float = 0.8
    max_depth: int = 8


@dataclass(frozen=True)
class Stretch:
    """The draws of a run. Every array begins with chains by draws."""

    parameters: dict[str, Floats]
    divergent: Bools
    acceptance: Floats
    step_size: Floats
    gradients: Floats


Sampler = Callable[[Run], Stretch]


class Engine(Protocol):
    def __call__(self, program: Path, data: StanData) -> Sampler:
        """A sampler for this program and data."""
