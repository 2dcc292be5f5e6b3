"""What a fit of the flexible curve has learnt about patients in general."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from pydantic import ValidationError
from scipy.special import ndtri

from ...arrays import Floats
from ..fitted import RecoveryModel
from ..lattice import even_points
from ..posterior import Methods, Posterior
from ..prediction import FULL_DRAWS
from . import wording
from .design import Design
from .population import Population, count_parameters
from .prediction import FlexiblePrediction, Lattice
from .priors import FlexiblePriors, draw_prior, log_prior

# Far beyond any draw on the latent scale, and far below where arithmetic overflows.
_LARGEST = 1e9
# Stored draws are rounded, which must not make a spread 0 or a correlation 1.
_SMALLEST = 1e-6


@dataclass(frozen=True, eq=False)
class FlexiblePosterior(Posterior):
    design: Design
    priors: FlexiblePriors

    @classmethod
    def from_prior(
        cls, design: Design, priors: FlexiblePriors, n_draws: int, rng: np.random.Generator
    ) -> Self:
        """What the model expects before it has seen who gave which score, and when."""
        draws = draw_prior(priors, design.timeline, design.n_columns, n_draws, rng)
        return cls(draws.values, design, priors)

    @classmethod
    def load(cls, values: Floats, details: dict[str, Any]) -> Self:
        try:
            design = Design.model_validate(details.get("design"))
            priors = FlexiblePriors.model_validate(details.get("priors"))
        except ValidationError:
            raise ValueError("its cuts, visits or priors are incomplete") from None
        if values.shape[1:] != (count_parameters(design.timeline, design.n_columns),):
            raise ValueError("its draws do not match its visits and covariates")
        draws = Population.from_values(values, design.timeline)
        positive = (draws.time_constant, draws.sd, draws.end_odds, 1 - np.abs(draws.correlation))
        if not ((np.abs(values) < _LARGEST).all() and all((part >= 0).all() for part in positive)):
            raise ValueError("it holds impossible draws")
        return cls(values, design, priors)

    @cached_property
    def population(self) -> Population:
        draws = Population.from_values(self.values, self.design.timeline)
        return replace(
            draws,
            time_constant=np.maximum(draws.time_constant, _SMALLEST),
            sd=np.maximum(draws.sd, _SMALLEST),
            correlation=np.clip(draws.correlation, _SMALLEST - 1, 1 - _SMALLEST),
        )

    def details(self) -> dict[str, Any]:
        return {
            "design": self.design.model_dump(mode="json"),
            "priors": self.priors.model_dump(mode="json"),
        }

    def parameters(self, columns: tuple[str, ...]) -> dict[str, str]:
        return wording.parameters(self.design, columns)

    def methods(self, model: RecoveryModel) -> Methods:
        return wording.methods(model, self.design, self.priors)

    def advice(self, parameter: str) -> str:
        return wording.advice(parameter)

    def log_prior(self, options: FlexiblePriors) -> Floats:
        """Of each draw as it was fitted: the priors are not those of recentred features."""
        return log_prior(self.population, options, self.design.timeline)

    def recentred(self, shift: Floats, stretch: Floats) -> Self:
        draws, n_features = self.population, len(shift)
        effects = draws.effects.copy()
        curve = draws.curve + effects[..., :n_features] @ shift
        effects[..., :n_features] *= stretch
        return replace(self, values=replace(draws, curve=curve, effects=effects).values)

    def predict(
        self, features: Floats, baselines: Floats, draws: int = FULL_DRAWS
    ) -> Iterator[FlexiblePrediction]:
        lattice = Lattice.of(self.population, self.design.timeline, draws)
        late, dip = lattice.population.own(*lattice.normals[:2])
        weights = np.full(late.size, 1 / late.size)
        for row in self.design.matrix(features, baselines):
            yield FlexiblePrediction(self.design, lattice, row[None], late, dip, weights)

    def courses(self, features: Floats, baselines: Floats, times: Floats) -> Floats:
        draws = self.resized(len(baselines)).population
        columns = self.design.matrix(features, baselines)
        own = np.column_stack(draws.own(*ndtri(even_points(len(draws))[:, :2].T)))
        his = draws.curve + np.einsum("dek,dk->de", draws.effects, columns) + own
        nothing = np.zeros((1, columns.shape[1]))
        latent, _, _ = replace(draws, curve=his).at(self.design.timeline, times, nothing)
        return self.design.cuts.smooth(latent)
