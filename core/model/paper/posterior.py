"""The posterior of the paper's model."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from ...arrays import Floats
from ...curve.shape import Curves, shape
from ..fitted import RecoveryModel
from ..posterior import Methods, Posterior
from ..prediction import FULL_DRAWS
from .meanings import parameter_meanings
from .methods import describe_methods
from .options import BoundaryForm, Priors
from .population import Population, modes_at, parameter_names
from .prediction import PaperPrediction, even_curves

# Rounded for a model file, a spread must still lie between 0 and 1.
_SPREAD_LIMITS = (1e-6, 1 - 1e-6)


@dataclass(frozen=True, eq=False)
class PaperPosterior(Posterior):
    """`priors` are those of the fit, with each μ as it was used."""

    boundary: BoundaryForm = "constant"
    priors: Priors = field(default_factory=Priors)

    @cached_property
    def population(self) -> Population:
        return Population(self.values, self.boundary)

    def parameters(self, columns: tuple[str, ...]) -> dict[str, str]:
        names = parameter_names(columns, self.boundary)
        return dict(zip(names, parameter_meanings(columns, self.boundary), strict=True))

    def predict(
        self, features: Floats, baselines: Floats, draws: int = FULL_DRAWS
    ) -> Iterator[PaperPrediction]:
        population, evenly = self.resized(draws).population, np.full(draws, 1 / draws)

        # The patients of a class differ only in their baselines.
        @lru_cache(maxsize=64)
        def curves_of(*row: float) -> Curves:
            return even_curves(population.modes(np.array([row]))[:, 0], population.phi)

        for row, baseline in zip(features, baselines, strict=True):
            yield PaperPrediction(row, float(baseline), population, curves_of(*row), evenly)

    def courses(self, features: Floats, baselines: Floats, times: Floats) -> Floats:
        draws = self.resized(len(features)).population
        mode = modes_at(draws.z + np.einsum("dpk,dk->dp", draws.b, features))
        curves = even_curves(mode, draws.phi)[:, None]
        return baselines[:, None] * shape(times, curves.a, curves.b, curves.c)

    def recentred(self, shift: Floats, stretch: Floats) -> Self:
        old = self.population
        z, b, phi = old.z + old.b @ shift, old.b * stretch, np.clip(old.phi, *_SPREAD_LIMITS)
        return replace(
            self, values=Population.of(z, b, phi, old.boundary_values, self.boundary).values
        )

    def methods(self, model: RecoveryModel) -> Methods:
        return describe_methods(model, self.priors, self.boundary)

    def details(self) -> dict[str, Any]:
        return {"boundary": self.boundary, **self.priors.model_dump()}

    def advice(self, parameter: str) -> str:
        if parameter.startswith("b_"):
            return "Try the fit without that covariate, merge its small groups, or lower s."
        return (
            "Try fewer covariates or a firmer prior (a lower s), and check that the average "
            "curve drops and then recovers."
        )
