"""Tables as CSV in which a spreadsheet finds text and numbers, and never a formula."""

import re

import pandas as pd

_FORMULA_START = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?(\d++(\.\d*+)?|\.\d++)([eE][+-]?\d++)?")
# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
_FORMULA_AFTER_SEPARATOR = re.compile(r'([;\t\r\n])(?=[ "]*[=+\-@])')


def as_text(cell: object) -> object:
    """Text that would be run as a formula gains an apostrophe. Anything else is unchanged."""
    if not isinstance(cell, str) or _NUMBER.fullmatch(cell):
        return cell
    text = _FORMULA_AFTER_SEPARATOR.sub(r"\1'", cell)
    return f"'{text}" if _FORMULA_START.match(cell) else text


def to_csv(table: pd.DataFrame, float_format: str = "%.10g") -> str:
    """Without the index."""
    safe = table.copy()
    for position, kind in enumerate(table.dtypes):
        if pd.api.types.is_numeric_dtype(kind):
            continue
        cells = table.iloc[:, position].astype(object)
        if any(as_text(cell) != cell for cell in cells.dropna().unique()):
            safe.isetitem(position, pd.array([as_text(cell) for cell in cells], dtype=object))
    header = [str(as_text(str(name))) for name in table.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\n", float_format=float_format)


def to_csv_bytes(table: pd.DataFrame) -> bytes:
    """For a download. The byte-order mark tells Excel that the file is UTF-8."""
    return to_csv(table).encode("utf-8-sig")
