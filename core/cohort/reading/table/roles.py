"""Which columns give the patient, the time and the dates."""

from collections.abc import Sequence

import numpy as np

from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.missing import means_no_category
from ..parsing.numbers import parse_number
from ..parsing.visit_labels import parse_visit, unit_named_in
from ..parsing.words import words
from ..settings import NO_COLUMN
from .column_names import (
    hints_at_time,
    names_bookkeeping,
    names_characteristic,
    names_identifier,
    names_patient,
    names_time,
    score_merit,
)
from .privacy import holds_names
from .table import Table

_SAMPLE = 60


def find_ids(table: Table, private: set[str], findings: Findings) -> Column:
    """Each row's identifier, blank where it has none."""
    name = findings.settled.id
    if name is None:
        name = _likeliest_id(table, private)
        what = f"identified by {quoted(name)}" if name else "one to a row"
        findings.guess(f"Patients are {what}.", id=name)
        if not (name in private or names_identifier(name)):
            findings.doubt(f"No column is named as an identifier, so patients are {what}.", "id")
    if name == NO_COLUMN:
        return Column.of(np.arange(table.n_rows), (f"row-{n}" for n in table.row_numbers))
    column = table.column(name, "id")
    findings.settle(id=column.name)
    return column.rewrite(lambda text: "" if means_no_category(text) else text)


def _likeliest_id(table: Table, private: set[str]) -> str:
    usable = table.holding("number", "text")
    named = [each for each in usable if names_patient(each.name) or names_patient(each.description)]
    named += [each for each in usable if each.name in private and each not in named]
    named = named or [each for each in usable if names_identifier(each.name)]
    if not named:
        # Where rows are patients, an identifier is nearly unique.
        fewest, most = 0.8 * table.n_rows, table.n_rows + 1
        if any(map(_times_visits, table.columns)):
            fewest, most = 3, table.n_rows
        unclaimed = (e for e in usable if len(e.texts) >= fewest and _could_be_id(e, most))
        return next((each.name for each in unclaimed), NO_COLUMN)
    fullest = max(each.filled.sum() for each in named)
    named = [each for each in named if each.filled.sum() >= 0.8 * fullest]
    # In a long file, a column that never repeats numbers the rows and not the patients.
    repeating = [
        each for each in named if table.n_rows / 20 <= len(each.texts) <= table.n_rows / 1.5
    ]
    named = repeating if repeating and any(map(_times_visits, table.columns)) else named
    most = max(len(each.texts) for each in named)
    named = [each for each in named if len(each.texts) >= 0.8 * most]
    return min(named, key=holds_names).name


def _times_visits(column: Column) -> bool:
    return names_time(column.name) or terms.DATE.found_in(column.name) or _holds_visits(column)


def _could_be_id(column: Column, most_texts: int) -> bool:
    """With more texts than `most_texts`, a counter numbers the rows and not the patients."""
    visit = parse_visit(column.name)
    is_claimed = hints_at_time(column.name) or score_merit(column.name) or visit
    is_counter = names_bookkeeping(column.name) and len(column.texts) > most_texts
    is_varied = len(column.texts) > min(len(column.codes) / 30 + 1, 10)
    return is_varied and not (is_claimed or is_counter or names_characteristic(column.name))


def share_varying(column: Column, ids: Column) -> float:
    """Among patients with several values in the column, the share whose values differ."""
    rows = column.filled & ids.filled
    patients, codes = ids.codes[rows], column.codes[rows]
    one = np.zeros(len(ids.texts), dtype=codes.dtype)
    one[patients] = codes
    varying = np.count_nonzero(np.bincount(patients[codes != one[patients]]))
    return int(varying) / max(1, int(np.count_nonzero(np.bincount(patients) > 1)))


def time_columns(table: Table, ids: Column) -> list[Column]:
    """The columns that could say which visit a row is, likeliest first."""
    merits = {}
    for column in table.holding("number", "text"):
        if column.name == ids.name or _holds_years(column) or not share_varying(column, ids):
            continue
        if terms.DATE.found_in(column.name) and not _holds_visits(column):
            continue
        is_named = names_time(column.name) or names_time(column.description)
        if (is_named and unit_named_in(column.title)) or _holds_visits(column):
            merits[column] = 3
        elif is_named:
            merits[column] = 1 if counts_visits(column.texts[1:]) else 2
        elif hints_at_time(column.title) and not score_merit(column.name):
            merits[column] = 0
    return sorted(merits, key=lambda column: (-merits[column], len(column.texts)))


def _holds_years(column: Column) -> bool:
    return all(1950 < parse_number(text) < 2100 for text in column.texts[1:_SAMPLE])


def counts_visits(texts: Sequence[str]) -> bool:
    labels = [parse_visit(text) for text in texts[:_SAMPLE]]
    numbers = sorted({each.amount for each in labels if each and each.kind in ("number", "order")})
    return runs_in_order(numbers)


def runs_in_order(numbers: list[float]) -> bool:
    """As 1, 2, 3, 5 do, which could number the visits. Real schedules spread out."""
    whole = bool(numbers) and all(number == int(number) for number in numbers)
    return whole and numbers[0] >= 0 and numbers[-1] <= len(numbers) + (numbers[0] > 0)


def _holds_visits(column: Column) -> bool:
    if len(column.texts) > 500:
        return False
    labels = [parse_visit(column.label_of(text)) for text in column.texts[1:_SAMPLE]]
    timed = [label for label in labels if label and label.kind == "time" and len(label.stem) < 3]
    return len(timed) >= max(1, len(labels) / 3)


def find_treatment_date(table: Table, private: set[str], findings: Findings) -> Column | None:
    name = findings.settled.treatment_date
    if name is not None:
        return table.column(name, "treatment_date") if name else None
    named = treatment_dates(table, private)
    if len(named) > 1:
        findings.doubt(
            f"The date of treatment could be {all_quoted(each.name for each in named)}, and the "
            "first is taken: check it.",
            "treatment_date",
        )
    return named[0] if named else None


def treatment_dates(table: Table, private: set[str]) -> list[Column]:
    return [
        column
        for column in date_columns(table, private)
        if terms.TREATMENT.found_in(column.title)
        and not terms.SURVEY.found_in(column.title)
        and not parse_visit(column.heading)
        and "end" not in words(column.title)
    ]


def find_survey_date(
    table: Table, ids: Column, private: set[str], findings: Findings
) -> Column | None:
    name = findings.settled.survey_date
    if name is not None:
        return table.column(name, "survey_date") if name else None
    varying = [each for each in date_columns(table, private) if share_varying(each, ids) > 0.5]
    varying.sort(
        key=lambda each: (names_bookkeeping(each.name), not terms.SURVEY.found_in(each.title))
    )
    return varying[0] if varying else None


def date_columns(table: Table, private: set[str]) -> list[Column]:
    return [
        column
        for column in table.holding("date")
        if column.name not in private and not terms.OTHER_EVENT.found_in(column.title)
    ]


def no_times() -> ReadingProblem:
    return ReadingProblem(
        "Nothing says when each score was taken: choose the column of visits, or the dates of "
        'treatment and survey, or give each visit a column named like "baseline" and "3 months".',
        "time",
        "treatment_date",
        "survey_date",
        "layout",
    )
