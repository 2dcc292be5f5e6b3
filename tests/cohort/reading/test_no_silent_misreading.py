"""One known cohort, in random layouts and spellings and among random distractions."""

from datetime import timedelta

import numpy as np

from core.cohort.reading.account import Use
from core.cohort.reading.findings import ReadingProblem
from tests.cohort.exports import LABELS, LANGUAGES, pick, read, saved, workbook, write
from tests.cohort.known import EVERY_VISIT, IDS, SCORES, VISITS, assert_same, text

NAMES = ["{} (/100)", "QoR-15 {}", "{} per day", "EPIC-26 {}", "{}", "{}"]
UNITS = [("pre-op", "months", "year"), ("basal", "meses", "año"), ("", "Monate", "Jahr")]
OF_PATIENT = {
    "site_id": lambda v: v.n % 3,
    "BMI": lambda v: 22.5 + v.n * 7 % 11,
    "x": lambda v: 40 + v.n * 5 % 7,
    "nerve sparing": lambda v: ("none", "both")[v.n % 2],
    "biopsy date": lambda v: v.treated - timedelta(60 + v.n),
    "index date": lambda v: v.treated - timedelta(35 + v.n),
    "MRI date": lambda v: v.treated - timedelta(70 + 3 * v.n),
    "blood loss": lambda v: 50 + v.n * 130 % 400,
    "MRN": lambda v: 7_700_000 + 37 * v.n,
}
OF_VISIT = {
    "rownames": lambda v: v.row,
    "Form Instance Id": lambda v: f"F{v.row * 7919 % 1000}",
    "epic_items_answered": lambda v: 24 + v.noise(3),
    "Duration (in seconds)": lambda v: 40 + v.noise(300),
    "date entered": lambda v: v.day + timedelta(25 + v.noise(20)),
    "mode": lambda v: ("web", "paper")[v.noise(2)],
    "PSA": lambda v: 0.1 * v.noise(9) + 6.0 * (v.k == 0),
    "form_complete": lambda v: 2,
    "q1": lambda v: 1 + v.noise(5),
}
LAYOUTS = ["months", "labels", "units", "dates", "twice", "wide", "pairs", "turned", "sheets"]


def some(rng, columns):
    return {name: value for name, value in columns.items() if rng.random() < 0.3}


def random_file(seed):
    rng, layout = np.random.default_rng(seed), LAYOUTS[seed % len(LAYOUTS)]
    patient, month, score, _, treated, surveyed = pick(rng, LANGUAGES)
    before, months, years = pick(rng, LABELS)
    score, units = pick(rng, NAMES).format(score), pick(rng, UNITS)
    label = dict(
        zip(VISITS, (before, months.format(3), months.format(6), years.format(1)), strict=True)
    )
    columns = {patient: lambda v: v.id} | some(rng, OF_PATIENT)
    visits = EVERY_VISIT
    if layout in ("wide", "pairs", "turned"):
        visits = visits[:: len(VISITS)]
        for k, at in enumerate(VISITS):
            if layout == "pairs":
                columns[f"{month} {k + 1}"] = lambda v, at=at: at
            name = f"{score} {k + 1 if layout == 'pairs' else label[at]}"
            columns[name] = lambda v, at=at: float(SCORES[v.id][at])
    else:
        columns |= {score: lambda v: v.score} | some(rng, OF_VISIT)
        columns |= {
            "labels": {"Visit": lambda v: label[v.month]},
            "units": {
                "time": lambda v: v.of(0, 3, 6, 1),
                "unit": lambda v: units[v.of(0, 1, 1, 2)],
            },
            "dates": {treated: lambda v: v.treated, surveyed: lambda v: v.day},
            "sheets": {},
        }.get(layout, {month: lambda v: v.month})
        columns = {name: columns[name] for name in rng.permutation(list(columns)).tolist()}
        visits = (
            [visits[at] for at in rng.permutation(len(visits))] if rng.random() < 0.3 else visits
        )
    header, rows = list(columns), [[value(v) for value in columns.values()] for v in visits]
    if layout == "sheets":
        of_visit = (
            [row for row, v in zip(rows, visits, strict=True) if v.month == at] for at in VISITS
        )
        names = (label[at].partition(" (")[0] for at in VISITS)
        return saved(workbook(**{n: [header, *e] for n, e in zip(names, of_visit, strict=True)}))
    if layout == "twice":
        at = header.index(patient)
        rows = [[*row[:at], f"{row[at]}--{n}", *row[at + 1 :]] for row in rows for n in (1, 2)]
    if layout == "turned":
        return text(zip(header, *rows, strict=True), *pick(rng, [",.", ";,", "\t."]))
    return write(rng, header, rows)[0]


def test_the_right_table_or_a_question_and_seldom_a_question():
    asked = []
    for seed in range(63):
        try:
            intake = read(random_file(seed))
        except ReadingProblem as question:
            assert question.controls, seed
            asked.append(seed)
            continue
        assert_same(intake)
        assert sum(intake.account.patients.values()) == len(IDS), seed
        assert {Use.PATIENT, Use.SCORE} <= set(intake.account.columns.values()), seed
    assert len(asked) <= 2, asked
