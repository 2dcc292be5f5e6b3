"""Units of time, and times as people say them."""

from datetime import date
from typing import Literal

TimeUnit = Literal["days", "weeks", "months", "years"]
DAYS_PER_UNIT: dict[TimeUnit, float] = {
    "days": 1.0,
    "weeks": 7.0,
    "months": 365.25 / 12,
    "years": 365.25,
}
# Each unit's smaller neighbour, and the time below which that reads better.
_SMALLER: dict[TimeUnit, tuple[TimeUnit, float]] = {
    "years": ("months", 2),
    "months": ("weeks", 1),
    "weeks": ("days", 1),
}


def at_visit(visit: float, unit: TimeUnit) -> str:
    """Such as "month 12"."""
    return f"{unit.removesuffix('s')} {visit:.4g}" if visit else "baseline"


def exact_time(time: float, unit: TimeUnit) -> str:
    return f"{time:.6g} {unit.removesuffix('s') if time == 1 else unit}"


def rough_time(time: float, unit: TimeUnit) -> str:
    """To the nearest half under ten, and whole from there."""
    while unit in _SMALLER and time < _SMALLER[unit][1]:
        smaller = _SMALLER[unit][0]
        time, unit = time * DAYS_PER_UNIT[unit] / DAYS_PER_UNIT[smaller], smaller
    nearest = round(time * 2) / 2 if time < 10 else round(time)
    return exact_time(max(nearest, 0.5), unit)


def rough_duration(seconds: float) -> str:
    """Of a calculation, such as "4 minutes"."""
    if seconds < 90:
        return f"{max(seconds, 2):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


def date_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"
