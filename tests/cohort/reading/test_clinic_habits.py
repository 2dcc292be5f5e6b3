"""Ways in which clinics keep their tables, each of which once read wrongly or not at all."""

import pytest

from core.cohort.reading.account import Fate
from core.cohort.reading.intake import read_cohort
from core.cohort.reading.settings import Condition
from core.cohort.reading.source import Source
from tests.cohort.exports import problem, read, saved, scores, warnings, workbook

CLEAN = [["P1", 0, 80], ["P1", 3, 10], ["P1", 12, 40], ["P2", 0, 70], ["P2", 3, 20], ["P2", 12, 50]]
WIDE = "id,pre,3m,12m / P1,80,10,40 / P2,70,20,50"


def long(header, *visits, row="{id},{visit},{score}"):
    cells = zip(CLEAN, visits * 2, strict=True)
    rows = (row.format(id=id, visit=visit, score=score) for (id, _, score), visit in cells)
    return " / ".join([header, *rows])


def dated(*dates):
    return long("id,surgery date,survey date,score", *(f"{dates[0]},{each}" for each in dates))


SAME_COHORT = {
    "numbered labels": long("id,visit,score", "1 - Baseline", "2 - 3 months", "3 - 12 months"),
    "lettered labels": long("id,visit,score", "B: baseline", "C: 3m", "D: 12m"),
    "zero among words": long("id,visit,score", "0", "3 months", "1 year"),
    "unit column": long("id,time,time_unit,score", "0,weeks", "3,months", "1,years"),
    "phase and month": long("id,phase,month,score", "pre,", "post,3", "post,12"),
    "unsigned month": long("id,phase,month,score", "pre,1", "post,3", "post,12"),
    "points": long("id,month,score", 0, 3, 12, row="{id},{visit},{score} pts"),
    "out of 100": long("id,month,score", 0, 3, 12, row="{id},{visit},{score}/100"),
    "score called y": long("id,month,y", 0, 3, 12),
    "change first": long("id,month,score_change,score", "0,0", "3,60", "12,35"),
    "count first": long("id,month,epic_n_missing,epic", "0,0", "3,2", "12,1"),
    "lines in quotes": long('"id,month,score"', 0, 3, 12, row='"{id},{visit},{score}"'),
    "lines in cells": saved(workbook(A=[[line] for line in WIDE.split(" / ")])),
    "aligned text": long(
        "Patient ID  Visit  Score", "Pre op", "3 months", "1 year", row="{id}   {visit}   {score}"
    ),
    "qualtrics": long(
        'Q1,Q2,SC0 / Patient ID,Months since surgery,Score / "{""ImportId"":""QID1""}",x,x',
        *(0, 3, 12),
    ),
    "serials with 1900": dated(41900, 41991, 42265),
    "time zones": dated("2020-01-20 09:00 EST", "2020-04-20 09:00:00+01", "20/01/2021 14h30"),
    "summary rows": f"{WIDE} / Mean score,75,15,45 / Std. Dev.,7,7,7 / N,2,2,2",
    "all patients": f"{WIDE} / All patients,75,15,45",
    "shorthand": WIDE.replace("pre,3m,12m", "SHIM pre,SHIM 3/12,SHIM 12/12"),
    "run together": WIDE.replace("pre,3m,12m", "ufbase,uf3m,uf12m"),
    "counts in headings": WIDE.replace("pre,3m,12m", "Baseline (n=9),3 mo (n=8),1 yr (n=7)"),
    "unnamed identifier": WIDE.replace("id,", ","),
    "repeated pairs": "id,surgery date,date,score,date,score,date,score / "
    "P1,2020-01-20,2020-01-10,80,2020-04-20,10,2021-01-20,40 / "
    "P2,2020-02-20,2020-02-10,70,2020-05-20,20,2021-02-20,50",
}


@pytest.mark.parametrize("name", SAME_COHORT)
def test_the_clean_cohort_comes_back(name):
    content = SAME_COHORT[name]
    intake = read(content)
    assert (scores(intake), intake.cohort.unit) == (CLEAN, "months")
    assert intake.cohort.covariates.columns.empty
    content = content if isinstance(content, bytes) else content.replace(" / ", "\n").encode()
    assert read_cohort(Source("", content), intake.reading).cohort.digest == intake.cohort.digest


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,month,score / 1.2345E+11,0,80 / 1.2345E+11,3,10", "has rounded this identifier"),
        (dated("Q1 2020", "Q2 2020", "Q1 2021"), "not whole dates"),
        ("id,month,score / 1,0,22 (mild) / 1,3,8 (severe)", 'such as "22 (mild)"'),
        ("id,pre,2020-12-03,2020-12-06 / 1,80,10,20", "Nothing says when"),
    ],
)
def test_what_cannot_be_read_names_its_cause(content, cause):
    assert cause in str(problem(content))


