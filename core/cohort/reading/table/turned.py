"""A table with a column for each patient and a row for each visit, turned round."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ..findings import Findings
from ..formats.grid import Grid, grid_from_rows
from ..parsing import vocabulary as terms
from ..parsing.numbers import is_number, parse_number
from ..parsing.siblings import read_together
from ..parsing.visit_labels import parse_visit, unit_named_in
from . import column_names as names

_MOST_ROWS = 300


def turned_round(grid: Grid, n_filled: NDArray[np.int32], findings: Findings) -> Grid | None:
    """None for any other table. The new rows have the numbers of the old columns."""
    given = findings.settled
    if grid.is_named or given.layout == "long" or not 2 < grid.n_rows <= _MOST_ROWS:
        return None
    top = (given.header_row or int(np.argmax(n_filled >= max(2, n_filled.max() - 1))) + 1) - 1
    places = [at for at in range(top + 1, grid.n_rows) if n_filled[at] > 1]
    if not places:
        return None
    rows = [grid.row(at) for at in places]
    first = next(at for at in range(len(grid.columns)) if any(row[at] for row in rows))
    corner, *patients = grid.row(top)[first:]
    labels = [row[first] for row in rows]
    if (given.id and given.id in patients) or not _are_turned(corner, patients, labels):
        return None
    findings.note("The file has a column for each patient, and is read turned round.")
    unit = unit_named_in(corner) or ""
    headings = [f"{each} {unit}" if is_number(each) else each for each in labels]
    lines = [[corner if names.names_patient(corner) else "patient", *headings], *[[]] * first]
    lines += ([name, *(row[at] for row in rows)] for at, name in enumerate(patients, first + 1))
    return Grid(
        grid_from_rows(lines).columns,
        hidden_rows=grid.hidden_columns,
        hidden_columns=[at for at, row in enumerate(places, 1) if row in grid.hidden_rows],
    )


def shape(identifier: str) -> str:
    """What "P01" and "Q17" have in common."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", identifier))


def _are_turned(corner: str, headings: list[str], labels: list[str]) -> bool:
    """Whether the first column lists each visit once, and the other headings are identifiers."""
    headings = [each for each in headings if each]
    if len(headings) < 2 or any(len(set(each)) < len(each) for each in (headings, labels)):
        return False
    together = read_together(labels)
    visits = [label for text in labels if (label := together.get(text) or parse_visit(text))]
    n_named = sum(
        bool(names.score_merit(each) or names.names_patient(each) or names.names_time(each))
        or names.names_baseline(each)
        for each in headings
    )
    if len(visits) < 2 or n_named > len(headings) / 8:
        return False
    numbers = [parse_number(text) for text in labels if is_number(text)]
    is_worded = any(e.is_baseline for e in visits) and any(e.kind == "time" for e in visits)
    if is_worded or (names.names_time(corner) and not parse_visit(corner)):
        return len(headings) > 2 or is_worded
    # Nothing says that the first column has times, so it must look like no list of patients.
    usual, count = Counter(map(shape, headings)).most_common(1)[0]
    is_schedule = numbers[:1] == [0] and numbers == sorted(numbers)
    is_schedule = is_schedule and not names.runs_in_order(numbers)
    are_coded = "9" in usual and usual != "9" and count > max(2, 0.8 * len(headings))
    is_other = any(map(unit_named_in, headings)) or terms.ID.found_in(corner)
    return is_schedule and are_coded and not is_other
