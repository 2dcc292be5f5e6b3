"""The sentences follow the curve, and keep to the times that the study saw."""

import numpy as np
import pytest
from scipy.stats import norm

from core.charts.class_curves import Part, class_chart
from core.charts.export import to_svg
from core.charts.forecast import chance_table, visit_table
from core.cohort.scale import Scale
from core.forecast.consultation import Consultation, default_goal
from core.forecast.forecast import Goal, forecast
from core.forecast.groups.curves import class_curves
from core.forecast.groups.findings import class_finding
from core.forecast.patient import Patient
from core.forecast.statements import difference_sentence, progress_sentence, range_sentence
from core.reports.handout import handout_pdf
from tests.known_courses import course_model
from tests.known_models import PATIENT, known_model
from tests.papers import says, text_of

RISING = {1: 20, 3: 30, 12: 50, 24: 60}
IPSS = Scale(low=0, high=35, higher_is_worse=True)
PADS = Scale(low=0, high=3, higher_is_worse=True)


def consult(model, baseline=80, seen=(), goal=None, **covariates):
    patient = Patient(baseline=baseline, seen=seen, covariates=covariates)
    return Consultation(forecast(model, patient), goal or default_goal(model, patient), "men")


def said(consultation):
    return " ".join(f"{each.heading}: {each.sentence}" for each in consultation.headlines)


@pytest.mark.parametrize(
    ("course", "text"),
    [
        (
            RISING,
            "At 1 month: Your score is likely to drop from 80 to about 20. After 24 months: It is "
            "likely to recover to about 60, which is 20 points lower than before treatment. "
            "Half-way there: Half of the improvement after 1 month is likely to come by about 7.5 "
            "months.",
        ),
        (
            {1: 70, 24: 88},
            "At 1 month: Your score is likely to drop from 80 to about 70. After 24 months: It is "
            "likely to improve to about 88, which is 8 points higher than before treatment.",
        ),
        (
            {3: 81, 12: 70.5, 24: 40},
            "At 3 months: Little change is expected from your score of 80. After 24 months: It is "
            "likely to fall to about 40, which is 40 points lower than before treatment. Half-way "
            "there: Half of the decline after 3 months is likely to come by about 16 months.",
        ),
        (
            {1: 70, 6: 40, 24: 60},
            "At 1 month: Your score is likely to drop from 80 to about 70. At 6 months: It is "
            "likely to be at its worst around then, at about 40. After 24 months: It is likely to "
            "recover to about 60, which is 20 points lower than before treatment.",
        ),
        (
            {1: 30, 6: 70, 24: 50},
            "At 1 month: Your score is likely to drop from 80 to about 30. At 6 months: It is "
            "likely to be at its best around then, at about 70. After 24 months: It is likely to "
            "fall to about 50, which is 30 points lower than before treatment.",
        ),
        (
            {1: 20, 24: 25},
            "At 1 month: Your score is likely to drop from 80 to about 20. After 24 months: It is "
            "likely to improve only to about 25, which is 55 points lower than before treatment.",
        ),
        (
            {12: 40},
            "After 12 months: Your score is likely to be about 40, which is 40 points lower than "
            "before treatment.",
        ),
    ],
    ids=["rises", "ends above", "declines", "dips late", "peaks", "barely rises", "one visit"],
)
def test_a_course_is_described_as_it_is(course, text):
    assert said(consult(course_model(course))) == text


def test_symptoms_that_end_better_than_they_began():
    text = said(consult(course_model({1: 23, 3: 14, 12: 9}, IPSS), 18))
    assert "likely to worsen from 18 to about 23" in text
    assert "likely to improve to about 9, which is 9 points better than before" in text


def test_the_line_is_smooth_and_passes_through_medians_that_move_in_steps():
    consultation = consult(course_model({1: 22, 3: 33, 12: 47, 24: 61}, steps=10))
    line = consultation.curve.set_index("time")["median"]
    assert consultation.visits["median"].tolist() == pytest.approx([80, 20, 30, 50, 60])
    assert line[[1, 3, 12, 24]].tolist() == pytest.approx([20, 30, 50, 60])
    assert np.diff(line).min() > 0
    # Rounded to tens, a range with the ends 10 and 40 holds the scores from 5 to 45.
    held = norm(22, np.hypot(10, 5)).cdf([5, 45])
    assert consultation.forecast.shares_in_range[0] == pytest.approx(np.ptp(held), abs=0.01)
    assert "about 80 in 100" not in range_sentence(consultation.forecast, "men")


def test_his_own_scores_are_quoted_and_what_has_passed_is_not_forecast():
    text = said(consult(course_model(RISING), seen=((1, 24), (12, 52))))
    assert text.startswith("At 1 month: Your score went from 80 to 24. After 24 months: It is")
    assert "Half" not in text


