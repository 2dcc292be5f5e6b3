"""What a workbook, a web page or a statistics package holds besides its plain values."""

from datetime import date

import pandas as pd
import pyreadstat
import pytest

from core.cohort.reading.account import Fate, Use
from core.cohort.reading.parsing.numbers import is_number
from core.cohort.reading.settings import CovariateRemedy
from tests.cohort.exports import INTAKE, problem, read, saved, scores, warnings, workbook

HEADER = ["patient", "month", "score"]
TWO = [["1", 0, 80], ["1", 3, 20.5], ["2", 0, 70], ["2", 3, 10]]


def notes(intake):
    return " ".join(note.text for note in intake.findings.notes)


def dressed():
    book = workbook(Scores=[HEADER, TWO[0], ["1", 3, 0.205], ["1", 6, "#REF!"], *TWO[2:]])
    book["Scores"]["C3"].number_format = '0.0" "%'
    book["Scores"].row_dimensions[5].hidden = True
    return saved(book)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_percentages_errors_and_hidden_rows(kind):
    intake = read(dressed() if kind == "xlsx" else (INTAKE / f"appearance.{kind}").read_bytes())
    assert scores(intake) == TWO
    assert '"#REF!" (1)' in notes(intake)
    assert "1 hidden row of data (5)" in warnings(intake)


@pytest.mark.parametrize(("ends", "score"), [((0, 100), 80), ((0, 1), 0.8), (None, 0.8)])
def test_a_whole_column_of_percentages_follows_the_range(ends, score):
    book = workbook(A=[[*HEADER, "share"], *([*row[:2], row[2] / 100, 0.25] for row in TWO)])
    for cell in (*book["A"]["C"][1:], *book["A"]["D"][1:]):
        cell.number_format = "0%"
    intake = read(saved(book), range=ends)
    assert scores(intake)[0][2] == score
    assert intake.cohort.covariates.share.tolist() == [0.25, 0.25]


def test_a_few_fractions_among_percentages_are_pointed_out():
    assert "a hundredth" in warnings(read("id,pre,3m / 1,80,40 / 2,0.7,0.35 / 3,90,50"))


def test_formulas_without_values_stop_the_reading_only_in_the_score():
    rows = [[*row, "=B2*2"] for row in TWO]
    assert scores(read(saved(workbook(A=[[*HEADER, "bmi"], *rows])))) == TWO
    everywhere = saved(workbook(A=[["patient", "month", "q1", "total"], *rows]))
    assert 'column "total" (and 3 more like it): the score is a formula' in str(problem(everywhere))


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_stray_in_the_last_possible_row_is_counted_and_the_gap_is_not_built(kind):
    book = workbook(A=[HEADER, *TWO])
    book["A"]["Z1048576"] = "x"
    intake = read(saved(book) if kind == "xlsx" else (INTAKE / "appearance.ods").read_bytes())
    assert scores(intake) == TWO
    assert intake.account.unused.row.iloc[-1] == 1_048_576
    assert Fate.BLANK not in intake.account.counts


def test_a_very_long_cell_is_refused_by_name():
    cell = "1" * 100_000 + "x"
    assert not is_number(cell)
    stopped = problem(f"patient,month,score / 1,0,80 / 1,3,{cell} / 1,6,5")
    assert "Row 3, patient 1" in str(stopped)


def cells(tag, rows, line="tr"):
    return "".join(f"<{line}>{''.join(tag.format(c) for c in row)}</{line}>" for row in rows)


TABLE = cells("<td><font>{}&nbsp;</font></td>", [HEADER, *TWO])
PAGES = {
    "fragment": f"<div><table>{TABLE}</table></div>".encode(),
    "UTF-16": f"<html><body><table>{TABLE}</table>".encode("utf-16"),
    "nested, with a title": f"<!DOCTYPE html><table><tr><td><table><tr><td>Clínica</table>"
    f"<table>{TABLE}</table></table>".encode("cp1252"),
    "spans and no end tags": b"<TABLE><TR><TH colspan=3>Export<TR><TH>patient<TH>month<TH>score"
    b"<TR><TD rowspan=2>1<TD>0<TD>80<TR><TD>3<TD>20,5<TR><TD rowspan=2>2<TD>0<TD>70<TR><TD>3<TD>10",
    "single file": b"MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: "
    + f"quoted-printable\n\n<table border=3D1>=\n{TABLE}</table>".encode(),
    "Excel's XML": (
        '<?xml version="1.0"?><Workbook xmlns="{0}" xmlns:ss="{0}"><Worksheet ss:Name="A"><Table>'
        "{1}</Table></Worksheet></Workbook>"
    )
    .format(
        "urn:schemas-microsoft-com:office:spreadsheet",
        cells("<Cell><Data>{}</Data></Cell>", [HEADER, *TWO], "Row"),
    )
    .encode(),
}


