"""A table with a column for each patient and a row for each visit, turned round."""

import re
from collections import Counter

from ..findings import Findings
from ..formats.grid import Grid, grid_from_rows
from ..parsing import vocabulary as terms
from ..parsing.numbers import is_number, parse_number
from ..parsing.visit_labels import parse_visit, unit_named_in
from . import column_names as names
from .header import Header

_MOST_ROWS = 300


def turned_round(grid: Grid, header: Header, findings: Findings) -> Grid | None:
    """None for any other table. The new rows have the numbers of the old columns."""
    if grid.n_rows - header.end > _MOST_ROWS or findings.settled.layout == "long":
        return None
    rows = [grid.row(at) for at in range(header.end, grid.n_rows)]
    first = next((at for at in range(len(grid.columns)) if any(row[at] for row in rows)), 0)
    corner, *patients = header.headings[first:]
    labels = [row[first] for row in rows if any(row[first + 1 :])]
    if findings.settled.id in filter(None, patients) or not _are_turned(corner, patients, labels):
        return None
    findings.note("The file has a column for each patient, and is read turned round.")
    unit = unit_named_in(corner) or ""
    shown = [f"{row[first]} {unit}" if is_number(row[first]) else row[first] for row in rows]
    lines = [["patient", *shown], *([] for _ in range(first))]
    lines += ([name, *(row[at] for row in rows)] for at, name in enumerate(patients, first + 1))
    return Grid(grid_from_rows(lines).columns)


def shape(identifier: str) -> str:
    """What "P01" and "Q17" have in common."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", identifier))


def _are_turned(corner: str, headings: list[str], labels: list[str]) -> bool:
    """Whether the first column lists each visit once, and the other headings are identifiers."""
    headings = [each for each in headings if each]
    visits = [label for text in labels if (label := parse_visit(text))]
    if len(headings) < 2 or len(visits) < 2 or len(set(labels)) < len(labels):
        return False
    n_named = sum(
        bool(names.score_merit(each) or names.names_patient(each) or names.names_time(each))
        or bool((label := parse_visit(each)) and label.is_baseline)
        for each in headings
    )
    if n_named > len(headings) / 8:
        return False
    numbers = [parse_number(text) for text in labels if is_number(text)]
    is_worded = any(e.is_baseline for e in visits) and any(e.kind == "time" for e in visits)
    if is_worded or names.names_time(corner):
        return len(headings) > 2 or is_worded
    # Nothing says that the first column has times, so it must look like no list of patients.
    usual, count = Counter(map(shape, headings)).most_common(1)[0]
    is_schedule = numbers[:1] == [0] and numbers == sorted(numbers)
    is_schedule = is_schedule and not names.runs_in_order(numbers)
    are_coded = "9" in usual and usual != "9" and count > max(2, 0.8 * len(headings))
    return (
        is_schedule
        and are_coded
        and not any(map(unit_named_in, headings))
        and not terms.ID.found_in(corner)
    )
