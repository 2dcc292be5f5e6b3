"""The named columns and data rows of a sheet."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from ....arrays import Ints
from ....text.words import all_quoted, counted, first_few, quoted
from ..account import Fate
from ..findings import Control, Findings, ReadingProblem
from ..formats.grid import UNSAVED_FORMULA, Column, Grid
from ..parsing import vocabulary as terms
from ..parsing.dates import is_date
from ..parsing.missing import means_no_number
from ..parsing.numbers import is_number
from ..parsing.words import squash
from .header import Header, find_header
from .stray_rows import check_row_lengths, find_headings
from .turned import turned_round
from .units import without_unit

Content = Literal["number", "date", "text", "blank"]
_SAMPLE_TEXTS = 100
# R tells repeated headings apart by their places, as in "month...2".
_PLACE = re.compile(r"(?<=\S)\.\.\.\d+$")
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 50, 60


@dataclass(frozen=True, eq=False)
class Table:
    """`row_numbers` are a spreadsheet's, and so are those of the rows that were `set_aside`.

    Where sheets are stacked, the numbers run on, and `sheets` has the last number before each.
    `line` is what the user sees a row as: a "column", where the table was turned round.
    """

    columns: list[Column]
    row_numbers: Ints
    set_aside: dict[Fate, Ints]
    sheets: dict[str, int] = field(default_factory=dict)
    line: str = "row"

    @property
    def n_rows(self) -> int:
        return len(self.row_numbers)

    @property
    def across(self) -> str:
        return "column" if self.line == "row" else "row"

    def place(self, row: int | np.intp) -> str:
        """As the user would look for it."""
        at = self.with_sheets(pd.DataFrame({"row": [self.row_numbers[row]]})).iloc[0]
        if self.sheets:
            return f"Sheet {quoted(at['sheet'])}, row {at['row']}"
        return f"Row {at['row']}" if self.line == "row" else f"Column {_letters(at['row'] - 1)}"

    def with_sheets(self, listed: pd.DataFrame) -> pd.DataFrame:
        """A list of row numbers with each one's sheet, and its number on that sheet."""
        if not self.sheets:
            return listed
        starts = np.array(list(self.sheets.values()))
        at = np.searchsorted(starts, listed["row"]) - 1
        return listed.assign(row=listed["row"] - starts[at], sheet=np.array(list(self.sheets))[at])

    @cached_property
    def _contents(self) -> dict[str, Content]:
        return {column.name: _content(column) for column in self.columns}

    def content(self, column: Column) -> Content:
        return self._contents[column.name]

    def holding(self, *contents: Content) -> list[Column]:
        return [column for column in self.columns if self.content(column) in contents]

    def lookup(self, name: str) -> Column | None:
        """By its exact name or, if only one fits, whatever its case and punctuation."""
        exact = [column for column in self.columns if column.name == name]
        alike = exact or [each for each in self.columns if squash(each.name) == squash(name)]
        return alike[0] if len(alike) == 1 else None

    def column(self, name: str, control: Control) -> Column:
        if (found := self.lookup(name)) is not None:
            return found
        names = [column.name for column in self.columns]
        close = get_close_matches(name, names, n=3)
        choices = all_quoted(dict.fromkeys([*close, *names]), most=12)
        raise ReadingProblem(
            f"There is no column called {quoted(name)}: choose from {choices}.", control
        )

    def preview(self, hidden: set[str]) -> pd.DataFrame:
        rows = range(min(self.n_rows, _PREVIEW_ROWS))
        cells = {
            column.name: ["•••" if column.name in hidden else column[row] for row in rows]
            for column in self.columns[:_PREVIEW_COLUMNS]
        }
        return pd.DataFrame(cells, index=pd.Index(self.row_numbers[: len(rows)], name="row"))


