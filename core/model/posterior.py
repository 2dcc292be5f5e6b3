"""What a fit has learnt about patients in general. Each family has its own kind."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ..arrays import Floats
from .prediction import FULL_DRAWS, Prediction

if TYPE_CHECKING:
    from .fitted import RecoveryModel

CITATION = (
    "Wang F, Rudin C, McCormick TH, Gore JL. Modeling Recovery Curves With Application to "
    "Prostatectomy. arXiv:1504.06964, 2018."
)


@dataclass(frozen=True, eq=False)
class Methods:
    """A model as a study report describes it. Only `equations`, in Typst, is not plain text."""

    sentences: tuple[str, ...]
    sampler: str
    reference: str = ""
    equations: str = ""
    priors: pd.DataFrame | None = None
    priors_note: str = ""
    parameters_note: str = ""


@dataclass(frozen=True, eq=False)
class ParameterDraws:
    """`values` has a row for each draw and a column for each parameter."""

    values: Floats

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, draws: Any) -> Self:
        return replace(self, values=self.values[draws])

    def resized(self, n_draws: int) -> Self:
        """Exactly `n_draws` draws, thinned or repeated evenly."""
        return self[np.arange(n_draws) * len(self) // n_draws]


@dataclass(frozen=True, eq=False)
class Posterior(ParameterDraws, ABC):
    """Further fields may be arrays, records or plain values, and tell nothing of a single patient.

    `features` have a standardised row for each patient, and `baselines` are on the unit scale.
    """

    @abstractmethod
    def parameters(self, columns: tuple[str, ...]) -> dict[str, str]:
        """Each parameter's name and its meaning in plain words, given the features' names."""

    @abstractmethod
    def predict(
        self, features: Floats, baselines: Floats, draws: int = FULL_DRAWS
    ) -> Iterator[Prediction]:
        """For each patient, as a new one, from about `draws` courses. It uses no random numbers."""

    @abstractmethod
    def courses(self, features: Floats, baselines: Floats, times: Floats) -> Floats:
        """One possible level for each patient at `times`, each under a draw of its own."""

    @abstractmethod
    def recentred(self, shift: Floats, stretch: Floats) -> Self:
        """The same model for new features, where an old one is `shift + stretch * new`."""

    @abstractmethod
    def methods(self, model: "RecoveryModel") -> Methods:
        """`model` is the one that holds this posterior."""

    def details(self) -> dict[str, Any]:
        """The further fields as JSON, which `Family.load` is given back."""
        return {}

    def log_prior(self, options: Any) -> Floats:
        """Each draw's density under other `Options`, for a family that supports "reweighting"."""
        raise NotImplementedError

    def one_patients_courses(
        self, features: Floats, baseline: float, times: Floats, rng: np.random.Generator
    ) -> Floats:
        """A possible level of one patient under each draw: draws by times."""
        return self.courses(np.tile(features, (len(self), 1)), np.full(len(self), baseline), times)

    def advice(self, parameter: str) -> str:
        """What to try when a fit does not converge, and this parameter fared worst."""
        return "Try fewer covariates, or merge their small groups."
