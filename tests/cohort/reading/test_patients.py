import pytest

from core.cohort.reading.account import Fate
from core.cohort.reading.intake import read_cohort, tidy_table
from core.cohort.reading.settings import Condition, CovariateRemedy, ReadingSettings
from tests.cohort.exports import INTAKE, problem, read, scores, warnings
from tests.cohorts import dystonia, public_file

GAPS = (
    "id,month,score,age,side / 1,0,80,60,left / 1,3,10,61,left / 2,0,70,-999, / 2,3,9,,UNK / "
    "3,0,60,50,Left / 3,3,8,50,left / 4,0,50,70,right / 4,3,7,70,right"
)


def test_every_row_is_accounted_for():
    intake = read(
        "Title / id,month,score,arm / 1,0,80,a / 1,3,10,a / 1,3,10,a / 1,6,,a /  / 2,3,9,a / "
        "3,0,70,a / 4,0,60,b / ,3,50,a / 1,,40,a",
        where=(Condition(column="arm", value="a"),),
    )
    reasons = dict(intake.account.unused[["row", "reason"]].to_numpy().tolist())
    fates = [Fate.HEADING, Fate.HEADING, None, None, Fate.REPEATED, Fate.MISSING_SCORE, Fate.BLANK]
    fates += [Fate.NO_BASELINE, Fate.NO_FOLLOW_UP, Fate.NOT_SELECTED, Fate.NO_ID, Fate.NO_TIME]
    assert reasons == {row: fate.value for row, fate in enumerate(fates, start=1) if fate}
    assert intake.account.n_rows == 12


def test_identifiers_stay_text_and_sort_as_people_expect():
    rows = " / ".join(f"{name},80,10" for name in ("10", "001", "1e3", "2", "1"))
    intake = read(f"id,baseline,3 months / {rows}")
    assert intake.cohort.ids == ("001", "1", "1e3", "2", "10")
    assert "different patients" in warnings(intake)


def test_a_change_of_case_does_not_split_a_patient():
    assert read("id,month,score / P1,0,80 / p1,3,10 / P1,6,30").cohort.time.tolist() == [3, 6]


@pytest.mark.parametrize(
    ("column", "one", "other", "settings"),
    [
        ("MRN", "7700123", "7700124", {}),
        ("Patient name", "Aaaa", "Bbbb", {}),
        ("Patient", "Aaaa Bbbb", "Cccc D'Eeee", {}),
        ("id", "MRN-77001", "MRN-77002", {}),
        ("id", "7700123", "7700124", {"private": ("id",)}),
    ],
)
def test_an_identifier_that_identifies_is_replaced(column, one, other, settings):
    text = f"{column},month,score / {one},0,80 / {one},3,10 / {other},0,70 / {other},3,9"
    intake = read(text, **settings)
    assert scores(intake)[::2] == [["row-2", 0, 80], ["row-4", 0, 70]]
    assert one not in tidy_table(intake.cohort).to_csv() + intake.reading.model_dump_json()


@pytest.mark.parametrize(
    "name",
    ["mrn", "Last Name", "NHS no.", "D.O.B.", "date_of_birth", "Geburtsjahr", "Prénom", "Comments"],
)
def test_identifying_columns_are_never_covariates(name):
    intake = read(f"id,month,score,{name},age / 1,0,80,1955,61 / 1,3,10,1955,61")
    assert list(intake.cohort.covariates) == ["age"]


def test_a_column_with_a_value_for_each_patient_is_withheld_whatever_its_name():
    rows = " / ".join(f"{n},80,10,Name{chr(65 + n)},88001{n}" for n in range(8))
    assert read(f"id,baseline,3 months,who,ref / {rows}").cohort.covariates.shape == (8, 0)


def test_the_preview_hides_identifying_columns():
    assert "MRN-" not in read((INTAKE / "redcap.csv").read_bytes()).findings.preview.to_csv()


