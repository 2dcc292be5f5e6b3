import io
import zipfile

import pandas as pd
import pyreadstat
import pytest

from core.cohort.reading import limits
from core.cohort.reading.account import Fate
from core.cohort.reading.formats import opening
from core.cohort.reading.template import TEMPLATES
from core.errors import InputError
from tests.cohort.exports import EXPECTED, INTAKE, problem, read, saved, scores, warnings, workbook

TWO = [["1", 0, 80], ["1", 3, 20.5], ["2", 0, 70], ["2", 3, 10]]
BODY = "1,0,80 / 1,3,20.5 / 2,0,70 / 2,3,10"
HEADER = ["patient", "month", "score"]


@pytest.mark.parametrize(
    "text",
    [
        "sep=; / patient;month;score / 1;0;80 / 1;3;20,5 / 2;0;70 / 2;3;10",
        "patient|month|score / 1|0|80 / 1|3|20.5 / 2|0|70 / 2|3|10",
        "patient  month score /   1   0  80 /   1   3  20.5 /   2   0  70 /   2   3  10",
        f"Exported:,2024-01-05 / Site:,North / Records:,4 / patient,month,score / {BODY}",
        f"patient,month,score / ,(months),(points) / {BODY}",
        f"patient,month,score / Who is it?,When?,How well? / {BODY}",
        f"patient,month,score / {BODY} / Mean,1.5,45 / SD,1.7,35 /  / Note: draft, do not share",
        "patient,month,score / 1,0,80 / 1,3,20.5 / patient,month,score / 2,0,70 / 2,3,10",
        ',patient,month,score / 0,="1",0,80 / 1,="1",3,20.5 / 2,2\u200b,0,70 / 3,2\xa0,3,10',
        'patient,month,score,notes / 1,0,80,"well, ok,\nsleeps" / 1,3,20.5 / 2,0,70 / 2,3,10',
        "patient,month,score / 1,0,80 / ,3,20.5 / 2,0,70 / ,3,10",
    ],
)
def test_untidy_text(text):
    assert scores(read(text)) == TWO


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Préservation", "cp1252"),
        ("Préservation", "mac_roman"),
        ("Größe Präop", "cp850"),
        ("Płeć", "cp1250"),
        ("Yaş ağrı", "cp1254"),
        ("Группа лечения", "cp1251"),
        ("治療グループ", "cp932"),
        ("Préservation", "utf-16-be"),
        ("Préservation", "utf-32"),
    ],
)
def test_encodings(name, encoding):
    text = f"patient,month,score,{name}\n1,0,80,a\n1,3,20,a\n"
    assert list(read(text.encode(encoding)).cohort.covariates) == [name]


def test_one_windows_letter_does_not_spoil_a_utf8_file():
    content = "patient,month,score,côté opéré\n1,0,80,".encode() + b"\xe9lev\n1,3,20,\n"
    assert read(content).cohort.covariates.to_dict("list") == {"côté opéré": ["élev"]}


def test_rows_that_have_slipped_sideways():
    assert "Row 3 has 4 cells" in str(problem("patient,month,score / 1,0,80 / 1,3,20,5"))
    short = "patient,month,score,age / 1,0,80,61 / 1,3,61 / 2,0,70,55 / 2,3,10,55"
    assert "Row 3 has 3 cells" in warnings(read(short))
    assert "Row 2 " in str(problem(f'patient,month,score / 3,0,"80 / {BODY}'))


def test_a_site_called_se_is_not_a_standard_error():
    intake = read("country,id,month,score / SE,1,0,80 / SE,1,3,20.5 / NO,2,0,70 / NO,2,3,10")
    assert scores(intake) == TWO


def test_repeated_column_names():
    text = "patient,month,score,score / 1,0,80,8 / 1,3,20,2"
    assert '2 columns are called "score"' in warnings(read(text))
    assert scores(read(text, score="score (2)")) == [["1", 0, 8], ["1", 3, 2]]


def test_no_header():
    assert problem(BODY).controls == ("header_row",)


@pytest.mark.parametrize("name", ["dates.xls", "dates.ods"])
def test_older_and_open_workbooks_with_real_dates(name):
    assert scores(read((INTAKE / name).read_bytes())) == EXPECTED


def test_choice_of_sheet():
    other = [HEADER, ["9", 0, 50], ["9", 6, 40]]
    content = saved(workbook(Key=[["name", "meaning"], ["a", "b"]], A=[HEADER, *TWO], B=other))
    assert scores(read(content)) == TWO
    assert 'scores on "B"' in warnings(read(content))
    assert scores(read(content, sheet="b")) == other[1:]
    assert problem(content, sheet="C").controls == ("sheet",)


