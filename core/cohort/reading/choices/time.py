"""Which columns say when each row of a long file was taken."""

from itertools import pairwise

import numpy as np

from ....text.times import DAYS_PER_UNIT
from ....text.words import all_quoted, quoted
from ..findings import Control, Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.missing import means_no_number
from ..parsing.numbers import is_number, parse_number
from ..parsing.visit_labels import is_about_time, parse_visit, unit_named_in
from ..parsing.words import words
from ..settings import NO_COLUMN
from ..table import column_names as names
from ..table.table import Table
from .dates import choose_dates, survey_dates
from .evidence import Candidate, Clue, pair_codes, share_varying, weigh, winner

_MOST_VISITS = 60
_CONTROLS: tuple[Control, ...] = ("time", "treatment_date", "survey_date")


def time_candidates(table: Table, ids: Column) -> list[Candidate]:
    """The columns that could say which visit a row is, likeliest first."""

    def could_be(column: Column) -> bool:
        if column.name == ids.name or names.holds_years(column) or not share_varying(column, ids):
            return False
        hints = names.hints_at_time(column.title) and not names.score_merit(column.name)
        is_dated = terms.DATE.found_in(column.name)
        hints = hints or (column in counted and table.content(column) == "number")
        return names.holds_visits(column) or (not is_dated and (names.heads_times(column) or hints))

    def has_unit(column: Column) -> bool:
        return names.heads_times(column) and bool(unit_named_in(column.title))

    def is_plain(column: Column) -> bool:
        return names.heads_times(column) and not (has_unit(column) or names.holds_visits(column))

    units = unit_columns(table, ids)
    # Whatever it is called, the number just before a changing unit is a time.
    counted = [e for e, unit in pairwise(table.columns) if unit in units and len(unit.texts) > 2]
    pool = [
        each for each in table.holding("number", "text") if could_be(each) and each not in units
    ]
    return weigh(
        sorted(pool, key=lambda each: len(each.texts)),
        Clue(3, names.holds_visits, "its values name visits"),
        Clue(3, lambda e: has_unit(e) and not names.holds_visits(e), "its heading names a unit"),
        Clue(2, is_plain, "its heading suggests"),
        Clue(-1, lambda each: is_plain(each) and names.counts_visits(each.texts[1:])),
    )


def find_times(
    table: Table, ids: Column, ranked: list[Candidate], private: set[str], findings: Findings
) -> tuple[Column | None, Column | None, Column | None]:
    """The columns of the visit, the survey's date and the treatment's date."""
    given = findings.settled
    visit = table.column(given.time, "time") if given.time else None
    if visit and table.content(visit) == "date":
        findings.settle(time=NO_COLUMN, survey_date=visit.name)
        visit = None
    elif given.time is None and not given.survey_date:
        visit = _guess_visit(table, ranked, findings)
    wants_dates = given.survey_date or given.treatment_date
    surveys = survey_dates(table, ids, private, findings)
    survey = treatment = None
    if surveys and (wants_dates or not (visit and given.time)):
        is_timed = bool(visit) and _all_give_times(visit)
        survey, treatment = choose_dates(table, ids, surveys, private, is_timed, findings)
    if survey and treatment:
        if not (given.survey_date and given.treatment_date):
            findings.guess(
                f"Time runs from {quoted(treatment.name)} to {quoted(survey.name)}.",
                treatment_date=treatment.name,
                survey_date=survey.name,
            )
    elif visit and not wants_dates:
        survey = treatment = None
    else:
        raise _no_dates(table, surveys, private)
    findings.settle(
        time=visit.name if visit else NO_COLUMN,
        survey_date=survey.name if survey else NO_COLUMN,
        treatment_date=treatment.name if treatment else NO_COLUMN,
    )
    return visit, survey, treatment


def _guess_visit(table: Table, ranked: list[Candidate], findings: Findings) -> Column | None:
    # With one row for each patient no column varies, and the name must do.
    ranked = ranked or weigh(e for e in table.holding("number", "text") if names.names_time(e.name))
    if not (ranked := [each for each in ranked if each.choice.name != findings.settled.score]):
        return None
    # Only the words tell "pre" from "post" where the months beside them are blank or unsigned.
    labelled = [each for each in ranked if _names_baseline(each.choice)]
    first = ranked[0].choice
    starts = any(parse_number(text) <= 0 for text in first.texts) or _names_baseline(first)
    if labelled and table.content(first) == "number" and not starts:
        best = labelled[0]
    else:
        best = winner(ranked, _disagree, "the time since treatment", "time")
    visit = best.choice
    others = all_quoted(each.choice.name for each in ranked if each is not best)
    findings.guess(
        f"The visit is given by {quoted(visit.name)}{others and f' rather than {others}'}"
        f"{best.because}.",
        time=visit.name,
    )
    if terms.OTHER_EVENT.found_in(visit.title):
        findings.doubt(f"{quoted(visit.name)} may not count from treatment: check it.", "time")
    return visit


