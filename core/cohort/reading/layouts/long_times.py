"""The columns that time the rows of a file with a row for each visit."""

import numpy as np

from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.numbers import is_number, parse_number
from ..parsing.visit_labels import parse_visit, unit_named_in
from ..parsing.words import squash
from ..settings import NO_COLUMN, ReadingSettings
from ..table import roles
from ..table.column_names import names_time
from ..table.table import Table

_MOST_VISITS = 60


def find_times(
    table: Table, ids: Column, time_like: list[Column], private: set[str], findings: Findings
) -> tuple[Column | None, Column | None, Column | None]:
    """The columns of the visit, the survey's date and the treatment's date."""
    given = findings.settled
    visit = table.column(given.time, "time") if given.time else None
    if visit and table.content(visit) == "date":
        findings.settle(time=NO_COLUMN, survey_date=visit.name)
        visit = None
    elif given.time is None and not given.survey_date:
        visit = _guess_visit(table, time_like, findings)
    survey = roles.find_survey_date(table, ids, private, findings)
    treatment = roles.find_treatment_date(table, private, findings)
    wants_dates = given.survey_date or given.treatment_date
    if visit and not wants_dates and (given.time or not (survey and treatment)):
        survey = treatment = None
    elif survey and not treatment:
        raise ReadingProblem(
            f"The scores are dated in {quoted(survey.name)}, but no date of treatment was found "
            "to count from: choose its column, add one, or choose a column of visits.",
            "treatment_date",
            "time",
        )
    elif not (survey and treatment):
        raise _no_whole_dates(table, private) or roles.no_times()
    elif not (given.survey_date and given.treatment_date):
        findings.guess(
            f"Time runs from {quoted(treatment.name)} to {quoted(survey.name)}.",
            treatment_date=treatment.name,
            survey_date=survey.name,
        )
    findings.settle(
        time=visit.name if visit else NO_COLUMN,
        survey_date=survey.name if survey else NO_COLUMN,
        treatment_date=treatment.name if treatment else NO_COLUMN,
    )
    return visit, survey, treatment


def _guess_visit(table: Table, time_like: list[Column], findings: Findings) -> Column | None:
    # With one row for each patient no column varies, and the name must do.
    named = [each for each in table.holding("number", "text") if names_time(each.name)]
    candidates = [
        each
        for each in time_like or named
        if each.name != findings.settled.score and each not in unit_columns(table)
    ]
    if not candidates:
        return None
    # Only the words tell "pre" from "post" where the months beside them are blank or unsigned.
    labelled = [each for each in candidates if _names_baseline(each)]
    best = candidates[0]
    if labelled and table.content(best) == "number" and not _reaches_zero(best):
        best = labelled[0]
    others = all_quoted(each.name for each in candidates if each is not best)
    alternative = f" rather than {others}" if others else ""
    findings.guess(f"The visit is given by {quoted(best.name)}{alternative}.", time=best.name)
    if terms.OTHER_EVENT.found_in(best.title):
        findings.doubt(f"{quoted(best.name)} may not count from treatment: check it.", "time")
    return best


def unit_columns(table: Table) -> list[Column]:
    """Those that give the unit of each row's time."""
    return [
        column
        for column in table.holding("text")
        if "unit" in squash(column.name) and all(map(unit_named_in, column.texts[1:]))
    ]


def with_unit_column(visit: Column, table: Table) -> Column:
    """Each bare number with the unit that stands beside it."""
    for units in unit_columns(table)[:1]:
        pairs, codes = np.unique([visit.codes, units.codes], axis=1, return_inverse=True)
        texts = ((visit.texts[at], units.texts[unit]) for at, unit in pairs.T)
        joined = (f"{text} {unit}".strip() if is_number(text) else text for text, unit in texts)
        return Column.of(codes.ravel(), joined, name=visit.name, heading=visit.heading)
    return visit


def _reaches_zero(column: Column) -> bool:
    return any(parse_number(text) <= 0 for text in column.texts) or _names_baseline(column)


def _names_baseline(column: Column) -> bool:
    texts = column.texts[1:] if len(column.texts) <= _MOST_VISITS else ()
    labels = (parse_visit(column.label_of(text)) for text in texts)
    return any(label and label.is_baseline for label in labels)


def find_exact_time(
    table: Table,
    visit: Column | None,
    time_like: list[Column],
    given: ReadingSettings,
    findings: Findings,
) -> Column | None:
    """A column such as "days since surgery", beside one that names the visit."""
    if given.exact_time is not None:
        return table.column(given.exact_time, "exact_time") if given.exact_time else None
    if visit is None or given.time:
        return None
    for column in time_like:
        is_time = names_time(column.name) and unit_named_in(column.title)
        says_more = len(column.texts) > len(visit.texts) or not _all_give_times(visit)
        if column is not visit and is_time and says_more and table.content(column) == "number":
            findings.guess(f"Exact times are in {quoted(column.name)}.", exact_time=column.name)
            return column
    return None


def _all_give_times(visit: Column) -> bool:
    labels = (parse_visit(visit.label_of(text)) for text in visit.texts[1:_MOST_VISITS])
    return all(label and label.kind not in ("order", "unclear") for label in labels)


def _no_whole_dates(table: Table, private: set[str]) -> ReadingProblem | None:
    for column in table.holding("number", "text"):
        if terms.DATE.found_in(column.name) and column.name not in private:
            return ReadingProblem(
                f"The column {quoted(column.name)} holds values such as {quoted(column.texts[1])}, "
                "which are not whole dates: write them like 2021-03-31, or choose a column of "
                "visits.",
                "time",
                "treatment_date",
                "survey_date",
            )
    return None
