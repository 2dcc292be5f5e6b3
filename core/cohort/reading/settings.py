"""The choices that turn a file into a cohort. Whatever is left as None is guessed."""

from typing import Literal, Self

from pydantic import PositiveFloat, PositiveInt, model_validator

from ...errors import InputError
from ...record import Record
from ...text.times import TimeUnit
from ..questionnaires.instruments import InstrumentKey
from ..scale import Scale

# As the value of an optional column: the file has none, so do not guess one.
NO_COLUMN = ""

Layout = Literal["long", "wide"]
DateOrder = Literal["day-first", "month-first", "year-first"]
BadValueRule = Literal["stop", "missing"]
RepeatRule = Literal["mean", "first", "last"]
SharedIdRule = Literal["stop", "separate", "merge", "drop", "first"]
ImputedRule = Literal["stop", "drop", "keep"]
MissingRule = Literal["keep", "drop", "typical", "unknown"]
ChangingRule = Literal["first", "last", "drop"]

_DEPENDANTS = {
    "layout": (
        "time",
        "exact_time",
        "score",
        "baseline",
        "treatment_date",
        "survey_date",
        "visit_times",
    ),
    "time": ("exact_time", "unit", "visit_times", "schedule"),
    "unit": ("schedule",),
    "score": ("baseline", "instrument", "range", "higher_is_worse"),
    "instrument": ("range", "higher_is_worse"),
}


class Condition(Record):
    """Keep only the rows whose `column` is, or with `negated` is not, `value`."""

    column: str
    value: str
    negated: bool = False

    def __str__(self) -> str:
        return f"{self.column}{'!=' if self.negated else '='}{self.value}"


class VisitTime(Record):
    """The time of a visit's label, or of a wide file's column. None leaves that visit out."""

    label: str
    time: float | None


class CovariateRemedy(Record):
    """What to do where a covariate is missing, and where it changes within a patient."""

    name: str
    missing: MissingRule = "keep"
    changing: ChangingRule = "first"


class ReadingSettings(Record):
    """Only `where` and `missing_codes` can hold a patient's identifier or value."""

    sheet: str | None = None
    header_row: PositiveInt | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None

    layout: Layout | None = None
    id: str | None = None
    time: str | None = None
    # Each score's own time since treatment, where `time` only names its visit.
    exact_time: str | None = None
    # In a wide file, the part of the name that an outcome's columns share. In a long one,
    # "a + b" joins columns that hold one score under different headings.
    score: str | None = None
    baseline: str | None = None
    treatment_date: str | None = None
    survey_date: str | None = None

    unit: TimeUnit | None = None
    date_order: DateOrder | None = None
    visit_times: tuple[VisitTime, ...] = ()
    schedule: tuple[PositiveFloat, ...] | None = None

    instrument: InstrumentKey | None = None
    range: tuple[float, float] | None = None
    higher_is_worse: bool | None = None

    where: tuple[Condition, ...] = ()
    missing_codes: tuple[str, ...] = ()
    out_of_range: BadValueRule = "stop"
    unreadable: BadValueRule = "stop"
    repeats: RepeatRule | None = None
    shared_ids: SharedIdRule = "stop"
    # For scores that the file marks as carried forward or imputed.
    imputed: ImputedRule = "stop"
    remedies: tuple[CovariateRemedy, ...] = ()
    # Columns to treat as identifying, besides those that are recognised.
    private: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.range:
            Scale.checked(low=self.range[0], high=self.range[1])
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n'):
            raise InputError("The separator must be one character, such as a comma or a tab.")
        if self.schedule is not None and not self.schedule:
            raise InputError("The schedule is empty: list at least one follow-up visit.")
        return self

    def revised(self, **changes: object) -> Self:
        """With these changes, and without the choices that only suited the old values."""
        stale = {
            dependant: type(self).model_fields[dependant].default
            for name, value in changes.items()
            if getattr(self, name) not in (None, value)
            for dependant in _DEPENDANTS.get(name, ())
        }
        return self.replace(**(stale | changes))

    def shareable(self) -> Self:
        """Without the entries that may quote a patient's data, for a file that is handed on."""
        return self.replace(where=(), missing_codes=())

    def remedy_for(self, name: str) -> CovariateRemedy:
        chosen = (remedy for remedy in self.remedies if remedy.name == name)
        return next(chosen, CovariateRemedy(name=name))

    def with_remedy(self, remedy: CovariateRemedy) -> Self:
        others = tuple(other for other in self.remedies if other.name != remedy.name)
        return self.replace(remedies=(*others, remedy))
