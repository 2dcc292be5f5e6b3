"""Files with a row for each visit."""

from dataclasses import replace

import numpy as np

from ....arrays import Ints
from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.visit_labels import is_about_time, parse_visit
from ..parsing.words import words
from ..table import roles
from ..table.column_names import (
    names_bookkeeping,
    names_characteristic,
    names_identifier,
    names_time,
    score_merit,
)
from ..table.table import Table
from .entries import Entries
from .long_times import find_exact_time, find_times, unit_columns, with_unit_column


def long_entries(
    table: Table, ids: Column, rows: Ints, private: set[str], findings: Findings
) -> Entries:
    time_like, given = roles.time_columns(table, ids), findings.settled
    visit, survey, treatment = find_times(table, ids, time_like, private, findings)
    exact = find_exact_time(table, visit, time_like, given, findings) if not survey else None
    timing = [column for column in (visit, exact, survey, treatment) if column]
    claimed = {ids.name, *(column.name for column in timing)}
    claimed |= {each.name for each in unit_columns(table)}
    claimed |= {each.name for each in time_like if names_time(each.name) or visit is None}
    score = _find_score(table, ids, claimed | private, findings)
    if score.name in {ids.name, *(column.name for column in timing)}:
        raise ReadingProblem(
            f"The column {quoted(score.name)} cannot be the score and also the patient or the "
            "time: choose another.",
            "score",
            "id",
            "time",
        )
    baseline = _find_baseline(table, ids, score, claimed | private, findings)
    claimed |= {score.name, baseline.name if baseline else score.name}

    scores, origins = [score.take(rows)], [Column.constant(score.name, len(rows))]
    n_visits = len(rows)
    if baseline:
        # The same baseline, repeated on each of a patient's rows, is one entry.
        pairs = ids.codes[rows].astype(np.int64) * len(baseline.texts) + baseline.codes[rows]
        firsts = rows[np.sort(np.unique(pairs, return_index=True)[1])]
        firsts = firsts[baseline.filled[firsts]]
        scores.append(baseline.take(firsts))
        origins.append(Column.constant(baseline.name, len(firsts)))
        rows = np.concatenate([rows, firsts])
    return Entries(
        outcome=score.name,
        title=score.title,
        row=rows,
        origin=Column.stack(origins),
        score=Column.stack(scores),
        visit=with_unit_column(visit, table).take(rows) if visit else None,
        survey_date=survey.take(rows) if survey else None,
        treatment_date=treatment.take(rows) if treatment else None,
        is_baseline=np.arange(len(rows)) >= n_visits,
        claimed=frozenset(claimed),
        exact_time=exact.take(rows) if exact else None,
    )


def _find_score(table: Table, ids: Column, claimed: set[str], findings: Findings) -> Column:
    numeric = [
        column
        for column in table.holding("number")
        if column.name not in claimed
        and not (names_bookkeeping(column.name) or names_identifier(column.name))
    ]
    varying = [each for each in numeric if roles.share_varying(each, ids) > 0.3]
    outcomes = [each for each in varying if not terms.AGE.found_in(each.name)]
    # A tick box has two values, and is a covariate that changes.
    outcomes = [e for e in outcomes if len(e.texts) > 3 or score_merit(e.title)] or outcomes
    outcomes = outcomes or [
        each for each in table.columns if each.name not in claimed and score_merit(each.title)
    ]
    outcomes.sort(
        key=lambda each: (
            names_characteristic(each.name),
            -score_merit(each.title),
            terms.DERIVED.found_in(each.name),
        )
    )
    findings.outcomes = tuple(column.name for column in outcomes)
    if findings.settled.score:
        score = table.column(findings.settled.score, "score")
        findings.settle(score=score.name)
        findings.outcomes = tuple(dict.fromkeys([*findings.outcomes, score.name]))
        return score
    if not outcomes:
        raise ReadingProblem(
            "No column of scores was found: choose it. It should hold a number for each visit.",
            "score",
            "id",
        )
    score = outcomes[0]
    findings.guess(f"The score is {quoted(score.name)}.", score=score.name)
    if rivals := [
        each for each in outcomes[1:] if score_merit(each.title) >= score_merit(score.title)
    ]:
        findings.doubt(
            f"The outcome is taken to be {quoted(score.name)}, but the file also has "
            f"{all_quoted(each.name for each in rivals)}: choose the one to study.",
            "score",
        )
    return score


def _find_baseline(
    table: Table, ids: Column, score: Column, claimed: set[str], findings: Findings
) -> Column | None:
    name = findings.settled.baseline
    if name is not None:
        return table.column(name, "baseline") if name else None
    outcome = {word for word in words(score.title) if not is_about_time(word)}
    fitting = []
    for column in table.holding("number"):
        label = parse_visit(column.heading)
        if label and label.is_baseline and column.name not in {*claimed, score.name}:
            extra = set(label.stem) - outcome - {"score", "value", "total"}
            if not extra and roles.share_varying(column, ids) < 0.3:
                fitting.append((len(label.stem), column))
    if not fitting:
        return None
    baseline = max(fitting, key=lambda pair: pair[0])[1]
    findings.guess(f"The baseline is in {quoted(baseline.name)}.", baseline=baseline.name)
    return baseline


def with_ids_carried_down(ids: Column, findings: Findings) -> Column:
    """People often write the identifier on only the first of a patient's rows."""
    written_once = len(ids.texts) > 1 and ids.counts[1:].max() == 1
    if not (written_once and ids.filled[0] and ids.filled.mean() < 0.6):
        return ids
    findings.warn(
        f"{quoted(ids.name)} is filled in once for each patient, so each blank is taken to be the "
        "patient above it: check that the rows have not been sorted since."
    )
    last_filled = np.maximum.accumulate(np.where(ids.filled, np.arange(len(ids.codes)), 0))
    return replace(ids, codes=ids.codes[last_filled])