def test_one_visit_gives_that_visit_alone_with_a_warning():
    model = course_model({12: 40})
    consultation = consult(model)
    assert consultation.curve.time.tolist() == [12]
    pdf = handout_pdf(consultation)
    assert says(pdf, "enough scores at only one visit, 12 months after treatment")
    assert not any(word in text_of(pdf).lower() for word in ("half", "drop", "over time"))
    curves = class_curves(model)
    assert curves.classes[0].band.times.tolist() == [12]
    assert 'stroke-dasharray="0.1' not in to_svg(class_chart(curves, list(Part)))


@pytest.mark.parametrize(("time", "words"), [(0.25, "first visit is at 1"), (36, "ends at 24")])
def test_a_time_outside_the_study_is_never_spoken_of_as_seen(time, words):
    model = course_model(RISING)
    asked = consult(model, goal=Goal(points=50, time=time))
    assert asked.goal_statement.sentence.endswith("the study has no scores from then.")
    assert any(words in caution for caution in asked.cautions)
    given = consult(model, seen=((time, 40),))
    assert "no scores from those times" in progress_sentence(given.forecast, "men")
    assert visit_table(given).query("own == '40'").likely.tolist() == [""]
    assert given.headlines[1].heading == "After 24 months"
    assert not any("Are these" in caution for caution in given.cautions)


@pytest.mark.parametrize(
    ("seen", "query"),
    [
        (((90, 40), (365, 60)), "days? The model counts in months, and 365 days is 12 months."),
        (((52, 50),), "days? The model counts in months, and 52 days is 1.7 months."),
    ],
)
def test_days_typed_as_months_are_queried(seen, query):
    assert consult(course_model(RISING), seen=seen).cautions[0].endswith(f"Are these {query}")


def test_a_scale_of_few_values_gets_a_chance_at_each_visit():
    model = course_model({1: 0.4, 6: 0.5, 24: 0.6}, Scale(low=0, high=1), steps=1)
    consultation = consult(model, 1)
    chances = norm(0, np.hypot(0.1, 0.05)).cdf([-0.1, 0, 0.1])
    assert consultation.value_chances[1].tolist() == pytest.approx(chances, abs=0.01)
    assert [each.figure for each in consultation.headlines] == [
        f"About {100 * chance:.0f} in 100" for chance in consultation.value_chances[1]
    ]
    assert consultation.goal_statement.sentence.endswith("have a score of 1 at 6 months.")
    updated = consult(model, 1, seen=((1, 0),)).forecast
    text = " ".join(
        [
            text_of(handout_pdf(consultation)),
            progress_sentence(updated, "men"),
            difference_sentence(consultation.forecast, updated),
            class_finding(class_curves(model)),
        ]
    )
    assert "Each bar is 100 men like you" in text
    assert not any(
        words in text for words in (" 0.4", " 0.5", " 0.6", "recover to", "likely score")
    )


def test_a_count_where_fewer_is_better():
    consultation = consult(course_model({1: 2, 12: 0.4}, PADS, steps=3), 0)
    table = chance_table(consultation)
    assert list(table) == ["When", "Score 0 (best)", "Score 1", "Score 2", "Score 3 (worst)"]
    assert table.iloc[0, 1] == "<1 in 100"
    assert consultation.value_chances.sum(axis=1).tolist() == pytest.approx([1, 1])
    no_pads = consultation.forecast.chance(Goal(points=0, time=12))
    assert consultation.value_chances[0][12] == pytest.approx(no_pads)
    assert consultation.headlines[-1].sentence.endswith("have the best score, 0.")


@pytest.mark.parametrize(("score", "side"), [(0, "worse"), (100, "better")])
def test_scores_that_the_forecast_ignores_are_called_unlikely_and_promise_nothing(score, side):
    seen = tuple((time, score) for time in (1, 2, 3, 6, 12, 18))
    consultation = consult(known_model(), seen=seen, **PATIENT.covariates)
    assert f"Your scores are {side} than the model can account for" in said(consultation)
    assert "finds these scores very unlikely" in consultation.cautions[0]
    text = text_of(handout_pdf(consultation))
    assert not any(words in text for words in ("likely to", "Your likely", "Your chance"))


def test_scores_that_are_rare_only_together_are_called_so():
    consultation = consult(course_model(RISING), seen=((3, 3), (12, 22), (18, 27), (24, 32)))
    assert consultation.forecast.seen_ranks.min() > 0.005
    assert "scores like this at 3 months, 12 months, 18 months and 24" in consultation.cautions[0]


def test_a_patient_from_the_model_is_seldom_denied_his_forecast():
    model, rng = course_model(RISING), np.random.default_rng(0)
    scores = rng.normal(list(RISING.values()), 5, (60, 4)) + rng.normal(0, 10, (60, 1))
    patients = (tuple(zip(RISING, row.clip(0, 100), strict=True)) for row in scores)
    assert sum(bool(consult(model, seen=seen).forecast.unexplained_side) for seen in patients) <= 1
