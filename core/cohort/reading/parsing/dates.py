"""Dates in their usual spellings."""

import re
from collections.abc import Sequence
from datetime import date, timedelta

from ..settings import DateOrder
from .vocabulary import MONTH_NAMES
from .words import fold

_MONTHS = {
    name[:length]: number
    for number, names in enumerate(MONTH_NAMES, start=1)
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
_INSIDE = re.compile(r"(?<!\d)\d{1,4}([-/._ ])(?:\d\d?|[^\W\d_]{3,9})\1\d{2,4}(?!\d)")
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


def first_of_month(text: str) -> str | None:
    """Such as "2021-03-01", for "Mar-21", "03/2021" or "2021-03"."""
    parts = re.findall(r"[0-9]+|[^\W\d_]+", _ORNAMENT.sub(" ", fold(text)))
    if len(parts) != 2 or not (parts[0] in _MONTHS or 4 in map(len, parts)):
        return None
    month, year = parts[::-1] if len(parts[0]) == 4 and parts[0].isdigit() else parts
    return day.isoformat() if (day := _from_parts(["1", month, year], "day-first")) else None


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


def date_in(heading: str) -> str | None:
    """The date in a heading such as "EPIC 31/03/2021"."""
    found = _INSIDE.search(heading)
    return next((text for text in (heading, found and found[0]) if text and is_date(text)), None)


def possible_orders(readings: dict[DateOrder, list[date | None]]) -> list[DateOrder]:
    """19/05/21 could be in 2019 or 2021, but days taken for years scatter over three decades."""
    years = {order: [day.year for day in days if day] for order, days in readings.items()}
    most = max(map(len, years.values()))
    spans = {order: max(e) - min(e) if e else 0 for order, e in years.items() if len(e) == most}
    return [order for order in spans if spans[order] <= 2 * min(spans.values()) + 2]


def likeliest_order(texts: Sequence[str]) -> DateOrder:
    """For a first look at a column. Times are worked out only once the order is certain."""
    return possible_orders({order: [parse_date(e, order) for e in texts] for order in ORDERS})[0]
