from dataclasses import replace

import pytest

from core.cohort.filter_settings import CovariateFilter, FilterSettings
from core.cohort.scale import Scale
from core.forecast.cautions import selection_note
from core.forecast.consultation import Consultation, default_goal
from core.forecast.forecast import Goal, forecast
from core.forecast.headlines import headlines
from core.forecast.statements import (
    difference_sentence,
    evidence_sentence,
    goal_statement,
    progress_sentence,
    scale_sentence,
)
from core.model.provenance import MeasuredAccuracy
from core.model.settings import Settings
from core.model.verdict import Verdict
from core.text.numbers import frequency
from core.text.times import rough_time
from tests.known_models import PATIENT, clinic_cohort, known_model

IPSS = Scale(low=0, high=35, higher_is_worse=True, instrument="IPSS")
GOAL = Goal(points=60, time=24)
REMOVED = PATIENT.replace(covariates={"age": 58, "nerves": "removed"})


def ipss_model():
    return known_model(clinic_cohort(scale=IPSS, unit="weeks", outcome="urinary symptoms"))


def cautions(patient=PATIENT, goal=GOAL, **changes):
    return Consultation(forecast(known_model(**changes), patient), goal, "men").cautions


def test_the_headlines_quote_the_drawn_curve():
    result = forecast(known_model(), PATIENT)
    curve = result.curve()
    lowest, final = curve["median"].iloc[[0, -1]]
    half = curve.time[curve["median"] >= (lowest + final) / 2 - 0.02].iloc[0]
    drop, end, half_way = headlines(result, "men")
    assert drop.sentence == f"Your score is likely to drop from 80 to about {lowest:.0f}."
    assert (end.heading, end.figure) == ("After 48 months", f"About {final:.0f}")
    assert f"{80 - round(final)} points lower than before treatment" in end.sentence
    assert half_way.figure == f"About {round(2 * half) / 2:g} months"


def test_a_higher_is_worse_scale_is_worded_the_other_way_round():
    model = ipss_model()
    result = forecast(model, PATIENT.replace(baseline=7))
    drop, end, half_way = headlines(result, "men")
    assert "worsen from 7 to about 23" in drop.sentence
    assert end.heading == "After 48 weeks"
    assert "points worse than before" in end.sentence
    assert half_way.figure.endswith("weeks")
    sentence = goal_statement(result, Goal(kind="baseline", points=3, time=1), "people").sentence
    assert "people like you are back within 3 points" in sentence
    assert sentence.endswith("(for you, 10 or less) at 1 week.")
    assert (
        scale_sentence(model) == "Urinary symptoms (IPSS), on a scale from 0 (best) to 35 (worst)."
    )


def test_no_recovery_is_not_called_one():
    drop, end = headlines(forecast(known_model(), PATIENT.replace(baseline=0)), "men")
    assert drop.sentence.startswith("Little change")
    assert "stay at about 0" in end.sentence


@pytest.mark.parametrize(
    ("offset", "standing"), [(15, "ahead of"), (-1, "in line with"), (-15, "behind")]
)
def test_ahead_or_behind_follows_the_direction_of_the_scale(offset, standing):
    for model in (known_model(), ipss_model()):
        patient = PATIENT.replace(baseline=float(model.scale.to_score(0.8)))
        typical = forecast(model, patient).prediction.median([2, 8])
        scores = model.scale.to_score(typical + offset / 100)
        updated = forecast(model, patient.replace(seen=tuple(zip([2, 8], scores, strict=True))))
        assert f"you are {standing} most men like you" in progress_sentence(updated, "men")


def test_a_latest_score_that_goes_against_the_rest_is_pointed_out():
    updated = forecast(known_model(), PATIENT.replace(seen=((1, 60), (3, 70), (6, 75), (12, 40))))
    assert (
        "you are ahead of most men like you, though your latest score is behind theirs. "
        "At 12 months you scored 40"
    ) in progress_sentence(updated, "men")


