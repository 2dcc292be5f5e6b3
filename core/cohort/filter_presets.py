"""Switching the clinical filters by a preset's name, as the command line and Python do."""

from ..errors import InputError
from .filter_settings import FILTER_PRESETS, FilterSettings


def with_preset(filters: FilterSettings, name: str) -> FilterSettings:
    """The thresholds and the filters on covariates stay as they are."""
    if name not in FILTER_PRESETS:
        raise InputError(f'There are no filters "{name}": choose from {", ".join(FILTER_PRESETS)}.')
    preset = FILTER_PRESETS[name]
    return filters.replace(low_baseline=preset.low_baseline, above_baseline=preset.above_baseline)
