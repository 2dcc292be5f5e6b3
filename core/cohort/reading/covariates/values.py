"""A covariate's cells as numbers or categories, with whatever is odd about them pointed out."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import combinations

import numpy as np

from ....arrays import Bools, Floats
from ....text.words import and_others, first_few, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing.missing import (
    CODES,
    likely_slips,
    lone_zeros,
    means_no_category,
    means_no_number,
    stray_codes,
)
from ..parsing.numbers import doubtful_mark, is_number, parse_number
from ..parsing.words import fold, squash
from ..table.privacy import holds_long_numbers
from ..table.values import NumberReader, declared_missing, reads_as_missing, tally

_MOST_LEVELS = 60
_LONGEST_LEVEL = 120
_SAMPLE = 20
_YES_OR_NO = {"y": "yes", "n": "no"}
_CODES_AMONG_WORDS = ("-99", "-999", "999", "9999", "-9999")


@dataclass(frozen=True, eq=False)
class Values:
    """A number for each row, NaN where missing. With `levels`, it is a position among them."""

    numbers: Floats
    levels: list[str] | None = None


@dataclass(frozen=True)
class ValueReader:
    """`place` says where a row's cell is, given the row and the column's name."""

    n_patients: int
    numbers: NumberReader
    place: Callable[[int, str], str]
    findings: Findings

    def read(self, column: Column, mostly_numbers: bool) -> Values | None:
        """None for free text, and for a column with a value of its own for most patients."""
        words = [code for code in self.findings.settled.missing_codes if not is_number(code)]
        missing = declared_missing(column, words)
        answers = [column.texts[code] for code in np.unique(column.codes[~missing]) if code]
        sample = answers[:_SAMPLE]
        n_words = sum(
            text in column.value_labels or not (is_number(text) or means_no_number(text))
            for text in sample
        )
        if not mostly_numbers or n_words > len(sample) / 3:
            return self._as_categories(column.rewrite(column.label_of), missing)
        if holds_long_numbers(column) and len(answers) > 0.9 * self.n_patients:
            return None
        return self._as_numbers(column, missing)

    def _as_numbers(self, column: Column, missing: Bools) -> Values:
        try:
            numbers = self.numbers.read(column)
        except ReadingProblem as problem:
            self.findings.warn(f"{problem} Until then it is not a covariate.", *problem.controls)
            return Values(np.full(len(missing), np.nan))
        missing = missing | reads_as_missing(column, numbers) | self._coded_missing(numbers)
        self._note_missing(column, missing)
        is_grouped = column.map(lambda text: bool(doubtful_mark(text)), bool) & (numbers >= 1000)
        if is_grouped.sum() > 0.8 * np.count_nonzero(~missing):
            self._point_out(column, is_grouped, "is read as thousands, so check it")
        self._point_out(column, np.isnan(numbers) & ~missing, "is not a number, so it is missing")
        numbers = np.where(missing, np.nan, numbers)
        self._point_out(column, likely_slips(numbers), "is far above the others, so check it")
        self._point_out(column, lone_zeros(numbers), "is far below the others, so check it")
        return Values(numbers)

    def _coded_missing(self, numbers: Floats) -> Bools:
        """Among a few numbered categories 88 is a code, and among measurements -1 is."""
        are_few = len(np.unique(numbers)) <= 10
        unlikely = (lambda code: code != -1) if are_few else (lambda code: not 0 < code < 100)
        missing = stray_codes(numbers, tuple(filter(unlikely, CODES)))
        # The user's codes are meant for scores, so here they count only beyond the other values.
        coded = np.isin(numbers, list(map(parse_number, self.findings.settled.missing_codes)))
        if len(others := numbers[~coded & ~missing & ~np.isnan(numbers)]):
            missing |= coded & ((numbers > max(others.max(), 8)) | (numbers < min(others.min(), 0)))
        return missing

    def _as_categories(self, column: Column, missing: Bools) -> Values | None:
        absent = {t for t in column.texts if means_no_category(t) or t in _CODES_AMONG_WORDS}
        absent -= {"-"} if "+" in column.texts else set()
        missing = missing | column.map(absent.__contains__, bool)
        levels = _levels(column, missing)
        n_answered = self.n_patients if missing.mean() < 0.9 else np.count_nonzero(~missing)
        too_many = len(levels) > min(_MOST_LEVELS, max(4, 0.7 * n_answered))
        if too_many or any(len(level) > _LONGEST_LEVEL for level in levels):
            return None
        self._note_missing(column, missing)
        pairs = [pair for pair in combinations(levels, 2) if _may_be_same(*pair)]
        if pairs:
            shown = first_few(f"{quoted(one)} / {quoted(other)}" for one, other in pairs)
            self.findings.warn(
                f"In {quoted(column.name)}, {shown} are different categories. If they mean the "
                "same, spell them alike in the file."
            )
        positions = {_plain(level): position for position, level in enumerate(levels)}
        numbers = column.map(lambda text: positions.get(_plain(text)), float)
        return Values(np.where(missing, np.nan, numbers), levels)

    def _note_missing(self, column: Column, missing: Bools) -> None:
        if codes := tally(column, missing):
            self.findings.note(f"Read as missing in {quoted(column.name)}: {first_few(codes)}.")

    def _point_out(self, column: Column, faulty: Bools, fault: str) -> None:
        if len(rows := np.flatnonzero(faulty)):
            place = self.place(int(rows[0]), column.name) + and_others(len(rows))
            self.findings.warn(f"{place}: {quoted(column[rows[0]])} {fault}.")


def _plain(text: str) -> str:
    plain = fold(text).rstrip(".,;`")
    return _YES_OR_NO.get(plain, plain)


def _levels(column: Column, missing: Bools) -> list[str]:
    """Spellings that differ in case, accents, a last stop, or as Y from yes, are one level."""
    counts = np.bincount(column.codes[~missing], minlength=1)
    spelling: dict[str, str] = {}
    for code in sorted(
        np.flatnonzero(counts).tolist(), key=lambda at: (-counts[at], column.texts[at])
    ):
        spelling.setdefault(_plain(column.texts[code]), column.texts[code])
    return sorted(spelling.values(), key=fold)


def _may_be_same(one: str, other: str) -> bool:
    """A word and its initials, or a slip in spelling."""
    short, long = sorted((one, other), key=len)
    is_numeral = set(squash(long)) <= set("ivx")
    if not squash(short).isalpha() or any(map(str.isdigit, long)) or is_numeral:
        return False
    initials = "".join(word[0] for word in fold(long).split())
    close = len(squash(long)) - len(squash(short)) < 2
    return squash(short) == initials or (
        close and SequenceMatcher(None, squash(short), squash(long)).ratio() >= 0.9
    )