def test_merged_cells_and_a_header_of_two_rows():
    rows = [
        ["Patient", "EPIC sexual", None, "IPSS", None, "Age"],
        [None, "Pre-op", "3 months", "Pre-op", "3 months", None],
        [1, 80, 20.5, 5, 15, 61],
        [2, 70, 10, 7, 21, 55],
    ]
    book = workbook(Data=rows)
    for cells in ("A1:A2", "B1:C1", "D1:E1", "F1:F2"):
        book["Data"].merge_cells(cells)
    intake = read(saved(book))
    assert scores(intake) == TWO
    assert intake.findings.outcomes == ("EPIC sexual", "IPSS")
    assert list(intake.cohort.covariates) == ["Age"]
    assert intake.account.counts == {Fate.USED: 2, Fate.HEADING: 2}
    assert scores(read(saved(book), score="IPSS", range=None))[:2] == [["1", 0, 5], ["1", 3, 15]]


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_value_labels(write, tmp_path):
    table = pd.DataFrame(
        {
            "id": [1, 1, 1, 2, 2],
            "visit": [1, 2, 3, 1, 2],
            "score": [80, 20.5, 98, 70, 10],
            "nerves": [1, 1, 1, 2, 2],
            "v5": ["Aa", "Aa", "Aa", "Bb", "Bb"],
        }
    )
    labels = {
        "visit": {1: "Pre-op", 2: "3 months", 3: "1 year"},
        "score": {98: "Refused"},
        "nerves": {1: "spared", 2: "not spared"},
    }
    write(table, tmp_path / "file", variable_value_labels=labels, column_labels={"v5": "Surname"})
    intake = read((tmp_path / "file").read_bytes())
    assert scores(intake) == TWO
    assert intake.cohort.covariates.to_dict("list") == {"nerves": ["spared", "not spared"]}


def test_a_declared_missing_value_inside_the_range(tmp_path):
    table = pd.DataFrame([*TWO, ["2", 6, 99]], columns=HEADER)
    pyreadstat.write_sav(table, tmp_path / "file", missing_ranges={"score": [99]})
    assert scores(read((tmp_path / "file").read_bytes())) == TWO


def test_sas_transport(tmp_path):
    pyreadstat.write_xport(pd.DataFrame(TWO, columns=HEADER), tmp_path / "file")
    assert scores(read((tmp_path / "file").read_bytes())) == TWO


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def test_a_zipped_table():
    assert scores(read(zipped({"a.csv": (INTAKE / "long.csv").read_bytes()}))) == EXPECTED


@pytest.mark.parametrize("layout", TEMPLATES)
def test_templates_are_read_with_no_settings(layout):
    intake = read(TEMPLATES[layout], range=None)
    assert [row[1:] for row in scores(intake)[:3]] == [[0, 80], [3, 25], [12, 55]]
    assert list(intake.cohort.covariates) == ["age", "nerve sparing"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7 ...", "PDF"),
        (bytes(range(256)) * 8, "not a table"),
        (b"<html><p>No table", "web page"),
        (b'[{"patient": 1}]', "JSON"),
        (zipped({"word/document.xml": "", "a": ""}), "document"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"a," * 3000 + b"\n" + b"1," * 3000, "3,001 columns"),
    ],
    ids=range(8),
)
def test_what_is_not_a_table(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_an_ods_file_that_repeats_a_row_without_end_is_refused():
    rows = (
        b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value="1" '
        b'office:value-type="float" table:number-columns-repeated="60"/></table:table-row>'
    )
    end, content = b"</table:table>", io.BytesIO()
    with zipfile.ZipFile(INTAKE / "dates.ods") as real, zipfile.ZipFile(content, "w") as swollen:
        for name in real.namelist():
            swollen.writestr(name, real.read(name).replace(end, rows + end))
    with pytest.raises(InputError, match="cells, and the limit is"):
        read(content.getvalue())


def test_a_far_off_cell_is_refused_before_the_sheet_is_loaded():
    book = workbook(Data=[HEADER, *TWO])
    book["Data"]["CAA1000000"] = 1
    with pytest.raises(InputError, match="cells, and the limit"):
        read(saved(book))


@pytest.mark.parametrize(
    ("module", "limit", "name", "cause"),
    [
        (limits, "MAX_BYTES", "long.csv", "larger than"),
        (limits, "MAX_ROWS", "long.csv", "77 rows"),
        (limits, "MAX_ROWS", "spss.sav", "84 rows"),
        (opening, "MAX_UNPACKED_BYTES", "titled.xlsx", "unpacks to"),
    ],
)
def test_limits(monkeypatch, module, limit, name, cause):
    monkeypatch.setattr(module, limit, 50)
    with pytest.raises(InputError, match=cause):
        read((INTAKE / name).read_bytes())
