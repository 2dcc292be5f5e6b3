"""Telling patients apart, and naming them without identifying them."""

import re

import numpy as np
import pandas as pd

from ...arrays import Ints
from ...text.words import all_quoted, and_others, quoted
from .account import Fate
from .findings import Findings, ReadingProblem
from .layouts.entries import EntryAudit
from .parsing.numbers import is_number
from .table.privacy import holds_long_numbers, holds_names

_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.IGNORECASE)
# What tells "P 1" and "P-1" from "P1", and "7.0" from "7".
_SPELLING = re.compile(r"(?<=[^\W\d])[ _-](?=\d)|(?<=\d)\.0$")


def find_patients(audit: EntryAudit, findings: Findings) -> list[str]:
    """The identifiers, among which `audit.patient` is a position. Entries with none are dropped."""
    ids, of_entry = audit.ids, audit.patient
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
    audit.patient = _join_spellings(audit, of_entry, alike, findings)
    return list(ids.texts)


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
    visit = entries.when.codes
    visits = pd.DataFrame({"own": of_entry, "joint": target[of_entry], "visit": visit})
    joined = not visits.drop_duplicates().duplicated(["joint", "visit"]).any()
    joined = joined and bool((target != np.arange(len(target))).any())
    example = next((codes for codes in alike if target[codes[0]] == target[codes[1]]), alike[0])
    findings.warn(
        f"The identifiers {all_quoted(ids.texts[code] for code in example)} look alike, and are "
        f"read as {'one patient' if joined else 'different patients'}: check them in the file."
    )
    return target[of_entry] if joined else of_entry


def public_names(
    audit: EntryAudit, names: list[str], kept: Ints, private: set[str], findings: Findings
) -> tuple[Ints, tuple[str, ...]]:
    """The kept patients in a fixed order, and the names by which results may show them."""
    ids = audit.ids
    if ids.name in private or holds_names(ids):
        first_row = np.full(len(names), audit.table.n_rows)
        np.minimum.at(first_row, audit.patient, audit.entries.row)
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
    order = sorted(kept.tolist(), key=lambda at: _natural(names[at]))
    return np.array(order, dtype=np.intp), tuple(names[at] for at in order)


def _natural(name: str) -> tuple[str, str]:
    """Puts P2 before P10, so that the cohort does not depend on the order of the rows."""
    prefix = name.rstrip("0123456789")
    if prefix != name and (prefix.isalpha() or not prefix):
        return prefix + name[len(prefix) :].zfill(24), name
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(24), name), name
