import numpy as np
import pytest

from core.cohort.reading.account import Fate
from core.cohort.reading.settings import VisitTime
from core.cohort.reading.times.schedule import find_schedule
from tests.cohort.exports import EXPECTED, INTAKE, problem, read, scores, warnings

DATES = "patient,surgery date,survey date,score / "


def times(intake):
    return intake.cohort.time.round(2).tolist(), intake.cohort.unit


def assigned(**labels):
    return tuple(VisitTime(label=label, time=time) for label, time in labels.items())


def test_units_mixed_in_labels():
    text = "id,visit,score / 1,pre-op,80 / 1,6 wk,10 / 1,6 mo,30 / 1,1 yr,50"
    assert times(read(text)) == ([1.38, 6, 12], "months")
    assert times(read(text, unit="weeks")) == ([6, 26.09, 52.18], "weeks")


def test_a_bare_number_among_other_units_is_not_guessed():
    text = "id,visit,score / 1,pre-op,80 / 1,6,10 / 1,1 yr,50"
    assert problem(text).controls == ("unit",)
    assert times(read(text, unit="months")) == ([6, 12], "months")


def test_an_unnamed_unit_is_flagged_and_a_contradicted_one_too():
    assert "confirm the unit" in warnings(read("id,time,score / 1,0,80 / 1,3,10 / 1,12,20"))
    assert "its name says days" in warnings(read("id,day,score / 1,0,80 / 1,3,10", unit="months"))


@pytest.mark.parametrize(
    ("visits", "unit"),
    [((3, 7, 14, 28), "days"), ((6, 26, 52), "weeks"), ((3, 7, 12, 42), "months")],
)
def test_an_unnamed_unit_is_guessed_from_the_schedule(visits, unit):
    rows = " / ".join(f"1,{visit},50" for visit in (0, *visits))
    assert read(f"id,time,score / {rows}").cohort.unit == unit


@pytest.mark.parametrize(
    "text",
    [
        "id,visit,score / 1,0,80 / 1,1,10 / 1,2,30",
        "id,visit,score / 1,T0,80 / 1,T1,10 / 1,T2,30",
        "id,score_1,score_2,score_3 / 1,80,10,30",
        "id,Pre-op,Follow-up 1,Follow-up 2 / 1,80,10,30",
    ],
)
def test_an_order_is_never_taken_for_a_time(text):
    stopped = problem(text)
    assert "an order and not a time" in str(stopped)
    labels = [visit.label for visit in stopped.findings.visit_labels]
    given = assigned(**dict(zip(labels, (0, 3, 12), strict=True)))
    assert scores(read(text, visit_times=given)) == [["1", 0, 80], ["1", 3, 10], ["1", 12, 30]]
    assert "an order" in str(problem(text, visit_times=given[:2], unit="months"))


@pytest.mark.parametrize("label", ["Unscheduled", "3-6 months", "before discharge", "D-1"])
def test_a_label_without_a_time_stops_until_it_is_settled(label):
    text = f"id,visit,score / 1,baseline,80 / 1,3 months,10 / 1,{label},30"
    assert str(problem(text)).startswith('Row 4, patient 1, column "visit"')
    intake = read(text, visit_times=(VisitTime(label=label, time=None),))
    assert intake.account.counts[Fate.VISIT_LEFT_OUT] == 1


def test_dashes_as_punctuation():
    assert times(read("id,visit,score / 1,BL,80 / 1,Month-1,9 / 1,Month-6,30"))[0] == [1, 6]


@pytest.mark.parametrize(
    "rows", ["1,-60,50 / 1,-7,80", "1,Screening,50 / 1,Pre-op,80", "1,-7,80 / 1,-999,50"]
)
def test_the_last_score_before_treatment_is_the_baseline(rows):
    intake = read(f"id,days,score / {rows} / 1,30,10")
    assert scores(intake) == [["1", 0, 80], ["1", 30, 10]]
    assert len(intake.account.unused.query("value == '50'")) == 1


def test_a_score_at_zero_beside_an_earlier_one_is_pointed_out():
    assert "at time 0" in warnings(read("id,day,score / 1,-7,80 / 1,0,5 / 1,30,10"))


