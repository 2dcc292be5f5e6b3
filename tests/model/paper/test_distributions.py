import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from core.curve.shape import Curves
from core.model.paper import distributions
from core.model.paper.population import Population

SHARES = st.floats(0.001, 0.999)
quickly = settings(max_examples=40, derandomize=True, deadline=None, database=None)


@quickly
@given(x=SHARES, mode=SHARES, spread=SHARES)
def test_the_densities_are_scipys_and_peak_at_their_mode(x, mode, spread):
    k = 1 / spread - 1
    for ours, scipys in (
        (distributions.beta_log_density, stats.beta(1 + k * mode, 1 + k * (1 - mode))),
        (distributions.gamma_log_density, stats.gamma(1 / spread, scale=mode / k)),
    ):
        assert ours(x, mode, spread) == pytest.approx(scipys.logpdf(x), abs=1e-8)
        assert ours(x, mode, spread) <= ours(mode, mode, spread) + 1e-9


@quickly
@given(baseline=SHARES, a=SHARES, b=SHARES, c=st.floats(0.1, 100))
def test_half_of_the_recovery_has_happened_at_c_ln_2(baseline, a, b, c):
    curve = Curves(*np.array([a, b, c]))
    before, bottom, half, end = curve.level(baseline, [0, 1e-12, c * np.log(2), 1e6])
    assert before == baseline
    assert end == pytest.approx(baseline * (1 - a))
    assert bottom == pytest.approx(end * (1 - b))
    assert half == pytest.approx((bottom + end) / 2)


@pytest.mark.parametrize("boundary", [[0.2, 0.3], [0.5, -0.5, 6, 2]])
def test_drawn_scores_follow_the_likelihood(boundary):
    phi = np.array([[0.1, 0.1, 0.1, 0.08]])
    truth = Population.of(
        np.zeros((1, 3)),
        np.zeros((1, 3, 0)),
        phi,
        np.array([boundary]),
        {2: "constant", 4: "curve"}[len(boundary)],
    )
    scores = truth.draw_scores(np.full((1, 40_000), 0.3), np.random.default_rng(1))[0]
    grid = (np.arange(1000) + 0.5) / 1000

    def likelihood(y):
        return np.exp(truth.score_log_likelihood(y, np.full((1, len(y)), 0.3)))[0]

    floor, ceiling = likelihood([0, 1])
    assert floor + ceiling + likelihood(grid).mean() == pytest.approx(1, abs=1e-4)
    assert [(scores == 0).mean(), (scores == 1).mean()] == pytest.approx([floor, ceiling], abs=0.01)
    assert (scores < 0.4).mean() == pytest.approx(
        floor + likelihood(grid[:400]).sum() / 1000, abs=0.01
    )