def build_table(grid: Grid, findings: Findings, may_turn: bool = True) -> Table:
    n_filled = np.zeros(grid.n_rows, dtype=np.int32)
    for column in grid.columns:
        n_filled += column.filled
    if may_turn and (turned := turned_round(grid, n_filled, findings)):
        scratch = replace(findings, settled=findings.settled.replace(header_row=1))
        return replace(build_table(turned, scratch, may_turn=False), line="column")
    is_heading = np.zeros(grid.n_rows, dtype=bool)
    columns = grid.columns
    if not grid.is_named and n_filled.any():
        header = find_header(grid, np.flatnonzero(n_filled).tolist(), findings)
        is_heading = find_headings(grid, header, n_filled, findings)
        check_row_lengths(grid, header, (n_filled > 0) & ~is_heading, findings)
        columns = _with_headings(grid, header)
    rows = np.flatnonzero((n_filled > 0) & ~is_heading)
    if not len(rows):
        raise ReadingProblem(
            "The file has no rows of data, only a header or nothing at all: export it again with "
            "the patients' scores."
        )
    _point_out_unseen(grid, columns, rows, findings)
    headings = np.flatnonzero(is_heading & (n_filled > 0))
    set_aside = {
        Fate.HEADING: np.append(headings, grid.far_rows).astype(np.intp) + 1,
        Fate.BLANK: np.flatnonzero(n_filled == 0) + 1,
    }
    return Table(_named([column.take(rows) for column in columns]), rows + 1, set_aside)


def _point_out_unseen(grid: Grid, columns: list[Column], rows: Ints, findings: Findings) -> None:
    """What someone who looks at the sheet would not know about it."""
    if len(hidden := rows[np.isin(rows, grid.hidden_rows)]):
        findings.warn(
            f"The sheet has {counted(len(hidden), 'hidden row')} of data "
            f"({first_few(map(str, hidden + 1))}), read like the rest. To leave them out, delete "
            "them or set a condition.",
            "where",
        )
    unseen = (columns[at].heading for at in grid.hidden_columns if at < len(columns))
    if names := all_quoted(filter(None, unseen)):
        findings.warn(f"The sheet has hidden columns, read like the rest: {names}.")
    if grid.far_rows:
        far = first_few(f"{row + 1:,}" for row in grid.far_rows)
        findings.note(f"Left out as strays far below the table: row {far}.")


def _with_headings(grid: Grid, header: Header) -> list[Column]:
    labelled = zip(grid.columns, header.headings, header.descriptions, strict=True)
    return [replace(column, heading=name, description=more) for column, name, more in labelled]


def _named(columns: list[Column]) -> list[Column]:
    """Without the columns that are wholly empty, and with no name used twice."""
    named: dict[str, Column] = {}
    headings = [_PLACE.sub("", column.heading) for column in columns]
    for at, (column, heading) in enumerate(zip(columns, headings, strict=True)):
        if heading or len(column.texts) > 1:
            name = base = column.heading or f"unnamed {_letters(at)}"
            copies = 1
            while name in named:
                copies += 1
                name = f"{base} ({copies})"
            repeat = headings[: at + 1].count(heading) if headings.count(heading) > 1 else 0
            named[name] = without_unit(replace(column, name=name, heading=heading, repeat=repeat))
    return list(named.values())


def _letters(position: int) -> str:
    """A spreadsheet's name for a column."""
    return (_letters(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


def _content(column: Column) -> Content:
    """What most of the column's cells are, judged by its commonest texts."""
    # Only its name tells a spreadsheet's serial date from a number.
    may_be_serial = terms.DATE.found_in(column.title) or all(
        terms.TREATMENT.found_in(word) or terms.SURVEY.found_in(word)
        for word in column.name.split()
    )
    votes: Counter[Content] = Counter()
    for code in np.argsort(-column.counts, kind="stable")[:_SAMPLE_TEXTS]:
        text, count = column.texts[code], int(column.counts[code])
        if is_number(text):
            votes["date" if may_be_serial and is_date(text) else "number"] += count
        elif text == UNSAVED_FORMULA:
            votes["number"] += count
        elif not means_no_number(text):
            votes["date" if is_date(text) else "text"] += count
        elif text.isalpha():
            votes["text"] += 0
    return votes.most_common(1)[0][0] if votes else "blank"
