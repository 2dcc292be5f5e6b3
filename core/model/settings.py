"""One object that describes the analysis of one outcome. Pages and flags only build it."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, SerializeAsAny, ValidationInfo, field_validator, model_validator

from ..cohort.features import Covariate
from ..cohort.filter_settings import FilterSettings
from ..cohort.reading.settings import ReadingSettings
from ..errors import InputError
from ..record import Record
from .family import DEFAULT_FAMILY, Family, find_family

EngineName = Literal["stanli", "cmdstan"]
Seed = Annotated[int, Field(ge=0, lt=2**32)]
PatientWord = Annotated[str, Field(min_length=1, max_length=30)]


class ModelSettings(Record):
    """`options` is a record of the family's own `Options`, and may be given as a dictionary."""

    covariates: tuple[Covariate, ...] = ()
    family: str = DEFAULT_FAMILY
    options: SerializeAsAny[Record] = Field(default={}, validate_default=True)

    @field_validator("options", mode="before")
    @classmethod
    def _of_the_family(cls, options: Any, fields: ValidationInfo) -> Record:
        kind = find_family(fields.data.get("family", DEFAULT_FAMILY)).Options
        return (
            kind.checked(**options) if isinstance(options, dict) else kind.model_validate(options)
        )

    def __getstate__(self) -> dict[Any, Any]:
        """Sent to another process, the settings make it import the module of their family."""
        return {**super().__getstate__(), "family": type(find_family(self.family))}

    def with_family(self, name: str) -> Self:
        """Another family starts from its own defaults."""
        return self if name == self.family else self.replace(family=name, options={})

    def with_options(self, **changes: Any) -> Self:
        for name in changes.keys() - dict(self.options).keys():
            title = find_family(self.family).title
            raise InputError(f"There is no setting called {name} in {title}: correct or remove it.")
        return self.replace(options=self.options.replace(**changes))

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
    model: ModelSettings = Field(default_factory=ModelSettings)
    sampler: SamplerSettings = SamplerSettings()
    seed: Seed = 1
    patient_word: PatientWord = "men"

    @property
    def family(self) -> Family:
        return find_family(self.model.family)

    def with_options(self, **changes: Any) -> Self:
        return self.replace(model=self.model.with_options(**changes))
