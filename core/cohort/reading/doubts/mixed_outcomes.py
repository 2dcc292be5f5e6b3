"""Rows that are not of one outcome, which would otherwise be averaged or strung together."""

import numpy as np
import pandas as pd

from ....arrays import Bools, Ints
from ....text.words import all_quoted, first_few, quoted
from ..choices.evidence import share_varying
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..layouts.entries import EntryAudit
from ..parsing import vocabulary as terms
from ..parsing.words import words
from ..scores.timelines import Timelines, with_second_course
from ..table.column_names import score_merit

_MOST_OUTCOMES = 30


def question_mixed_outcomes(audit: EntryAudit, timelines: Timelines, findings: Findings) -> None:
    """Averaging a sexual with a urinary score would be nonsense."""
    live = np.flatnonzero(audit.live & ~audit.entries.is_baseline)
    if findings.settled.repeats or not len(live):
        return
    scores = pd.DataFrame({"patient": timelines.patient[live], "time": timelines.time[live]})
    order = np.lexsort((scores.time, scores.patient))
    slot = np.empty(len(live), dtype=np.intp)
    slot[order] = np.cumsum(np.diff(scores.to_numpy()[order], axis=0, prepend=np.nan).any(axis=1))
    is_repeat = np.bincount(slot)[slot] > 1
    n_before = np.bincount(scores.patient[scores.time <= 0], minlength=audit.patient.max() + 1)
    uneven = _uneven_repeats(scores.assign(score=timelines.score[live])[is_repeat], audit)
    named = outcome_columns(audit)
    conditions = {audit.table.lookup(each.column) for each in findings.settled.where}
    for column in named if audit.entries.meanings else _free_categories(audit):
        is_measure = column in named or terms.MEASURE.found_in(column.name)
        if not (is_repeat.any() or n_before.max() > 1 or (is_measure and _names_outcomes(column))):
            continue
        values = column.take(audit.entries.row[live])
        is_likely = is_measure or is_repeat.mean() > 0.5 or uneven is not None
        fact = ""
        pairs = (slot * len(values.texts) + values.codes)[is_repeat]
        if is_likely and len(np.unique(pairs)) >= 0.9 * len(pairs) > 0:
            fact = "Patients have several scores at one visit"
        elif column in conditions:
            continue
        elif is_measure and _names_outcomes(values) and _is_of_rows(column, audit.ids):
            fact = "The rows hold different outcomes"
        elif len(twice := _with_two_courses(audit, column, values, scores, n_before > 1)):
            rows = audit.entries.row[np.isin(audit.patient, twice)]
            who = first_few(dict.fromkeys(audit.ids[row] for row in rows))
            fact = f"Patients have two baselines, each with its own follow-ups ({who})"
        if fact:
            raise ReadingProblem(
                f"{fact}, told apart by {quoted(column.name)} "
                f"({all_quoted(map(values.label_of, values.texts[1:]))}): keep the rows of one, or "
                "say how to combine them.",
                "where",
                "repeats",
            )

    if uneven is not None:
        raise ReadingProblem(
            f"Most patients have two scores at time {uneven:g}, and the second is nearly always on "
            "the same side of the first, so they may be different visits. Correct the times in the "
            "file, or say how to combine them.",
            "repeats",
        )


def _uneven_repeats(repeats: pd.DataFrame, audit: EntryAudit) -> float | None:
    """The time at which most patients have two scores that are not measures of one thing."""
    if repeats.empty:
        return None
    ends = repeats.groupby(["time", "patient"]).score
    signs = np.sign(ends.last() - ends.first()).groupby("time").agg(["size", "mean"])
    is_usual = signs["size"] >= max(6, 0.7 * len(np.unique(audit.patient[audit.live])))
    return next(iter(signs.index[is_usual & (signs["mean"].abs() > 0.85)]), None)


def _free_categories(audit: EntryAudit) -> list[Column]:
    free = (each for each in audit.table.columns if each.name not in audit.uses)
    return [each for each in free if 2 < len(each.texts) <= _MOST_OUTCOMES]


def telling_column(audit: EntryAudit, odd: Bools) -> str | None:
    """A column's one value that is on the rows of all the odd scores, as another outcome's is."""
    named = outcome_columns(audit)
    for column in _free_categories(audit):
        codes = np.unique(column.codes[audit.entries.row[odd]])
        is_named = column in named or terms.MEASURE.found_in(column.name)
        is_likely = is_named or (odd.sum() > 3 and share_varying(column, audit.ids) > 0.7)
        if is_likely and (len(codes) == 1 or column in named):
            return f"{quoted(column.label_of(column.texts[codes[0]]))} in {quoted(column.name)}"
    return None


def outcome_columns(audit: EntryAudit) -> list[Column]:
    """Those that say which outcome a row holds, as "sexual" and "urinary" do."""
    return [
        column
        for column in _free_categories(audit)
        if sum(score_merit(column.label_of(text)) > 0 for text in column.texts[1:]) > 1
        if audit.entries.meanings or _is_of_rows(column, audit.ids)
    ]


def _is_of_rows(column: Column, ids: Column) -> bool:
    """A patient's main complaint may well be "urinary", but it does not change between his rows."""
    return terms.MEASURE.found_in(column.name) or share_varying(column, ids) > 0.2


def _names_outcomes(values: Column) -> bool:
    def outcome(text: str) -> frozenset[str]:
        return frozenset(w for w in words(text) if w in terms.INSTRUMENT or w in terms.DOMAIN)

    named = {outcome(values.label_of(text)) for text in values.texts}
    return any(not (one <= other or other <= one) for one in named for other in named)


def _with_two_courses(
    audit: EntryAudit, column: Column, values: Column, scores: pd.DataFrame, may_have: Bools
) -> Ints:
    """The patients whose rows it parts into whole courses, unless chance would explain that."""
    n_patients, nobody = scores.patient.nunique(), np.zeros(0, dtype=np.intp)
    n_varying = share_varying(column, audit.ids) * n_patients
    # Words may part most patients' rows. Numbers must part those of no other patient.
    fewest = n_varying / 1.2
    if audit.table.content(column) == "text":
        fewest = min(fewest, 0.7 * n_patients)
    if not n_varying or may_have.sum() < fewest:
        return nobody
    twice = with_second_course(scores, values.codes)
    return twice if len(twice) >= fewest else nobody