def test_a_label_gives_the_visit_and_a_count_of_days_the_time():
    text = (
        "id,visit,days since surgery,score / 1,Baseline,-9,80 / 1,3 months,100,10 / "
        "2,Baseline,-3,70 / 2,3 months,80,20"
    )
    cohort = read(text).cohort
    assert cohort.visit.tolist() == [3, 3]
    assert cohort.time * 365.25 / 12 == pytest.approx([100, 80])
    assert read(text, exact_time="").cohort.time.tolist() == [3, 3]


def test_outcomes_stacked_in_a_wide_file_are_told_apart():
    text = "id,domain,pre,3m / 1,sexual,80,10 / 1,urinary,90,60"
    assert "where" in problem(text).controls
    urinary = (Condition(column="domain", value="urinary"),)
    assert scores(read(text, where=urinary)) == [["1", 0, 90], ["1", 3, 60]]


@pytest.mark.parametrize(("one", "other"), [("P1", "P 1"), ("P1", "p-1"), ("7", "7.0")])
def test_a_spelling_does_not_split_a_patient(one, other):
    intake = read(f"id,month,score / {one},0,80 / {other},3,10 / {one},12,40")
    assert scores(intake) == [[one, 0, 80], [one, 3, 10], [one, 12, 40]]
    assert "look alike" in warnings(intake)


def numbered(header, row):
    return " / ".join([header, *(row(n) for n in range(1, 10))])


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (numbered("id,pre,3m", lambda n: f"{n},8{n},{99 if n < 5 else 50}"), "99 stands out"),
        (numbered("id,pre,3m", lambda n: f"{n if n < 9 else 'Norm'},80,10"), "not a patient's"),
        (numbered("id,age,pre,3m", lambda n: f"{n},{60 + n if n > 1 else 0},80,10"), "far below"),
        (long("id,months since diagnosis,score", 0, 3, 12), "may not count from treatment"),
        ("id,pre score,3m score,last score / 1,80,10,40", 'Not read as visits of "score"'),
        ("id,month,epic,epic_complete / 1,0,80,2 / 1,3,0,0 / 1,6,9,2", "form is incomplete"),
    ],
)
def test_what_may_be_misread_is_pointed_out(text, doubt):
    assert doubt in warnings(read(text))


def test_high_scores_that_include_99_raise_no_doubt():
    assert not warnings(read(numbered("id,pre,3m", lambda n: f"{n},{min(93 + n, 99)},50")))


def test_covariates_as_clinics_type_them():
    header = "pT,code,surgeon_id,age,psa,smoker,ASA,continent at 12m,pre,3m"
    rows = [f"T{2 + n % 2},K{n},{n % 2},6{n} years,{n}.5 ng/ml" for n in range(8)]
    ends = [f"{a},{b},yes,80,10" for a in ("Y", "yes", "No", "N") for b in ("I", "II")]
    intake = read(" / ".join([header, *map(",".join, zip(rows, ends, strict=True))]), id="code")
    covariates = intake.cohort.covariates
    assert list(covariates) == ["pT", "surgeon_id", "age", "psa", "smoker", "ASA"]
    assert covariates.loc[3, ["age", "psa"]].tolist() == [63, 3.5]
    assert covariates["smoker"].value_counts().tolist() == [4, 4]
    assert not warnings(intake)


def test_age_is_worked_out_and_the_date_of_birth_withheld():
    text = (
        "id,DOB,surgery date,pre,3m / 1,14/03/55,13/03/20,80,10 / 2,14/03/55,14/03/20,70,20 / "
        "3,,15/03/20,60,30"
    )
    covariates = read(text).cohort.covariates
    assert list(covariates) == ["age at treatment"]
    assert covariates["age at treatment"].fillna(-1).tolist() == [64, 65, -1]
    unsure = "id,DOB,surgery date,pre,3m / 1,01/03/1955,02/01/2020,80,10"
    assert read(unsure).cohort.covariates.columns.empty
    assert read(unsure, date_order="month-first").cohort.covariates.iloc[0, 0] == 65


def test_a_study_code_is_preferred_to_a_name():
    text = "Patient,Study ID,pre,3m / Ann Other,S1,80,10 / Some Body,S2,70,20"
    cohort = read(text).cohort
    assert cohort.ids == ("S1", "S2")
    assert cohort.covariates.columns.empty


def test_initials_are_not_summary_rows():
    intake = read("initials,pre,3m / SD,80,10 / JB,70,20 / SE,60,30")
    assert intake.account.counts[Fate.USED] == 3


@pytest.mark.parametrize("name", ["ICIQ-SF", "pads per day", "AUA symptom score", "EPIC-CP"])
def test_symptom_scores_are_guessed_to_run_the_other_way(name):
    assert read(f"id,month,{name} / 1,0,2 / 1,3,9").cohort.scale.higher_is_worse


@pytest.mark.parametrize("name", ["EPIC sexual", "IIEF-5", "Función sexual (EPIC)"])
def test_a_wide_files_outcome_keeps_its_spelling(name):
    text = f"id,{name} pre-op,{name} 3 mo / 1,20,10"
    assert read(text).cohort.outcome == read(text, score=name).cohort.outcome == name
