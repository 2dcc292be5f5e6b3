"""The settings of a whole study: what its outcomes share, and what each has of its own."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ..cohort.features import Covariate
from ..cohort.filter_settings import FilterSettings
from ..cohort.questionnaires.instruments import InstrumentKey
from ..cohort.reading.settings import ReadingSettings
from ..errors import InputError
from ..record import RESERVED, Record
from .family import DEFAULT_FAMILY
from .settings import ModelSettings, PatientWord, SamplerSettings, Seed, Settings

OWN_READING = ("score", "baseline", "instrument", "range", "higher_is_worse")
_SHARED = {"sampler", "seed", "patient_word"}


class OutcomeSettings(Record):
    """`score` names the outcome. `bins` and `family` hold only what has been chosen."""

    score: str | None = None
    baseline: str | None = None
    instrument: InstrumentKey | None = None
    range: tuple[float, float] | None = None
    higher_is_worse: bool | None = None
    values: Annotated[tuple[float, ...] | None, RESERVED] = None
    filters: FilterSettings = FilterSettings()
    bins: dict[str, tuple[float, ...]] = {}
    family: str | None = None
    options: dict[str, Any] = {}


class StudySettings(Record):
    """The first of the `outcomes` is the open one. `covariates` is None until some are chosen."""

    reading: ReadingSettings = ReadingSettings()
    covariates: tuple[str, ...] | None = None
    outcomes: tuple[OutcomeSettings, ...] = Field(default=(OutcomeSettings(),), min_length=1)
    sampler: SamplerSettings = SamplerSettings()
    seed: Seed = 1
    patient_word: PatientWord = "men"
    item_codes: Annotated[str | None, RESERVED] = None
    answers: Annotated[dict[str, dict[str, int]], RESERVED] = {}
    separate: Annotated[str | None, RESERVED] = None
    clinic: Annotated[dict[str, str], RESERVED] = {}

    @model_validator(mode="after")
    def _each_outcome_has_its_own(self) -> Self:
        for name in (name for name in OWN_READING if getattr(self.reading, name) is not None):
            raise InputError(f'"{name}" belongs to an outcome: move it from reading to outcomes.')
        if len({each.score for each in self.outcomes}) < len(self.outcomes):
            raise InputError("Two outcomes have the same score: keep one of them.")
        for outcome in self.outcomes:
            self.settings(outcome.score)
        return self

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls().updated(settings)

    def settings(
        self, score: str | None = None, suggested: ModelSettings | None = None
    ) -> Settings:
        """Those of the outcome `score`, or else the open one's. `suggested` fills any gaps."""
        own = next((each for each in self.outcomes if each.score == score), self.outcomes[0])
        suggested = suggested or ModelSettings()
        bins = {each.name: each.edges for each in suggested.covariates}
        names, bins = bins if self.covariates is None else self.covariates, bins | own.bins
        covariates = [Covariate.checked(name=name, edges=bins.get(name, ())) for name in names]
        return Settings(
            reading=self.reading.replace(**own.model_dump(include=set(OWN_READING))),
            filters=own.filters,
            model=ModelSettings.checked(
                covariates=covariates,
                family=own.family or (DEFAULT_FAMILY if own.options else suggested.family),
                options=own.options,
            ),
            **{name: getattr(self, name) for name in _SHARED},
        )

    def updated(self, settings: Settings, unless: ModelSettings | None = None) -> Self:
        """With `settings` as those of the open outcome, and of all that the outcomes share.

        Covariates, or a family with its options, that are those of `unless` stay as they are.
        """
        model, changes = settings.model, {name: getattr(settings, name) for name in _SHARED}
        own = self.outcomes[0].replace(
            **{name: getattr(settings.reading, name) for name in OWN_READING},
            filters=settings.filters,
        )
        if not unless or (model.family, model.options) != (unless.family, unless.options):
            own = own.replace(family=model.family, options=model.options.model_dump())
        if not unless or model.covariates != unless.covariates:
            own = own.replace(bins={each.name: each.edges for each in model.covariates})
            changes["covariates"] = tuple(own.bins)
        others = (each for each in self.outcomes[1:] if each.score != own.score)
        shared = settings.reading.replace(**dict.fromkeys(OWN_READING))
        return self.replace(reading=shared, outcomes=(own, *others), **changes)

    def opened(self, score: str | None) -> Self:
        """With another outcome open, as it was left or with nothing chosen yet."""
        named = {each.score: each for each in self.outcomes if each.score is not None}
        return self.replace(
            outcomes=(named.pop(score or "", OutcomeSettings(score=score)), *named.values())
        )
