"""What the reader has to say about a file, each remark tied to the settings that change it."""

from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from ...errors import InputError
from .settings import ReadingSettings, VisitTime

# The fields of ReadingSettings. Each has a control on the Data page and a flag.
Control = Literal[
    "sheet",
    "header_row",
    "encoding",
    "separator",
    "decimal",
    "layout",
    "id",
    "time",
    "exact_time",
    "score",
    "baseline",
    "treatment_date",
    "survey_date",
    "unit",
    "date_order",
    "visit_times",
    "schedule",
    "instrument",
    "range",
    "higher_is_worse",
    "where",
    "missing_codes",
    "out_of_range",
    "unreadable",
    "repeats",
    "shared_ids",
    "imputed",
    "remedies",
    "private",
]


@dataclass(frozen=True)
class Remark:
    """Plain text, which may quote the file. `covariate` names the one that it is about.

    With `is_guess`, stating the settled values of `controls` makes the remark go away.
    """

    text: str
    controls: tuple[Control, ...] = ()
    covariate: str | None = None
    is_guess: bool = False


@dataclass
class Findings:
    """Filled in stage by stage, so that a page can show its controls even if a stage stops.

    `settled` is the user's settings with each guess so far written in.
    """

    settled: ReadingSettings
    guesses: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    is_text: bool = False
    has_dates: bool = False
    sheets: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    private: tuple[str, ...] = ()
    # The values of each column that has few, and identifies nobody.
    levels: dict[str, tuple[str, ...]] = field(default_factory=dict)
    covariates: tuple[str, ...] = ()
    # Columns that are covariates only if the user names them.
    spare_columns: tuple[str, ...] = ()
    outcomes: tuple[str, ...] = ()
    visit_labels: tuple[VisitTime, ...] = ()
    # Columns of a wide file that may be visits, but are not read as such.
    spare_labels: tuple[str, ...] = ()
    preview: pd.DataFrame | None = None

    def settle(self, **values: Any) -> None:
        self.settled = self.settled.replace(**values)

    def guess(self, text: str, **values: Any) -> None:
        self.settle(**values)
        controls: Any = tuple(values)
        self.guesses.append(Remark(text, controls, is_guess=True))

    def doubt(self, text: str, *controls: Control) -> None:
        """Warn of a guess that matters enough to be confirmed."""
        self.warnings.append(Remark(text, controls, is_guess=True))

    def note(self, text: str, *controls: Control) -> None:
        self.notes.append(Remark(text, controls))

    def warn(self, text: str, *controls: Control, covariate: str | None = None) -> None:
        self.warnings.append(Remark(text, controls, covariate))

    def refuse(self, fact: str, remedy: str, *controls: Control, value: str | None = None) -> None:
        """Stop at a faulty cell, unless the user's rule is to treat such cells as missing."""
        rule: Control = "out_of_range" if "out_of_range" in controls else "unreadable"
        if getattr(self.settled, rule) == "stop":
            raise ReadingProblem(f"{fact}. {remedy}", *controls, value=value)
        self.warn(f"{fact}, and is treated as missing.", rule)


class ReadingProblem(InputError):
    """A file that cannot be read as it stands. Any one of `controls` may settle it.

    `value` is the cell at fault, where declaring it a missing code is a remedy.
    """

    def __init__(self, text: str, *controls: Control, value: str | None = None) -> None:
        super().__init__(text)
        self.controls = controls
        self.value = value
        self.findings = Findings(ReadingSettings())
