"""Dates in their usual spellings."""

import re
from datetime import date, timedelta

from ..settings import DateOrder
from .words import fold

_MONTH_NAMES = (
    "january janvier januar janner enero gennaio janeiro januari",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz maerz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro desember",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, start=1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}
_CLOCK = re.compile(
    r"(?:(?:[t\s,]+|(?<=[a-z]{3}\d{4}):)\d{1,2}[:h]\d\d|(?<=\d{4}) \d\d?\.\d\d(?:\.\d\d)?)"
    r"(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:z|utc|[a-z]{2,3}t)?(?:[+-]\d\d(?::?\d\d)?)?"
    r"(?=$| \d{4}$)",
    re.IGNORECASE,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_ORNAMENT = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de|del)\b|[年月日]")
_SERIAL = re.compile(r"([2-6][0-9]{4})(?:[.,][0-9]+)?")
_SPREADSHEET_EPOCH = date(1899, 12, 30)
_POSITIONS: dict[DateOrder, tuple[int, int, int]] = {
    "day-first": (2, 1, 0),
    "month-first": (2, 0, 1),
    "year-first": (0, 1, 2),
}
ORDERS = tuple(_POSITIONS)
# Two-digit years below this are in the 2000s, as in POSIX.
_CENTURY_PIVOT = 69


def without_clock(text: str) -> str:
    """Unchanged, unless the text has a time of day."""
    return _CLOCK.sub("", text)


def parse_date(text: str, order: DateOrder) -> date | None:
    """`order` is used only where the text itself leaves the order open."""
    text = fold(without_clock(text)).lstrip("'")
    if serial := _SERIAL.fullmatch(text):
        return _SPREADSHEET_EPOCH + timedelta(days=int(serial[1]))
    if re.fullmatch(r"[0-9]{8}(?:[0-9]{6})?", text):
        year_first = _from_parts([text[:4], text[4:6], text[6:8]], order)
        return year_first or _from_parts([text[:2], text[2:4], text[4:8]], order)
    parts = re.findall(r"[0-9]+|[^\W\d_]+", _ORNAMENT.sub(" ", _WEEKDAY.sub("", text)))
    return _from_parts(parts, order) if len(parts) == 3 else None


def is_date(text: str) -> bool:
    return any(parse_date(text, order) for order in ORDERS)


def _from_parts(parts: list[str], order: DateOrder) -> date | None:
    if parts[0] in _MONTHS:
        order = "month-first"
    elif len(parts[0]) == 4:
        order = "year-first"
    elif parts[1] in _MONTHS and (order == "month-first" or len(parts[2]) == 4):
        order = "day-first"
    year, month, day = (parts[position] for position in _POSITIONS[order])
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < _CENTURY_PIVOT else 1900
        found = date(century + int(year), _MONTHS.get(month) or int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1900 < found.year < 2100 else None
