"""The base of every settings object and stored record."""

import hashlib
from typing import Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationError

from .errors import InputError


class Record(BaseModel):
    """Frozen and validated, with no unknown fields and no infinite or missing numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, **fields: Any) -> Self:
        """Build from a user's values, raising InputError for one that is not allowed."""
        try:
            return cls(**fields)
        except ValidationError as error:
            raise InputError(explain_invalid(error)) from None

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed."""
        return self.checked(**{**dict(self), **changes})


def explain_invalid(error: ValidationError) -> str:
    """The first fault of a failed validation, as one sentence."""
    fault = error.errors()[0]
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return str(cause)
    name = ".".join(str(part) for part in fault["loc"])
    if fault["type"] == "extra_forbidden":
        return f"There is no setting called {name}: correct its spelling or remove it."
    if fault["type"] == "missing":
        return f"The entry {name} is missing: add it."
    rule = fault["msg"].removeprefix("Input ")
    return f"The setting {name} cannot be {fault['input']!r:.60}: it {rule[0].lower()}{rule[1:]}."


def within(low: float, high: float, what: str, *, whole: bool = False) -> BeforeValidator:
    """For a field's annotation. `what` opens the sentence, as in "A cohort size"."""

    def check(value: Any) -> Any:
        if isinstance(value, int | float) and (not low <= value <= high or (whole and value % 1)):
            kind = "a whole number" if whole else "a number"
            raise InputError(f"{what} cannot be {value:g}: give {kind} from {low:,g} to {high:,g}.")
        return value

    return BeforeValidator(check)


def digest(*parts: Record | str | float | bytes) -> str:
    """A key that changes whenever any part does."""
    hasher = hashlib.sha256()
    for part in parts:
        if isinstance(part, Record):
            part = part.model_dump_json()
        content = part if isinstance(part, bytes) else str(part).encode()
        hasher.update(len(content).to_bytes(8, "big") + content)
    return hasher.hexdigest()[:32]


def _refuse_if_set(value: Any) -> Any:
    if value:
        raise InputError(
            "This file uses a feature that this version of Recovery Curves lacks: update it."
        )
    return value


# Marks an entry that a format has room for, and that must not be ignored while nothing acts on it.
RESERVED = AfterValidator(_refuse_if_set)
