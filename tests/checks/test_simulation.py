from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.checks.simulation.design import PARAMETERS, PRESETS, TRUTH, Design, simulated_cohort
from core.checks.simulation.finding import (
    CURVE,
    contamination_finding,
    error_slope,
    recovery_finding,
)
from core.checks.simulation.simulation import SimulationCheck, errors_of, on_raw_feature
from core.cohort.features import Covariate, learn_features
from core.errors import InputError
from core.model.settings import Settings


def made_up_fits(places, sd, bias=lambda noise: 0.0):
    """Rows as a study would have them, from an estimator of known behaviour."""
    rng, tables = np.random.default_rng(1), []
    for patients, noise, data_set in places:
        error = bias(noise) + rng.normal(0, sd(patients), len(PARAMETERS) + 1)
        half = 1.645 * sd(patients)
        columns = {"error": error, "q05": error - half, "q95": error + half}
        place = {"patients": patients, "noise": noise, "data_set": data_set}
        tables.append(pd.DataFrame({**place, "parameter": [*PARAMETERS, CURVE], **columns}))
    return pd.concat(tables)


def test_the_papers_design_is_a_preset():
    assert len(PRESETS["paper-recovery"].cohorts) == 700
    truth = dict(zip(PARAMETERS, TRUTH.values[0], strict=True))
    assert [truth[name] for name in ("b_A", "b_B", "b_C", "theta", "p", "phi_M")] == [
        1,
        2,
        3,
        0.1,
        0.3,
        0.01,
    ]
    typical = TRUTH.modes(np.zeros((1, 1)))[0, 0]
    assert (typical.a, typical.b, typical.c) == pytest.approx((0.4, 0.7, 5))


def test_noise_patients_are_uniform_and_join_the_same_clean_ones():
    clean, mixed = simulated_cohort(20, 0, 3, seed=1), simulated_cohort(20, 50, 3, seed=1)
    np.testing.assert_array_equal(mixed.score[:220], clean.score)
    assert stats.kstest(mixed.score[220:], "uniform").pvalue > 0.01
    assert mixed.n_patients == mixed.patient.max() + 1 == len(mixed.covariates) == 70
    assert not np.array_equal(simulated_cohort(20, 0, 4, seed=1).score, clean.score)


def test_estimates_are_compared_with_the_truth_on_the_features_own_scale(small_fit):
    cohort = simulated_cohort(10, 0, 0, seed=1)
    model = replace(small_fit.model, features=learn_features(cohort, [Covariate(name="x1")]))
    standardised = model.posterior.modes(model.features.matrix(cohort.characteristics))
    raw = on_raw_feature(model).modes(cohort.covariates.to_numpy())
    np.testing.assert_allclose(
        [raw.a, raw.b, raw.c], [standardised.a, standardised.b, standardised.c]
    )
    assert np.nanmax(np.abs(errors_of(TRUTH))) == 0


@pytest.mark.parametrize(("sd", "status"), [(lambda n: n**-0.5, "pass"), (lambda n: 0.1, "fail")])
def test_recovery_passes_a_consistent_estimator_and_fails_one_that_never_learns(sd, status):
    fits = made_up_fits(PRESETS["reduced"].replace(noise=()).cohorts, sd)
    assert recovery_finding(fits).status == status


def test_the_slope_and_its_error_match_scipy():
    fits = made_up_fits(Design(noise=()).cohorts, lambda n: n**-0.5)
    means = np.log(fits.error.abs().to_numpy()).reshape(-1, len(PARAMETERS) + 1).mean(axis=1)
    line = stats.linregress(np.log(fits.patients[fits.parameter == CURVE]), means)
    assert (error_slope(fits).mean, error_slope(fits).se) == pytest.approx(
        (line.slope, line.stderr)
    )


@pytest.mark.parametrize(("pull", "words"), [(0.0, "no clear harm"), (0.1, "Error grows")])
def test_contamination_is_reported_only_when_it_moves_the_estimates(pull, words):
    fits = made_up_fits(Design(sizes=()).cohorts, lambda n: 0.1, lambda noise: pull * noise)
    assert words in contamination_finding(fits).headline


def test_a_study_finds_error_shrinking_with_size_and_growing_with_noise(store, provisional_fits):
    design = Design(sizes=(15, 150), data_sets=3, clean=150, noise=(30,), noise_data_sets=1)
    result = SimulationCheck(design, Settings()).run(store)
    assert result.tally.total == 7
    assert result.finding.headline.startswith("Error shrinks as patients are added")
    assert "Error grows with contamination" in result.finding.headline
    assert set(result.recovery.data_sets) == {3}
    noise = result.contamination[result.contamination.parameter == "phi_M"].set_index("noise")
    assert noise.q25[30] > noise.q75[0]


def test_one_data_set_of_two_sizes_proves_nothing():
    fits = made_up_fits(Design(sizes=(10, 999), data_sets=1, noise=()).cohorts, lambda n: n**-0.5)
    assert recovery_finding(fits).headline.startswith("Too few data sets to tell")


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"sizes": (), "noise": ()}, "Both lists are empty"),
        ({"sizes": (50,)}, "shows no trend"),
        ({"sizes": (50, 99.5)}, "size cannot be 99.5: give a whole number from 10 to 50,000"),
    ],
)
def test_unusable_designs_are_refused(design, words):
    with pytest.raises(InputError, match=words):
        Design.checked(**design)
