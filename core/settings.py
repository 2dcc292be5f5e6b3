"""One object that describes a whole study. Pages and flags only build it."""

from pydantic import Field

from .cohort.filter_settings import FilterSettings
from .cohort.reading_settings import ReadingSettings
from .model.settings import ModelSettings, SamplerSettings
from .record import Record


class Settings(Record):
    reading: ReadingSettings = ReadingSettings()
    filters: FilterSettings = FilterSettings()
    model: ModelSettings = ModelSettings()
    sampler: SamplerSettings = SamplerSettings()
    seed: int = Field(default=1, ge=0, lt=2**32)
    patient_word: str = Field(default="men", min_length=1, max_length=30)
