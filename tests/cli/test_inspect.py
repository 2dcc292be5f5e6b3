import argparse
import io
import shlex
from typing import get_args

import pandas as pd
import pytest

from core.cli.main import main
from core.cli.options.reading import add_reading_arguments, flag_of, reading_settings
from core.cohort.reading.findings import Control
from core.cohort.reading.settings import ReadingSettings
from tests.cohort.exports import EXPECTED, INTAKE
from tests.cohorts import public_file

READABLE = (
    "long.csv wide.csv redcap.csv semicolons.csv labels.csv dates.csv trailing-commas.csv "
    "titled.xlsx spss.sav"
)


@pytest.fixture
def inspect(capsys):
    def run(path, flags=""):
        status = main(["inspect", str(path), *shlex.split(flags)])
        out, errors = capsys.readouterr()
        return (
            status,
            pd.read_csv(io.StringIO(out), dtype={"patient": str}) if out else None,
            errors,
        )

    return run


def rows(table):
    return table[["patient", "visit", "score"]].to_numpy().tolist()


@pytest.mark.parametrize("name", READABLE.split())
def test_ordinary_exports_give_the_clean_cohort(inspect, name):
    status, table, errors = inspect(INTAKE / name, "--range 0:100")
    assert (status, rows(table)) == (0, EXPECTED)
    assert list(table.columns[:4]) == ["patient", "time", "visit", "score"]
    assert "guessed: " in errors
    assert "warning:" not in errors
    assert "MRN-" not in table.to_csv() + errors


@pytest.mark.parametrize(
    ("name", "causes"),
    [
        ("out-of-range", ["Row 10", "patient 002", "850", "0 to 100", "--missing"]),
        ("no-baseline", ["No pre-treatment score", "time 0", "--baseline-column"]),
        ("header-only", ["no rows"]),
        ("visit-numbers", ["visit_2_arm_1", "an order and not a time", "--visit"]),
        ("ambiguous-dates", ["day-first and month-first", "--date-order"]),
    ],
)
def test_the_others_stop_with_the_cause_and_the_flag(inspect, name, causes):
    status, table, errors = inspect(INTAKE / f"stop-{name}.csv", "--range 0:100")
    assert (status, table) == (2, None)
    assert [cause for cause in causes if cause not in errors] == []


def test_flags_settle_them(inspect, tmp_path):
    times = enumerate((0, 1, 3, 6, 12, 24), start=1)
    flags = " ".join(f"--visit visit_{number}={time}" for number, time in times)
    assert rows(inspect(INTAKE / "stop-visit-numbers.csv", flags)[1]) == EXPECTED
    unused = tmp_path / "unused.csv"
    flags = f"--missing 850 --unused {shlex.quote(str(unused))}"
    assert len(inspect(INTAKE / "stop-out-of-range.csv", flags)[1]) == len(EXPECTED) - 1
    assert "10,002,score,850.0,missing score" in unused.read_text(encoding="utf-8-sig")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--score scroe", 'choose from "score"'),
        ("--range 100", "--range 0:100"),
        ("--range 100:0", "is empty"),
        ("--where age", "--where group=surgery"),
        ("--if-missing age=guess", "'keep'"),
        ("--encoding nonsense", "--encoding"),
        ("--covariate height", "no covariate"),
    ],
)
def test_bad_flags(inspect, flags, cause):
    status, _, errors = inspect(INTAKE / "long.csv", flags)
    assert status == 2
    assert cause in errors


def test_the_mice_match_a_plain_pandas_reading(inspect):
    path = public_file("stroke-mice.csv")
    _, table, _ = inspect(
        path,
        "--id StudyID --time TimePointMerged --unit days --score GW_FootFault --range 0:100 "
        "--higher-is-worse --where Group=Stroke --covariate StrokeType --filters none",
    )
    mice = pd.read_csv(path).query("Group == 'Stroke'").dropna(subset="GW_FootFault")
    means = mice.groupby(["StudyID", "TimePointMerged"]).GW_FootFault.mean()
    whole = means.groupby("StudyID").filter(lambda one: len(one) > 1 and one.index[0][1] == 0)
    assert table.set_index(["patient", "visit"]).score.to_dict() == pytest.approx(whole.to_dict())


def test_every_setting_has_a_flag():
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    assert set(get_args(Control)) == set(ReadingSettings.model_fields)
    assert all(flag_of(each).split()[0] in parser.format_help() for each in get_args(Control))


def test_another_outcome_does_not_inherit_the_saved_scale():
    parser = argparse.ArgumentParser()
    add_reading_arguments(parser)
    base = ReadingSettings(id="who", score="ipss", range=(0, 35), higher_is_worse=True)
    assert reading_settings(parser.parse_args([]), base) == base
    changed = reading_settings(parser.parse_args(["--score", "epic"]), base)
    assert changed == ReadingSettings(id="who", score="epic")


def test_printed_text_is_no_formula_and_numbers_are_untouched(inspect, tmp_path):
    path = tmp_path / "file.csv"
    path.write_text("id,month,score,@a,b\n=1+1,0,80,@SUM(1),-2.5\n=1+1,3,10,@SUM(1),-2.5\n")
    table = inspect(path, "--range 0:100")[1]
    assert list(table) == ["patient", "time", "visit", "score", "'@a", "b"]
    assert table.iloc[0].tolist() == ["'=1+1", 0, 0, 80, "'@SUM(1)", -2.5]


def test_every_patient_and_column_is_accounted_for(inspect):
    errors = inspect(INTAKE / "redcap.csv", "--range 0:100")[2]
    assert "The file's 14 patients: used 14." in errors
    assert 'free text, not used: "mrn"; bookkeeping: "epic_complete"' in errors


def test_a_covariate_that_the_user_names_is_offered_unless_it_identifies(inspect, tmp_path):
    path = tmp_path / "file.csv"
    rows = "1,0,80,7,Aa\n1,3,10,7,Aa\n2,0,70,9,Bb\n2,3,20,9,Bb\n"
    path.write_text(f"id,month,score,shim,surname\n{rows}")
    assert "shim" not in inspect(path)[1]
    assert inspect(path, "--covariate shim")[1].shim.tolist() == [7, 7, 9, 9]
    assert inspect(path, "--covariate surname")[0] == 2
