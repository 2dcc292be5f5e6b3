"""Scoring forecasts, and the verdict on which model to use."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from core.checks.comparison.comparison import ComparisonCheck, usual_cut
from core.checks.comparison.finding import comparison_finding
from core.checks.comparison.scoring import score_forecasts, summary_table
from core.checks.estimates import Estimate
from core.errors import InputError
from core.model.prediction import ScoreDistribution
from tests.cohorts import SMALL_SETTINGS, cohort_from_long, small_cohort

SD, GRID = 0.1, np.linspace(0, 1, 401)


def scored_under(mean):
    """Scores that are normal about 50, at months 1, 3 and 6, and a normal forecast of them."""
    rows = pd.MultiIndex.from_product([range(400), [0, 1, 3, 6]], names=["patient", "time"])
    scores = np.random.default_rng(4).normal(50, 100 * SD, len(rows))
    cohort, asked = cohort_from_long(pd.DataFrame({"score": scores}, rows).reset_index()), []

    def forecast(seen, wanted):
        asked.append((tuple(cohort.visit[seen]), tuple(cohort.visit[wanted])))
        return ScoreDistribution(
            GRID, np.tile(stats.norm.cdf(GRID, mean, SD), (len(asked[-1][1]), 1))
        )

    scored = score_forecasts([forecast] * 400, cohort, 3).assign(model="normal")
    return summary_table(scored, 100).set_index("stage"), set(asked)


def test_a_true_forecast_gets_the_scores_that_theory_gives():
    table, asked = scored_under(0.5)
    assert asked == {((), (1, 3, 6)), ((1, 3), (6,))}
    assert table.n.to_dict() == {"before": 1200, "updated": 400}
    before = table.loc["before"]
    assert before.crps == pytest.approx(100 * SD / np.sqrt(np.pi), rel=0.05)
    assert before.mae == pytest.approx(100 * SD * np.sqrt(2 / np.pi), rel=0.05)
    assert [before.coverage, before.centiles] == pytest.approx([0.8, 0.8], abs=0.03)
    assert before.gap < 0.05


def test_a_forecast_that_runs_high_shows_in_the_gap():
    assert scored_under(0.6)[0].gap["before"] == pytest.approx(0.5 - stats.norm.sf(1), abs=0.05)


@pytest.mark.parametrize(
    ("paper", "mixed", "status", "headline"),
    [
        (1.0, 0.5, "pass", "Use the flexible curve"),
        (0.1, -0.1, "pass", "Either will do"),
        (1.0, -0.4, "pass", "Use the flexible curve"),
        (1.0, -0.6, "caution", "Use the flexible curve"),
    ],
)
def test_only_a_difference_beyond_chance_is_called_one(paper, mixed, status, headline):
    behind = {"paper": Estimate(paper, 0.1, 900, 300), "mixed": Estimate(mixed, 0.1, 900, 300)}
    models = ["paper", "flexible", "mixed"]
    table = pd.DataFrame(
        {"model": models, "stage": "before", "gap": 0.1, "coverage": 0.93, "centiles": 0.8}
    )
    finding = comparison_finding("flexible", behind, table, 100)
    assert (finding.status, finding.headline[: len(headline)]) == (status, headline)
    assert "holds 93% of them" in finding.details[-1]


def test_the_cut_leaves_scores_on_both_sides():
    assert usual_cut(small_cohort(visits=(1, 3, 6, 12, 24))) == 3
    assert usual_cut(small_cohort(visits=(1, 3))) == 1
    for time in (0.5, 48, float("nan")):
        with pytest.raises(InputError, match="from month 1 up to, but not including, month 48"):
            _ = ComparisonCheck(small_cohort(), SMALL_SETTINGS, time).tasks