def test_shareable_settings_quote_no_patient():
    reading = ReadingSettings(where=(Condition(column="id", value="P17"),), missing_codes=("850",))
    assert reading.shareable() == ReadingSettings()


@pytest.mark.parametrize(
    "text",
    [
        "id,baseline,3 months / 1,80,10 / 1,70,9 / 2,60,8",
        "id,site,month,score / 1,a,0,80 / 1,a,3,10 / 1,b,0,70 / 1,b,3,9 / 2,a,0,60 / 2,a,3,8",
    ],
)
def test_one_identifier_on_two_patients(text):
    assert "shared_ids" in problem(text).controls
    separate = read(text, shared_ids="separate")
    assert scores(separate)[::2] == [["1 (1)", 0, 80], ["1 (2)", 0, 70], ["2", 0, 60]]
    assert read(text, shared_ids="drop").cohort.ids == ("2",)
    assert scores(read(text, shared_ids="merge", repeats="mean"))[0] == ["1", 0, 75]


def test_missing_and_changing_covariates_are_pointed_out():
    intake = read(GAPS)
    assert [warning.covariate for warning in intake.findings.warnings] == ["age", "age", "side"]
    assert intake.cohort.covariates.age.fillna(0).tolist() == [60, 0, 50, 70]


@pytest.mark.parametrize(
    ("remedy", "values"),
    [
        ({"name": "age", "missing": "drop"}, [60, 50, 70]),
        ({"name": "age", "missing": "typical", "changing": "last"}, [61, 61, 50, 70]),
        ({"name": "age", "missing": "drop", "changing": "drop"}, [50, 70]),
        ({"name": "side", "missing": "typical"}, ["left", "left", "left", "right"]),
        ({"name": "side", "missing": "unknown"}, ["left", "unknown", "left", "right"]),
    ],
)
def test_remedies(remedy, values):
    intake = read(GAPS, remedies=(CovariateRemedy(**remedy),))
    assert intake.cohort.covariates[remedy["name"]].tolist() == values
    assert intake.account.counts[Fate.USED] == 2 * len(values)


def test_a_condition_on_a_baseline_only_column_keeps_whole_patients():
    where = (Condition(column="nerve_sparing", value="None"),)
    redcap = read((INTAKE / "redcap.csv").read_bytes(), where=where)
    assert scores(redcap) == scores(read((INTAKE / "long.csv").read_bytes(), where=where))
    assert redcap.cohort.covariates.nerve_sparing.cat.categories.tolist() == ["none"]


def test_conditions():
    either = tuple(Condition(column="id", value=value) for value in "13")
    assert read(GAPS, where=either).cohort.ids == ("1", "3")
    assert '"left"' in str(problem(GAPS, where=(Condition(column="side", value="lfet"),)))


def test_the_dystonia_trial_matches_a_plain_pandas_reading():
    where = (Condition(column="treat", value="Placebo", negated=True),)
    reading = ReadingSettings(range=(0, 87), where=where)
    ours = tidy_table(read_cohort(public_file("cdystonia.csv"), reading).cohort)
    theirs = tidy_table(dystonia())
    assert ours[theirs.columns].to_numpy().tolist() == theirs.to_numpy().tolist()


def test_each_fault_of_the_messy_workbook_is_met_in_turn():
    content, settings = public_file("messy_aki.xlsx").read_bytes(), {"range": None}
    for fault, remedy in [
        ('Row 7, patient 2, column "DAY2GFR`"', {"unreadable": "missing"}),
        ("the score 322 is outside", {"out_of_range": "missing"}),
        ("Rows 8 and 9 have the same", {"shared_ids": "separate"}),
    ]:
        assert fault in str(problem(content, **settings))
        settings |= remedy
    intake = read(content, **settings)
    assert [row[2] for row in scores(intake)[:6]] == [17, 12, 10, 22, 34, 44]
    assert (intake.cohort.n_patients, intake.cohort.unit, intake.account.n_rows) == (18, "days", 28)
    assert "dob" not in intake.cohort.covariates
