"""One value for each patient from the columns that have no other role."""

from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ..cohort import BASELINE
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing.missing import likely_slips, means_no_category, stray_codes
from ..parsing.numbers import is_number, parse_number
from ..parsing.words import fold, squash
from ..reading_settings import CovariateRemedy
from .column_names import names_bookkeeping, names_characteristic, names_identifier, score_merit
from .entries import Ledger
from .privacy import holds_long_numbers
from .values import NumberReader, declared_missing, reads_as_missing, tally
from .wording import all_quoted, and_others, counted, listed, quoted

_MOST_LEVELS = 60
_LONGEST_LEVEL = 120
_UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class PatientRows:
    """The kept patients' table rows, by patient and then by time, and whose each one is."""

    rows: Ints
    patient: Ints
    n_patients: int


@dataclass(frozen=True, eq=False)
class _Values:
    """A number for each row, NaN where missing. With `levels`, it is a position among them."""

    numbers: Floats
    levels: list[str] | None = None


def read_covariates(
    ledger: Ledger, owned: PatientRows, private: set[str], numbers: NumberReader, findings: Findings
) -> tuple[pd.DataFrame, Bools]:
    """The covariates, and the patients whom the chosen remedies leave out."""
    reader = _Reader(ledger, owned, numbers, findings)
    remedies = {
        ledger.table.column(remedy.name, "remedies").name: remedy
        for remedy in findings.settled.remedies
    }
    covariates, withheld = {}, []
    for column in ledger.table.columns:
        name = column.name
        if name in ledger.entries.claimed or names_bookkeeping(name):
            continue
        is_outcome = name in findings.outcomes or score_merit(name) > 1
        if is_outcome and name not in remedies and not names_characteristic(name):
            continue
        if (
            name in private
            or names_identifier(name)
            or ledger.table.content(column) == "date"
            or (values := reader.values(column)) is None
        ):
            withheld.append(name)
        elif not np.isnan(values.numbers).all():
            remedy = remedies.get(name, CovariateRemedy(name=name))
            shown = f"{name} (column)" if name == BASELINE else name
            covariates[shown] = reader.for_each_patient(name, values, remedy)
            findings.covariates += (name,)
    if withheld:
        findings.note(
            "Not offered as covariates and not stored, as they may identify patients or are free "
            f"text: {all_quoted(withheld, 12)}."
        )
    return pd.DataFrame(covariates, index=pd.RangeIndex(owned.n_patients)), reader.left_out


