"""The posterior of the paper's model."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from ...arrays import Floats
from ...curve.shape import Curves, shape
from ..fitted import RecoveryModel
from ..posterior import Methods, Posterior
from ..prediction import FULL_DRAWS
from .methods import describe_methods
from .options import Priors
from .population import Population, modes_at, parameters
from .prediction import PaperPrediction, even_curves
from .priors import log_prior

# Rounded for a model file, a spread must still lie between 0 and 1.
_SPREAD_LIMITS = (1e-6, 1 - 1e-6)


@dataclass(frozen=True, eq=False)
class PaperPosterior(Population, Posterior):
    """`priors` are those of the fit, with each μ as it was used."""

    priors: Priors = field(default_factory=Priors)

    def parameters(self, columns: tuple[str, ...]) -> dict[str, str]:
        return parameters(columns, self.boundary)

    def predict(
        self, features: Floats, baselines: Floats, draws: int = FULL_DRAWS
    ) -> Iterator[PaperPrediction]:
        population, evenly = self.resized(draws), np.full(draws, 1 / draws)

        # The patients of a class differ only in their baselines.
        @lru_cache(maxsize=64)
        def curves_of(*row: float) -> Curves:
            return even_curves(population.modes(np.array([row]))[:, 0], population.phi)

        for row, baseline in zip(features, baselines, strict=True):
            yield PaperPrediction(row, float(baseline), population, curves_of(*row), evenly)

    def courses(self, features: Floats, baselines: Floats, times: Floats) -> Floats:
        draws = self.resized(len(features))
        mode = modes_at(draws.z + np.einsum("dpk,dk->dp", draws.b, features))
        curves = even_curves(mode, draws.phi)[:, None]
        return baselines[:, None] * shape(times, curves.a, curves.b, curves.c)

    def one_patients_courses(
        self, features: Floats, baseline: float, times: Floats, rng: np.random.Generator
    ) -> Floats:
        return self.draw_curves(features[None], rng).level(baseline, times)

    def log_prior(self, options: Priors) -> Floats:
        used = self.priors.model_dump(include={"mu_a", "mu_b", "mu_c"})
        return log_prior(self, options.model_copy(update=used))

    def recentred(self, shift: Floats, stretch: Floats) -> Self:
        z, b, phi = self.z + self.b @ shift, self.b * stretch, np.clip(self.phi, *_SPREAD_LIMITS)
        return replace(self.of(z, b, phi, self.boundary_values, self.boundary), priors=self.priors)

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
