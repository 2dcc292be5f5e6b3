"""Telling a long file from a wide one."""

from ....text.words import quoted
from ..choices.dates import survey_dates
from ..choices.outcomes import find_outcomes
from ..choices.patient import find_ids
from ..choices.time import time_candidates
from ..findings import Findings
from ..formats.grid import Column
from ..settings import Layout
from ..table.table import Table
from .entries import EntryAudit
from .long import long_entries, with_ids_carried_down
from .pairs import has_pairs, paired_entries
from .wide import wide_entries

_DESCRIPTIONS = {"long": "a row for each visit", "wide": "a column for each visit"}


def find_entries(table: Table, private: set[str], findings: Findings) -> EntryAudit:
    ids = find_ids(table, private, findings)
    layout = findings.settled.layout
    if layout is None:
        layout = _likeliest(table, ids, private, findings)
        findings.guess(f"The file has {_DESCRIPTIONS[layout]}.", layout=layout)
    if layout == "wide":
        paired = paired_entries(table, ids, private, findings)
        return EntryAudit(table, ids, paired or wide_entries(table, ids, private, findings))
    ids = with_ids_carried_down(ids, findings)
    entries = long_entries(table, ids, private, findings)
    _point_out_twins(table, findings)
    return EntryAudit(table, ids, entries)


def _likeliest(table: Table, ids: Column, private: set[str], findings: Findings) -> Layout:
    given = findings.settled
    if given.time or given.survey_date:
        return "long"
    repeats = table.n_rows >= 1.3 * (len(ids.texts) - 1)
    if repeats and (time_candidates(table, ids) or survey_dates(table, ids, private, findings)):
        return "long"
    outcomes = find_outcomes(table, {ids.name, *private})
    n_timed = sum(outcome.n_timed for outcome in outcomes)
    is_wide = n_timed > 1 or any(len(outcome.visits) > 1 for outcome in outcomes)
    return "wide" if is_wide or has_pairs(table) else "long"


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
