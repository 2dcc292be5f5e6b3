"""Fitting the model to a cohort."""

import os
from dataclasses import dataclass

import numpy as np

from ..cohort.cohort import Cohort
from ..cohort.features import FeatureSet, learn_features
from ..errors import InputError
from ..progress import Progress, ReportProgress, ignore_progress
from ..record import digest
from .diagnostics import PROVISIONAL, judge
from .engines import open_engine
from .fitted import Fit, RecoveryModel
from .paper.modes import separate_modes_notes, small_level_notes
from .paper.population import Population
from .paper.priors import resolve_priors
from .paper.sampling.coordinates import to_curves, to_population
from .paper.sampling.draws import evenly
from .paper.sampling.problem import Problem
from .paper.sampling.schedule import Schedule
from .paper.sampling.starts import find_modes
from .paper.sampling.tuner import Tuned
from .settings import Settings
from .summary import summarise
from .verdict import Verdict

# Raise this whenever the same data, settings and seed would give other numbers.
SAMPLER_REVISION = 2
PROVISIONAL_DRAWS = 1000
PATIENT_DRAWS = 800


@dataclass(frozen=True)
class WarmStart:
    """What one fit's warm-up learnt, for another that differs only in its priors."""

    key: str
    tuned: Tuned


def fit_key(cohort: Cohort, settings: Settings) -> str:
    """Fits with the same key give the same numbers."""
    return digest(SAMPLER_REVISION, cohort.digest, settings.model, settings.sampler, settings.seed)


def warm_start_key(cohort: Cohort, settings: Settings) -> str:
    """Fits with the same key can use one another's warm start."""
    structure = settings.model.model_dump_json(exclude={"priors"})
    return digest(SAMPLER_REVISION, cohort.digest, structure, settings.sampler.chains)


def fit_model(
    cohort: Cohort,
    settings: Settings,
    progress: ReportProgress = ignore_progress,
    *,
    threads: int | None = None,
    warm_start: WarmStart | None = None,
) -> Fit:
    """Sample the posterior of a cohort that is already filtered. `threads` changes no number."""
    fit, _ = fit_with_warm_start(cohort, settings, progress, threads=threads, warm_start=warm_start)
    return fit


def fit_with_warm_start(
    cohort: Cohort,
    settings: Settings,
    progress: ReportProgress = ignore_progress,
    *,
    threads: int | None = None,
    warm_start: WarmStart | None = None,
) -> tuple[Fit, WarmStart]:
    """As `fit_model`, with the warm start for the next fit. One that does not suit is ignored."""
    features, problem = _pose(cohort, settings)
    rule, rng = settings.sampler, np.random.default_rng(settings.seed)
    key = warm_start_key(cohort, settings)
    reusable = warm_start is not None and warm_start.key == key
    schedule = Schedule(
        problem,
        rule,
        open_engine(rule.engine, progress),
        rng,
        threads or os.cpu_count() or 1,
        progress,
        warm_start.tuned if warm_start and reusable else None,
    )
    draws = schedule.run()
    population = schedule.population(draws)
    verdict = judge(population, features.column_names, draws.divergences, rule)
    shares = schedule.tuner.territories.shares(np.concatenate(draws.x))
    notes = separate_modes_notes(
        schedule.tuner.modes, shares, features.column_names, problem.boundary, verdict.converged
    )
    verdict = verdict.replace(advice=notes + small_level_notes(cohort, features) + verdict.advice)
    model = _model(cohort, settings, features, problem, population, rule.chains, verdict)
    kept = evenly(len(draws.rows_with_patients), PATIENT_DRAWS)
    fit = Fit(model, to_curves(draws.states.u[kept]), population[draws.rows_with_patients[kept]])
    progress(Progress("Done", 1.0))
    return fit, WarmStart(key, schedule.tuned)


def provisional_fit(cohort: Cohort, settings: Settings) -> RecoveryModel:
    """The pilot's normal approximation, to show while the real fit runs."""
    features, problem = _pose(cohort, settings)
    rng = np.random.default_rng(settings.seed)
    whitening = find_modes(problem)[0]
    x = whitening.population(rng.normal(size=(PROVISIONAL_DRAWS, problem.n_population)))
    return _model(
        cohort, settings, features, problem, to_population(x, problem, rng), 1, PROVISIONAL
    )


def _pose(cohort: Cohort, settings: Settings) -> tuple[FeatureSet, Problem]:
    if not cohort.n_patients:
        raise InputError("No patients are left to fit: loosen the filters.")
    features = learn_features(cohort, settings.model.covariates)
    priors = resolve_priors(settings.model.priors, cohort)
    matrix = features.matrix(cohort.characteristics)
    return features, Problem.of(cohort, matrix, priors, settings.model.boundary)


def _model(
    cohort: Cohort,
    settings: Settings,
    features: FeatureSet,
    problem: Problem,
    population: Population,
    chains: int,
    verdict: Verdict,
) -> RecoveryModel:
    return RecoveryModel(
        settings=settings,
        scale=cohort.scale,
        unit=cohort.unit,
        outcome=cohort.outcome,
        simulated=cohort.simulated,
        features=features,
        priors=problem.priors,
        population=population,
        chains=chains,
        verdict=verdict,
        summary=summarise(cohort, features),
    )
