"""Telling a long file from a wide one."""

import numpy as np

from ....text.words import quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..settings import Layout
from ..table import roles
from ..table.column_names import names_patient, names_time
from ..table.selection import select_rows
from ..table.table import Table
from .entries import EntryAudit
from .long import long_entries, with_ids_carried_down
from .wide import find_outcomes, wide_entries

_DESCRIPTIONS = {"long": "a row for each visit", "wide": "a column for each visit"}


def find_entries(table: Table, private: set[str], findings: Findings) -> EntryAudit:
    if findings.settled.id is None:
        _refuse_patients_in_columns(table)
    ids = roles.find_ids(table, private, findings)
    layout = findings.settled.layout
    if layout is None:
        layout = _likeliest(table, ids, private, findings)
        findings.guess(f"The file has {_DESCRIPTIONS[layout]}.", layout=layout)
    if layout == "long":
        ids = with_ids_carried_down(ids, findings)
    rows = np.flatnonzero(select_rows(table, ids, findings))
    find = long_entries if layout == "long" else wide_entries
    entries = find(table, ids, rows, private, findings)
    if layout == "long":
        _point_out_twins(table, findings)
    return EntryAudit(table, ids, entries)


def _refuse_patients_in_columns(table: Table) -> None:
    first, *others = table.columns
    lists_visits = names_time(first.name) and len(first.texts) > table.n_rows > 1
    has_ids = any(names_patient(each.name) or table.content(each) == "text" for each in others)
    if lists_visits and len(others) > 2 and not has_ids:
        raise ReadingProblem(
            f"Each row is a visit, in {quoted(first.name)}, so each column seems to be a patient: "
            "turn the table round in a spreadsheet (Paste Special, Transpose), or choose the "
            "column that identifies patients.",
            "id",
        )


def _likeliest(table: Table, ids: Column, private: set[str], findings: Findings) -> Layout:
    given = findings.settled
    if given.time or given.survey_date:
        return "long"
    repeats = table.n_rows >= 1.3 * (len(ids.texts) - 1)
    if repeats and (
        roles.time_columns(table, ids) or roles.find_survey_date(table, ids, private, findings)
    ):
        return "long"
    outcomes = find_outcomes(table, {ids.name, *private})
    n_timed = sum(outcome.n_timed for outcome in outcomes)
    is_wide = n_timed > 1 or any(len(outcome.visits) > 1 for outcome in outcomes)
    return "wide" if is_wide else "long"


def _point_out_twins(table: Table, findings: Findings) -> None:
    """Of two columns with one name, only the user knows which is meant."""
    for control in ("id", "time", "score"):
        used = table.lookup(getattr(findings.settled, control) or "\0")
        twins = [each for each in table.columns if used and each.heading == used.heading]
        if used and len(twins) > 1:
            findings.warn(
                f"{len(twins)} columns are called {quoted(used.heading)}, and number "
                f"{twins.index(used) + 1} of them is used: check that it is the right one.",
                control,
            )
