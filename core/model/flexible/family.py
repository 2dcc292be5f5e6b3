"""The flexible curve as a family."""

from typing import Any, cast

import numpy as np

from ...arrays import Floats
from ..diagnostics import load_arviz
from ..engines import open_engine
from ..family import Family
from ..fitting import FitRequest
from .design import learn_design
from .fit import FlexibleFit
from .pilot import find_whitening
from .posterior import FlexiblePosterior
from .priors import FlexiblePriors
from .program import Problem
from .sampling import Sampler

_SKETCH_DRAWS = 1000


class FlexibleFamily(Family):
    name = "flexible"
    title = "the flexible curve"
    Options = FlexiblePriors
    checks = (*Family.checks, "reweighting", "sensitivity")
    prior_changes = {
        f"{strength} on {what} (s {sign} 2)": (names, factor)
        for what, names in {
            "the curve and the effects": ("s_curve", "s_c", "s_effect"),
            "patients' differences and the noise": ("s_spread", "s_noise", "s_correlation"),
            "departures from the curve": ("s_departure",),
            "wild answers": ("s_wild",),
        }.items()
        for strength, sign, factor in (("Weaker", "×", 2.0), ("Stronger", "÷", 0.5))
    }
    tied_priors = {"s": ("s_curve", "s_effect")}

    def fit(self, request: FitRequest) -> FlexibleFit:
        problem, settings = pose(request), request.settings
        load_arviz()
        engine = open_engine(settings.sampler.engine, request.progress)
        sampler = Sampler(
            problem, settings.sampler, engine, settings.seed, request.threads, request.progress
        )
        draws = sampler.run()
        posterior = _posterior(problem, draws.by_chain)
        model = request.model(posterior, request.judge(posterior, draws.divergences))
        x, e = draws.with_patients
        own = problem.own(sampler.whitening, x, e)
        return FlexibleFit(model, _posterior(problem, x), problem.columns, own)

    def sketch(self, request: FitRequest) -> FlexiblePosterior:
        problem, rng = pose(request), np.random.default_rng(request.settings.seed)
        # Whichever engine samples, a sketch cannot wait for a compiler.
        whitening = find_whitening(problem, open_engine("stanli"))
        w = rng.normal(size=(_SKETCH_DRAWS, problem.n_population))
        return _posterior(problem, whitening.coordinates(w))

    def load(self, values: Floats, details: dict[str, Any]) -> FlexiblePosterior:
        return FlexiblePosterior.load(values, details)


def pose(request: FitRequest) -> Problem:
    design = learn_design(request.cohort, request.features.column_names)
    priors = cast(FlexiblePriors, request.settings.model.options)
    return Problem.of(request.cohort, request.feature_matrix, design, priors)


def _posterior(problem: Problem, x: Floats) -> FlexiblePosterior:
    return FlexiblePosterior(problem.population(x).values, problem.design, problem.priors)
