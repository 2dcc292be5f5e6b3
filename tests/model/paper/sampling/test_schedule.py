"""What a fit does when sampling goes wrong."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

from core.cohort.features import learn_features
from core.model.engines.embedded import EmbeddedProgram
from core.model.fitting import FitRequest
from core.model.paper.options import Priors
from core.model.paper.priors import resolve_priors
from core.model.paper.sampling import tuner
from core.model.paper.sampling.coordinates import Point
from core.model.paper.sampling.density import patient_log_likelihood, patient_log_prior
from core.model.paper.sampling.draws import Draws
from core.model.paper.sampling.pilot import draw_starts, find_modes
from core.model.paper.sampling.problem import Problem
from core.model.paper.sampling.schedule import Schedule
from core.model.paper.sampling.whitening import driver_axes
from core.model.settings import SamplerSettings, Settings
from tests.cohorts import SMALL_SETTINGS, simulated_237, small_cohort, stroke_mice
from tests.posteriors import assert_same_posterior

RULE = SamplerSettings(max_rhat=1.05, min_ess=100)


def problem_of(cohort, covariates=()):
    features = learn_features(cohort, covariates).matrix(cohort.characteristics)
    return Problem.of(cohort, features, resolve_priors(Priors(), cohort), "constant")


def schedule_of(problem, rule):
    return Schedule(problem, FitRequest(small_cohort(), Settings(sampler=rule)))


def run_with_divergences_above(step_size, rule):
    class Diverging(EmbeddedProgram):
        def sample(self, run):
            stretch = super().sample(run)
            return replace(stretch, divergent=stretch.divergent | (run.step_size > step_size))

    with patch.object(tuner, "open_engine", lambda *_: Diverging):
        schedule = schedule_of(problem_of(small_cohort(10)), rule)
    return schedule.run(), schedule.tuned.tuning.step_size


@pytest.mark.slow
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
    starts = draw_starts(problem, mode, 16, np.random.default_rng(1))
    assert (starts.x.std(axis=0) > 0.4 * np.linalg.norm(mode.root, axis=1)).all()


def test_the_separate_modes_of_the_foot_faults_are_found():
    problem = problem_of(*stroke_mice("GW_FootFault"))
    spreads = np.array([mode.centre[-4:-1] for mode in find_modes(problem)])
    assert len(spreads) == 3
    assert spreads[:, 0].max() > 5 * spreads[0, 0]
    assert spreads[:, 2].max() > 2 * spreads[0, 2]


@pytest.mark.parametrize("with_hops", [True, False])
@pytest.mark.slow
def test_chains_that_roam_territories_sample_the_same_posterior(with_hops, small_fit, monkeypatch):
    problem = problem_of(small_cohort(), SMALL_SETTINGS.model.covariates)
    (mode,) = find_modes(problem)
    # A made-up second mode, whose border cuts about a fifth off the only real one.
    phi_b = problem.n_coefficients + 1
    gap = 2 * np.linalg.norm(mode.root[phi_b]) * np.eye(problem.n_population)[phi_b]
    modes = [mode, replace(mode, centre=mode.centre + gap)]
    monkeypatch.setattr(tuner, "find_modes", lambda _: modes)
    monkeypatch.setattr(tuner, "hops_are_affordable", lambda _: with_hops)
    rule = SamplerSettings(warmup=64, draws=300)
    schedule = schedule_of(problem, rule)
    draws = schedule.run()
    assert schedule.tuner.territories.shares(np.concatenate(draws.x)).min() > 0.05
    assert_same_posterior(schedule.population(draws), small_fit.model.posterior)


@pytest.mark.slow
def test_the_learnt_response_steadies_the_pull_on_the_population():
    problem = problem_of(simulated_237().select(np.arange(237) < 70))
    schedule = schedule_of(problem, SamplerSettings(draws=100))
    states, learnt = schedule.run().states, schedule.tuned.tuning.whitening

    def pull_variance(whitening):
        """Of each patient's log density as the population moves and his e is held, summed."""

        def log_density(x, e):
            w = np.linalg.solve(whitening.root, x - whitening.centre)
            u, *stepped = (whitening.unwhiten(problem, w, e + s)[1] for s in np.eye(4, 3, -1))
            point, jacobian = Point.at(x, problem), np.stack(stepped, axis=-1) - u[..., None]
            fit = patient_log_prior(problem, point, u) + np.linalg.slogdet(jacobian)[1]
            return fit + patient_log_likelihood(problem, point, u[None])[0]

        steps = 1e-5 * driver_axes(problem) * states.x.std(axis=0)
        _, patients = whitening.whiten(problem, states.x, states.u)
        pulls = [
            [log_density(x + step, e) for step in steps] - log_density(x, e)
            for x, e in zip(states.x[::4], patients[::4], strict=True)
        ]
        return np.var(pulls, axis=0).sum()

    assert pull_variance(learnt) < 0.75 * pull_variance(
        replace(learnt, response=0 * learnt.response)
    )


def test_thinned_patients_stay_with_their_population_points():
    draws = Draws()
    for number in range(700):
        x = number + 1000 * np.arange(4.0)[:, None]
        draws.add(x, np.broadcast_to(x[:, :, None], (4, 500, 3)))
    states = draws.states
    assert 400 <= len(states) <= 800
    assert np.array_equal(states.x[:, 0], states.u[:, 0, 0])
    assert np.array_equal(states.x, np.concatenate(draws.x)[draws.rows_with_patients])
