"""The cells that should hold a score, in one form whatever the file's layout."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Bools, Ints
from ....text.words import and_others, quoted
from ..account import Account, Fate
from ..formats.grid import Column
from ..parsing.visit_labels import VisitLabel
from ..table.table import Table

_FATES = list(Fate)
_USED = _FATES.index(Fate.USED)


@dataclass(frozen=True, eq=False)
class Entries:
    """An entry is one visit of one patient. Each array and column has a value per entry.

    `row` is its position in the table, and `origin` the name of its score's column. `visit` is
    its label or number, which `meanings` has already parsed for a wide file. `is_baseline` marks
    the entries from a long file's baseline column. `claimed` names the columns that have a role.
    """

    outcome: str
    title: str
    row: Ints
    origin: Column
    score: Column
    visit: Column | None
    survey_date: Column | None
    treatment_date: Column | None
    is_baseline: Bools
    claimed: frozenset[str]
    meanings: dict[str, VisitLabel] | None = None
    exact_time: Column | None = None


class EntryAudit:
    """The fate of each entry so far. One that has been dropped keeps its first reason."""

    def __init__(self, table: Table, ids: Column, entries: Entries) -> None:
        self.table, self.ids, self.entries = table, ids, entries
        self._fates = np.full(len(entries.row), _USED, dtype=np.int8)

    @property
    def live(self) -> Bools:
        return self._fates == _USED

    def drop(self, entries: Bools, fate: Fate) -> None:
        self._fates[entries & self.live] = _FATES.index(fate)

    def place(self, row: int | np.intp, column: str) -> str:
        """Where a cell is, as the user would look for it."""
        patient = f", patient {self.ids[row]}" if self.ids.name and self.ids[row] else ""
        return f"Row {self.table.row_numbers[row]}{patient}, column {quoted(column)}"

    def first_of(self, faulty: Bools, cells: Column | None = None) -> tuple[str, str]:
        """The place and text of the first faulty entry's score, or of its cell in `cells`."""
        entries = np.flatnonzero(faulty)
        entry = entries[self.entries.row[entries].argmin()]
        column = cells.name if cells else self.entries.origin[entry]
        text = (cells or self.entries.score)[entry]
        return self.place(self.entries.row[entry], column) + and_others(len(entries)), text

    def account(self) -> Account:
        """A row is used if any of its entries is, and otherwise has their latest reason."""
        row_fates = np.full(self.table.n_rows, _FATES.index(Fate.NOT_SELECTED), dtype=np.int8)
        np.maximum.at(row_fates, self.entries.row, self._fates)
        row_fates[self.entries.row[self.live]] = _USED
        counts = dict(zip(_FATES, np.bincount(row_fates, minlength=len(_FATES)), strict=True))
        counts |= {fate: len(rows) for fate, rows in self.table.set_aside.items()}
        missing = np.isin(
            self._fates, [_FATES.index(Fate.MISSING_SCORE), _FATES.index(Fate.BAD_SCORE)]
        )
        counts = {fate: int(count) for fate, count in counts.items() if count}
        return Account(counts, self._unused(row_fates), int(missing.sum()))

    def _unused(self, row_fates: np.ndarray) -> pd.DataFrame:
        entries = np.flatnonzero(~self.live)
        rows = self.entries.row[entries]
        reasons = np.array([fate.value for fate in _FATES], dtype=object)
        cells: dict[str, Any] = {
            "row": self.table.row_numbers[rows],
            "patient": _texts(self.ids, rows),
            "column": _texts(self.entries.origin, entries),
            "value": _texts(self.entries.score, entries),
            "reason": reasons[self._fates[entries]],
        }
        unselected = np.flatnonzero(row_fates == _FATES.index(Fate.NOT_SELECTED))
        whole_rows: list[dict[str, Any]] = [
            {"row": numbers, "reason": fate.value} for fate, numbers in self.table.set_aside.items()
        ]
        whole_rows.append(
            {
                "row": self.table.row_numbers[unselected],
                "patient": _texts(self.ids, unselected),
                "reason": Fate.NOT_SELECTED.value,
            }
        )
        unused = pd.concat([pd.DataFrame(part) for part in (cells, *whole_rows)])
        return unused.fillna("").sort_values("row", kind="stable", ignore_index=True)


def _texts(column: Column, rows: Ints) -> np.ndarray:
    return np.array(column.texts, dtype=object)[column.codes[rows]]
