import math
from datetime import date

import pytest

from core.cohort.reading.parsing.dates import parse_date
from core.cohort.reading.parsing.numbers import number_text, parse_number
from core.cohort.reading.parsing.visit_labels import parse_visit

TIMES = {
    (
        3,
        "months",
    ): "3 mo; 3M; M3; month_3_post_op_arm_1; 3-month; three months; 3rd month; 3. Monat; "
    "3 mois; 3 meses; 3 mesi; 3 maanden; 3 мес; Visit 2 (3 months); visit_2_month_3; iief5_m3; "
    "epic26_3m; EPIC3M; epicmonth3; q1_month_3; IIEF-5 3 months; 3 months after baseline; "
    "score (0-100) 3m; PostOp3Months; epic.3.months; SHIM 3/12; POM3; 3MPO; "
    "3 months (±2 weeks); 3 months (n = 80); 1st follow-up (3 months); 3 mth f/u",
    (6, "weeks"): "6 wk; W6; 6wks post-op; 6 Wochen; 6 semaines; six weeks; 6/52",
    (1.5, "years"): "1.5 yr; 1,5 Jahre; Year 1.5; 1.5 J; 1½ years",
    (18, "months"): "1 year 6 months; 1y6m; 18 months (1.5 years)",
    (2, "days"): "DAY2GFR`; POD 2; J2; 48 h; Tag 2",
    (-2, "weeks"): "2 weeks pre-op; 2 weeks before surgery; -2 wk; Week -2; week_minus_2",
    (24, "months"): "twenty-four months; Twenty four months",
    (5, "years"): "iief_5y; 5 ans",
}


@pytest.mark.parametrize(("time", "spellings"), TIMES.items())
def test_visits_in_words(time, spellings):
    for text in spellings.split("; "):
        label = parse_visit(text)
        assert (label.kind, label.amount, label.unit) == ("time", *time), text


@pytest.mark.parametrize(
    ("kind", "spellings"),
    [
        ("baseline", "Pre-op; PREOP; pre; BL; before surgery; präoperativ; epicpreop; Basal"),
        ("early baseline", "Screening; Admission GFR"),
        ("order", "visit_2_arm_1; V2; T1; 2nd visit; Follow-up 2; Visit no. 3"),
        (
            "unclear",
            "post-op; 3-6 months; 3 to 6 months; 1_5_years; 1/2 year; >12 months; 12+ months; "
            "day 0 post-op; 1 year and a half; post-baseline; baseline month 1",
        ),
    ],
)
def test_labels_that_are_not_times(kind, spellings):
    for text in spellings.split("; "):
        assert parse_visit(text).kind == kind, text


def test_other_names_are_not_visits():
    for text in ["age", "Age (y)", "prednisone", "iief5", "pack years", "EPIC-26"]:
        assert parse_visit(text) is None, text


def test_numbers():
    for text in ["1234.5", "1234,5", "1,234.5", "1.234,5", "1 234,5", "1'234.5", "1.2345e3"]:
        assert parse_number(text) == parse_number(text, ",") == 1234.5, text
    assert [parse_number(text) for text in ("72 %", "−3", "７２", ".5")] == [72, -3, 72, 0.5]
    assert [parse_number("1,234", mark) for mark in ".,"] == [1234, 1.234]
    assert parse_number(number_text(8.333), ",") == 8.333
    for text in ["", "inf", "nan", "1e999", "1_000", "1,2,3", "19 but poor", "<5", "3+4", "15/25"]:
        assert math.isnan(parse_number(text)), text


def test_dates_that_need_no_order():
    spellings = (
        "2019-05-03; 2019/5/3; 20190503; 3 May 2019; 03-MAY-2019; 03MAY2019:00:00:00; 43588; "
        "May 3rd, 2019; Friday, May 3, 2019; 3. Mai 2019; 3 de mayo de 2019; 43588.6; "
        "2019-05-03T14:30:00Z; 2019年5月3日"
    )
    for text in spellings.split("; "):
        for order in ("day-first", "month-first", "year-first"):
            assert parse_date(text, order) == date(2019, 5, 3), text


def test_dates_that_follow_the_order():
    assert parse_date("03/05/19", "day-first") == date(2019, 5, 3)
    assert parse_date("03/05/19 2:30 PM", "month-first") == date(2019, 3, 5)
    assert parse_date("03/05/19", "year-first") == date(2003, 5, 19)
    assert parse_date("3.5.98", "day-first") == date(1998, 5, 3)
    assert parse_date("31/02/2019", "day-first") is None
