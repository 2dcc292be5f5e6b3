"""Writing a known cohort as clinics export it, and reading small tables typed into a test."""

import csv
import io
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from core.cohort.reading.findings import ReadingProblem
from core.cohort.reading.intake import read_cohort, tidy_table
from core.cohort.reading.settings import ReadingSettings
from core.cohort.reading.source import Source
from tests.cohorts import DATA

INTAKE = DATA / "intake"
EXPECTED = pd.read_csv(INTAKE / "expected.csv", dtype={"patient": str}).to_numpy().tolist()


def read(content, **settings):
    """Text may part its rows with " / ". The range is 0 to 100 unless given."""
    if isinstance(content, str):
        content = content.replace(" / ", "\n").encode()
    intake = read_cohort(Source("test", content), ReadingSettings(**{"range": (0, 100)} | settings))
    assert intake.account.n_rows >= len(set(intake.account.unused.row))
    return intake


def problem(content, **settings):
    with pytest.raises(ReadingProblem) as raised:
        read(content, **settings)
    return raised.value


def scores(intake, column="visit"):
    return tidy_table(intake.cohort)[["patient", column, "score"]].to_numpy().tolist()


def warnings(intake):
    return " ".join(warning.text for warning in intake.findings.warnings)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


@dataclass
class Patient:
    id: str
    age: int
    group: str
    scores: dict


SCHEDULES = [(1, 3, 6, 12, 24), (3, 12), (1, 2, 4, 8, 12, 18, 24, 30, 36, 42, 48), (6, 12, 36, 60)]
# Names for the patient, visit, score, age, and the dates of treatment and survey.
LANGUAGES = [
    ("patient", "month", "score", "age", "surgery_date", "survey_date"),
    ("Study ID", "Months since surgery", "Sexual function", "Age (y)", "Date of RP", "Date"),
    ("N° patient", "Mois", "Score sexuel", "Âge", "Date de chirurgie", "Date du questionnaire"),
    ("Pat.-Nr.", "Monat", "Punktzahl", "Alter", "OP-Datum", "Befragungsdatum"),
    ("Paciente", "Meses", "Puntuación", "Edad", "Fecha de cirugía", "Fecha de encuesta"),
]
LABELS = [
    ("Pre-op", "{} months", "{} years"),
    ("baseline_arm_1", "month_{}_arm_1", "year_{}_arm_1"),
    ("Baseline (Arm 1: Surgery)", "{} Month Follow-up (Arm 1: Surgery)", "{}-year follow-up"),
    ("BL", "M{}", "Y{}"),
    ("präoperativ", "{}. Monat", "{} Jahre"),
    ("préopératoire", "{} mois", "{} ans"),
    ("basal", "{} meses", "{} años"),
]
DATE_STYLES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d"]
LAYOUTS = ["long", "labels", "redcap", "baseline column", "dates", "wide"]


def pick(rng, options):
    return options[rng.integers(len(options))]


def random_patients(rng):
    schedule, pattern = pick(rng, SCHEDULES), pick(rng, ["{:03}", "P{:02}", "RP-{:04}", "1{:02}"])
    return [
        Patient(
            id=pattern.format(number + 1),
            age=int(rng.integers(45, 80)),
            group=pick(rng, ["none", "unilatéral", "both, high"]),
            scores={
                month: pick(rng, [0.0, 100.0, *rng.uniform(0, 100, 8).round(1).tolist()])
                for month in (0, *schedule)
                if month in (0, schedule[number % len(schedule)]) or rng.random() < 0.8
            },
        )
        for number in range(rng.integers(12, 25))
    ]


def lay_out(rng, patients, layout):
    """The header and the rows, with numbers still as numbers."""
    patient, month, score, age, treated, surveyed = pick(rng, LANGUAGES)
    before, months, years = pick(rng, LABELS)
    visits = sorted({visit for each in patients for visit in each.scores})
    label = {v: years.format(v // 12) if v % 12 == 0 else months.format(v) for v in visits}
    label[0], missing = before, pick(rng, ["", "NA", ".", -999, 999, "UNK", "n/a"])
    if layout == "wide":
        header = [patient, age, "group", *(f"{score} {label[visit]}" for visit in visits)]
        return header, [
            [each.id, each.age, each.group, *(each.scores.get(v, missing) for v in visits)]
            for each in patients
        ]
    style, rows = pick(rng, DATE_STYLES), []
    for each in patients:
        day = date(2018, 1, 13) + timedelta(int(rng.integers(700)))
        for visit in visits[layout == "baseline column" :]:
            row = {patient: each.id, score: each.scores.get(visit, missing)}
            known = layout != "redcap" or visit == 0
            row |= {age: each.age if known else "", "group": each.group if known else ""}
            if layout == "dates":
                days = visit * 30.4375 + rng.integers(-5, 6) if visit else -rng.integers(1, 30)
                survey = day + timedelta(round(days))
                row |= {treated: day.strftime(style), surveyed: survey.strftime(style)}
            elif layout in ("labels", "redcap"):
                row["redcap_event_name" if layout == "redcap" else "Visit"] = label[visit]
            else:
                row[month] = visit
            if layout == "baseline column":
                row[f"Baseline {score}"] = each.scores[0]
            rows.append(row)
    header = rng.permutation(list(rows[0])).tolist()
    return header, [[rows[at][name] for name in header] for at in rng.permutation(len(rows))]


def write(rng, header, rows):
    """The bytes of a random dialect, and its number of rows."""
    case = pick(rng, [str, str, str.upper, str.lower])
    table = [[case(name) for name in header], *rows]
    if rng.random() < 0.4:
        table = [["Prostate clinic export"], [], *table, [], ["Printed for audit, in confidence"]]
    if rng.random() < 0.3:
        table.insert(len(table) - 5, [])
    if rng.random() < 0.3:
        table = [["", *row] if row else row for row in table]
    if rng.random() < 0.15:
        return saved(workbook(Notes=[["See the next sheet"]], Data=table)), len(table)
    separator, mark = pick(rng, [(",", "."), (";", ","), ("\t", "."), ("\t", ","), (",", ",")])
    pad, text = pick(rng, ["{}", " {} "]), io.StringIO()
    quoting = pick(rng, [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = pick(rng, ["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(
        [pad.format(str(c).replace(".", mark) if isinstance(c, float) else c) for c in row]
        for row in table
    )
    encoding = pick(rng, ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    return text.getvalue().encode(encoding), len(table)


def random_export(seed):
    rng = np.random.default_rng(seed)
    patients = random_patients(rng)
    return patients, *write(rng, *lay_out(rng, patients, LAYOUTS[seed % len(LAYOUTS)]))
