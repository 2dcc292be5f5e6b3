"""Scores, times and chances as a patient would say them."""

from datetime import date

from ..cohort.scale import DAYS_PER_UNIT, Scale, TimeUnit
from ..explore.phrases import number_text

# Each unit's smaller neighbour, and the time below which that reads better.
_SMALLER: dict[TimeUnit, tuple[TimeUnit, float]] = {
    "years": ("months", 2),
    "months": ("weeks", 1),
    "weeks": ("days", 1),
}


def decimals_for(scale: Scale) -> int:
    """Whole points on any questionnaire that has enough of them."""
    return 0 if scale.span >= 15 else 1 if scale.span >= 3 else 2


def rounded(score: float, scale: Scale) -> float:
    return round(float(score), decimals_for(scale))


def forecast_score(score: float, scale: Scale) -> str:
    return number_text(score, decimals_for(scale))


def as_given(value: float | str) -> str:
    """A value that somebody typed, with nothing rounded away."""
    return value if isinstance(value, str) else f"{value:z.8g}".replace("-", "−")


def capitalised(name: str) -> str:
    """A column's name at the start of a line. A word with capitals, like eGFR, is kept."""
    return name[:1].upper() + name[1:] if name.partition(" ")[0].islower() else name


def points(difference: float) -> str:
    return f"{as_given(difference)} point{'' if difference == 1 else 's'}"


def exact_time(time: float, unit: TimeUnit) -> str:
    return f"{time:.6g} {unit.removesuffix('s') if time == 1 else unit}"


def rough_time(time: float, unit: TimeUnit) -> str:
    """To the nearest half under ten, and whole from there."""
    while unit in _SMALLER and time < _SMALLER[unit][1]:
        smaller = _SMALLER[unit][0]
        time, unit = time * DAYS_PER_UNIT[unit] / DAYS_PER_UNIT[smaller], smaller
    nearest = round(time * 2) / 2 if time < 10 else round(time)
    return exact_time(max(nearest, 0.5), unit)


def date_text(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def in_100(chance: float) -> int:
    return round(100 * chance)


def frequency(chance: float) -> str:
    """Never "0 in 100" or "100 in 100", which would promise a certainty."""
    count = in_100(chance)
    if count == 0:
        return "Fewer than 1 in 100"
    return "More than 99 in 100" if count == 100 else f"About {count} in 100"
