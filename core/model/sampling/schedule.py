"""The schedule of a fit: warm up, then sample until the rule is met or the budget is spent."""

import numpy as np

from ..diagnostics import measure, shortfall
from ..settings import SamplerSettings
from .chains import Chains, Draws, Tuning
from .pilot import default_start, run_pilot
from .problem import Problem
from .repilot import repilot


def first_tuning(problem: Problem, n_chains: int, rng: np.random.Generator) -> Tuning:
    whitening = run_pilot(problem, default_start(problem))
    x = whitening.population(rng.normal(size=(n_chains, problem.n_population)))
    e = 0.7 * rng.normal(size=(n_chains, problem.n_patients, 3))
    u = np.array([whitening.patients(problem, *start) for start in zip(x, e, strict=True)])
    return Tuning(whitening, 0.2, x, u)


def sample(chains: Chains, rule: SamplerSettings) -> Draws:
    chains.tune_step(30, 0.8)
    for window in (40, 80):
        draws = chains.advance(window)
        chains.rewhiten(repilot(chains.problem, *draws.with_patients(), chains.whitening))
        chains.tune_step(30, 0.85)
    if rule.draws:
        return chains.advance(rule.draws)
    draws = chains.advance(max(50, rule.min_ess // 2))
    spent = len(draws)
    while spent < rule.max_draws:
        if draws.divergences:
            chains.step_size *= 0.75
            draws = chains.advance(len(draws))
            spent += len(draws)
            continue
        if shortfall(measure(draws.x), rule).max() <= 1:
            break
        more = len(draws) // 3
        draws, spent = draws.then(chains.advance(more)), spent + more
    return draws