def test_thousands_marks_follow_the_other_numbers():
    assert times(read("id;Tage;Wert / 1;0;80,5 / 1;365;10 / 1;1.096;30"))[0] == [365, 1096]
    assert times(read('id,days,score / 1,0,80.5 / 1,365,10 / 1,"1,096",30'))[0] == [365, 1096]
    no_evidence = "id;Tage;Wert / 1;0;80 / 1;365;10 / 1;1.096;30"
    assert problem(no_evidence).controls == ("decimal",)
    assert times(read(no_evidence, decimal=","))[0] == [365, 1096]


def test_a_calendar_year_is_not_the_visit():
    text = "id,year,month,score / 1,2019,0,80 / 1,2019,3,10 / 1,2020,12,30"
    assert times(read(text)) == ([3, 12], "months")


@pytest.mark.parametrize(
    "rows",
    [
        "1,43604,43600,80 / 1,43604,43694,10",
        "1,19/05/19,02/05/19,80 / 1,19/05/19,17/08/19,10",
        "1,19-05-25,19-05-02,80 / 1,19-05-25,19-08-23,10",
        "1,2019-05-19,2 May 2019,80 / 1,,08/17/2019 14:05,10",
        "1,2019-05-19,2019-05-19,80 / 1,2019-05-19,2019-08-17,10 / 1,2019-05-19,9999-12-31,5",
    ],
)
def test_dates(rows):
    assert times(read(DATES + rows, unit="days")) == ([90], "days")


def test_dates_give_exact_times_and_an_editable_schedule():
    content = (INTAKE / "dates.csv").read_bytes()
    intake = read(content)
    assert intake.cohort.time[0] == pytest.approx(27 / 30.4375)
    edited = read(content, schedule=(2, 12, 24))
    assert edited.cohort.visits.tolist() == [2, 12, 24]
    assert edited.cohort.time.tolist() == intake.cohort.time.tolist()


def test_the_user_settles_ambiguous_dates():
    content = (INTAKE / "stop-ambiguous-dates.csv").read_bytes()
    assert scores(read(content, date_order="day-first")) == EXPECTED


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("1,19/05/2019,13/05/2019,80 / 1,19/05/2019,08/17/2019,10", "Row 3, patient 1"),
        ("1,2019-05-19,2019-05-01,80 / 1,2019-05-19,2019-02-30,10", "is not a date"),
        ("1,2019-05-19,2019-05-01,80 / 1,2020-05-19,2020-08-01,10", "differs from"),
        (
            " / ".join(f"1,2019-01-02,2019-0{n}-0{n},9" for n in range(1, 7))
            + " / 1,2019-01-02,25/09/2019,9",
            "swapped",
        ),
    ],
)
def test_faulty_dates(rows, cause):
    assert cause in str(problem(DATES + rows))


def test_survey_dates_need_a_date_of_treatment():
    stopped = problem("id,dob,date,score / 1,1950-01-01,2019-05-01,80 / 1,1950-01-01,2019-08-01,9")
    assert "no date of treatment" in str(stopped)


def test_labels_give_the_visit_and_dates_the_time():
    intake = read(
        "id,visit,surgery,survey,score / 1,pre-op,2019-01-20,2019-01-15,80 / "
        "1,3 months,,2019-04-30,10 / 1,6 months,,,20 / 1,1 year,,2019-01-25,30"
    )
    assert times(intake) == ([3.29, 6, 12], "months")
    assert intake.cohort.visits.tolist() == [3, 6, 12]
    assert "Row 5, patient 1" in warnings(intake)


def test_a_wide_file_with_a_date_for_each_visit():
    intake = read(
        "id,surgery_date,date_1,score_1,date_2,score_2 / 1,2019-01-20,2019-01-15,80,2019-04-30,10",
        unit="days",
    )
    assert scores(intake, "time") == [["1", 0, 80], ["1", 100, 10]]


@pytest.mark.parametrize(
    ("unit", "visits", "jitter"),
    [
        ("months", (1, 2, 4, 8, 12, 18, 24, 30, 36, 42, 48), 0.07),
        ("months", (1.5, 3, 6, 12, 24), 0.2),
        ("days", (3, 7, 14, 28, 90, 365), 0.1),
    ],
)
def test_the_schedule_is_found_through_jitter(unit, visits, jitter):
    rng = np.random.default_rng(1)
    planned, patient = np.tile(visits, 300), np.repeat(np.arange(300), len(visits))
    time = planned + rng.uniform(-1, 1, len(planned)) * jitter * np.minimum(planned, 30)
    attended = rng.random(len(time)) < 0.75
    assert find_schedule(time[attended], patient[attended], unit) == visits
