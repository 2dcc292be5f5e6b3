"""Numbers with either decimal mark, and with or without thousands marks."""

import math
import re

_PLAIN = re.compile(r"[+-]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][+-]?[0-9]++)?")
_GROUPED = re.compile(
    r"([+-]?[1-9][0-9]{0,2}([ '’.,])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?"
)
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_TO_ASCII = str.maketrans("−–－０１２３４５６７８９．，％", "---0123456789.,%")


def parse_number(text: str, decimal: str = ".") -> float:
    """NaN for anything else. `decimal` matters only to a number like 1,234 or 1.234."""
    text = _bare(text)
    mark = doubtful_mark(text)
    if _PLAIN.fullmatch(text) and mark in (None, decimal):
        number = float(text.replace(",", "."))
        return number if math.isfinite(number) else math.nan
    if parts := _GROUPED.fullmatch(text):
        return float(f"{parts[1].replace(parts[2], '')}.{parts[3] or 0}")
    return math.nan


def is_number(text: str) -> bool:
    return not math.isnan(parse_number(text))


def doubtful_mark(text: str) -> str | None:
    """The mark in a number that reads as a fraction and as thousands alike."""
    parts = _EITHER_WAY.fullmatch(text)
    return parts[1] if parts else None


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a number proves to be in use."""
    marks = [mark for mark in text if mark in ".,"]
    if not marks or marks.count(marks[-1]) > 1 or doubtful_mark(_bare(text)):
        return None
    return marks[-1] if is_number(text) else None


def number_text(number: float) -> str:
    """A typed cell's number, written so that no decimal mark can misread it."""
    if math.isnan(number):
        return ""
    text = str(int(number)) if float(number).is_integer() else f"{number:.15g}"
    return f"{text}0" if doubtful_mark(text) else text


def _bare(text: str) -> str:
    """Without a per cent sign, or the apostrophe that keeps a spreadsheet's cell as text."""
    return (text if text.isascii() else text.translate(_TO_ASCII)).lstrip("'").rstrip("% ")
