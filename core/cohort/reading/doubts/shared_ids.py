"""One identifier on two people, or on two operations of one."""

import numpy as np
import pandas as pd

from ....arrays import Bools, Ints
from ....text.words import first_few, quoted
from ..account import Fate
from ..choices.dates import treatment_dates
from ..choices.evidence import share_varying
from ..findings import Findings, ReadingProblem
from ..layouts.entries import EntryAudit
from ..parsing import vocabulary as terms
from ..parsing.dates import likeliest_order
from ..parsing.missing import means_no_category
from ..parsing.words import squash
from ..scores.timelines import Timelines, with_second_course
from ..table.values import day_numbers
from .mixed_outcomes import outcome_columns

# What was found, the entries of the identifiers concerned, and a code for whose each entry is.
_Found = tuple[str, Bools, Ints]
_OUTCOMES = {
    "drop": "They are left out",
    "first": "Only the first of each is read",
    "separate": "They are read as separate patients",
}


def settle_shared_ids(
    audit: EntryAudit, names: list[str], private: set[str], findings: Findings
) -> list[str]:
    """The patients' names, which are more if the rule is to separate them."""
    if findings.settled.shared_ids == "merge":
        return names
    found = _two_operations(audit, private, findings) or _two_people(audit, private, findings)
    return _apply_rule(audit, names, found, findings) if found else names


def settle_restarts(
    audit: EntryAudit, names: list[str], timelines: Timelines, findings: Findings
) -> list[str]:
    """Where rows are in order, a baseline that follows a follow-up starts another course."""
    if findings.settled.shared_ids == "merge" or findings.settled.repeats or audit.entries.meanings:
        return names
    live = np.flatnonzero(audit.live & ~audit.entries.is_baseline)
    live = live[np.lexsort((audit.entries.row[live], audit.patient[live]))]
    patient, time = audit.patient[live], timelines.time[live]
    is_same = np.diff(patient) == 0
    restarts = is_same & (time[:-1] > 0) & (time[1:] <= 0)
    steps = np.diff(time)[is_same & ~restarts]
    if not restarts.any() or np.sum(steps < 0) > len(steps) / 20:
        return names
    course = pd.Series(np.append(False, restarts)).groupby(patient).cumsum().to_numpy(np.intp) + 1
    seen = pd.DataFrame({"patient": patient, "time": time, "score": timelines.score[live]})
    # Rows that were merely pasted twice are no second course.
    is_new = ~seen.duplicated().to_numpy()
    shared = np.isin(audit.patient, with_second_course(seen[is_new], course[is_new]))
    if not shared.any():
        return names
    person = np.zeros(len(shared), dtype=np.intp)
    person[live] = course
    row = audit.entries.row[shared & (person > 1)].min()
    fact = f"{audit.place(row, audit.entries.when.name)}: a second baseline and follow-ups begin"
    return _apply_rule(audit, names, (fact, shared, person), findings)


def _apply_rule(
    audit: EntryAudit, names: list[str], found: _Found, findings: Findings
) -> list[str]:
    rule = findings.settled.shared_ids
    fact, shared, person = found
    if len(who := np.unique(audit.patient[shared])) > 1:
        fact += f". The identifiers used like this are {first_few(names[at] for at in who)}"
    if rule == "stop":
        raise ReadingProblem(
            f"{fact}. Say whether such rows are separate patients or one, whether to keep the "
            "first or leave all out, or choose another identifier.",
            "shared_ids",
            "id",
        )
    findings.warn(f"{fact}. {_OUTCOMES[rule]}.", "shared_ids")
    # A row that does not say whose it is goes with the one above it.
    by_patient = pd.Series(np.where(person > 0, person, np.nan)).groupby(audit.patient)
    person = np.asarray(by_patient.ffill().fillna(by_patient.bfill()).fillna(0), dtype=np.intp)
    if rule == "separate":
        return _separated(audit, names, shared, person)
    if rule == "drop":
        audit.drop(shared, Fate.SHARED_ID)
    else:
        is_later = person > by_patient.transform("min").to_numpy()
        audit.drop(shared & is_later, Fate.LATER_TREATMENT, overruling=True)
    return names


