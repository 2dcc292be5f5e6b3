"""Finding the header among titles, and joining a header that takes two rows."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from ..findings import Findings, ReadingProblem
from ..formats.grid import Grid
from ..parsing import vocabulary as terms
from ..parsing.dates import is_date
from ..parsing.missing import means_no_number
from ..parsing.numbers import is_number, parse_number
from ..parsing.visit_labels import parse_visit
from .column_names import names_patient, names_time

_SAMPLE_ROWS = 80
_MOST_SUBHEADINGS = 2

Row = list[str]


@dataclass(frozen=True)
class Header:
    """`row` holds the main names, and the data begin at `end`. Both are positions in the grid."""

    row: int
    end: int
    headings: Row
    descriptions: Row


def find_header(grid: Grid, filled_rows: list[int], findings: Findings) -> Header:
    chosen = findings.settled.header_row
    if chosen is not None and chosen - 1 not in filled_rows:
        raise ReadingProblem(f"Row {chosen} is empty: choose the row of names.", "header_row")
    start = 0 if chosen is None else max(0, filled_rows.index(chosen - 1) - 1)
    rows = {at: grid.row(at) for at in filled_rows[start : start + _SAMPLE_ROWS]}
    row = _likeliest(rows) if chosen is None else chosen - 1
    if chosen is None and row > filled_rows[0]:
        findings.guess(f"The columns are named in row {row + 1}.", header_row=row + 1)
    findings.settle(header_row=row + 1)

    headings, descriptions, end = rows[row], [""] * len(grid.columns), row + 1
    if row - 1 in rows and _groups(rows[row - 1], headings):
        headings, descriptions = _joined(rows[row - 1], headings)
    body = [cells for at, cells in rows.items() if at > row + _MOST_SUBHEADINGS]
    while end in rows and end <= row + _MOST_SUBHEADINGS:
        if any(cell.startswith(terms.SURVEY_TOOL_ROW) for cell in rows[end]):
            findings.note(f"Row {end + 1} is the survey tool's own, and is left out.")
        elif _is_lower_half(headings, rows[end]):
            headings, descriptions = _joined(headings, rows[end])
        elif _describes(rows[end], body):
            descriptions = [old or new for old, new in zip(descriptions, rows[end], strict=True)]
            findings.note(f"Row {end + 1} has no numbers, and is taken as part of the header.")
        else:
            break
        end += 1
    return Header(row, end, headings, descriptions)


def _is_name(text: str) -> bool:
    has_letters = any(map(str.isalpha, text)) and not text.startswith(terms.SURVEY_TOOL_ROW)
    return has_letters and not (is_number(text) or is_date(text) or means_no_number(text))


def _n_filled(cells: Row) -> int:
    return sum(map(bool, cells))


def _likeliest(rows: dict[int, Row]) -> int:
    """The first row with the most names, among those up to where the data plainly begin."""
    widest = max(map(_n_filled, rows.values()))
    merits, n_data_rows = {}, 0
    for at, cells in rows.items():
        is_wide = _n_filled(cells) >= max(2, widest / 2)
        merits[at] = sum(map(_is_name, cells)) + is_wide * (1 + 2 * any(map(names_patient, cells)))
        n_data_rows += is_wide and any(map(is_number, cells))
        if n_data_rows == 5:
            break
    best = max(merits, key=merits.__getitem__)
    if _is_data(rows[best]):
        raise ReadingProblem(
            "No row names the columns: add a first row such as patient, month, score, or choose "
            "the row that has the names.",
            "header_row",
        )
    return best


def _is_data(cells: Row) -> bool:
    numbers = [parse_number(cell) for cell in cells if is_number(cell)]
    are_visits = len(numbers) >= 3 and all(a < b for a, b in pairwise(numbers))
    is_named = any(names_patient(cell) or terms.SCORE.found_in(cell) for cell in cells)
    return bool(numbers) and not (are_visits and not is_number(cells[0])) and not is_named


def _groups(upper: Row, names: Row) -> bool:
    """Whether the row above names groups of columns, as a title does not."""
    first = next(at for at, name in enumerate(names) if name)
    starts = [at for at, cell in enumerate(upper) if _is_name(cell) and at > first]
    given = [name for name in names if name]
    visits = [at for at, name in enumerate(names) if parse_visit(name) and not names_time(name)]
    if not starts or upper[first].endswith(":"):
        return False
    has_gap = any(not names[at] for at in starts if at < len(names) - names[::-1].index(given[-1]))
    return len(set(given)) < len(given) or has_gap or any(at in starts for at in visits[:2])


def _is_lower_half(names: Row, lower: Row) -> bool:
    """Whether a row has nothing under the first name, and names the columns that had none."""
    first = next(at for at, name in enumerate(names) if name)
    unnamed = [cell for name, cell in zip(names[first:], lower[first:], strict=True) if not name]
    return lower[first] in ("", names[first]) and any(unnamed)


def _describes(cells: Row, body: list[Row]) -> bool:
    """Whether a row holds units or questions, with words where the rows below have numbers."""
    if any(map(is_number, cells)) or (cells[0] and any(row[0] == cells[0] for row in body)):
        return False
    for at, cell in enumerate(cells[1:], start=1):
        below = [row[at] for row in body if not means_no_number(row[at])]
        is_words = not means_no_number(cell) and not is_date(cell)
        if is_words and below and all(map(is_number, below)):
            visit = parse_visit(cell)
            if not (visit and visit.gives_time and not visit.stem):
                return True
    return False


def _joined(upper: Row, lower: Row) -> tuple[Row, Row]:
    """A group's name goes to each column under it whose own name does not say enough."""
    repeats = Counter(lower)
    headings, descriptions, group = [], [], ""
    for above, name in zip(upper, lower, strict=True):
        group = above or group
        needs_group = bool(name) and (repeats[name] > 1 or bool(parse_visit(name)))
        if name and above != name and (needs_group or parse_visit(group)):
            headings.append(f"{group} {name}".strip())
            descriptions.append("")
        else:
            headings.append(name or above)
            descriptions.append(above if name and above != name else "")
            group = ""
    return headings, descriptions
