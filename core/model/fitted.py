"""The results of a fit."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats
from ..cohort.cohort import Cohort
from ..cohort.features import FeatureSet
from ..cohort.scale import Scale
from ..text.times import TimeUnit
from .family import Family
from .posterior import Posterior
from .prediction import Prediction
from .provenance import MeasuredAccuracy, Provenance
from .settings import Settings
from .summary import CohortSummary
from .verdict import Verdict


@dataclass(frozen=True, eq=False)
class RecoveryModel:
    """A fitted model of one outcome: all that a forecast needs, and nothing of a single patient.

    Attributes:
        verdict: `verdict.converged` says whether the fit met its rule, and `verdict.headline` why.
            `verdict.cautions` are reasons to doubt its forecasts all the same.
        parameter_names: The names of the population parameters.
        chains: The runs of equal length that `posterior` holds, one after another.
        outcome: The name of the score.
        unit: The unit of every time.
    """

    settings: Settings
    scale: Scale
    unit: TimeUnit
    outcome: str
    simulated: bool
    features: FeatureSet
    posterior: Posterior
    chains: int
    verdict: Verdict
    summary: CohortSummary
    provenance: Provenance = field(default_factory=Provenance)
    accuracy: MeasuredAccuracy | None = None

    @property
    def family(self) -> Family:
        return self.settings.family

    @property
    def left_out(self) -> tuple[str, ...]:
        """The chosen covariates that it does not use, since they did not vary."""
        used = {each.name for each in self.features.features}
        return tuple(each.name for each in self.settings.model.covariates if each.name not in used)

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return tuple(self.posterior.parameters(self.features.column_names))

    @property
    def draws_by_chain(self) -> Floats:
        """Chains by draws by parameters."""
        return self.posterior.values.reshape(self.chains, -1, self.posterior.values.shape[1])


@dataclass(frozen=True, eq=False)
class Fit(ABC):
    """A model, with what its family learnt about the patients of the `cohort` that it was given."""

    model: RecoveryModel

    @abstractmethod
    def replicate(
        self, cohort: Cohort, rows: slice, copies: int, rng: np.random.Generator
    ) -> Floats:
        """Copies by rows: scores made up from each patient's own fitted course.

        The rows are those of whole patients, and copy i comes from one draw whatever they are.
        """

    def own_prediction(self, cohort: Cohort, patient: int) -> Prediction:
        """The course of one of those patients, given his scores."""
        features = self.model.features.matrix(cohort.characteristics.iloc[[patient]])
        (expected,) = self.model.posterior.predict(features, cohort.baseline[[patient]])
        his = cohort.patient == patient
        return expected.given(cohort.time[his], cohort.score[his])
