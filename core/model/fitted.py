"""The results of a fit."""

from dataclasses import dataclass, field

from ..cohort.features import FeatureSet
from ..cohort.scale import Scale
from ..curve.shape import Curves
from ..text.times import TimeUnit
from .paper.options import Priors
from .paper.population import Population, parameter_names
from .provenance import MeasuredAccuracy, Provenance
from .settings import Settings
from .summary import CohortSummary
from .verdict import Verdict


@dataclass(frozen=True, eq=False)
class RecoveryModel:
    """All that a forecast needs, and nothing about any single patient.

    `priors` has μ settled. `population` holds `chains` runs of equal length, one after another.
    """

    settings: Settings
    scale: Scale
    unit: TimeUnit
    outcome: str
    simulated: bool
    features: FeatureSet
    priors: Priors
    population: Population
    chains: int
    verdict: Verdict
    summary: CohortSummary
    provenance: Provenance = field(default_factory=Provenance)
    accuracy: MeasuredAccuracy | None = None

    @property
    def parameter_names(self) -> tuple[str, ...]:
        return parameter_names(self.features.column_names, self.population.boundary)


@dataclass(frozen=True, eq=False)
class Fit:
    """A model, with what it learnt about the patients that it was fitted to.

    Row i of `patient_curves` (draws by patients) belongs to draw i of `patient_population`.
    """

    model: RecoveryModel
    patient_curves: Curves
    patient_population: Population
