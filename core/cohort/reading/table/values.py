"""A column's cells as numbers, with the decimal mark settled and missing codes known."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ....arrays import Bools, Floats
from ....text.words import quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing.dates import parse_date
from ..parsing.missing import CODES, means_no_category, means_no_number
from ..parsing.numbers import decimal_mark, doubtful_mark, is_number, parse_number
from ..settings import DateOrder
from .table import Table

_SAMPLE = 300


class NumberReader:
    """A mark that could be decimal or thousands follows its column, or else its file."""

    def __init__(self, table: Table, findings: Findings) -> None:
        self._chosen = findings.settled.decimal
        self._separator = findings.settled.separator
        marks = _proven_marks(table.holding("number"))
        self._usual = marks.pop() if len(marks) == 1 else None
        if self._chosen is None and self._usual == ",":
            findings.guess("Numbers have a decimal comma.", decimal=",")

    def read(self, column: Column, top: float | None = None) -> Floats:
        """Each row's number, and NaN for whatever is not one. `top` is a score's highest value."""
        if top is not None and top < 1000:
            # A score that cannot reach a thousand has no mark for thousands.
            numbers = column.map(lambda text: parse_number(text, doubtful_mark(text) or "."), float)
        else:
            mark = self._chosen or self._mark_of(column)
            numbers = column.map(lambda text: parse_number(text, mark), float)
        if not column.stores_fractions:
            return numbers
        shown = column.map(lambda text: text.endswith("%"), bool)
        plain = numbers[~shown & ~np.isin(numbers, CODES)]
        are_fractions = top <= 1 if top is not None else not (plain > 1).any()
        return np.where(shown & are_fractions, (numbers / 100).round(15), numbers)

    def _mark_of(self, column: Column) -> str:
        doubtful = [text for text in column.texts if doubtful_mark(text)]
        if not doubtful:
            return "."
        if len(proven := _proven_marks([column])) == 1:
            return proven.pop()
        mark = doubtful_mark(doubtful[0]) or "."
        if mark == "." and self._separator in (",", None):
            return "."
        if self._usual:
            return self._usual
        # Counts in thousands would have some values below a thousand among them.
        if len(doubtful) == sum(map(is_number, column.texts)) and self._separator != ",":
            return mark
        raise ReadingProblem(
            f"In the column {quoted(column.name)}, {quoted(doubtful[0])} could be "
            f"{parse_number(doubtful[0], mark):g} or {doubtful[0].replace(mark, '')}: choose the "
            "decimal mark.",
            "decimal",
        )


def _proven_marks(columns: Iterable[Column]) -> set[str]:
    texts = (text for column in columns for text in column.texts[:_SAMPLE])
    votes = Counter(mark for text in texts if (mark := decimal_mark(text)))
    return {mark for mark, count in votes.items() if count >= votes.total() / 10}


def day_numbers(column: Column, order: DateOrder) -> Floats:
    """Each row's date as a count of days, and NaN for whatever is not one."""
    return column.map(lambda text: (day := parse_date(text, order)) and day.toordinal(), float)


def declared_missing(column: Column, codes: Iterable[str]) -> Bools:
    """The cells that the file, or the user with `codes`, says are missing."""
    texts = {code.strip().casefold() for code in codes}
    numbers = {parse_number(code) for code in texts if is_number(code)}

    def is_declared(text: str) -> bool:
        label = column.value_labels.get(text)
        if text in column.declared_missing or (label and _labels_missing(label)):
            return True
        number = parse_number(text) if numbers else math.nan
        # A code that was once held in single precision is a little off.
        is_near = (math.isclose(number, e, rel_tol=1e-6 * (e % 1 > 0)) for e in numbers)
        return text.casefold() in texts or any(is_near)

    if not (texts or column.declared_missing or column.value_labels):
        return np.zeros(len(column.codes), dtype=bool)
    return column.map(is_declared, bool)


def _labels_missing(label: str) -> bool:
    """On a scale, "none" labels a real answer."""
    return means_no_category(label) or (means_no_number(label) and len(label) > 4)


def reads_as_missing(column: Column, numbers: Floats) -> Bools:
    """The cells that are blank or hold a word for no answer."""
    missing = np.zeros(len(column.texts), dtype=bool)
    for code in np.unique(column.codes[np.isnan(numbers)]):
        missing[code] = means_no_number(column.texts[code])
    return missing[column.codes]


def tally(column: Column, rows: Bools) -> list[str]:
    """The texts in those rows with their counts, commonest first, and without blanks."""
    counts = np.bincount(column.codes[rows & column.filled], minlength=1)
    order = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    return [f"{quoted(column.texts[code])} ({counts[code]:,})" for code in order]
