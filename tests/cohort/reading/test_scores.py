import pytest

from core.cohort.questionnaires.instruments import INSTRUMENTS
from core.cohort.reading.account import Fate
from core.cohort.reading.settings import Condition, VisitTime
from tests.cohort.exports import INTAKE, problem, read, scores, warnings


def named(name, **settings):
    return read(f"id,month,{name} / 1,0,20 / 1,3,8 / 2,0,22 / 2,3,24", **{"range": None} | settings)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("EPIC-26 sexual", "epic-26-sexual"),
        ("epic_urinary", "epic-26"),
        ("sexual function (UCLA-PCI)", "ucla-pci-sexual"),
        ("iief5_total", "iief-5"),
        ("SHIM", "shim"),
        ("IIEF-EF", "iief-ef"),
        ("I-PSS", "ipss"),
    ],
)
def test_an_instrument_is_recognised_and_its_range_flagged_until_confirmed(name, key):
    assert named(name).cohort.scale == INSTRUMENTS[key]
    assert "only guessed" in warnings(named(name))
    assert "only guessed" not in warnings(named(name, instrument=key))


def test_a_typed_range_keeps_the_instrument_only_where_they_agree():
    assert named("ipss", range=(0, 35)).cohort.scale == INSTRUMENTS["ipss"]
    assert named("iief5", range=(0, 25)).cohort.scale == INSTRUMENTS["iief-5"].replace(low=0)
    assert named("iief", range=(1, 30)).cohort.scale == INSTRUMENTS["iief-ef"]
    assert not named("iief5", range=(0, 100)).cohort.scale.sexual_function
    assert named("ipss_qol").cohort.scale.instrument is None


def test_a_guessed_direction_is_said():
    intake = named("ipss", range=(0, 35))
    assert "A higher score is worse, as in IPSS." in [g.text for g in intake.findings.guesses]
    assert intake.cohort.baseline[0] == pytest.approx(15 / 35)
    assert not named("ipss", higher_is_worse=False).cohort.scale.higher_is_worse
    assert "check the direction" in warnings(read("id,month,score / 1,0,5 / 1,3,60"))


def test_a_code_is_missing_only_where_it_cannot_be_a_score():
    text = "id,month,score / 1,0,24 / 1,3,99 / 1,6,-9 / 1,12,n.d. / 1,24,20"
    assert [row[2] for row in scores(read(text))] == [24, 99, 20]
    assert "the score 99 stands out" in warnings(read(text))
    assert [row[2] for row in scores(read(text, range=(5, 25)))] == [24, 20]
    assert [row[2] for row in scores(read(text, missing_codes=("99.0",)))] == [24, 20]


def test_declaring_zero_missing_spares_time_zero_and_covariates():
    text = "id,month,iief5,smoker / 1,0,24,0 / 1,3,0,0 / 1,6,9,0 / 2,0,20,1 / 2,3,7,1"
    intake = read(text, range=(5, 25), missing_codes=("0",))
    assert scores(intake)[:2] == [["1", 0, 24], ["1", 6, 9]]
    assert intake.cohort.covariates.smoker.tolist() == [0, 1]


def test_a_score_out_of_range():
    content = (INTAKE / "stop-out-of-range.csv").read_bytes()
    assert problem(content).value == "850.0"
    account = read(content, out_of_range="missing").account
    assert account.counts == {Fate.USED: 75, Fate.HEADING: 1, Fate.BAD_SCORE: 1}
    assert account.unused.iloc[1].tolist() == [10, "002", "score", "850.0", Fate.BAD_SCORE.value]


def test_fractions_are_not_quietly_taken_for_percentages():
    assert "fractions" in warnings(read("id,month,score / 1,0,0.8 / 1,3,0.2"))


@pytest.mark.parametrize(("rule", "score"), [(None, 15), ("first", 10), ("last", 20)])
def test_repeated_visits(rule, score):
    intake = read("id,month,score / 1,3,10 / 1,0,80 / 1,3,20", repeats=rule)
    assert scores(intake) == [["1", 0, 80], ["1", 3, score]]
    assert intake.account.counts[Fate.REPEATED] == 1


def test_outcomes_stacked_in_rows_are_not_averaged():
    text = "id,month,domain,value / 1,0,sexual,80 / 1,0,IPSS,5 / 1,3,sexual,10 / 1,3,IPSS,15"
    assert "where" in problem(text).controls
    intake = read(text, range=None, where=(Condition(column="domain", value="ipss"),))
    assert scores(intake) == [["1", 0, 5], ["1", 3, 15]]
    assert intake.cohort.scale == INSTRUMENTS["ipss"]


def test_outcomes_side_by_side():
    text = "id,month,weight,epic_sexual,epic_urinary / 1,0,90,80,95 / 1,3,85,10,60"
    assert scores(read(text))[1] == ["1", 3, 10]
    other = read(text, score="EPIC urinary")
    assert scores(other)[1] == ["1", 3, 60]
    assert other.cohort.covariates.to_dict("list") == {"weight": [90]}


def test_a_baseline_column_is_told_from_a_covariate_measured_at_baseline():
    text = "id,month,epic,preop_psa,baseline_epic / 1,3,10,7,80 / 1,6,30,7,80"
    intake = read(text)
    assert scores(intake) == [["1", 0, 80], ["1", 3, 10], ["1", 6, 30]]
    assert list(intake.cohort.covariates) == ["preop_psa"]
    assert "No pre-treatment" in str(problem("id,month,epic,preop_psa / 1,3,10,7 / 1,6,30,7"))


@pytest.mark.parametrize(
    "header",
    [
        "id,Pre-op,EPIC 3m,EPIC 12m",
        "Mouse,0,3,12",
        "id,epic_0,epic_3,epic_12",
        "id,iief5_bl,iief5_m3,iief5_y1",
        ",Months after surgery,, / id,0,3,12",
        "id,Months after surgery,, / ,0,3,12",
    ],
)
def test_wide_headings(header):
    assert scores(read(f"{header} / 1,80,10,30")) == [["1", 0, 80], ["1", 3, 10], ["1", 12, 30]]


def test_a_wide_file_keeps_later_measurements_out_of_the_covariates():
    intake = read("id,psa_preop,psa_3m,epic_preop,epic_3m / 1,7,0.1,80,10")
    assert scores(intake) == [["1", 0, 80], ["1", 3, 10]]
    assert list(intake.cohort.covariates) == ["psa_preop"]


def test_a_misspelt_visit_column_is_pointed_out_and_can_be_added():
    text = "id,epic_preop,epic_3m,epci_6m / 1,80,10,30"
    assert '"epci_6m"' in warnings(read(text))
    intake = read(text, visit_times=(VisitTime(label="epci_6m", time=6),))
    assert scores(intake)[2] == ["1", 6, 30]


def test_two_columns_for_one_time_are_not_averaged_unasked():
    assert "same time" in str(problem("id,baseline,12 months,1 year / 1,80,10,30"))
