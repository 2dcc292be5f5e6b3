"""Scores that nobody reported, such as those carried forward from an earlier visit."""

import numpy as np

from ....arrays import Bools
from ....text.words import all_quoted, counted, quoted
from ..account import Fate, Use
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..layouts.entries import EntryAudit
from ..parsing import vocabulary as terms
from ..parsing.missing import means_no_category
from ..parsing.visit_labels import parse_visit
from ..parsing.words import fold
from ..scores.timelines import Timelines

_MOST_MARKS = 8


def settle_imputed(audit: EntryAudit, timelines: Timelines, findings: Findings) -> None:
    copies, rule = _repeats_last_score(audit, timelines), findings.settled.imputed
    follow_ups = audit.live & (timelines.time > 0)
    marks: dict[str, Bools] = {}
    for column in audit.table.columns:
        is_free = audit.uses.get(column.name, Use.OTHER_OUTCOME) is Use.OTHER_OUTCOME
        if is_free and len(column.texts) <= _MOST_MARKS:
            marked = _named_as_imputed(audit, column)
            marked = marked if marked.any() else _only_copies(audit, column, copies)
            # A mark that is on baselines too, as in "psa_imputed", is about the patient.
            if marked.any() and follow_ups[marked].mean() > 0.85:
                marks[column.name] = marked
    if not marks:
        return
    audit.uses |= dict.fromkeys(marks, Use.BOOKKEEPING)
    marked = np.any(list(marks.values()), axis=0)
    first = audit.table.column(next(iter(marks)), "imputed")
    example = first.label_of(first[audit.entries.row[marks[first.name].argmax()]])
    fact = (
        f"{counted(marked.sum(), 'score')} marked in {all_quoted(marks)}, as by {quoted(example)}, "
        "may have been carried forward or imputed, and not reported"
    )
    if rule == "stop":
        # A user who has set a condition on the marks has chosen among them.
        if {audit.table.lookup(each.column) for each in findings.settled.where} >= {first}:
            findings.warn(f"{fact}. They are kept.", "imputed")
            return
        raise ReadingProblem(f"{fact}: say whether to leave them out.", "imputed")
    findings.note(f"{fact}. They are {'left out' if rule == 'drop' else 'kept'}.", "imputed")
    audit.drop(marked & (rule == "drop"), Fate.IMPUTED)


def _named_as_imputed(audit: EntryAudit, column: Column) -> Bools:
    is_flag = terms.IMPUTED.found_in(column.title) or terms.DERIVATION.found_in(column.name)

    def marks(text: str) -> bool:
        text = column.label_of(text)
        if means_no_category(text) or any(word in terms.NO for word in fold(text).split()):
            return False
        is_yes = fold(text) in terms.YES or terms.DERIVATION.found_in(column.name)
        return terms.IMPUTED.found_in(text) or (is_flag and is_yes)

    marked = column.map(marks, bool)[audit.entries.row] & audit.live & ~audit.entries.is_baseline
    if (meanings := audit.entries.meanings) and marked.any():
        # In a wide file, a mark is about the one visit that its heading names.
        own = parse_visit(column.heading)
        same = {
            n for n, e in meanings.items() if own and (e.amount, e.unit) == (own.amount, own.unit)
        }
        marked &= audit.entries.origin.map(same.__contains__, bool)
    return marked


def _repeats_last_score(audit: EntryAudit, timelines: Timelines) -> Bools:
    live = np.flatnonzero(audit.live)
    live = live[np.lexsort((timelines.time[live], timelines.patient[live]))]
    is_same = (np.diff(timelines.patient[live]) == 0) & (np.diff(timelines.score[live]) == 0)
    copies = np.zeros(len(audit.patient), dtype=bool)
    copies[live[1:]] = is_same & (np.diff(timelines.time[live]) > 0)
    return copies


def _only_copies(audit: EntryAudit, column: Column, copies: Bools) -> Bools:
    """The rows of a value that goes with a repeat of the last score far too often for chance."""
    codes = column.codes[audit.entries.row]
    n_rows, n_copies = (np.bincount(codes[e], minlength=_MOST_MARKS) for e in (audit.live, copies))
    elsewhere = (copies.sum() - n_copies) / np.maximum(audit.live.sum() - n_rows, 1)
    by_chance = np.clip(elsewhere, 0.02, 1) ** n_rows
    is_mark = (n_copies == n_rows) & (elsewhere < 0.3) & (by_chance < 1e-4)
    return is_mark[codes] & audit.live & (not terms.DERIVED.found_in(column.name))
