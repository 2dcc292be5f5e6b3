"""What a fit does when sampling goes wrong."""

from dataclasses import replace

import numpy as np

from core.cohort.features import learn_features
from core.model.engines.embedded import EmbeddedPosterior
from core.model.priors import resolve_priors
from core.model.sampling.draws import Draws
from core.model.sampling.problem import Problem
from core.model.sampling.schedule import Schedule
from core.model.sampling.starts import draw_starts, find_modes
from core.model.settings import Priors, SamplerSettings
from core.progress import ignore_progress
from tests.cohorts import small_cohort, stroke_mice

RULE = SamplerSettings(max_rhat=1.05, min_ess=100)


def problem_of(cohort, covariates=()):
    features = learn_features(cohort, covariates).matrix(cohort.characteristics)
    return Problem.of(cohort, features, resolve_priors(Priors(), cohort), "constant")


def run_with_divergences_above(step_size, rule):
    class Diverging(EmbeddedPosterior):
        def sample(self, run):
            stretch = super().sample(run)
            return replace(stretch, divergent=stretch.divergent | (run.step_size > step_size))

    problem, rng = problem_of(small_cohort(10)), np.random.default_rng(1)
    schedule = Schedule(problem, rule, Diverging, rng, 1, ignore_progress)
    return schedule.run(), schedule.chains.tuning.step_size


def test_divergences_are_met_with_smaller_steps_and_a_new_run():
    _, usual_step = run_with_divergences_above(np.inf, RULE)
    draws, step = run_with_divergences_above(usual_step / 3, RULE)
    assert step <= usual_step / 3
    assert draws.divergences == 0
    assert len(draws) >= 50


def test_divergences_that_never_end_are_reported_within_the_budget():
    draws, _ = run_with_divergences_above(0, RULE.replace(max_draws=300))
    assert draws.divergences > 0
    assert 32 <= len(draws) <= 300


def test_an_ordinary_cohort_has_one_mode_and_its_chains_start_apart():
    problem = problem_of(small_cohort())
    (mode,) = find_modes(problem)
    starts = draw_starts(problem, [mode], 16, np.random.default_rng(1))
    assert (starts.x.std(axis=0) > 0.4 * np.linalg.norm(mode.root, axis=1)).all()


def test_the_separate_modes_of_the_foot_faults_are_found():
    problem = problem_of(*stroke_mice("GW_FootFault"))
    spreads = np.array([mode.centre[-4:-1] for mode in find_modes(problem)])
    assert len(spreads) == 3
    assert spreads[:, 0].max() > 5 * spreads[0, 0]
    assert spreads[:, 2].max() > 2 * spreads[0, 2]


def test_thinned_patients_stay_with_their_population_points():
    draws = Draws()
    for number in range(700):
        x = number + 1000 * np.arange(4.0)[:, None]
        draws.add(x, np.broadcast_to(x[:, :, None], (4, 500, 3)))
    states = draws.states
    assert 400 <= len(states) <= 800
    assert np.array_equal(states.x[:, 0], states.u[:, 0, 0])
    assert np.array_equal(states.x, np.concatenate(draws.x)[draws.rows_with_patients])
