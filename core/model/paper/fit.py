"""Fitting the paper's model."""

from dataclasses import dataclass
from functools import lru_cache
from typing import cast

import numpy as np

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...cohort.features import FeatureSet
from ...curve.shape import Curves
from ...record import digest
from ..fitted import Fit
from ..fitting import FitRequest
from .modes import separate_modes_notes, small_level_notes
from .options import PaperOptions
from .population import Population
from .posterior import PaperPosterior
from .prediction import PaperPrediction
from .priors import resolve_priors
from .sampling.coordinates import to_curves, to_population
from .sampling.draws import evenly
from .sampling.pilot import find_modes
from .sampling.problem import Problem
from .sampling.schedule import Schedule
from .sampling.tuner import Tuned

PROVISIONAL_DRAWS = 1000
PATIENT_DRAWS = 800


@dataclass(frozen=True, eq=False)
class PaperFit(Fit):
    """Row i of `patient_curves` (draws by patients) belongs to draw i of `patient_population`.

    `tuned` is what the warm-up learnt. It suits any fit that has the same `warm_start_key`.
    """

    patient_curves: Curves
    patient_population: Population
    tuned: Tuned | None = None
    warm_start_key: str = ""

    def replicate(
        self, cohort: Cohort, rows: slice, copies: int, rng: np.random.Generator
    ) -> Floats:
        chosen = np.arange(copies) * len(self.patient_population) // copies
        whose = cohort.patient[rows]
        curves = self.patient_curves[:, whose][chosen]
        level = curves.level(cohort.baseline[whose], cohort.time[rows])
        return self.patient_population[chosen].draw_scores(level, rng)

    def own_prediction(self, cohort: Cohort, patient: int) -> PaperPrediction:
        features = self.model.features.matrix(cohort.characteristics.iloc[[patient]])[0]
        draws, curves = self.patient_population, self.patient_curves[:, patient]
        weights = np.full(len(draws), 1 / len(draws))
        return PaperPrediction(features, cohort.baseline[patient], draws, curves, weights)


def sample(request: FitRequest) -> PaperFit:
    problem, key = _problem(request), _warm_start_key(request)
    earlier = (fit for fit in request.earlier if isinstance(fit, PaperFit))
    tuned = next((fit.tuned for fit in earlier if fit.warm_start_key == key), None)
    schedule = Schedule(problem, request, tuned)
    draws = schedule.run()
    population = schedule.population(draws)
    posterior = PaperPosterior(population.values, problem.boundary, problem.priors)
    verdict, features = request.judge(posterior, draws.divergences), request.features
    shares = schedule.tuner.territories.shares(np.concatenate(draws.x))
    notes = separate_modes_notes(
        schedule.tuner.modes, shares, features.column_names, problem.boundary, verdict.converged
    ) + small_level_notes(request.cohort, features)
    model = request.model(posterior, verdict.replace(advice=notes + verdict.advice))
    kept = evenly(len(draws.rows_with_patients), PATIENT_DRAWS)
    own = to_curves(draws.states.u[kept]), population[draws.rows_with_patients[kept]]
    return PaperFit(model, *own, schedule.tuned, key)


def sketch(request: FitRequest) -> PaperPosterior:
    """The pilot's normal approximation."""
    problem, rng = _problem(request), np.random.default_rng(request.settings.seed)
    w = rng.normal(size=(PROVISIONAL_DRAWS, problem.n_population))
    x = find_modes(problem)[0].population(w)
    return PaperPosterior(to_population(x, problem, rng).values, problem.boundary, problem.priors)


def _problem(request: FitRequest) -> Problem:
    options = cast(PaperOptions, request.settings.model.options)
    return _pose(request.cohort, request.features, options)


# A sketch and the fit that follows it get one problem, and so find its modes once.
@lru_cache(maxsize=1)
def _pose(cohort: Cohort, features: FeatureSet, options: PaperOptions) -> Problem:
    matrix, priors = features.matrix(cohort.characteristics), resolve_priors(options.priors, cohort)
    return Problem.of(cohort, matrix, priors, options.boundary)


def _warm_start_key(request: FitRequest) -> str:
    """The same for fits that differ only in their priors or their seed."""
    model, chains = request.settings.model, request.settings.sampler.chains
    boundary = cast(PaperOptions, model.options).boundary
    return digest(request.cohort.digest, boundary, chains, *model.covariates)
