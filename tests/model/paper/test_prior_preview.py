import numpy as np
import pytest

from core.cohort.features import Covariate
from core.model.paper.options import Priors
from core.model.paper.prior_preview import preview_priors
from tests.cohorts import small_cohort

COHORT = small_cohort()
FIRM = {"s_a": 0.001, "s_b": 0.001, "s_c": 0.001} | {f"lambda_{x}": 10_000 for x in "abcm"}


def preview(**priors):
    return preview_priors(COHORT, [Covariate(name="x1")], Priors(**priors))


def test_firm_priors_give_the_curve_of_their_centres():
    band = preview(mu_a=0.3, mu_b=0.6, mu_c=8, **FIRM).band
    expected = 100 * np.median(COHORT.baseline) * 0.7 * (1 - 0.6 * np.exp(-band.times / 8))
    for line in (band.lower, band.median, band.upper):
        assert line[1:] == pytest.approx(expected, abs=0.6)


@pytest.mark.parametrize("name", [name for name in FIRM if name != "lambda_m"])
def test_each_looser_prior_widens_the_curves(name):
    def width(band):
        return (band.upper - band.lower).max()

    assert width(preview(**FIRM | {name: 2}).band) > 4 * width(preview(**FIRM).band)


def test_the_noise_prior_moves_only_the_scores():
    quiet, noisy = preview(lambda_m=1000), preview(lambda_m=2)
    assert np.array_equal(quiet.band.median, noisy.band.median)
    assert noisy.scores.value.diff().std() > 4 * quiet.scores.value.diff().std()


@pytest.mark.filterwarnings("error")
def test_the_widest_priors_still_give_curves_within_the_range():
    band = preview(**dict.fromkeys(FIRM, 0.001) | {"s_a": 100, "s_b": 100, "s_c": 100}).band
    lines = np.vstack([band.examples, band.lower, band.upper])
    assert ((lines >= 0) & (lines <= 100)).all()
