"""The adjustable priors, their density, and draws from them."""

from typing import Annotated

import numpy as np
from pydantic import Field

from ...arrays import Floats
from ...record import Record
from ..family import PriorWidth
from .population import Population
from .timeline import Timeline

_DEGREES = 3


class FlexiblePriors(Record):
    """On the latent scale, where the cohort's scores have a standard deviation of 1.

    `mu_c` is in the cohort's unit of time, and comes from the visits if it is left as None.
    """

    s_curve: PriorWidth = 2.0
    mu_c: Annotated[float, Field(gt=0)] | None = None
    s_c: PriorWidth = 1.0
    s_departure: PriorWidth = 0.1
    s_effect: PriorWidth = 0.4
    mu_spread: PriorWidth = 0.5
    s_spread: PriorWidth = 0.75
    s_noise: PriorWidth = 0.4
    s_correlation: PriorWidth = 0.75
    mu_wild: Annotated[float, Field(ge=1e-6, le=0.2)] = 0.003
    s_wild: Annotated[float, Field(ge=0.001, le=3)] = 1.0

    @property
    def s_sd(self) -> Floats:
        return np.array([self.s_spread, self.s_spread, self.s_noise])

    def time_constant(self, timeline: Timeline) -> float:
        return self.mu_c or timeline.usual_time_constant


def draw_prior(
    priors: FlexiblePriors,
    timeline: Timeline,
    n_columns: int,
    n_draws: int,
    rng: np.random.Generator,
) -> Population:
    return Population(
        curve=rng.normal(0, priors.s_curve, (n_draws, 2)),
        time_constant=rng.lognormal(np.log(priors.time_constant(timeline)), priors.s_c, n_draws),
        sd=rng.lognormal(np.log(priors.mu_spread), priors.s_sd, (n_draws, 3)),
        correlation=np.tanh(rng.normal(0, priors.s_correlation, n_draws)),
        end_odds=rng.lognormal(np.log(priors.mu_wild), priors.s_wild, (n_draws, 2)),
        departure=priors.s_departure * rng.standard_t(_DEGREES, (n_draws, len(timeline.inner))),
        effects=rng.normal(0, priors.s_effect, (n_draws, 2, n_columns)),
    )


def log_prior(population: Population, priors: FlexiblePriors, timeline: Timeline) -> Floats:
    """Each draw's normalised density, on the scales where the priors are normal or Student's t."""
    normals = [
        (population.curve, priors.s_curve),
        (np.log(population.time_constant / priors.time_constant(timeline)), priors.s_c),
        (np.log(population.sd / priors.mu_spread), priors.s_sd),
        (np.arctanh(population.correlation), priors.s_correlation),
        (np.log(population.end_odds / priors.mu_wild), priors.s_wild),
        (population.effects, priors.s_effect),
    ]
    terms = [-0.5 * (x / s) ** 2 - np.log(s * np.sqrt(2 * np.pi)) for x, s in normals]
    t = population.departure / priors.s_departure
    terms.append(np.log(6 * np.sqrt(3) / (np.pi * priors.s_departure * (_DEGREES + t**2) ** 2)))
    return np.sum([term.sum(axis=tuple(range(1, term.ndim))) for term in terms], axis=0)
