"""Where a model came from, and how well it forecast where that was measured."""

import platform
from datetime import date
from importlib import metadata
from typing import Literal

from pydantic import Field, NonNegativeFloat

from .. import __version__
from ..record import Record

LONGEST_SOURCE = 200
_LIBRARIES = ("stanli", "cmdstanpy", "numpy", "scipy")


def _versions() -> dict[str, str]:
    own = {"recovery-curves": __version__, "python": platform.python_version()}
    return own | {name: metadata.version(name) for name in _LIBRARIES}


class Provenance(Record):
    """`source` is the maker's own description of the cohort, such as a registry and its years.

    `selected_by` names the columns that chose the patients by values which are withheld.
    """

    source: str = Field(default="", max_length=LONGEST_SOURCE)
    selected_by: tuple[str, ...] = ()
    fitted_on: date = Field(default_factory=date.today)
    versions: dict[str, str] = Field(default_factory=_versions)


class MeasuredAccuracy(Record):
    """Cross-validated results over all visits, with errors in the instrument's points.

    `coverage` is the share of held-out scores inside the model's 80% range. `status` and
    `headline` are the finding of the cross-validation.
    """

    folds: int = Field(ge=2)
    mae: NonNegativeFloat
    se: NonNegativeFloat | None = None
    coverage: float = Field(ge=0, le=1)
    average_mae: NonNegativeFloat | None = None
    regression_mae: NonNegativeFloat | None = None
    converged: bool = True
    status: Literal["pass", "caution", "fail"] = "pass"
    headline: str = ""
