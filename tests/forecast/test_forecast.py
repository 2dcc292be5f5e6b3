import numpy as np
import pytest

from core.cohort.scale import Scale
from core.errors import InputError
from core.forecast.forecast import Goal, forecast
from core.forecast.patient import Patient, parse_seen, suited_to, typical_patient
from tests.known_models import PATIENT, clinic_cohort, known_model

TIMES = np.array([0.5, 3, 12, 48])
FLIPPED = Scale(low=5, high=40, higher_is_worse=True)


@pytest.mark.parametrize("boundary", ["constant", "curve"])
@pytest.mark.parametrize("baseline", [15, 80, 100])
def test_a_forecast_matches_plain_simulation(boundary, baseline):
    model, rng = known_model(boundary=boundary), np.random.default_rng(1)
    patient = PATIENT.replace(baseline=baseline)
    population = model.posterior.resized(200_000)
    curves = population.draw_curves(model.features.matrix(patient.characteristics), rng)
    level = curves.level(baseline / 100, TIMES)
    scores = 100 * population.draw_scores(level, rng)

    result = forecast(model, patient)
    table = result.table(TIMES)
    levels = table[["level_lower", "median", "level_upper"]].T
    assert levels.to_numpy() == pytest.approx(100 * np.quantile(level, [0.1, 0.5, 0.9], 0), abs=0.3)
    ranges = table[["lower", "upper"]].T.to_numpy()
    assert ranges == pytest.approx(np.quantile(scores, [0.1, 0.9], axis=0), abs=0.4)
    for goal in (0, 1e-6, 10, 60, 100):
        simulated = (scores[:, 2] >= goal).mean()
        assert result.chance(Goal(points=goal, time=12)) == pytest.approx(simulated, abs=0.005)


def test_time_zero_is_the_baseline_and_the_curve_starts_at_the_first_visit():
    result = forecast(known_model(), PATIENT)
    assert result.table([0]).iloc[0].tolist() == [0, 80, 80, 80, 80, 80]
    assert result.curve().iloc[0].tolist() == pytest.approx(result.table([1]).iloc[0].tolist())
    assert result.milestones.first.score < 40


@pytest.mark.parametrize("seen", [(), ((2, 25), (8, 52))])
def test_the_curve_rises_smoothly_through_its_milestones(seen):
    result = forecast(known_model(), PATIENT.replace(seen=seen))
    curve, marks = result.curve().set_index("time"), result.milestones
    assert (np.diff(curve["median"]) >= 0).all()
    assert curve["median"][marks.final.time] == pytest.approx(marks.final.score)
    halfway = (marks.first.score + marks.final.score) / 2
    assert curve["median"][marks.middle.time] == pytest.approx(halfway, abs=0.02)
    fine = result.table(np.linspace(6, 48, 85))[["median", "lower", "upper"]]
    assert np.abs(np.diff(fine, 2, axis=0)).max() < 0.15


def test_a_higher_is_worse_scale_mirrors_the_forecast():
    usual = forecast(known_model(), PATIENT.replace(seen=((2, 20),)))
    mirrored = forecast(
        known_model(clinic_cohort(scale=FLIPPED)), PATIENT.replace(baseline=12, seen=((2, 33),))
    )
    expected = FLIPPED.to_score(usual.table(TIMES)[["median", "upper", "lower"]] / 100)
    assert mirrored.table(TIMES)[["median", "lower", "upper"]].to_numpy() == pytest.approx(expected)
    assert mirrored.seen_ranks == pytest.approx(usual.seen_ranks)
    chance = usual.chance(Goal(points=60, time=12))
    assert mirrored.chance(Goal(points=19, time=12)) == pytest.approx(chance)
    assert mirrored.chance(Goal(kind="baseline", points=7, time=12)) == pytest.approx(chance)


def test_a_baseline_of_zero_and_a_model_without_covariates():
    result = forecast(known_model(covariates=()), Patient(baseline=0, seen=((3, 10),)))
    assert result.table(TIMES)["median"].tolist() == [0] * 4
    assert str(result.similar_patients) == "80"


def test_example_curves_are_spread_over_the_level_s_range():
    result = forecast(known_model(), PATIENT)
    ends = result.example_curves(40).query("time == 48").score
    lower, upper = result.table([48])[["level_lower", "level_upper"]].iloc[0]
    assert ends.between(lower, upper).sum() == pytest.approx(32, abs=2)


def test_similar_patients_are_those_of_the_same_class():
    people = clinic_cohort().covariates
    expected = ((people.age < 61) & (people.nerves == "spared")).sum()
    assert forecast(known_model(), PATIENT).similar_patients.n == expected


def test_spelling_and_order_are_forgiven():
    given = Patient(
        baseline=80, covariates={" Nerves": "SPARED", "Age": "58"}, seen=((8, 5), (2, 3))
    )
    assert suited_to(known_model(), given) == PATIENT.replace(seen=((2, 3), (8, 5)))


def test_the_typical_patient_suits_even_a_tiny_model():
    for model in (known_model(), known_model(clinic_cohort(4))):
        assert 50 < suited_to(model, typical_patient(model)).covariates["age"] < 70


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"baseline": 101}, "baseline is 101, outside the scale: give a score from 0 to 100"),
        ({"covariates": {"age": 58}}, '"nerves", which was not given: give it as one of removed'),
        ({"covariates": {"age": 58, "nerves": "both"}}, 'no "nerves" of "both": choose from'),
        ({"covariates": {"age": "old", "nerves": "spared"}}, '"age" is "old": give it as a number'),
        ({"covariates": {"age": "nan", "nerves": "spared"}}, "give it as a number"),
        ({"covariates": {"age": 1e9, "nerves": "spared"}}, "too far from the study's patients"),
        ({"covariates": {"agee": 58}}, 'no covariate "agee": it uses age, nerves'),
        ({"seen": ((2, -1),)}, "score at time 2 is -1, outside the scale"),
        ({"seen": ((0, 50),)}, "give a time after treatment"),
        ({"seen": ((2, 50), (2, 40))}, "Two follow-up scores have the time 2"),
    ],
)
def test_a_bad_patient_gets_the_cause_and_the_remedy(changes, message):
    with pytest.raises(InputError, match=message):
        forecast(known_model(), PATIENT.replace(**changes))


def test_bad_times_and_goals_are_refused():
    result = forecast(known_model(), PATIENT)
    with pytest.raises(InputError, match="time -1"):
        result.table([1, -1])
    for goal, message in [
        (Goal(points=120, time=12), "outside the scale"),
        (Goal(points=50, time=0), "after treatment"),
        (Goal(kind="baseline", points=-1, time=12), "negative"),
    ]:
        with pytest.raises(InputError, match=message):
            result.chance(goal)


def test_follow_up_scores_are_read_from_text():
    assert parse_seen("2=25, 8.5=52;12=60") == ((2, 25), (8.5, 52), (12, 60))
    with pytest.raises(InputError, match="TIME=SCORE"):
        parse_seen("2=25,5")
