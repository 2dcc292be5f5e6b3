"""Telling patients apart, and naming them without identifying them."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ...text.words import all_quoted, and_others, first_few, quoted
from .account import Fate
from .findings import Findings, ReadingProblem
from .layouts.entries import EntryAudit
from .parsing import vocabulary as terms
from .parsing.missing import means_no_category
from .parsing.numbers import is_number
from .parsing.words import squash
from .scores.timelines import outcome_columns
from .table.privacy import holds_long_numbers, holds_names

_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.IGNORECASE)
# What tells "P 1" and "P-1" from "P1", and "7.0" from "7".
_SPELLING = re.compile(r"(?<=[^\W\d])[ _-](?=\d)|(?<=\d)\.0$")


@dataclass(frozen=True, eq=False)
class Patients:
    """`of_entry` is a position in `names`, which are the file's identifiers."""

    of_entry: Ints
    names: list[str]


def find_patients(audit: EntryAudit, findings: Findings) -> Patients:
    """One for each identifier. Entries that have none are dropped."""
    ids = audit.ids
    of_entry = ids.codes[audit.entries.row].astype(np.intp)
    unowned = (of_entry == 0) & audit.entries.score.filled
    if unowned.any() and (unowned := unowned & audit.entries.score.map(is_number, bool)).any():
        findings.warn(f"{audit.first_of(unowned)[0]}: the score has no patient, so it is left out.")
    audit.drop(of_entry == 0, Fate.NO_ID)
    if not audit.live.any():
        raise ReadingProblem(
            f"The column {quoted(ids.name)} is empty: choose the one that identifies patients.",
            "id",
        )
    _check_identifiers(audit, findings)
    spellings = ids.rewrite(lambda text: _spelling(text).lstrip("0"))
    key = np.zeros(len(ids.texts), dtype=np.intp)
    key[ids.codes] = spellings.codes
    shared = np.flatnonzero((np.bincount(key)[key] > 1) & (key > 0))
    alike = [shared[at].tolist() for at in pd.Series(shared).groupby(key[shared]).indices.values()]
    return Patients(_join_spellings(audit, of_entry, alike, findings), list(ids.texts))


def _spelling(identifier: str) -> str:
    return (identifier if identifier.isalnum() else _SPELLING.sub("", identifier)).casefold()


def _check_identifiers(audit: EntryAudit, findings: Findings) -> None:
    ids = audit.ids
    if rounded := next(
        (text for text in ids.texts if "+" in text and _ROUNDED.fullmatch(text)), ""
    ):
        raise ReadingProblem(
            f"{audit.place(int(ids.map(rounded.__eq__, bool).argmax()), ids.name)}: a spreadsheet "
            "has rounded this identifier, so patients cannot be told apart. Export the file again "
            "with that column as text, or choose another identifier.",
            "id",
        )
    has_scores = np.zeros(audit.table.n_rows, dtype=bool)
    has_scores[audit.entries.row[audit.entries.score.filled]] = True
    is_word = ids.map(lambda text: text.replace(" ", "").isalpha(), bool)
    odd = np.flatnonzero(is_word & has_scores)
    if 0 < len(np.unique(ids.codes[odd])) <= len(ids.texts) / 8:
        findings.warn(
            f"{audit.place(odd[0], ids.name)}{and_others(len(odd))}: the other identifiers have "
            "numbers in them. If this row is not a patient's, remove it from the file."
        )


def _join_spellings(
    audit: EntryAudit, of_entry: Ints, alike: list[list[int]], findings: Findings
) -> Ints:
    """p01, P01 and P 01 are one patient unless they share a visit. 001 and 1 are never joined."""
    if not alike:
        return of_entry
    ids, entries = audit.ids, audit.entries
    target = np.arange(len(ids.texts))
    for codes in alike:
        if len({_spelling(ids.texts[code]) for code in codes}) == 1:
            target[codes] = max(codes, key=lambda code: ids.counts[code])
    visit = (entries.visit or entries.survey_date or entries.origin).codes
    visits = pd.DataFrame({"own": of_entry, "joint": target[of_entry], "visit": visit})
    joined = not visits.drop_duplicates().duplicated(["joint", "visit"]).any()
    joined = joined and bool((target != np.arange(len(target))).any())
    example = next((codes for codes in alike if target[codes[0]] == target[codes[1]]), alike[0])
    findings.warn(
        f"The identifiers {all_quoted(ids.texts[code] for code in example)} look alike, and are "
        f"read as {'one patient' if joined else 'different patients'}: check them in the file."
    )
    return target[of_entry] if joined else of_entry