def test_the_better_scenario_is_named_on_either_scale():
    for model, baseline in [(known_model(), 80), (ipss_model(), 7)]:
        spared, removed = (
            forecast(model, p.replace(baseline=baseline)) for p in (PATIENT, REMOVED)
        )
        assert difference_sentence(spared, removed).endswith("better in scenario A.")
        assert difference_sentence(removed, spared).endswith("better in scenario B.")
        assert "about the same" in difference_sentence(spared, spared)


def test_the_evidence_names_the_class():
    assert evidence_sentence(forecast(known_model(), PATIENT), "men") == (
        "This forecast is based on 80 men. Of these, 19 were like you "
        "(age: under 61; nerves: spared)."
    )


def test_chances_never_promise_certainty():
    texts = ["Fewer than 1 in 100", "About 40 in 100", "More than 99 in 100"]
    assert [frequency(chance) for chance in (0.004, 0.404, 0.996)] == texts


@pytest.mark.parametrize(
    ("time", "unit", "text"),
    [
        (3.6, "months", "3.5 months"),
        (14.4, "months", "14 months"),
        (1.1, "months", "1 month"),
        (0.7, "months", "3 weeks"),
        (0.1, "months", "3 days"),
        (0.5, "years", "6 months"),
        (0.01, "days", "0.5 days"),
    ],
)
def test_times_are_given_in_a_natural_unit(time, unit, text):
    assert rough_time(time, unit) == text


def test_the_default_goal_suits_the_instrument():
    sexual = known_model(clinic_cohort(scale=Scale(low=0, high=100, sexual_function=True)))
    assert default_goal(sexual) == GOAL
    assert default_goal(ipss_model()) == Goal(kind="baseline", points=4, time=24)
    assert default_goal(sexual, PATIENT.replace(seen=((24, 50),))) == GOAL.replace(time=48)
    assert default_goal(sexual, PATIENT.replace(baseline=55)).kind == "baseline"


def test_an_ordinary_patient_gets_no_caution():
    assert cautions(PATIENT.replace(seen=((2, 35), (8, 52), (12, 55)))) == []


def limited(**filters):
    return {"settings": Settings(filters=FilterSettings(**filters))}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"patient": PATIENT.replace(baseline=30)}, "had baseline under 45"),
        ({"patient": PATIENT.replace(covariates={"age": 90, "nerves": "spared"})}, "age over 72"),
        (
            {"patient": PATIENT.replace(baseline=5)},
            "left out patients like this one (Baseline under",
        ),
        ({"goal": GOAL.replace(time=60)}, "forecast for 60 months only extends the curve"),
        ({"patient": PATIENT.replace(seen=((24, 55),))}, "24 months, has already passed"),
        ({"cohort": clinic_cohort(12)}, "Fewer than 5 patients in the study were similar"),
        ({"verdict": Verdict(status="not converged", headline="")}, "did not converge"),
        (
            {"accuracy": MeasuredAccuracy(folds=5, mae=30, coverage=0.4, status="fail")},
            "failed its test",
        ),
        (limited(covariates=(CovariateFilter(name="age", minimum=60),)), "(age is under 60)"),
        (
            limited(above_baseline=True)
            | {"patient": PATIENT.replace(seen=((2, 60), (8, 88), (12, 90)))},
            "(Ends above baseline)",
        ),
        ({"patient": PATIENT.replace(seen=((2, 0),))}, "exactly 0 or 100 as a one-off"),
        ({"patient": PATIENT.replace(seen=((2, 90),))}, "better than the baseline"),
    ],
)
def test_each_reason_for_doubt_is_given(arguments, words):
    assert any(words in caution for caution in cautions(**arguments))


def test_a_wild_score_is_queried_and_a_zero_counts_under_the_curve_form():
    (caution,) = cautions(PATIENT.replace(seen=((1, 78), (8, 52))), boundary="curve")
    assert caution.startswith("Hardly any similar patient scores like this at 1 month:")
    assert cautions(PATIENT.replace(seen=((1, 0),)), boundary="curve") == []


def test_limits_that_cannot_be_checked_are_named():
    model = known_model(**limited(covariates=(CovariateFilter(name="psa", maximum=10),)))
    model = replace(model, provenance=model.provenance.replace(selected_by=("treatment",)))
    assert "chose its patients by treatment and psa" in selection_note(model)
    assert selection_note(known_model()) is None
