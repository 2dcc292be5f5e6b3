"""Numbers and chances as they read in a sentence."""

import numpy as np
from numpy.typing import ArrayLike


def number_text(number: float, decimals: int) -> str:
    return f"{number:z,.{decimals}f}".replace("-", "−")


def p_text(p: float) -> str:
    if p < 0.001:
        return "p < 0.001"
    return f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def as_given(value: float | str) -> str:
    """A value that somebody typed, with nothing rounded away."""
    return value if isinstance(value, str) else f"{value:z.8g}".replace("-", "−")


def points(difference: float) -> str:
    return f"{as_given(difference)} point{'' if difference == 1 else 's'}"


def in_100(chance: float) -> int:
    return round(100 * chance)


def frequency(chance: float) -> str:
    """Never "0 in 100" or "100 in 100", which would promise a certainty."""
    count = in_100(chance)
    if count == 0:
        return "Fewer than 1 in 100"
    return "More than 99 in 100" if count == 100 else f"About {count} in 100"


def count_in_100(chance: float) -> str:
    """The bare count, for a label. Like `frequency`, it promises no certainty."""
    return {0: "<1", 100: ">99"}.get(in_100(chance), str(in_100(chance)))


def enough_decimals(numbers: ArrayLike, usual: int) -> int:
    """More than `usual` where the largest would else lack two digits, as on a scale of 0 to 1."""
    largest = np.nan_to_num(np.abs(np.asarray(numbers, dtype=float))).max(initial=0)
    return int(np.clip(1 - np.floor(np.log10(largest)), usual, usual + 3)) if largest else usual
