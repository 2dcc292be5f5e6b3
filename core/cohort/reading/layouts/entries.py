"""The cells that should hold a score, in one form whatever the file's layout."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ....arrays import Bools, Ints
from ....text.words import and_others, quoted
from ..account import Account, Fate, Use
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
    the entries from a long file's baseline column. `uses` has the columns that have a role.
    """

    outcome: str
    title: str
    row: Ints
    origin: Column
    score: Column
    is_baseline: Bools
    uses: dict[str, Use]
    visit: Column | None = None
    survey_date: Column | None = None
    treatment_date: Column | None = None
    meanings: dict[str, VisitLabel] | None = None
    exact_time: Column | None = None

    @classmethod
    def of_columns(cls, name: str, columns: list[Column], rows: Ints, uses: dict[str, Use]) -> Self:
        """A block of entries for each column of a wide file, with no times yet."""
        blocks = np.repeat(np.arange(len(columns)), len(rows))
        origin = Column.of(blocks, (each.name for each in columns))
        score = Column.stack([each.take(rows) for each in columns])
        title, row = f"{name} {columns[0].title}", np.tile(rows, len(columns))
        return cls(name, title, row, origin, score, np.zeros(len(row), dtype=bool), uses)

    @property
    def when(self) -> Column:
        """What tells one of a patient's entries from another, before times are known."""
        return self.visit or self.survey_date or self.origin


class EntryAudit:
    """The fate of each entry so far. One that has been dropped keeps its first reason."""

    def __init__(self, table: Table, ids: Column, entries: Entries) -> None:
        self.table, self.ids, self.entries = table, ids, entries
        self._fates = np.full(len(entries.row), _USED, dtype=np.int8)
        self.uses = dict(entries.uses)
        # Each entry's patient, as far as is known.
        self.patient: Ints = ids.codes[entries.row].astype(np.intp)

    @property
    def live(self) -> Bools:
        return self._fates == _USED

    def has(self, fate: Fate) -> Bools:
        return self._fates == _FATES.index(fate)

    def drop(self, entries: Bools, fate: Fate, overruling: bool = False) -> None:
        self._fates[entries & (self.live | overruling)] = _FATES.index(fate)

    def place(self, row: int | np.intp, column: str) -> str:
        """Where a cell is, as the user would look for it."""
        patient = f", patient {self.ids[row]}" if self.ids.name and self.ids[row] else ""
        return f"{self.table.place(row)}{patient}, {self.table.across} {quoted(column)}"

    def first_of(self, faulty: Bools, cells: Column | None = None) -> tuple[str, str]:
        """The place and text of the first faulty entry's score, or of its cell in `cells`."""
        entries = np.flatnonzero(faulty)
        entry = entries[self.entries.row[entries].argmin()]
        column = cells.name if cells else self.entries.origin[entry]
        text = (cells or self.entries.score)[entry]
        return self.place(self.entries.row[entry], column) + and_others(len(entries)), text

    def account(self) -> Account:
        """A row or a patient is used if any of their entries is, and else has the latest reason."""
        row_fates = self._summed_up(self.entries.row, self.table.n_rows)
        counts = _counted(row_fates) | {
            f: len(at) for f, at in self.table.set_aside.items() if len(at)
        }
        patient_fates = self._summed_up(self.patient, self.patient.max() + 1)
        patients = _counted(patient_fates[1:][np.bincount(self.patient)[1:] > 0])
        n_selected = np.bincount(self.ids.codes[self.entries.row], minlength=len(self.ids.texts))
        if unselected := np.count_nonzero((n_selected == 0)[1:] & (self.ids.counts > 0)[1:]):
            patients[Fate.NOT_SELECTED] = int(unselected)
        return Account(
            counts={fate: counts[fate] for fate in Fate if fate in counts},
            unused=self.table.with_sheets(self._unused(row_fates)),
            missing_scores=int(np.sum(self.has(Fate.MISSING_SCORE) | self.has(Fate.BAD_SCORE))),
            patients=patients,
            columns={each.name: self.uses[each.name] for each in self.table.columns},
            line=self.table.line,
        )

    def _summed_up(self, owner: Ints, n_owners: int) -> np.ndarray:
        fates = np.full(n_owners, _FATES.index(Fate.NOT_SELECTED), dtype=np.int8)
        np.maximum.at(fates, owner, self._fates)
        fates[owner[self.live]] = _USED
        return fates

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


def _counted(fates: np.ndarray) -> dict[Fate, int]:
    return {_FATES[at]: int(count) for at, count in enumerate(np.bincount(fates)) if count}


def _texts(column: Column, rows: Ints) -> np.ndarray:
    return np.array(column.texts, dtype=object)[column.codes[rows]]
