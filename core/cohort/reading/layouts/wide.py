"""Files with a row for each patient and a column for each visit."""

from dataclasses import replace

import numpy as np

from ....text.words import all_quoted, quoted
from ..account import Use
from ..choices.dates import choose_dates, date_columns
from ..choices.misnamed import choose_outcome
from ..choices.outcomes import Outcome, find_outcomes, is_later, visits_in_headings
from ..choices.time import no_times
from ..findings import Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.dates import date_in
from ..parsing.visit_labels import VisitLabel, unit_named_in
from ..parsing.words import words
from ..settings import NO_COLUMN
from ..table.column_names import score_merit
from ..table.selection import select_rows
from ..table.table import Table
from .entries import Entries


def wide_entries(table: Table, ids: Column, private: set[str], findings: Findings) -> Entries:
    rows = select_rows(table, ids, findings)
    outcomes = find_outcomes(table, {ids.name, *private})
    outcome = choose_outcome(table, outcomes, {ids.name, *private}, findings)
    columns = [column for column in table.columns if column in outcome.visits]
    uses = {
        column.name: Use.OTHER_OUTCOME
        for each in outcomes
        for column, label in each.visits.items()
        if is_later(label) or score_merit(each.name)
    }
    labels = visits_in_headings(table)
    uses |= {e.name: Use.OTHER_OUTCOME for e in table.holding("text") if is_later(labels.get(e))}
    uses |= {each.name: Use.SCORE for each in columns} | {ids.name: Use.PATIENT}
    survey, treatment = _find_dates(table, ids, outcome, columns, uses, private, findings)
    meanings, shared = _with_units({column: outcome.visits[column] for column in columns}, findings)
    entries = Entries.of_columns(outcome.name, columns, rows, uses)
    cells = (np.arange(len(columns))[:, None] * table.n_rows + rows).ravel()
    return replace(
        entries,
        visit=replace(entries.origin, heading=shared),
        survey_date=survey.take(cells) if survey else None,
        treatment_date=treatment.take(entries.row) if treatment else None,
        meanings=meanings,
    )


def _find_dates(
    table: Table,
    ids: Column,
    outcome: Outcome,
    columns: list[Column],
    uses: dict[str, Use],
    private: set[str],
    findings: Findings,
) -> tuple[Column | None, Column | None]:
    """Each visit's date, from its heading or a column of its own, and the date of treatment."""
    given = findings.settled
    if given.survey_date == NO_COLUMN:
        return None, None

    def visit_of(label: VisitLabel | None) -> tuple[str, float, str | None] | None:
        return (label.kind.replace("order", "number"), label.amount, label.unit) if label else None

    labels = visits_in_headings(table)
    dated = {visit_of(labels.get(each)): each for each in date_columns(table, private)}
    dates = {
        column: dated.get(visit_of(outcome.visits[column]))
        or Column.constant(date_in(column.heading) or "", table.n_rows)
        for column in columns
    }
    if not (named := [each.name or at.name for at, each in dates.items() if each.filled.any()]):
        return None, None
    stacked = replace(Column.stack(list(dates.values())), name="survey date")
    is_timed = all(label.gives_time for label in outcome.visits.values())
    survey, treatment = choose_dates(table, ids, [stacked], private, is_timed, findings)
    if treatment:
        uses |= {each.name: Use.TIME for each in (treatment, *dates.values())}
        if given.treatment_date is None:
            findings.guess(
                f"Exact times run from {quoted(treatment.name)} to {all_quoted(named)}.",
                treatment_date=treatment.name,
            )
    elif not (is_timed or given.visit_times) and any(date_in(each.heading) for each in columns):
        raise no_times()
    return survey, treatment


def _with_units(
    labels: dict[Column, VisitLabel], findings: Findings
) -> tuple[dict[str, VisitLabel], str]:
    """The meanings, and the words that name the unit of the bare numbers, if all have the same."""
    is_rate = all(
        e.unit == "days" and e.stem and e.stem[-1] in terms.COUNTED for e in labels.values()
    )
    if is_rate and findings.settled.unit in ("months", "years"):
        findings.warn(
            f"The headings' numbers are read as {findings.settled.unit}, not days.", "unit"
        )
        return {e.name: replace(at, kind="number", unit=None) for e, at in labels.items()}, ""
    bare = {
        column: unit_named_in(" ".join(filter(str.isalpha, words(column.heading))))
        for column, label in labels.items()
        if label.kind == "number" and label.amount
    }
    meanings = {column.name: label for column, label in labels.items()}
    if len(set(bare.values())) == 1:
        shared = words(next(iter(bare)).heading)
        return meanings, " ".join(w for w in shared if w.isalpha() and w not in terms.FILLER)
    own = {e.name: replace(labels[e], kind="time", unit=unit) for e, unit in bare.items() if unit}
    return meanings | own, ""
