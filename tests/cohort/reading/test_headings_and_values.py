"""What a heading says, weighed against the values under it and against what the user names."""

from datetime import timedelta

import pytest

from core import interface
from core.cohort.reading.settings import VisitTime
from tests.cohort.exports import problem, read, saved, warnings, workbook
from tests.cohort.known import IDS, SCORES, VISITS, assert_same, labelled, long, text, wide


def scaled(heading, score, **settings):
    rows = long(f"id|month|{heading}", lambda v: (v.id, v.month, round(score(v.score))))
    return read(text(rows), range=None, **settings)


@pytest.mark.parametrize(
    ("heading", "top", "ends"),
    [
        ("score (/25)", 25, (0, 25)),
        ("Punkte (von 40)", 40, (0, 40)),
        ("total out of 60", 60, (0, 60)),
        ("IIEF (max. 30)", 25, (1, 30)),
        ("score [0 bis 150]", 100, (0, 150)),
        ("score (/25)", 100, (0, 100)),
        ("leaks/24 h", 10, (0, 10)),
    ],
)
def test_the_range_is_the_one_that_heading_and_scores_support(heading, top, ends):
    assert scaled(heading, lambda score: score * top / 100).reading.range == ends


def test_a_close_call_on_the_range_names_its_rivals():
    assert "1 to 30 (IIEF erectile domain)" in warnings(scaled("IIEF", lambda score: score / 4))
    assert "1 to 25 (SHIM)" in warnings(scaled("score", lambda score: score / 4))
    assert "also fit" not in warnings(scaled("score", float))


def test_scores_that_refute_their_heading_are_a_question():
    rows = text(long("id|month|IIEF-5", lambda v: (v.id, v.month, v.score)))
    question = problem(rows, range=None)
    assert "5 to 25 (IIEF-5)" in str(question) and "0 to 100" in str(question)
    assert_same(read(rows, range=(0, 100)))


@pytest.mark.parametrize(
    ("heading", "rises", "worse", "is_asked"),
    [
        ("score (higher = worse)", True, True, False),
        ("pain (higher is better)", False, False, False),
        ("symptom score", True, True, True),
        ("symptom score", False, False, False),
        ("pain", False, True, True),
        ("score", True, False, True),
    ],
)
def test_the_direction_follows_the_heading_and_the_first_change(heading, rises, worse, is_asked):
    intake = scaled(heading, lambda score: 100 - score if rises else score)
    assert intake.cohort.scale.higher_is_worse is worse
    assert ("check the direction" in warnings(intake)) is is_asked


def by_month(spelling):
    def row(v):
        day = v.treated.replace(day=15) + timedelta(30.44 * (v.month or -1))
        return v.id, v.treated, day.strftime(spelling), v.score

    return long("id|OP-Datum|Erhebung|score", row)


READ = {
    **{each: by_month(each) for each in ("%b-%y", "%Y-%m", "%m/%Y", "%m.%Y", "%B %Y")},
    "months beside visits": long(
        "id|month|surgery date|survey date|score",
        lambda v: (v.id, v.month, f"{v.treated:%b-%y}", v.day, v.score),
    ),
    "R's repeats": wide(
        "|".join(["id", *(f"month...{at}|score...{at + 1}" for at in (2, 4, 6, 8))]),
        lambda v, s: (v.id, *(cell for pair in zip(VISITS, s, strict=True) for cell in pair)),
    ),
    "a number beside its unit": long(
        "id|fu_value|fu_uom|epic",
        lambda v: (v.id, v.of(0, 3, 6, 1), v.of("baseline", "mo", "mo", "yr"), v.score),
    ),
    "a ward is no unit": long(
        "id|unit|month|score", lambda v: (v.id, ("Ward A", "Day unit")[v.n % 2], v.month, v.score)
    ),
    "short units apart": wide("id|pre|mo post op 3|mo post op 6|yr post op 1"),
    "hours in the name": wide("|".join(["id", *(f"Pads in 24 hours {at}" for at in VISITS)])),
    "a fortnight": labelled("A fortnight before surgery", "3 months", "6 months", "1 year"),
    "surgery to come": labelled("surgery in 2 weeks", "3 months", "6 months", "1 year"),
    "time taken": long(
        "id|month|total_time|potency", lambda v: (v.id, v.month, 3 + v.noise(57), v.score)
    ),
}


@pytest.mark.parametrize("name", READ)
def test_what_is_clear_is_read(name):
    intake = read(text(READ[name]))
    assert_same(intake)
    assert read(text(READ[name]), **dict(intake.reading)).cohort.digest == intake.cohort.digest


def test_days_without_a_year_are_not_taken_for_months():
    rows = long("id|OP-Datum|Datum|score", lambda v: (v.id, v.treated, f"{v.day:%b %d}", v.score))
    assert "not whole dates" in str(problem(text(rows)))


def test_sheets_that_are_named_by_numbers():
    rows = {at: [[n, SCORES[name][at]] for n, name in enumerate(IDS, 1)] for at in VISITS}
    book = workbook(**{str(at): [["Nr", "Score"], *rows[at]] for at in VISITS})
    assert read(saved(book)).cohort.visits.tolist() == [3, 6, 12]


def test_a_quarterly_schedule_is_not_taken_for_years():
    assert "unit" in problem(text(wide("id|EPIC 0|EPIC 3|EPIC 6|EPIC 10 years"))).controls


def test_a_last_visit_under_another_name_is_a_question():
    rows = text(wide("id|iief_bl|iief_3m|iief_6m|shim_12m"))
    assert "shim_12m" in str(problem(rows))
    assert_same(read(rows, visit_times=(VisitTime(label="shim_12m", time=12),)))


def test_a_visit_0_does_not_hide_the_column_before_treatment():
    rows = text(
        wide("id|Preop|TPO 0|TPO 3|TPO 6|TPO 12", lambda v, s: (v.id, s[0], 20 + v.n, *s[1:]))
    )
    assert "TPO 0" in str(problem(rows))
    assert_same(read(rows, visit_times=(VisitTime(label="TPO 0", time=None),)))


def test_python_takes_any_column_that_is_named_but_no_private_one(tmp_path):
    rows = wide("id|x|note|mrn|pre|3m|6m|12m", lambda v, s: (v.id, 50 + v.n, v.n % 2, v.n, *s))
    rows[1][4] = 2
    (path := tmp_path / "clinic.csv").write_bytes(text(rows))
    study = interface.read(path, range=(0, 100))
    assert list(study.cohort.covariates) == []
    options = {"chains": 2, "warmup": 20, "draws": 20, "max_draws": 100}
    with pytest.warns(interface.RecoveryWarning):
        model = interface.fit(study, ["x", "note"], **options)
    assert {"b_A[x]", "b_A[note]"} <= set(model.parameter_names)
    assert [each.name for each in model.settings.reading.remedies] == ["x", "note"]
    with pytest.raises(interface.InputError, match="no covariate called"):
        interface.fit(study, ["mrn"], **options)
