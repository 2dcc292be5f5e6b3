"""Rows below the header that are not data, and rows whose cells have slipped sideways."""

import numpy as np
from numpy.typing import NDArray

from ...arrays import Bools
from ..findings import Findings, ReadingProblem
from ..formats.grid import Grid
from ..parsing import vocabulary as terms
from ..parsing.numbers import is_number
from ..parsing.words import squash
from .header import Header
from .wording import and_others

_LONGEST_FOOTER = 30


def find_headings(grid: Grid, header: Header, n_filled: NDArray[np.int32]) -> Bools:
    """The header and all above it, its repeats, footers, and rows of totals or means."""
    is_heading = np.arange(grid.n_rows) < header.end
    repeats_header = np.ones(grid.n_rows, dtype=bool)
    for column in grid.columns:
        repeats_header &= column.codes == column.codes[header.row]
    is_heading |= repeats_header
    body = np.flatnonzero((n_filled > 0) & ~is_heading)
    if len(body):
        first = next(column for column in grid.columns if column.filled[body].any())
        is_heading |= first.map(_names_summary, bool)
        is_heading[_footer(grid, np.flatnonzero((n_filled > 0) & ~is_heading).tolist())] = True
    return is_heading


def _names_summary(text: str) -> bool:
    """Two capitals, such as SD, may be a patient's initials, but they are rarer as such."""
    return text[:1].isalpha() and squash(text.split("(")[0]) in terms.SUMMARY


def _footer(grid: Grid, body: list[int]) -> list[int]:
    """The last rows, if they are remarks: set apart or in prose, and without a row's numbers."""
    footer: list[int] = []
    pending: list[int] = []
    tail = body[-_LONGEST_FOOTER:]
    for above, row in zip(tail[-2::-1], tail[:0:-1], strict=True):
        cells = [cell for cell in grid.row(row) if cell]
        is_prose = " " in cells[0] or cells[0].endswith(":") or cells[0].startswith("#")
        numbers = sum(map(is_number, cells))
        is_remark = numbers == 0 or (numbers == 1 and len(cells) == 2 and cells[0].endswith(":"))
        if not is_remark or _recurs(grid, row):
            break
        pending.append(row)
        if is_prose or row - above > 1:
            footer, pending = footer + pending, []
    return footer


def _recurs(grid: Grid, row: int) -> bool:
    """Whether the row starts as others do, which a patient's row does and a remark does not."""
    column = next(column for column in grid.columns if column[row])
    return bool(column.counts[column.codes[row]] > 1)


def check_row_lengths(grid: Grid, header: Header, is_data: Bools, findings: Findings) -> None:
    """In a text file, one separator too many or too few moves values into other columns."""
    if grid.row_lengths is None or not is_data.any():
        return
    lengths = grid.row_lengths
    expected = int(lengths[header.row : header.end].max())
    overflows = np.zeros(grid.n_rows, dtype=bool)
    for column in grid.columns[expected:]:
        overflows |= column.filled
    usual = np.bincount(lengths[is_data]).argmax()
    irregular = is_data & (lengths != usual) & (lengths != expected)
    # Where spaces separate cells, a blank cell leaves no trace.
    is_spaced = findings.settled.separator == " "
    faulty = is_data & (overflows | (is_spaced & (lengths != expected)))
    if len(rows := np.flatnonzero(faulty if faulty.any() else irregular)):
        fact = (
            f"Row {rows[0] + 1} has {lengths[rows[0]]} cells where the header has {expected}"
            f"{and_others(len(rows))}, so values may be in the wrong columns"
        )
        if faulty.any():
            raise ReadingProblem(
                f"{fact}: name every column, put quotation marks round any value that contains "
                "the separator, or choose another separator.",
                "separator",
                "header_row",
            )
        findings.warn(f"{fact}: check it in the file.")
