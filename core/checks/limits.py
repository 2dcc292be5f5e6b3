"""Refusing a number that a study cannot use, in the words of whoever typed it."""

from typing import Any

from pydantic import BeforeValidator

from ..errors import InputError


def within(low: float, high: float, what: str, *, whole: bool = False) -> BeforeValidator:
    """For a field's annotation. `what` opens the sentence, as in "A cohort size"."""

    def check(value: Any) -> Any:
        if isinstance(value, int | float) and (not low <= value <= high or (whole and value % 1)):
            kind = "a whole number" if whole else "a number"
            raise InputError(f"{what} cannot be {value:g}: give {kind} from {low:,g} to {high:,g}.")
        return value

    return BeforeValidator(check)