def settle_shared_ids(
    audit: EntryAudit, patients: Patients, private: set[str], findings: Findings
) -> Patients:
    """Find each identifier that two different people have at one visit, and apply the rule."""
    entries, rule = audit.entries, findings.settled.shared_ids
    visit = entries.visit or entries.survey_date or entries.origin
    slot = patients.of_entry * len(visit.texts) + visit.codes
    scored = audit.live & ~entries.is_baseline & entries.score.filled & visit.filled
    if rule == "merge" or np.diff(np.sort(slot[scored])).all():
        return patients
    repeated = scored & pd.Series(np.where(scored, slot, -1)).duplicated(keep=False).to_numpy()
    for column, person in _marks_of_identity(audit, private, findings):
        known = repeated & (person > 0)
        differs = pd.Series(person[known]).groupby(slot[known]).transform("nunique").to_numpy() > 1
        if not differs.any():
            continue
        clashing = np.flatnonzero(known)[differs]
        shared = np.isin(patients.of_entry, patients.of_entry[clashing])
        rows = entries.row[clashing[slot[clashing] == slot[clashing[0]]]]
        names = [patients.names[at] for at in np.unique(patients.of_entry[clashing])]
        fact = (
            f"Rows {first_few(map(str, audit.table.row_numbers[rows]))} have the same "
            f"{quoted(audit.ids.name)}, {audit.ids[rows[0]]}, but differ in {column}"
            + (f". The identifiers used like this are {first_few(names)}" if len(names) > 1 else "")
        )
        if rule == "stop":
            raise ReadingProblem(
                f"{fact}. Say whether such rows are separate patients, one patient, or to be left "
                "out, or choose another identifier.",
                "shared_ids",
                "id",
            )
        outcome = "left out" if rule == "drop" else "read as separate patients"
        findings.warn(f"{fact}. They are {outcome}.", "shared_ids")
        if rule == "drop":
            audit.drop(shared, Fate.SHARED_ID)
            return patients
        return _separated(patients, shared, entries.row + 1 if entries.meanings else person)
    return patients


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


def _separated(patients: Patients, shared: Bools, person: Ints) -> Patients:
    # A row that does not say whose it is goes with the one above it.
    carried = pd.Series(np.where(person > 0, person, np.nan)).groupby(patients.of_entry).ffill()
    owners = np.column_stack([patients.of_entry, carried.fillna(0).to_numpy(np.intp)])[shared]
    distinct, position = np.unique(owners, axis=0, return_inverse=True)
    copies: Counter[int] = Counter()
    names = list(patients.names)
    for original in distinct[:, 0].tolist():
        copies[original] += 1
        names.append(f"{names[original]} ({copies[original]})")
    of_entry = patients.of_entry.copy()
    of_entry[shared] = len(patients.names) + position
    return Patients(of_entry, names)


def public_names(
    audit: EntryAudit, patients: Patients, kept: Ints, private: set[str], findings: Findings
) -> tuple[Ints, tuple[str, ...]]:
    """The kept patients in a fixed order, and the names by which results may show them."""
    ids = audit.ids
    if ids.name in private or holds_names(ids):
        first_row = np.full(len(patients.names), audit.table.n_rows)
        np.minimum.at(first_row, patients.of_entry, audit.entries.row)
        kept = kept[np.argsort(first_row[kept])]
        findings.note(
            f"{quoted(ids.name)} may identify people, so each patient is known from here on by "
            "the number of their first row."
        )
        return kept, tuple(f"row-{number}" for number in audit.table.row_numbers[first_row[kept]])
    if holds_long_numbers(ids):
        findings.note(
            f"If {quoted(ids.name)} is a hospital's record number, mark it as identifying, and "
            "row numbers will be shown in its place.",
            "private",
        )
    order = sorted(kept.tolist(), key=lambda at: _natural(patients.names[at]))
    return np.array(order, dtype=np.intp), tuple(patients.names[at] for at in order)


def _natural(name: str) -> tuple[str, str]:
    """Puts P2 before P10, so that the cohort does not depend on the order of the rows."""
    prefix = name.rstrip("0123456789")
    if prefix != name and (prefix.isalpha() or not prefix):
        return prefix + name[len(prefix) :].zfill(24), name
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(24), name), name
