"""The choices of which patients to leave out."""

from typing import Self

from pydantic import Field, model_validator

from ..errors import InputError
from ..record import Record
from .scale import Scale


class CovariateFilter(Record):
    """Keeps the patients whose number lies within the limits, or whose category is in `levels`.

    Both limits are included. With neither limits nor levels, only a missing value removes anyone.
    """

    name: str
    minimum: float | None = None
    maximum: float | None = None
    levels: tuple[str, ...] | None = None
    keep_missing: bool = False

    @property
    def has_limits(self) -> bool:
        return self.minimum is not None or self.maximum is not None

    @model_validator(mode="after")
    def _can_keep_someone(self) -> Self:
        if self.has_limits and self.levels is not None:
            raise InputError(
                f'The filter on "{self.name}" has both limits and categories: give one kind.'
            )
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise InputError(
                f'The filter on "{self.name}" runs from {self.minimum:g} down to '
                f"{self.maximum:g}: give the lower limit first."
            )
        return self


class FilterSettings(Record):
    """The threshold and the margin are shares of the instrument's range.

    `above_baseline` left as None is on for sexual-function instruments and off otherwise.
    """

    low_baseline: bool = True
    low_baseline_threshold: float = Field(default=0.1, ge=0, le=1)
    above_baseline: bool | None = None
    above_baseline_margin: float = Field(default=0.0, ge=0, le=1)
    covariates: tuple[CovariateFilter, ...] = ()

    @model_validator(mode="after")
    def _each_covariate_once(self) -> Self:
        names = [rule.name for rule in self.covariates]
        if repeated := [name for name in names if names.count(name) > 1]:
            raise InputError(f'There are two filters on "{repeated[0]}": merge them into one.')
        return self

    def with_rule(self, rule: CovariateFilter) -> Self:
        """With `rule` in place of any other filter on its covariate."""
        rules = {each.name: each for each in (*self.covariates, rule)}
        return self.replace(covariates=tuple(rules.values()))

    def removes_above_baseline(self, scale: Scale) -> bool:
        return scale.sexual_function if self.above_baseline is None else self.above_baseline


FILTER_PRESETS = {
    "none": FilterSettings(low_baseline=False, above_baseline=False),
    "low-baseline": FilterSettings(low_baseline=True, above_baseline=False),
    "paper": FilterSettings(low_baseline=True, above_baseline=True),
}


def with_preset(filters: FilterSettings, name: str) -> FilterSettings:
    """The thresholds and the filters on covariates stay as they are."""
    if name not in FILTER_PRESETS:
        raise InputError(f'There are no filters "{name}": choose from {", ".join(FILTER_PRESETS)}.')
    preset = FILTER_PRESETS[name]
    return filters.replace(low_baseline=preset.low_baseline, above_baseline=preset.above_baseline)
