"""One object that describes a whole study. Pages and flags only build it."""

from typing import Literal, Self

from pydantic import Field, model_validator

from ..cohort.features import Covariate
from ..cohort.filter_settings import FilterSettings
from ..cohort.reading.settings import ReadingSettings
from ..errors import InputError
from ..record import Record
from .paper.options import BoundaryForm, Priors

EngineName = Literal["stanli", "cmdstan"]


class ModelSettings(Record):
    """`boundary` is "constant" as in the paper, or "curve" for answers that follow the level."""

    covariates: tuple[Covariate, ...] = ()
    priors: Priors = Priors()
    boundary: BoundaryForm = "constant"

    @model_validator(mode="after")
    def _each_covariate_once(self) -> Self:
        names = [covariate.name for covariate in self.covariates]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f'The covariate "{name}" is listed twice: keep one of them.')
        return self


class SamplerSettings(Record):
    """A fit runs until it meets `max_rhat` and `min_ess`, or has spent `max_draws` per chain.

    Setting `draws` asks for one run of exactly that length instead, judged by the same rule.
    """

    engine: EngineName = "stanli"
    chains: int = Field(default=4, ge=2, le=16)
    warmup: int | None = Field(default=None, ge=20, le=100_000)
    draws: int | None = Field(default=None, ge=20, le=100_000)
    max_draws: int = Field(default=8000, ge=100, le=100_000)
    max_rhat: float = Field(default=1.01, gt=1, le=1.2)
    min_ess: int = Field(default=400, ge=20, le=100_000)


PAPER_SAMPLER = SamplerSettings(chains=4, warmup=2500, draws=2500)


class Settings(Record):
    reading: ReadingSettings = ReadingSettings()
    filters: FilterSettings = FilterSettings()
    model: ModelSettings = ModelSettings()
    sampler: SamplerSettings = SamplerSettings()
    seed: int = Field(default=1, ge=0, lt=2**32)
    patient_word: str = Field(default="men", min_length=1, max_length=30)
