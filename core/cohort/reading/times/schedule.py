"""Finding the nominal visits behind exact times."""

from itertools import pairwise

import numpy as np

from ....arrays import Floats, Ints
from ....text.times import DAYS_PER_UNIT, TimeUnit

_MONTHS = (0.25, 0.5, 1, 1.5, *range(2, 12), *range(12, 36, 3), *range(36, 601, 6))
_HALF_YEARS_IN_DAYS = tuple(round(365.25 * half / 2) for half in range(2, 100))
# The times at which clinics plan to see patients.
_USUAL: dict[TimeUnit, tuple[float, ...]] = {
    "days": (*range(1, 14), *range(14, 57, 7), 70, 90, 120, 150, 180, 270, *_HALF_YEARS_IN_DAYS),
    "weeks": (*range(1, 13), 14, 16, 20, 26, 32, 39, *range(52, 2601, 26)),
    "months": _MONTHS,
    "years": tuple(round(months / 12, 3) for months in _MONTHS),
}
_MOST_VISITS = 100
_CLOSE, _WITHIN_REACH = 1.2, 1.6
# Two times are different visits if this share of the patients seen at one were seen at both.
_SEEN_AT_BOTH = 0.3


def are_nominal(time: Floats, patient: Ints) -> bool:
    """Exact times show as close neighbours that no patient has both of."""
    visits = np.unique(time)
    if len(visits) > _MOST_VISITS:
        return False
    scattered = sum(
        not _both_attended(np.unique(patient[time == one]), np.unique(patient[time == other]))
        for one, other in pairwise(visits)
        if other <= _CLOSE * one
    )
    return scattered <= max(1, len(visits) / 5)


def find_schedule(time: Floats, patient: Ints, unit: TimeUnit) -> tuple[float, ...]:
    """Round each time to a usual one, and let each well-attended visit absorb its stragglers."""
    rounded = nearest(time, _USUAL[unit])
    seen = {float(visit): np.unique(patient[rounded == visit]) for visit in np.unique(rounded)}
    schedule: list[float] = []
    for visit in sorted(seen, key=lambda visit: -len(seen[visit]) * _roundness(visit, unit)):
        near = [each for each in schedule if max(each / visit, visit / each) <= _WITHIN_REACH]
        if not any(_absorbs(each, visit, seen) for each in near):
            schedule.append(visit)
    return tuple(sorted(schedule))


def _roundness(visit: float, unit: TimeUnit) -> float:
    """Where surveys spread evenly over months 21 to 27, the visit is at 24."""
    half_years = visit * DAYS_PER_UNIT[unit] / DAYS_PER_UNIT["years"] * 2
    return 1.5 if half_years > 0.5 and abs(half_years - round(half_years)) < 0.02 else 1.0


def _absorbs(visit: float, other: float, seen: dict[float, Ints]) -> bool:
    is_rare = len(seen[other]) < len(seen[visit]) / 4
    return is_rare or not _both_attended(seen[visit], seen[other])


def _both_attended(one: Ints, other: Ints) -> bool:
    both = np.intersect1d(one, other, assume_unique=True)
    return len(both) >= _SEEN_AT_BOTH * min(len(one), len(other))


def nearest(time: Floats, schedule: tuple[float, ...]) -> Floats:
    visits = np.unique(np.asarray(schedule, dtype=float))
    return visits[np.searchsorted((visits[1:] + visits[:-1]) / 2, time)]
