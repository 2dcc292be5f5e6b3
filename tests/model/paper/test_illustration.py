import numpy as np
import pytest
from scipy import stats

from core.model.paper.illustration import Illustration, density_table


def test_the_marked_levels_lie_on_the_curve():
    example = Illustration(s=70, a=0.2, b=0.6, c=10)
    scores = example.scores(np.array([0, example.half_time, 1e4]))
    assert scores == pytest.approx([70, 22.4, (22.4 + 56) / 2, 56])
    assert (example.lowest, example.long_term) == pytest.approx((22.4, 56))


@pytest.mark.parametrize(
    ("a", "b", "ending"),
    [(0, 0, "and stays there."), (0.5, 0, "drops to 40 for good."), (0.5, 0.5, "6.2 months.")],
)
def test_the_sentence_claims_no_recovery_where_there_is_none(a, b, ending):
    assert Illustration(a=a, b=b).sentence().endswith(ending)


@pytest.mark.parametrize(
    ("family", "mode", "reference"),
    [("beta", 0.25, stats.beta(2, 4)), ("gamma", 8, stats.gamma(5, scale=2))],
)
def test_the_densities_are_scipys_and_peak_at_the_mode(family, mode, reference):
    table = density_table(family, mode, 0.2)
    assert table.density.to_numpy() == pytest.approx(reference.pdf(table.value))
    assert table.value[table.density.idxmax()] == pytest.approx(mode)