@pytest.mark.parametrize("name", PAGES)
def test_web_pages(name):
    assert scores(read(PAGES[name])) == TWO


@pytest.mark.parametrize(
    ("write", "shown", "epoch", "steps"),
    [
        (pyreadstat.write_dta, "%tdDD/NN/CCYY", date(1960, 1, 1), 1),
        (pyreadstat.write_dta, "%td", date(1960, 1, 1), 1),
        (pyreadstat.write_dta, "%tcDDmonCCYY_HH:MM", date(1960, 1, 1), 86_400_000),
        (pyreadstat.write_sav, "EDATE10", date(1582, 10, 14), 86_400),
        (pyreadstat.write_sav, "SDATE8", date(1582, 10, 14), 86_400),
        (pyreadstat.write_xport, "DDMMYYP10.", date(1960, 1, 1), 1),
        (pyreadstat.write_xport, "E8601DT19.", date(1960, 1, 1), 86_400),
    ],
)
def test_a_packages_dates_in_any_display_format(write, shown, epoch, steps, tmp_path):
    days = {"dob": date(1958, 5, 2), "surgery": date(2020, 6, 1)}
    table = pd.DataFrame(TWO, columns=HEADER).assign(
        **{name: float((day - epoch).days * steps) for name, day in days.items()}
    )
    write(table, tmp_path / "file", variable_format=dict.fromkeys(days, shown))
    covariates = read((tmp_path / "file").read_bytes()).cohort.covariates
    assert covariates.to_dict("list") == {"age at treatment": [62, 62]}


@pytest.mark.parametrize(("word", "encoding"), [("Plzeň", "cp1250"), ("Malmö", None)])
@pytest.mark.parametrize("write", [pyreadstat.write_xport, pyreadstat.write_dta])
def test_a_packages_code_page(write, word, encoding, tmp_path):
    write(pd.DataFrame(TWO, columns=HEADER).assign(site="#####"), tmp_path / "file")
    content = (tmp_path / "file").read_bytes().replace(b"#####", word.encode(encoding or "cp1252"))
    assert read(content, encoding=encoding).cohort.covariates.site.tolist() == [word, word]


def test_a_heading_does_not_overrule_the_values_or_the_user():
    text = (
        "n,id,month,score,x,mobile,resection_complete,form_complete / 1,1,0,80,7,yes,R0,2 / "
        "2,1,3,10,7,yes,R0,2 / 3,2,0,70,4,no,R1,0 / 4,2,3,9,4,no,R1,0"
    )
    uses = read(text).account.columns
    assert [name for name in uses if uses[name] is Use.BOOKKEEPING] == ["n", "form_complete"]
    assert list(read(text).cohort.covariates) == ["x", "mobile", "resection_complete"]
    named = read(text, remedies=(CovariateRemedy(name="form_complete"),))
    assert named.cohort.covariates.form_complete.tolist() == [2, 0]


def test_a_fault_is_placed_on_its_sheet_and_every_sheets_rows_are_counted():
    content = saved(
        workbook(
            Baseline=[["id", "score"], [1, 80], [2, 70], [3, 60]],
            M3=[["Follow-up"], [], ["id", "score"], [1, 20], [2, 850]],
        )
    )
    assert str(problem(content)).startswith('Sheet "M3", row 5, patient 2')
    account = read(content, out_of_range="missing").account
    assert account.n_rows == 9
    assert account.patients == {Fate.USED: 1, Fate.NO_FOLLOW_UP: 2}
    assert account.unused.iloc[-1][["sheet", "row", "value"]].tolist() == ["M3", 5, "850"]


def test_a_fault_in_a_turned_table_is_placed_in_its_column():
    stopped = problem("Month,P1,P2,P3 / 0,80,70,60 / 3,10,850,30")
    assert str(stopped).startswith('Column C, patient P2, row "3 months"')


def test_variables_that_are_only_numbered_go_by_their_labels(tmp_path):
    table = pd.DataFrame([["1", 61, 80, 20.5], ["2", 55, 70, 10]], columns=["v1", "v2", "v3", "v4"])
    labels = ["Patient", "Age", "QoR-15 baseline", "QoR-15 3 months"]
    pyreadstat.write_sav(table, tmp_path / "file", column_labels=labels)
    assert scores(read((tmp_path / "file").read_bytes())) == TWO