class _Reader:
    def __init__(
        self, ledger: Ledger, owned: PatientRows, numbers: NumberReader, findings: Findings
    ) -> None:
        self._ledger, self._owned = ledger, owned
        self._numbers, self._findings = numbers, findings
        self.left_out = np.zeros(owned.n_patients, dtype=bool)

    def values(self, column: Column) -> _Values | None:
        """None for a column with a value of its own for nearly every patient."""
        is_numeric = self._ledger.table.content(column) == "number"
        column = column.take(self._owned.rows)
        words = [code for code in self._findings.settled.missing_codes if not is_number(code)]
        missing = declared_missing(column, words)
        answers = [column.texts[code] for code in np.unique(column.codes[~missing]) if code]
        n_labelled = sum(text in column.value_labels for text in answers)
        n_words = sum(not (is_number(text) or means_no_category(text)) for text in answers[:20])
        if not is_numeric or max(n_labelled, n_words) > min(len(answers), 20) / 3:
            return self._as_categories(column, missing)
        if holds_long_numbers(column) and len(answers) > 0.9 * self._owned.n_patients:
            return None
        return self._as_numbers(column, missing)

    def _as_numbers(self, column: Column, missing: Bools) -> _Values:
        try:
            numbers = self._numbers.read(column)
        except ReadingProblem as problem:
            self._findings.warn(f"{problem} Until then it is not a covariate.", *problem.controls)
            return _Values(np.full(len(missing), np.nan))
        missing = missing | reads_as_missing(column, numbers) | stray_codes(numbers)
        # The user's codes are meant for scores, so here they count only beyond the other values.
        coded = np.isin(
            numbers, [parse_number(code) for code in self._findings.settled.missing_codes]
        )
        if len(others := numbers[~coded & ~missing & ~np.isnan(numbers)]):
            missing |= coded & ((numbers > max(others.max(), 9)) | (numbers < min(others.min(), 0)))
        if codes := tally(column, missing):
            self._findings.note(f"Read as missing in {quoted(column.name)}: {listed(codes)}.")
        self._point_out(column, np.isnan(numbers) & ~missing, "is not a number, so it is missing")
        numbers = np.where(missing, np.nan, numbers)
        self._point_out(column, likely_slips(numbers), "is far above the others, so check it")
        return _Values(numbers)

    def _as_categories(self, column: Column, missing: Bools) -> _Values | None:
        """Spellings that differ only in case or accents are one level, under the commonest."""
        column = column.rewrite(column.label_of)
        absent = {
            text
            for text in column.texts
            if means_no_category(text) or text in ("-999", "999", "-99")
        }
        absent -= {"-"} if "+" in column.texts else set()
        missing = missing | column.map(absent.__contains__, bool)
        counts = np.bincount(column.codes[~missing], minlength=1)
        spelling: dict[str, str] = {}
        for code in sorted(np.flatnonzero(counts), key=lambda at: (-counts[at], column.texts[at])):
            spelling.setdefault(fold(column.texts[code]), column.texts[code])
        levels = sorted(spelling.values(), key=fold)
        n_answered = len(np.unique(self._owned.patient[~missing]))
        is_own = len(levels) > max(4, 0.7 * n_answered)
        if (
            is_own
            or len(levels) > _MOST_LEVELS
            or any(len(each) > _LONGEST_LEVEL for each in levels)
        ):
            return None
        if codes := tally(column, missing):
            self._findings.note(f"Read as missing in {quoted(column.name)}: {listed(codes)}.")
        if alike := _alike(levels):
            self._findings.warn(
                f"In {quoted(column.name)}, {listed(alike)} are different categories. If they "
                "mean the same, spell them alike in the file."
            )
        positions = {fold(level): position for position, level in enumerate(levels)}
        numbers = column.map(lambda text: positions.get(fold(text)), float)
        return _Values(np.where(missing, np.nan, numbers), levels)

    def _point_out(self, column: Column, faulty: Bools, fault: str) -> None:
        if len(found := np.flatnonzero(faulty)):
            place = self._ledger.place(self._owned.rows[found[0]], column.name)
            self._findings.warn(
                f"{place}{and_others(len(found))}: {quoted(column[found[0]])} {fault}."
            )

    def for_each_patient(self, name: str, values: _Values, remedy: CovariateRemedy) -> pd.Series:
        given = np.flatnonzero(~np.isnan(values.numbers))
        patient, numbers = self._owned.patient[given], values.numbers[given]
        starts = np.append(True, np.diff(patient) != 0)
        chosen = np.append(starts[1:], True) if remedy.changing == "last" else starts
        each = np.full(self._owned.n_patients, np.nan)
        each[patient[chosen]] = numbers[chosen]
        if len(changes := np.flatnonzero(numbers != each[patient])):
            changing = np.unique(patient[changes])
            self.left_out[changing] |= remedy.changing == "drop"
            result = {"first": "The earliest value is used", "last": "The latest value is used"}
            place = self._ledger.place(self._owned.rows[given[changes[0]]], name)
            self._findings.warn(
                f"{place}: the value changes between visits, as it does for "
                f"{counted(len(changing), 'patient')} in all. "
                f"{result.get(remedy.changing, 'They are left out')}.",
                "remedies",
                covariate=name,
            )
        return self._filled(name, each, values.levels, remedy)

    def _filled(
        self, name: str, each: Floats, levels: list[str] | None, remedy: CovariateRemedy
    ) -> pd.Series:
        missing = np.isnan(each)
        series = pd.Series(each)
        if levels is not None:
            codes = np.nan_to_num(each, nan=-1).astype(int)
            series = pd.Series(pd.Categorical.from_codes(codes, pd.Index(levels)))
        if not missing.any():
            return series
        result = "To use it in the model, fill it in or leave them out"
        if remedy.missing == "drop":
            self.left_out |= missing
            result = "They are left out"
        elif remedy.missing == "unknown" and levels is not None:
            series = series.cat.set_categories([*levels, _UNKNOWN]).fillna(_UNKNOWN)
            result = f"They form the category {quoted(_UNKNOWN)}"
        elif remedy.missing == "unknown":
            raise ReadingProblem(
                f"{quoted(name)} is a number, so it has no category for unknown values: choose "
                "another remedy.",
                "remedies",
            )
        elif remedy.missing == "typical":
            typical = series.median() if levels is None else series.mode()[0]
            series = series.fillna(typical)
            result = f"They are given the typical value, {typical}"
        row = self._owned.rows[np.searchsorted(self._owned.patient, missing.argmax())]
        self._findings.warn(
            f"{self._ledger.place(row, name)}: the value is missing, as it is for "
            f"{counted(missing.sum(), 'patient')} in all. {result}.",
            "remedies",
            covariate=name,
        )
        return series


def _alike(levels: list[str]) -> list[str]:
    """Pairs that may be one category: a word and its initials, or a slip in spelling."""
    pairs = []
    plain = {level: squash(level) for level in levels if not any(map(str.isdigit, level))}
    for position, (level, letters) in enumerate(plain.items()):
        for other, other_letters in list(plain.items())[position + 1 :]:
            short, long = sorted((level, other), key=len)
            initials = "".join(word[0] for word in fold(long).split())
            is_slip = abs(len(letters) - len(other_letters)) < 2 and get_close_matches(
                letters, [other_letters], cutoff=0.9
            )
            if letters and (plain[short] == initials or is_slip):
                pairs.append(f"{quoted(level)} / {quoted(other)}")
    return pairs
