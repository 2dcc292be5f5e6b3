"""Keeping only the rows that the user's conditions ask for."""

import numpy as np

from ....arrays import Bools
from ....text.words import all_quoted, quoted
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column
from ..parsing.numbers import parse_number
from ..parsing.words import fold
from ..settings import Condition
from .table import Table


def select_rows(table: Table, ids: Column, findings: Findings) -> Bools:
    """Values wanted of one column are alternatives. Every other condition must hold."""
    keep = np.ones(table.n_rows, dtype=bool)
    wanted: dict[str, Bools] = {}
    for condition in findings.settled.where:
        column = table.column(condition.column, "where")
        matches = _matches(column, condition, findings)
        if condition.value and _given_once_per_patient(column, ids):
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
    return keep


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


def _given_once_per_patient(column: Column, ids: Column) -> bool:
    """As REDCap gives covariates. The one value then speaks for all the patient's rows."""
    times_given = np.bincount(ids.codes[column.filled], minlength=len(ids.texts))[1:]
    return bool(len(times_given) and times_given.max() == 1 and times_given.mean() > 0.5)
