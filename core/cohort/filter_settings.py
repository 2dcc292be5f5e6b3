"""The choices of which patients to leave out."""

from pydantic import Field

from ..record import Record


class FilterSettings(Record):
    """`above_baseline` left as None is on for sexual-function instruments and off otherwise."""

    low_baseline: bool = True
    low_baseline_threshold: float = Field(default=0.1, ge=0, le=1)
    above_baseline: bool | None = None
