import numpy as np
import pytest
from scipy import stats

from core.checks.sensitivity.reweighting import ReweightingCheck, reweight
from core.checks.sensitivity.sweeps import Grids, SensitivityCheck, perturbed
from core.errors import InputError
from core.model.fitting import provisional_fit
from core.model.paper.options import Priors
from core.model.paper.posterior import PaperPosterior
from core.model.paper.priors import draw_prior
from tests.checks.helpers import truth_with
from tests.cohorts import SMALL_SETTINGS, small_cohort

NO_GRIDS = {"lambdas": (), "s": (), "lambda_m": (), "baseline_error": ()}
PRIORS = Priors(mu_a=0.4, mu_b=0.7, mu_c=5)


def sweep(store, settings=SMALL_SETTINGS, **grids):
    truth = truth_with(b=[[1.2], [-0.4], [0.3]], boundary_values=[0.01, 0.5])
    cohort = small_cohort(40, truth=truth, visits=(3, 24))
    return SensitivityCheck(cohort, settings, Grids(**NO_GRIDS | grids)).run(store)


def test_baseline_noise_is_normal_and_reflected_at_both_ends():
    rng = np.random.default_rng(1)
    for start, distance in ((0.0, lambda x: x), (1.0, lambda x: 1 - x)):
        moved = perturbed(np.full(4000, start), 0.1, rng)
        assert stats.kstest(distance(moved), stats.halfnorm(scale=0.1).cdf).pvalue > 0.01
    wild = perturbed(np.full(4000, 0.3), 1.0, rng)
    assert stats.kstest(wild, "uniform").pvalue > 0.01


def test_the_default_study_has_eight_data_sets_a_size_and_fits_the_current_priors_once():
    tasks = SensitivityCheck(small_cohort(), SMALL_SETTINGS, Grids()).tasks
    assert len({task.key.name for task in tasks}) == 5 * (1 + 3 * 2 + 2 * 8)


def test_reasonable_priors_and_a_small_baseline_error_pass(store, provisional_fits):
    result = sweep(store, lambdas=(10, 40), baseline_error=(0.002,), data_sets=1)
    assert result.finding.status == "pass"
    overall = result.table[(result.table.visit == "all") & (result.table.sweep == "lambda")]
    assert overall.change.iloc[0] == 0 != overall.change.iloc[1]
    spread = result.spread.groupby("value").sd.mean()
    assert spread[40] < spread[10]


def test_a_prior_that_forbids_a_real_effect_fails(store, provisional_fits):
    tight = SMALL_SETTINGS.with_options(s_a=0.01, s_b=0.01, s_c=0.01)
    finding = sweep(store, tight, s=(1,)).finding
    assert finding.status == "fail"
    assert finding.warnings[0].startswith("With s = 1, the error falls by")


def test_a_badly_measured_baseline_is_shown_to_cost_accuracy(store, provisional_fits):
    result = sweep(store, baseline_error=(0.5,), data_sets=2)
    assert result.finding.headline == "Accuracy depends on a well-measured baseline."
    assert result.tally.total == 15


@pytest.mark.parametrize(
    ("grids", "words"),
    [
        (NO_GRIDS | {"baseline_error": (0,)}, "Every grid is empty"),
        ({"s": (0,)}, "A value of s cannot be 0: give a number from 0.001 to 100"),
        ({"lambda_m": (np.nan,)}, "A value of λ cannot be nan"),
        ({"baseline_error": (5,)}, "a share of the score's range, cannot be 5"),
    ],
)
def test_unusable_grids_are_refused(grids, words):
    with pytest.raises(InputError, match=words):
        Grids.checked(**grids)


def test_reweighting_prior_draws_gives_the_other_prior():
    draws = PaperPosterior(
        draw_prior(PRIORS, 1, 20_000, np.random.default_rng(1)).values, priors=PRIORS
    )
    stronger = reweight(draws, PRIORS, PRIORS.replace(s_a=0.5, lambda_m=20))
    assert stronger.reliable
    assert np.sqrt(stronger.weights @ draws.b[:, 0, 0] ** 2) == pytest.approx(0.5, rel=0.03)
    assert stronger.weights @ draws.phi[:, 3] == pytest.approx(1 / 20, rel=0.03)
    assert not reweight(draws, PRIORS, PRIORS.replace(s_a=5, s_b=5, s_c=5)).reliable


def test_where_the_data_decides_the_curves_hardly_move(small_fit, store):
    shifts = ReweightingCheck(small_cohort(), small_fit.model).result(store)
    assert "data decides the curves" in shifts.finding.headline
    assert 0 < shifts.table["shift"].max() < 2


def test_where_the_prior_decides_it_is_said_and_refitted(store, provisional_fits):
    cohort = small_cohort(truth=truth_with(b=[[1.5], [-0.4], [0.3]]))
    tight = SMALL_SETTINGS.with_options(s_a=0.1, s_b=0.1, s_c=0.1)
    study = ReweightingCheck(cohort, provisional_fit(cohort, tight))

    first, final = study.result(store), study.run(store)

    unreliable = first.table.source == "needs a refit"
    assert unreliable[0] and first.table["shift"][unreliable].isna().all()
    assert "a refit is needed" in first.finding.warnings[-1]
    assert (final.table.source[unreliable] == "refit").all()
    assert final.tally.total == unreliable.sum()
    assert final.finding.status == "fail"
