"""Files with a row for each visit."""

from dataclasses import replace

import numpy as np

from ....arrays import Bools
from ....text.words import quoted
from ..account import Use
from ..choices.evidence import pair_codes
from ..choices.score import find_baseline, find_score, joined
from ..choices.time import (
    find_exact_time,
    find_times,
    time_candidates,
    unit_columns,
    with_unit_column,
)
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing.dates import likeliest_order
from ..parsing.visit_labels import parse_visit
from ..table.column_names import names_time
from ..table.selection import select_rows
from ..table.table import Table
from ..table.values import day_numbers
from .entries import Entries


def long_entries(table: Table, ids: Column, private: set[str], findings: Findings) -> Entries:
    ranked, given = time_candidates(table, ids), findings.settled
    visit, survey, treatment = find_times(table, ids, ranked, private, findings)
    exact = None
    if not survey and given.exact_time:
        exact = table.column(given.exact_time, "exact_time")
    elif not survey and visit and given.exact_time is None and not given.time:
        exact = find_exact_time(table, visit, ranked, findings)
    timing = [column for column in (visit, survey, exact, treatment) if column]
    units = unit_columns(table, ids)
    spare = [each.choice for each in ranked if names_time(each.choice.name) or visit is None]
    uses = {each.name: Use.OTHER_TIME for each in (*spare, *units)}
    uses |= {each.name: Use.TIME for each in (*timing, *units[: bool(visit)])}
    uses[ids.name] = Use.PATIENT
    parts = find_score(table, ids, timing[0], {*uses, *private}, findings)
    if clash := [each.name for each in parts if each.name == ids.name or each in timing]:
        raise ReadingProblem(
            f"The column {quoted(clash[0])} cannot be the score and also the patient or the "
            "time: choose another.",
            "score",
            "id",
            "time",
        )
    uses |= {each.name: Use.SCORE for each in parts}
    baseline = find_baseline(table, ids, parts[0], {*uses, *private}, findings)
    if visit and units:
        findings.note(f"The unit of each time is in {quoted(units[0].name)}.")
        visit = with_unit_column(visit, units[0])

    score, origin = joined(parts)
    rows = select_rows(table, ids, findings, lambda: _are_follow_ups(ids, visit, survey, score))
    scores, origins, n_visits = [score.take(rows)], [origin.take(rows)], len(rows)
    if baseline:
        uses[baseline.name] = Use.SCORE
        # The same baseline, repeated on each of a patient's rows, is one entry.
        firsts = rows[np.sort(np.unique(pair_codes(ids, baseline)[rows], return_index=True)[1])]
        firsts = firsts[baseline.filled[firsts]]
        scores.append(baseline.take(firsts))
        origins.append(Column.constant(baseline.name, len(firsts)))
        rows = np.concatenate([rows, firsts])
    return Entries(
        outcome=score.name,
        title=parts[0].title,
        row=rows,
        origin=Column.stack(origins),
        score=Column.stack(scores),
        visit=visit.take(rows) if visit else None,
        survey_date=survey.take(rows) if survey else None,
        treatment_date=treatment.take(rows) if treatment else None,
        is_baseline=np.arange(len(rows)) >= n_visits,
        uses=uses,
        exact_time=exact.take(rows) if exact else None,
    )


def _are_follow_ups(
    ids: Column, visit: Column | None, survey: Column | None, score: Column
) -> Bools:
    """Rows after a patient's earliest that are named as a visit or, if unnamed, have a score."""

    def amount(text: str) -> float | None:
        label = parse_visit(visit.label_of(text)) if visit else None
        return label.amount if label and label.kind != "unclear" else None

    amounts = (visit or score).map(amount, float)
    later = np.where(np.isnan(amounts), score.filled, amounts > 0)
    if not (amounts <= 0).any():
        when = day_numbers(survey, likeliest_order(survey.texts[:200])) if survey else amounts
        in_order = np.argsort(when, kind="stable")
        later[in_order[np.unique(ids.codes[in_order], return_index=True)[1]]] = False
    return later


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
