"""CSV, TSV and other text tables."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from ....errors import InputError
from ..findings import Findings, ReadingProblem
from .decoding import error_handler, find_encoding
from .grid import Grid, grid_from_rows

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}
_SAMPLE_LINES = 200
_WIDE_GAP = re.compile(r" {2,}")


def read_delimited(content: bytes, findings: Findings) -> Grid:
    findings.is_text = True
    encoding = find_encoding(content, findings)
    stream = io.TextIOWrapper(io.BytesIO(content), encoding, error_handler(encoding))
    sample = list(islice(stream, _SAMPLE_LINES))
    _refuse_documents("".join(sample[:5])[:200])
    # Excel obeys this first line and does not show it, so it is not counted as a row.
    declared = re.fullmatch(r'\ufeff?"?sep=([^"\n])"?\W*', sample[0], re.I) if sample else None
    if declared:
        del sample[0]
    separator = findings.settled.separator or (declared[1] if declared else _separator(sample))
    findings.settle(separator=separator)
    lines: Iterable[str] = chain(sample, stream)
    if separator == " " and _are_aligned(sample):
        lines, separator = (_WIDE_GAP.sub("\t", line.strip(" ")) for line in lines), "\t"
    return grid_from_rows(_rows(lines, separator))


def _are_aligned(sample: list[str]) -> bool:
    """Whether wide gaps part the columns, so that a single space belongs to its cell."""
    gaps = {len(_WIDE_GAP.findall(line.strip())) for line in sample if line.strip()}
    return len(gaps) == 1 and min(gaps) > 1


def spread_out(grid: Grid) -> Grid:
    """A spreadsheet that expects another separator puts each whole line of a CSV in one cell."""
    filled = [column for column in grid.columns if len(column.texts) > 1]
    if len(filled) != 1 or grid.is_named:
        return grid
    lines = [f"{filled[0][row]}\n" for row in range(grid.n_rows)]
    separator = _separator(lines[:_SAMPLE_LINES])
    return grid if separator.isspace() else grid_from_rows(_rows(lines, separator))


def _refuse_documents(start: str) -> None:
    if re.match(r'\W*?(\[\s*\{|\{\s*"|\{\\rtf)', start, re.I):
        raise InputError("The file is JSON or a document, not a table: give it as CSV or xlsx.")


def _reader(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (f"{line.strip()}\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(sample: list[str]) -> str:
    """The one that cuts most rows into the most cells. Spaces are the last resort."""

    def cuts(separator: str) -> int:
        try:
            lengths = [len(row) for row in _reader(sample, separator) if row]
        except csv.Error:
            return 0
        split = Counter(length for length in lengths if length > 1)
        if split.total() < min(len(lengths) / 2, 10):
            return 0
        usual = max(split, key=lambda length: (split[length], length), default=1)
        return sum(min(length, usual) - 1 for length in lengths)

    best = max("\t;|,", key=cuts)
    return " " if not cuts(best) and cuts(" ") else best


def _rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    n_lines = n_rows = widest = 0

    def counted() -> Iterator[str]:
        nonlocal n_lines
        for line in lines:
            n_lines += 1
            yield line

    try:
        for row in _reader(counted(), separator):
            widest = max(widest, len(row))
            if n_lines > 1 and _swallows_rows(row, separator, widest):
                raise _open_quote(n_rows + 1)
            n_lines, n_rows = 0, n_rows + 1
            yield row
    except csv.Error:
        raise _open_quote(n_rows + 1) from None


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """A note may span lines, but not lines that are themselves rows of the table."""
    return any(
        len(cells := line.split(separator)) >= max(width, 3)
        and sum(part.startswith(" ") for part in cells) < len(cells) / 2
        for cell in row
        for line in cell.split("\n")[1:]
    )


def _open_quote(row: int) -> ReadingProblem:
    return ReadingProblem(
        f"Row {row} has a cell that never ends, as after a quotation mark that is not closed: "
        "correct that cell in the file."
    )
