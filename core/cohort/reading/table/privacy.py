"""Recognising the columns that could identify a patient."""

import re

from ..findings import Findings
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.words import fold
from .column_names import holds_visits, names_baseline, names_person
from .table import Table

_SAMPLE = 200
_RECORD_NUMBER = re.compile(r"(?i)mrn.*|\d{3}-\d\d-\d{4}|\d{3} \d{3} \d{4}|\S+@\S+\.\S+")
_LONG_NUMBER = re.compile(r"\d{5,}")
_NAME = re.compile(r"(?=(?:.*[^\W\d_]){4})(?:[^\W\d_]|[ ,.'’-])+")


def private_columns(table: Table, findings: Findings) -> set[str]:
    chosen = {table.column(name, "private").name for name in findings.settled.private}
    return chosen | {
        column.name
        for column in table.columns
        if _is_named_personal(column) or _mostly(column, _RECORD_NUMBER)
    }


def _is_named_personal(column: Column) -> bool:
    """Unless its values, as those of "mobile" may, show it to be no such thing."""
    is_short = len(column.description.split()) <= 5
    if not (names_person(column.heading) or (is_short and names_person(column.description))):
        return False
    is_tick = len(column.texts) == 3 and any(fold(text) in terms.YES for text in column.texts)
    is_tick = is_tick and any(fold(text) in terms.NO for text in column.texts)
    names_visits = any(map(names_baseline, column.texts[:20]))
    return not (is_tick or (names_visits and holds_visits(column)))


def holds_names(column: Column) -> bool:
    """For identifiers only: study codes have digits or are short, and people's names do not."""
    return _mostly(column, _NAME)


def holds_long_numbers(column: Column) -> bool:
    return _mostly(column, _LONG_NUMBER)


def _mostly(column: Column, pattern: re.Pattern[str]) -> bool:
    texts = column.texts[1 : _SAMPLE + 1]
    return sum(bool(pattern.fullmatch(text[:100])) for text in texts) > len(texts) / 2
