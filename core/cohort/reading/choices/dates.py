"""Which two dates give the time: those that are named so, and that lie a usual visit apart."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Floats
from ....text.times import DAYS_PER_UNIT
from ....text.words import all_quoted, quoted
from ..findings import Control, Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.dates import likeliest_order
from ..parsing.visit_labels import parse_visit
from ..parsing.words import words
from ..table.column_names import is_bookkeeping
from ..table.table import Table
from ..table.values import day_numbers
from .evidence import CLEAR_LEAD, Clue, close_call, share_varying, weigh

_MONTHS = np.array([1, 2, 3, 6, 9, *range(12, 241, 6)])
_USUAL_DAYS = np.sort([1, 3, 7, 14, 42, *(_MONTHS * DAYS_PER_UNIT["months"])])
_WEIGHT_OF_SCHEDULE = 4
_SAMPLE_PATIENTS, _MOST_CANDIDATES = 200, 6


@dataclass(frozen=True, eq=False)
class _Pair:
    """`naming` is the headings' evidence, and `days` the times that it gives a sample of rows."""

    survey: Column
    treatment: Column
    naming: float
    days: Floats

    @property
    def visits(self) -> Floats:
        nearest = _USUAL_DAYS[np.abs(self.days[:, None] - _USUAL_DAYS).argmin(axis=1)]
        return np.where(self.days > 0, nearest, 0)

    @property
    def weight(self) -> float:
        on_time = np.abs(self.days - self.visits) <= np.minimum(8, self.visits / 4)
        return self.naming + _WEIGHT_OF_SCHEDULE * float(np.mean(on_time & (self.days > 0)))

    def differs_from(self, other: "_Pair") -> bool:
        apart = (self.visits != other.visits) | (np.abs(self.days - other.days) > 14)
        return bool(apart.mean() > 0.25 or np.mean(self.days * other.days < 0) > 0.1)


def date_columns(table: Table, private: set[str]) -> list[Column]:
    dates = (each for each in table.holding("date") if each.name not in private)
    return [each for each in dates if not terms.OTHER_EVENT.found_in(each.title)]


def treatment_dates(table: Table, private: set[str]) -> list[Column]:
    """Those that are named so, likeliest first."""
    named = filter(_names_treatment, date_columns(table, private))
    return sorted(named, key=_names_treatment, reverse=True)


def _names_treatment(column: Column) -> int:
    title = column.title
    is_other = terms.SURVEY.found_in(title) or parse_visit(column.heading) or "end" in words(title)
    if is_other or not terms.TREATMENT.found_in(title):
        return 0
    return 1 if terms.VAGUE_TREATMENT.found_in(title) else 2


def _names_survey(column: Column) -> int:
    is_clerical = is_bookkeeping(column) or terms.CLERICAL.found_in(column.title)
    return terms.SURVEY.found_in(column.title) - 3 * is_clerical


def survey_dates(table: Table, ids: Column, private: set[str], findings: Findings) -> list[Column]:
    """The user's choice, or else the dates that change from visit to visit."""
    if (name := findings.settled.survey_date) is not None:
        return [table.column(name, "survey_date")] if name else []
    return [each for each in date_columns(table, private) if share_varying(each, ids) > 0.5]


def choose_dates(
    table: Table,
    ids: Column,
    surveys: list[Column],
    private: set[str],
    is_timed: bool,
    findings: Findings,
) -> tuple[Column | None, Column | None]:
    """The survey's date and the treatment's. With `is_timed`, the visits' names can do alone.

    A survey column may be longer than the table, with a block of rows for each visit.
    """
    if (name := findings.settled.treatment_date) is not None:
        starts = [table.column(name, "treatment_date")] if name else []
    else:
        starts = treatment_dates(table, private)
        unnamed = [each for each in date_columns(table, private) if each not in (*starts, *surveys)]
        starts += [each for each in unnamed if not (is_timed or parse_visit(each.heading))]
    pairs = [
        _Pair(survey.choice, start.choice, survey.weight + start.weight, np.zeros(0))
        for start in weigh(starts, Clue(1, _names_treatment))[:_MOST_CANDIDATES]
        for survey in weigh(surveys, Clue(1, _names_survey))[:_MOST_CANDIDATES]
        if survey.choice is not start.choice
    ]
    if not pairs:
        return None, None
    if len(pairs) == 1 and (name or _names_treatment(starts[0])):
        return pairs[0].survey, pairs[0].treatment
    pairs = _with_days(pairs, ids, findings)
    if not (name or any(_names_treatment(pair.treatment) for pair in pairs)):
        if len(pairs) > 1 or pairs[0].weight - pairs[0].naming < _WEIGHT_OF_SCHEDULE / 2:
            return None, None
        findings.doubt(
            f"{quoted(pairs[0].treatment.name)} is taken as the date of treatment, since the "
            "scores fall at usual times after it: check that it is.",
            "treatment_date",
        )
    named, best = pairs[0], max(pairs, key=lambda each: each.weight)
    best = best if best.differs_from(named) else named
    # The values may part headings that say as much, but only the user overrules a heading.
    rivals = [
        each
        for each in pairs
        if each.differs_from(best)
        if each.weight > best.weight - CLEAR_LEAD
        or each.naming > best.naming
        or (each is named and each.treatment is not best.treatment)
    ]
    if rivals:
        _ask([best, *rivals], is_timed, findings)
        best = named
    return best.survey, best.treatment


def _with_days(pairs: list[_Pair], ids: Column, findings: Findings) -> list[_Pair]:
    patient = np.resize(ids.codes, len(pairs[0].survey.codes))
    rows = np.flatnonzero(patient <= _SAMPLE_PATIENTS)
    columns = {each for pair in pairs for each in (pair.survey, pair.treatment)}
    samples = {each: each.take(rows % len(each.codes)) for each in columns}
    texts = [text for each in samples.values() for text in each.texts[:50]]
    order = findings.settled.date_order or likeliest_order(texts)
    days = {column: day_numbers(sample, order) for column, sample in samples.items()}

    def since(pair: _Pair) -> Floats:
        # The date of treatment may be on only one of a patient's rows.
        treated = np.full(_SAMPLE_PATIENTS + 1, np.nan)
        np.fmin.at(treated, patient[rows], days[pair.treatment])
        return days[pair.survey] - treated[patient[rows]]

    pairs = [replace(pair, days=since(pair)) for pair in pairs]
    # A date that few patients have, such as that of salvage treatment, is no rival.
    n_known = [np.count_nonzero(~np.isnan(pair.days)) for pair in pairs]
    return [pair for pair, n in zip(pairs, n_known, strict=True) if n >= max(n_known) / 2]


def _ask(pairs: list[_Pair], is_timed: bool, findings: Findings) -> None:
    columns, role = [each.treatment for each in pairs], "the date of treatment"
    control: Control = "treatment_date"
    if len(set(columns)) == 1:
        columns, role, control = [each.survey for each in pairs], "the score's date", "survey_date"
    if not is_timed:
        raise close_call(role, columns, control)
    names = all_quoted(dict.fromkeys(each.name for each in columns))
    findings.doubt(f"{names} could each be {role}: check the one that is used.", control)