def _two_operations(audit: EntryAudit, private: set[str], findings: Findings) -> _Found | None:
    """Two dates of treatment, each with scores of its own. A slip in one row's date is not that."""
    entries = audit.entries
    named = (each.take(entries.row) for each in treatment_dates(audit.table, private))
    column = entries.treatment_date or next(named, None)
    if not column or not share_varying(column, audit.ids.take(entries.row)):
        return None
    given = findings.settled
    if entries.treatment_date and (given.unreadable, given.shared_ids) == ("missing", "stop"):
        return None
    order = findings.settled.date_order or likeliest_order(column.texts[:200])
    day = day_numbers(column, order)
    carried = pd.Series(day).groupby(audit.patient).ffill()
    scored = pd.DataFrame({"patient": audit.patient, "day": carried, "visit": entries.when.codes})
    scored = scored[audit.live & ~entries.is_baseline].dropna()
    n_operations = (scored.groupby(["patient", "day"]).size() > 1).groupby("patient").sum()
    visits = scored.drop_duplicates()
    seen_twice = visits.patient[visits.duplicated(["patient", "visit"])]
    if not len(twice := np.union1d(n_operations.index[n_operations > 1], seen_twice)):
        return None
    shared = np.isin(audit.patient, twice)
    is_later = shared & (day > pd.Series(day).groupby(audit.patient).transform("min").to_numpy())
    place, text = audit.first_of(is_later, column)
    fact = f"{place}: {quoted(text)} differs from his earlier date, as after a second operation"
    return fact, shared, np.nan_to_num(day).astype(np.intp)


def _two_people(audit: EntryAudit, private: set[str], findings: Findings) -> _Found | None:
    """Two rows for one visit that differ in something that one person's would agree on."""
    entries, visit = audit.entries, audit.entries.when
    slot = audit.patient * len(visit.texts) + visit.codes
    scored = audit.live & ~entries.is_baseline & entries.score.filled & visit.filled
    if np.diff(np.sort(slot[scored])).all():
        return None
    repeated = scored & pd.Series(np.where(scored, slot, -1)).duplicated(keep=False).to_numpy()
    for column, person in _marks_of_identity(audit, private, findings):
        known = repeated & (person > 0)
        differs = pd.Series(person[known]).groupby(slot[known]).transform("nunique").to_numpy() > 1
        if differs.any():
            clashing = np.flatnonzero(known)[differs]
            rows = entries.row[clashing[slot[clashing] == slot[clashing[0]]]]
            fact = (
                f"Rows {first_few(map(str, audit.table.row_numbers[rows]))} have the same "
                f"{quoted(audit.ids.name)}, {audit.ids[rows[0]]}, but differ in {column}"
            )
            shared = np.isin(audit.patient, audit.patient[clashing])
            return fact, shared, entries.row + 1 if entries.meanings else person
    return None


def _marks_of_identity(
    audit: EntryAudit, private: set[str], findings: Findings
) -> list[tuple[str, Ints]]:
    """What two rows of one person's visit would agree on, with a code for each entry."""
    entries = audit.entries
    if entries.meanings:
        are_stacked = outcome_columns(audit) and not findings.settled.where
        return [] if are_stacked else [("their scores", entries.score.codes.astype(np.intp))]
    columns = [column for column in audit.table.columns if column.name in private]
    for group in (terms.SITE, terms.SEX, terms.AGE):
        columns += [column for column in audit.table.columns if group.found_in(column.name)]
    plain = [
        each.rewrite(lambda text: "" if means_no_category(text) else squash(text))
        for each in columns
    ]
    return [(quoted(column.name), column.codes[entries.row].astype(np.intp)) for column in plain]


def _separated(audit: EntryAudit, names: list[str], shared: Bools, person: Ints) -> list[str]:
    owners = np.column_stack([audit.patient, person])[shared]
    distinct, position = np.unique(owners, axis=0, return_inverse=True)
    copies = pd.Series(distinct[:, 0]).groupby(distinct[:, 0]).cumcount() + 1
    added = [f"{names[at]} ({copy})" for at, copy in zip(distinct[:, 0], copies, strict=True)]
    audit.patient[shared] = len(names) + position
    return [*names, *added]
