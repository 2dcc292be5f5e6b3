"""The ways in which people write that there is no answer."""

import numpy as np

from ....arrays import Bools, Floats
from . import vocabulary as terms
from .words import squash

_NINES = (99, 999, 9999, 99999, 999.9, 999.99)
_NEAR_NINES = (77, 88, 97, 98, 666, 777, 888, 997, 998, 7777, 8888, 9997, 9998)
LARGE_CODES = tuple(sign * code for code in (*_NINES, *_NEAR_NINES) for sign in (1, -1))
CODES = (*LARGE_CODES, -1, -7, -8, -9)


def means_no_category(text: str) -> bool:
    if text[-1:].isdigit():
        return False
    letters = squash(text)
    return letters in terms.NO_ANSWER if letters else not text.strip(".?-–—_*/ ")


def means_no_number(text: str) -> bool:
    # Stata and SAS write their special missing values as a dot and a letter.
    special = len(text) == 2 and text[0] == "." and text[1].isalpha()
    return special or means_no_category(text) or squash(text) in terms.NO_NUMBER


def stray_codes(numbers: Floats, codes: tuple[float, ...] = CODES) -> Bools:
    """Where no range is known: the usual codes, if they lie far from all the other numbers."""
    suspect = np.isin(numbers, codes)
    if not suspect.any():
        return suspect
    others = numbers[~suspect & ~np.isnan(numbers)]
    if not len(others):
        return suspect & (np.abs(numbers) >= 999)
    # A score of 88 or 99 is ordinary unless everything else is far smaller.
    factor = np.where(numbers < 100, 2.5, 1.5)
    too_high = numbers > factor * max(others.max(), 0)
    return suspect & (too_high | (numbers < 3 * min(others.min(), 0)))


def likely_slips(numbers: Floats) -> Bools:
    """The few numbers, such as 322 for 32, that stand several times above all the rest."""
    ordered = np.sort(numbers[~np.isnan(numbers)])
    top = ordered[-(len(ordered) // 20 + 2) :]
    leaps = np.flatnonzero((top[:-1] > 0) & (top[1:] >= 3 * top[:-1]))
    if not len(leaps) or len(np.unique(ordered)) < 8:
        return np.zeros(len(numbers), dtype=bool)
    return numbers > top[leaps[0]]


def lone_zeros(numbers: Floats) -> Bools:
    """An age of 0 among ages of 45 to 80 stands for no answer."""
    others = np.unique(numbers[np.nan_to_num(numbers) != 0])
    return (numbers == 0) & (len(others) >= 6 and others[0] > others[-1] / 3)
