"""Rows below the header that are not data, and rows whose cells have slipped sideways."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ....arrays import Bools, Ints
from ....text.words import and_others, counted, first_few
from ..findings import Findings, ReadingProblem
from ..formats.grid import Column, Grid
from ..parsing import vocabulary as terms
from ..parsing.numbers import is_number, parse_number
from ..parsing.words import squash, words
from .column_names import names_patient
from .header import Header
from .turned import shape

_LONGEST_FOOTER, _MOST_SUMMARIES, _MOST_SUMMED = 30, 8, 40
_COUNT = re.compile(r"(?i)\bn ?[=:] ?\d+")


def find_headings(
    grid: Grid, header: Header, n_filled: NDArray[np.int32], findings: Findings
) -> Bools:
    """The header and all above it, its repeats, footers, and rows of totals or means."""
    is_heading = np.ones(grid.n_rows, dtype=bool)
    for column in grid.columns:
        is_heading &= column.codes == column.codes[header.row]
    is_heading[: header.end] = True
    is_body = (n_filled > 0) & ~is_heading
    if len(summaries := np.flatnonzero(is_body & _summaries(grid, header, is_body))):
        findings.note(f"Left out as totals or means: row {first_few(map(str, summaries + 1))}.")
        is_heading[summaries] = True
    is_heading[_footer(grid, np.flatnonzero(is_body & ~is_heading))] = True
    return is_heading


def _summaries(grid: Grid, header: Header, is_body: Bools) -> Bools:
    """Rows with no patient's identifier that are named as a mean, or hold the columns' means."""
    named = zip(grid.columns, header.headings, strict=True)
    labelling = [column for column, name in named if names_patient(name)] or [
        column for column in grid.columns[:3] if column.filled[is_body].any()
    ][:1]
    found = np.zeros(grid.n_rows, dtype=bool)
    for column in labelling:
        word = column.rewrite(_summary_word)
        is_rare = word.counts[word.codes] <= max(1, is_body.sum() / 10)
        is_summary = word.map(terms.SUMMARY.__contains__, bool) & is_rare
        is_short = word.map(terms.SHORT_SUMMARY.__contains__, bool) & is_rare
        odd = _odd_ends(column, np.flatnonzero(is_body))
        is_summary[_holding_statistics(grid, odd, is_body & ~is_summary)] = True
        # A short word could be initials, but not beside a plain one or among numbered patients.
        is_beside = is_short | np.isin(np.arange(grid.n_rows), odd[word.filled[odd]])
        block = np.cumsum(~(is_summary | is_beside))
        are_numbered = word.filled[is_body & ~is_summary & ~is_beside].sum() < is_body.sum() / 10
        found |= is_summary | (is_short & are_numbered)
        found |= is_beside & np.isin(block, block[is_summary]) & (is_short | are_numbered)
        # Whatever follows the first of them at the foot, and is no identifier, is more of the same.
        foot = odd[odd > np.setdiff1d(np.flatnonzero(is_body), odd).max(initial=0)]
        found[foot] = np.logical_or.accumulate(found[foot])
    return found


def _summary_word(text: str) -> str:
    """Such as "mean" for "Mean score (SD), n=8", and nothing for a text with a number in it."""
    if not text[:1].isalpha() or (text.isalnum() and text[-1].isdigit()):
        return ""
    text = _COUNT.sub("", text.partition("(")[0])
    if any(map(str.isdigit, text)):
        return ""
    telling = [word for word in words(text) if word not in terms.SUMMARY_FILLER]
    if plain := [word for word in telling if word in terms.SUMMARY]:
        return plain[0]
    is_short = telling and all(word in terms.SHORT_SUMMARY for word in telling)
    return telling[0] if is_short else squash(text)


def _odd_ends(ids: Column, body: Ints) -> Ints:
    """The first and last rows, where their identifiers are not written like the others."""
    ends = np.union1d(body[:_MOST_SUMMARIES], body[-_MOST_SUMMARIES:])
    sample = body[:: max(1, len(body) // 50)]
    shapes = Counter(shape(ids[row]) for row in sample if ids[row])
    usual = {each for each, count in shapes.items() if count == max(shapes.values())}
    are_filled = ids.filled[body].sum() > 0.7 * len(body)
    is_odd = [shape(ids[row]) not in usual and (ids[row] or are_filled) for row in ends]
    return ends[np.array(is_odd, dtype=bool)]


def _holding_statistics(grid: Grid, odd: Ints, is_body: Bools) -> list[int]:
    """Those of the odd rows whose numbers are each their column's mean, median, sum or spread."""
    others = np.setdiff1d(np.flatnonzero(is_body), odd) if len(odd) else odd
    if len(others) < 3:
        return []
    matches: dict[int, list[Bools]] = {row: [] for row in odd.tolist()}
    for column in grid.columns[:_MOST_SUMMED]:
        if not (rows := [row for row in matches if is_number(column[row])]):
            continue
        values = column.take(others).map(parse_number, float)
        if len(values := values[np.abs(values) < 1e15]) < 3 or not np.ptp(values):
            continue
        spreads = values.std(), values.std(ddof=1)
        statistics = np.array([values.mean(), np.median(values), values.sum(), *spreads])
        for row in rows:
            rounding = 0.501 * 10.0 ** -min(len(re.split("[.,]", column[row] + ".")[1]), 6)
            matches[row].append(np.abs(statistics - parse_number(column[row])) <= rounding)
    return [row for row, each in matches.items() if len(each) > 1 and np.mean(each, 0).max() > 0.7]


def _footer(grid: Grid, body: Ints) -> list[int]:
    """The last rows, if they are remarks: set apart or in prose, and without a row's numbers."""
    footer: list[int] = []
    pending: list[int] = []
    tail = body[-_LONGEST_FOOTER:].tolist()
    for above, row in zip(tail[-2::-1], tail[:0:-1], strict=True):
        cells = [cell for cell in grid.row(row) if cell]
        is_prose = " " in cells[0] or cells[0].endswith(":") or not cells[0][0].isalnum()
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
    return column[row][0].isalnum() and bool(column.counts[column.codes[row]] > 1)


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
    irregular = is_data & (lengths != usual) & (lengths != expected) & (lengths > 1)
    # Where spaces separate cells, a blank cell leaves no trace.
    is_spaced = findings.settled.separator == " "
    faulty = is_data & (overflows | (is_spaced & (lengths != expected)))
    if len(rows := np.flatnonzero(faulty if faulty.any() else irregular)):
        fact = (
            f"Row {rows[0] + 1} has {counted(lengths[rows[0]], 'cell')} where the header has "
            f"{expected}{and_others(len(rows))}, so values may be in the wrong columns"
        )
        if faulty.any():
            raise ReadingProblem(
                f"{fact}: name every column, put quotation marks round any value that contains "
                "the separator, or choose another separator.",
                "separator",
                "header_row",
            )
        findings.warn(f"{fact}: check it in the file.")
