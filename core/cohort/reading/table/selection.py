"""Keeping only the rows that the user's conditions ask for."""

from collections.abc import Callable

import numpy as np

from ....arrays import Bools, Ints
from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing import vocabulary as terms
from ..parsing.numbers import parse_number
from ..parsing.words import fold
from ..settings import Condition
from .table import Table


def select_rows(
    table: Table, ids: Column, findings: Findings, follow_ups: Callable[[], Bools] | None = None
) -> Ints:
    """Values wanted of one column are alternatives. Every other condition must hold.

    `follow_ups` finds the rows of a long file that are follow-ups.
    """
    keep = np.ones(table.n_rows, dtype=bool)
    wanted: dict[str, Bools] = {}
    for condition in findings.settled.where:
        column = table.column(condition.column, "where")
        matches = _matches(column, condition, findings)
        if condition.value and follow_ups and _is_about_patient(column, ids, follow_ups()):
            findings.note(
                f"{quoted(column.name)} is given once for each patient, so the condition on it "
                "applies to all his rows."
            )
            matches = np.isin(ids.codes, ids.codes[matches])
        if condition.negated:
            keep &= ~matches
        else:
            wanted[column.name] = wanted.get(column.name, matches) | matches
    for matches in wanted.values():
        keep &= matches
    if not keep.any():
        conditions = all_quoted(map(str, findings.settled.where))
        raise ReadingProblem(f"No row is left by {conditions}: remove a condition.", "where")
    return np.flatnonzero(keep)


def _matches(column: Column, condition: Condition, findings: Findings) -> Bools:
    value, number = fold(condition.value), parse_number(condition.value)
    matches = column.map(lambda text: value in (fold(text), fold(column.label_of(text))), bool)
    if not matches.any():
        matches = column.map(lambda text: parse_number(text) == number, bool)
    if not matches.any():
        values = all_quoted(map(column.label_of, column.texts[1:]), most=8)
        fact = (
            f"No row has {quoted(condition.value)} in the column {quoted(column.name)}: choose "
            f"from {values or 'another column'}."
        )
        if not condition.negated:
            raise ReadingProblem(fact, "where")
        findings.warn(fact, "where")
    return matches


def _is_about_patient(column: Column, ids: Column, is_follow_up: Bools) -> bool:
    """REDCap gives a covariate once, and at the start. A mark on a follow-up is about that row."""
    times_given = np.bincount(ids.codes[column.filled], minlength=len(ids.texts))[1:]
    if not (len(times_given) and times_given.max() == 1 and times_given.mean() > 0.5):
        return False
    is_asked_of_all = times_given.mean() > 0.9 and len(column.texts) > 2
    is_asked_of_all = is_asked_of_all and not any(map(terms.IMPUTED.found_in, column.texts))
    return bool(is_asked_of_all or is_follow_up[column.filled].mean() < 0.6)
