"""What a model forecasts for each score of patients whom it has not seen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np
from scipy.special import logsumexp

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...model.paper.population import Population

LEVELS = (0.5, 0.8, 0.95)
MAIN_LEVEL = LEVELS.index(0.8)
FORECAST_DRAWS = 2000
# Stretches of consecutive draws, whose separate answers measure the Monte Carlo error.
BATCHES = 8
_SCORES_AT_ONCE = 500


@dataclass(frozen=True, eq=False)
class Forecasts:
    """A row per score, on the unit scale. `lower`, `upper` and `promised` have one per level.

    A range includes its ends, so one that ends on a boundary holds all the answers there:
    `promised` is the share of the model's own scores that it holds, which can pass its level.
    `below` and `at_most` are the chances of a score under, and up to, the one observed.
    """

    median: Floats
    batch_medians: Floats
    lower: Floats
    upper: Floats
    promised: Floats
    below: Floats
    at_most: Floats
    log_density: Floats
    floor_chance: Floats
    ceiling_chance: Floats

    @staticmethod
    def joined(parts: Sequence["Forecasts"]) -> "Forecasts":
        names = (field.name for field in fields(Forecasts))
        return Forecasts(*(np.concatenate([getattr(p, name) for p in parts]) for name in names))


def forecast_scores(
    population: Population, features: Floats, cohort: Cohort, rng: np.random.Generator
) -> Forecasts:
    """Forecast every patient as a new one. His own scores are only compared with the result."""
    draws = population.resized(FORECAST_DRAWS)
    parts = []
    for patients, rows in patient_blocks(cohort):
        whose = cohort.patient[rows]
        curves = draws.draw_curves(features[patients], rng)[:, whose - patients.start]
        level = curves.level(cohort.baseline[whose], cohort.time[rows])
        parts.append(_describe(draws, level, cohort.score[rows], rng))
    return Forecasts.joined(parts)


def level_spread(
    population: Population,
    features: Floats,
    baseline: Floats,
    times: Floats,
    rng: np.random.Generator,
) -> Floats:
    """The predictive standard deviation of f at each time, averaged over the patients."""
    curves = population.resized(FORECAST_DRAWS // 2).draw_curves(features, rng)
    return np.array([curves.level(baseline, time).std(axis=0).mean() for time in times])


def patient_blocks(cohort: Cohort) -> Iterator[tuple[slice, slice]]:
    """Runs of patients and the rows of their scores, few enough to hold with all their draws."""
    step = max(1, _SCORES_AT_ONCE * cohort.n_patients // len(cohort.score))
    for start in range(0, cohort.n_patients, step):
        stop = min(start + step, cohort.n_patients)
        yield slice(start, stop), slice(*np.searchsorted(cohort.patient, [start, stop]))


def _describe(
    draws: Population, level: Floats, score: Floats, rng: np.random.Generator
) -> Forecasts:
    reported = draws.draw_scores(level, rng)
    tails = (1 - np.array(LEVELS)) / 2
    ends = np.quantile(reported, np.concatenate([tails, 1 - tails]), axis=0, method="inverted_cdf")
    lower, upper = np.split(ends.T, 2, axis=1)
    held = (reported[..., None] >= lower) & (reported[..., None] <= upper)
    floor, ceiling = draws.boundary_chances(level)
    log_likelihood = draws.score_log_likelihood(score, level)
    return Forecasts(
        median=np.median(level, axis=0),
        batch_medians=np.median(level.reshape(BATCHES, -1, len(score)), axis=1).T,
        lower=lower,
        upper=upper,
        promised=held.mean(axis=0),
        below=(reported < score).mean(axis=0),
        at_most=(reported <= score).mean(axis=0),
        log_density=logsumexp(log_likelihood, axis=0) - np.log(len(draws)),
        floor_chance=floor.mean(axis=0),
        ceiling_chance=ceiling.mean(axis=0),
    )
