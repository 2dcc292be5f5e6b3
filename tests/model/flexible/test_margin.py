"""The cuts and knots: true to the cohort, open to every value, and telling of nobody."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from core.cohort.scale import Scale
from core.model.flexible.cuts import Cuts
from core.model.flexible.margin import learn_margin, possible_values
from core.model.flexible.timeline import MOST_KNOTS, learn_timeline
from tests.model.flexible.known import PERCENT, SCALES, known_cohort


def margin_of(scores, scale=PERCENT, patient=None):
    scores = scale.to_unit(scores)
    patient = np.arange(len(scores)) if patient is None else np.asarray(patient)
    return learn_margin(scores, patient, possible_values(scores, scale))


def cuts_of(*arguments):
    return Cuts.of(margin_of(*arguments))


@pytest.mark.parametrize(
    ("scores", "scale", "n_values"),
    [
        ([0, 1, 1], Scale(low=0, high=1), 2),
        ([0, 0, 2], Scale(low=0, high=3, higher_is_worse=True), 4),
        ([7] * 30 + [8.5], Scale(low=1, high=25), 25),
        ([0.5, 2, 3.5], Scale(low=0, high=10), 21),
        ([0, 100], Scale(low=0, high=100, values=(0, 33, 67, 100)), 4),
        ([8.25, 100, 58.5], PERCENT, 0),
        ([0] * 98 + [0.1, 0.3], PERCENT, 0),
        ([3, 40, 900], Scale(low=0, high=5000), 0),
    ],
)
def test_the_possible_values_are_found(scores, scale, n_values):
    assert len(possible_values(scale.to_unit(scores), scale) or ()) == n_values


@pytest.mark.parametrize("scale", SCALES)
def test_the_shares_are_the_cohorts(scale):
    cohort = known_cohort(300, scale)
    values = possible_values(cohort.score, cohort.scale)
    _, through = Cuts.of(learn_margin(cohort.score, cohort.patient, values)).shares_around(
        cohort.score
    )
    assert through == pytest.approx(stats.ecdf(cohort.score).cdf.evaluate(cohort.score), abs=0.02)


def test_a_value_that_nobody_gave_has_a_little_chance():
    below, through = cuts_of([0] * 60 + [1] * 40, Scale(low=0, high=3)).shares_around(np.ones(1))
    assert 0.001 < (through - below).item() < 0.01
    continuous = cuts_of(np.linspace(20.01, 40, 100))
    below, through = continuous.shares_around(np.array([0, 0.7, 0.9, 1]))
    assert (np.diff(np.column_stack([below, through]).ravel())[[0, 3, 6]] > 1e-4).all()
    assert through[1] > 0.99


def test_one_patients_value_is_not_kept_however_often_he_gave_it():
    others = np.random.default_rng(1).uniform(60, 90, 40).round(2)
    margin = margin_of([*others, *[37.25] * 8], patient=[*range(40), *[40] * 8])
    assert not margin.piles
    assert np.abs(Cuts.of(margin).knots[:, None] * 100 - [37.25, others.max()]).min() > 0.01


def test_a_count_under_five_cannot_be_told_from_another():
    pads = Scale(low=0, high=3)
    margins = [margin_of([0] * 50 + [1] * (30 - n) + [3] * n, pads) for n in range(5)]
    assert all(margin == margins[0] for margin in margins)


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(
    st.lists(st.integers(0, 10_000), min_size=1, max_size=80),
    st.sampled_from([1, 100, 2500]),
    st.integers(1, 4),
)
def test_any_scores_give_ordered_cuts_and_counts_in_fives(hundredths, grain, each):
    scores = np.array(hundredths) // grain * grain / 100
    margin = margin_of(scores, patient=np.arange(len(scores)) // each)
    assert all(heap.count % 5 == 0 for heap in (*margin.piles, *margin.pools))
    cuts = Cuts.of(margin)
    assert (cuts.shares[0], cuts.shares[-1]) == (0, 1)
    assert (np.diff(cuts.shares) >= 0).all()
    low, high = cuts.intervals(np.linspace(0, 1, 101))
    assert (low < high).all()
    assert (np.diff(low + high) >= 0).all()
    line = cuts.smooth(np.linspace(-9, 9, 200))
    assert (line[0], line[-1], np.diff(line).min() >= 0) == (0, 1, True)


def test_the_smooth_line_has_no_steps_and_rounds_to_the_median():
    cuts = cuts_of([0] * 40 + [1] * 25 + [2] * 20 + [3] * 15, Scale(low=0, high=3))
    z = np.linspace(-3, 3, 600)
    line = 3 * cuts.smooth(z)
    assert np.diff(line).max() < 0.03
    assert line.round() == pytest.approx(3 * cuts.quantiles(stats.norm.cdf(z)))


def timeline_of(cohort):
    return learn_timeline(cohort.time, cohort.visit, cohort.patient)


def test_a_visit_of_fewer_than_five_is_no_knot():
    cohort = known_cohort(20)
    cohort.time[-1] = cohort.visit[-1] = 37.3
    cohort.time[0] = cohort.visit[0] = 0.37
    timeline = timeline_of(cohort)
    assert (timeline.start, timeline.knots) == (1, (1, 3, 6, 12, 24))


def test_many_or_irregular_visits_get_a_few_round_knots():
    daily = timeline_of(known_cohort(10, visits=range(1, 61)))
    assert (len(daily.knots), daily.knots[:2], daily.knots[-1]) == (MOST_KNOTS, (1, 2), 60)
    cohort = known_cohort(60, scatter=0.5)
    irregular = learn_timeline(cohort.time, cohort.time, cohort.patient)
    assert 4 <= len(irregular.knots) <= 8
    assert all(float(f"{time:.2g}") == time for time in (irregular.start, *irregular.knots))


def test_departures_are_interpolated_between_visits_and_end_with_them():
    weights = timeline_of(known_cohort(10)).between(np.array([0, 3, 72**0.5, 24, np.inf]))
    assert weights @ [1, 10, 100] == pytest.approx([0, 1, 55, 0, 0])