def _disagree(*columns: Column) -> bool:
    """Whether two columns of times differ by more than a visit and its exact time do."""
    if not all(units := [unit_named_in(each.title) for each in columns]):
        return False
    lengths = [DAYS_PER_UNIT[unit] for unit in units if unit]
    one, other = (e.map(parse_number, float) * n for e, n in zip(columns, lengths, strict=True))
    later = (np.minimum(one, other) > -np.inf) & (np.maximum(one, other) > 0)
    apart = np.abs(one - other) > np.maximum(max(45, *lengths), np.minimum(one, other) / 4)
    return bool(apart[later].sum() > later.sum() / 2)


def unit_columns(table: Table, ids: Column) -> list[Column]:
    """Those that give the unit of each row's time, whatever they are called."""

    def is_unit(text: str) -> bool:
        is_short = len(words(text)) <= 4 and not any(map(str.isdigit, text))
        is_spelt = len(text) < 3 or any(
            len(word) > 1 and unit_named_in(word) for word in words(text)
        )
        return is_short and is_spelt and bool(unit_named_in(text))

    def gives_units(column: Column) -> bool:
        units = [text for text in map(column.label_of, column.texts[1:]) if is_unit(text)]
        if not units or len(units) < len(column.texts[1:]) / 3:
            return False
        others = [w for w in words(column.name) if not (w in terms.UNIT or is_about_time(w))]
        # "M" and "Y" are more often a sex and a yes.
        if min(map(len, units)) > 1 or len(units) > 1:
            is_pure = len(units) == len(column.texts) - 1
            return (is_pure and not others) or share_varying(column, ids) > 0.5
        return terms.UNIT.found_in(column.name) and not others

    few = (each for each in table.holding("text", "number") if len(each.texts) <= 20)
    return list(filter(gives_units, few))


def with_unit_column(visit: Column, units: Column) -> Column:
    """Each bare number with the unit that stands beside it, which may just say "pre-op"."""

    def joined(time: str, unit: str) -> str:
        label = parse_visit(unit)
        if label and label.is_baseline and not unit_named_in(unit):
            return unit if is_number(time) or means_no_number(time) else time
        has_unit = unit_named_in(unit) or not (means_no_number(unit) or parse_number(time) == 0)
        return f"{time} {unit}" if is_number(time) and has_unit else time

    pairs, codes = np.unique(pair_codes(visit, units), return_inverse=True)
    places = (divmod(pair, len(units.texts)) for pair in pairs.tolist())
    texts = (joined(visit.texts[at], units.label_of(units.texts[unit])) for at, unit in places)
    return Column.of(codes, texts, name=visit.name, heading=visit.heading)


def _names_baseline(column: Column) -> bool:
    texts = column.texts[1:] if len(column.texts) <= _MOST_VISITS else ()
    return any(names.names_baseline(column.label_of(text)) for text in texts)


def find_exact_time(
    table: Table, visit: Column, ranked: list[Candidate], findings: Findings
) -> Column | None:
    """A column such as "days since surgery", beside one that names the visit."""
    for column in (each.choice for each in ranked):
        is_time = names.names_time(column.name) and unit_named_in(column.title)
        says_more = len(column.texts) > len(visit.texts) or not _all_give_times(visit)
        if column is not visit and is_time and says_more and table.content(column) == "number":
            findings.guess(f"Exact times are in {quoted(column.name)}.", exact_time=column.name)
            return column
    return None


def _all_give_times(visit: Column | None) -> bool:
    texts = map(visit.label_of, visit.texts[1:_MOST_VISITS]) if visit else ()
    return all(each and each.kind not in ("order", "unclear") for each in map(parse_visit, texts))


def no_times() -> ReadingProblem:
    return ReadingProblem(
        "Nothing says when each score was taken: choose the column of visits, or the dates of "
        'treatment and survey, or give each visit a column named like "baseline" and "3 months".',
        *_CONTROLS,
        "layout",
    )


def _no_dates(table: Table, surveys: list[Column], private: set[str]) -> ReadingProblem:
    """Why the file's dates, if it has any, give no times."""
    shown = [each for each in table.columns if each.name not in private and len(each.texts) > 1]
    dates = [each for each in shown if table.content(each) == "date"]
    partial = [each for each in shown if terms.DATE.found_in(each.name) and each not in dates]
    if partial := [each for each in partial if table.content(each) != "blank"]:
        fact = (
            f"Values such as {quoted(partial[0].texts[1])}, in {quoted(partial[0].name)}, are not "
            "whole dates: write them like 2021-03-31"
        )
    elif surveys:
        others = all_quoted(each.name for each in dates if each not in surveys)
        fact = (
            f"The scores are dated in {all_quoted(each.name for each in surveys)}, but no date of "
            f"treatment was found to count from{others and f', unless among {others}'}: choose "
            "its column, add one"
        )
    else:
        return no_times()
    return ReadingProblem(f"{fact}, or choose a column of visits.", *_CONTROLS)
