"""Tables as CSV in which a spreadsheet finds text and numbers, and never a formula."""

import re

import pandas as pd

_FORMULA_START = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
# Where the list separator is a semicolon or a tab, a spreadsheet starts a new cell after one.
_FORMULA_AFTER_SEPARATOR = re.compile(r'([;\t\r\n])(?=[ "]*[=+\-@])')


def as_text(cell: object) -> object:
    """Text that would be run as a formula gains an apostrophe. Anything else is unchanged."""
    if not isinstance(cell, str) or _NUMBER.fullmatch(cell):
        return cell
    text = _FORMULA_AFTER_SEPARATOR.sub(r"\1'", cell)
    return f"'{text}" if _FORMULA_START.match(cell) else text


def to_csv(table: pd.DataFrame) -> str:
    """Without the index, and with numbers to ten significant figures."""
    safe = table.copy()
    for position, kind in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(kind):
            cells = table.iloc[:, position].astype(object)
            safe.isetitem(position, pd.array([as_text(cell) for cell in cells], dtype=object))
    header = [str(as_text(str(name))) for name in table.columns]
    return safe.to_csv(index=False, header=header, lineterminator="\n", float_format="%.10g")


def to_csv_bytes(table: pd.DataFrame) -> bytes:
    """For a download. The byte-order mark tells Excel that the file is UTF-8."""
    return to_csv(table).encode("utf-8-sig")
