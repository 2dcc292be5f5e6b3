"""Draws of the population parameters, and the patients and scores that they imply."""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from ...arrays import Floats
from ...curve.shape import CURVE_PARAMETERS, Curves
from ..posterior import ParameterDraws
from .distributions import beta_log_density, draw_beta, draw_gamma
from .options import BoundaryForm

# A larger logit or log would only overflow the arithmetic.
_FARTHEST = 300.0
BOUNDARY_PARAMETERS: dict[BoundaryForm, dict[str, str]] = {
    "constant": {
        "theta": "the chance of a best or worst possible answer",
        "p": "the share of such answers that are the best",
    },
    "curve": {
        "alpha_0": "the chance of the worst possible answer",
        "alpha_1": "the chance of the best possible answer",
        "gamma_0": "how the worst possible answer follows the curve",
        "gamma_1": "how the best possible answer follows the curve",
    },
}


def parameters(columns: tuple[str, ...], boundary: BoundaryForm) -> dict[str, str]:
    """Each parameter's name, and its meaning in plain words."""
    parts = [(letter, name.lower()) for letter, name in CURVE_PARAMETERS.items()]
    return {
        **{f"z_{letter}": f"the typical {part}" for letter, part in parts},
        **{
            f"b_{letter}[{column}]": f'the effect of "{column}" on {part}'
            for (letter, part), column in product(parts, columns)
        },
        **{f"phi_{letter}": f"how much patients differ in {part}" for letter, part in parts},
        "phi_M": "the noise in the scores",
        **BOUNDARY_PARAMETERS[boundary],
    }


@dataclass(frozen=True, eq=False)
class Population(ParameterDraws):
    """`values` has the columns of `parameters`.

    The methods take and give arrays on the unit scale whose first axis is the draw.
    """

    boundary: BoundaryForm = "constant"

    @classmethod
    def of(
        cls,
        z: Floats,
        b: Floats,
        phi: Floats,
        boundary_values: Floats,
        boundary: BoundaryForm = "constant",
    ) -> Self:
        """From arrays of shape (draws, 3), (draws, 3, columns), (draws, 4) and (draws, 2 or 4)."""
        if boundary_values.shape[1] != len(BOUNDARY_PARAMETERS[boundary]):
            raise ValueError(f"these are not the parameters of the boundary form {boundary}")
        return cls(np.hstack([z, b.reshape(len(z), -1), phi, boundary_values]), boundary)

    @property
    def z(self) -> Floats:
        return self.values[:, :3]

    @property
    def b(self) -> Floats:
        return self.values[:, 3 : self._first_spread].reshape(len(self), 3, -1)

    @property
    def phi(self) -> Floats:
        return self.values[:, self._first_spread : self._first_spread + 4]

    @property
    def boundary_values(self) -> Floats:
        return self.values[:, self._first_spread + 4 :]

    @property
    def _first_spread(self) -> int:
        return self.values.shape[1] - len(BOUNDARY_PARAMETERS[self.boundary]) - 4

    def modes(self, features: Floats) -> Curves:
        """The likeliest A, B and C for each draw and each row of `features`."""
        return modes_at(self.z[:, :, None] + self.b @ features.T)

    def draw_curves(self, features: Floats, rng: np.random.Generator) -> Curves:
        """A new patient's A, B and C for each draw and each row of `features`."""
        mode, phi = self.modes(features), self.phi.T[:, :, None]
        a, b = draw_beta(mode.a, phi[0], rng), draw_beta(mode.b, phi[1], rng)
        return Curves(a, b, draw_gamma(mode.c, phi[2], rng))

    def boundary_chances(self, level: Floats) -> tuple[Floats, Floats]:
        """The chances of a score of exactly 0 and of exactly 1, at each `level` f."""
        values = [_along_draws(column, level) for column in self.boundary_values.T]
        if self.boundary == "constant":
            theta, p = values
            everywhere = np.ones_like(level)
            return theta * (1 - p) * everywhere, theta * p * everywhere
        alpha_0, alpha_1, gamma_0, gamma_1 = values
        floor = expit(alpha_0 - gamma_0 * level)
        return floor, (1 - floor) * expit(alpha_1 - gamma_1 * (1 - level))

    def draw_scores(self, level: Floats, rng: np.random.Generator) -> Floats:
        """A reported score at each `level`, with its noise and its boundary answers."""
        floor, ceiling = self.boundary_chances(level)
        chance = rng.random(level.shape)
        inside = draw_beta(level, _along_draws(self.phi[:, 3], level), rng)
        return np.where(chance < floor, 0.0, np.where(chance < floor + ceiling, 1.0, inside))

    def score_log_likelihood(self, score: ArrayLike, level: Floats) -> Floats:
        """The log density, or on a boundary the log chance, of `score` at each `level`."""
        score = np.asarray(score, dtype=float)
        floor, ceiling = self.boundary_chances(level)
        inside = (score > 0) & (score < 1)
        spread = _along_draws(self.phi[:, 3], level)
        density = beta_log_density(np.where(inside, score, 0.5), level, spread)
        chance = np.where(inside, 1 - floor - ceiling, np.where(score == 0, floor, ceiling))
        return np.log(np.maximum(chance, np.finfo(float).tiny)) + np.where(inside, density, 0.0)


def modes_at(linear: Floats) -> Curves:
    """From linear predictors whose second axis runs over A, B and C."""
    a, b, c = np.moveaxis(np.clip(linear, -_FARTHEST, _FARTHEST), 1, 0)
    return Curves(expit(a), expit(b), np.exp(c))


def _along_draws(per_draw: Floats, like: Floats) -> Floats:
    return per_draw.reshape(-1, *[1] * (like.ndim - 1))
