"""A model family: the one thing that knows its own parameters.

Everything else asks a `Family`, and the `Fit`, `Posterior` and `Prediction` that it gives.
"""

from abc import ABC, abstractmethod
from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Any, ClassVar

from pydantic import Field

from ..arrays import Floats
from ..cohort.cohort import Cohort
from ..cohort.scale import Scale
from ..errors import InputError
from ..record import Record

if TYPE_CHECKING:
    from .fitted import Fit
    from .fitting import FitRequest
    from .posterior import Posterior

PriorWidth = Annotated[float, Field(ge=0.001, le=100)]

DEFAULT_FAMILY = "paper"
# Each is a folder beside this file, whose module `family` is imported when it is first needed.
BUILT_IN = ("paper", "flexible")
_families: dict[str, "Family"] = {}


class Family(ABC):
    """Defining a subclass makes it known under its `name`.

    `Options` holds its priors and other choices, each with a default, in one flat record.
    `checks` names those that it supports. Every family gets the three that are listed here.
    "reweighting" needs `prior_changes`: the options that each change multiplies, and by what.
    "sensitivity" needs `tied_priors`: the options that each sweep sets to one value.
    `alternative` names the family to try where this one's chances miss the cohort's shares.
    """

    name: ClassVar[str]
    title: ClassVar[str]
    # What it imports only on demand, but which a stored fit needs.
    lazy_modules: ClassVar[tuple[str, ...]] = ()
    Options: ClassVar[type[Record]] = Record
    checks: ClassVar[tuple[str, ...]] = ("accuracy", "predictive", "boundary")
    prior_changes: ClassVar[dict[str, tuple[tuple[str, ...], float]]] = {}
    tied_priors: ClassVar[dict[str, tuple[str, ...]]] = {}
    alternative: ClassVar[str | None] = None

    def __init_subclass__(cls) -> None:
        _families[cls.name] = cls()

    @abstractmethod
    def fit(self, request: "FitRequest") -> "Fit":
        """Sample the posterior, and make the model with `request.model`."""

    @abstractmethod
    def load(self, values: Floats, details: dict[str, Any]) -> "Posterior":
        """From a model file. Raises ValueError for what no fit could have stored."""

    def sketch(self, request: "FitRequest") -> "Posterior | None":
        """A quick approximation, to show while the fit runs."""
        return None

    def limits(self, cohort: Cohort) -> tuple[str, ...]:
        """A sentence for each way in which the cohort's course is one that it cannot follow."""
        return ()

    def cautions(self, options: Any, scale: Scale, baseline: float, scores: Floats) -> list[str]:
        """What it cannot make of one patient's own scores, which are on the unit scale."""
        return []

    def require(self, check: str) -> None:
        if check not in self.checks:
            raise InputError(f'The check "{check}" is not made for {self.title}: choose another.')


def family_names() -> list[str]:
    return list(dict.fromkeys([*BUILT_IN, *_families]))


def find_family(name: str) -> Family:
    if name not in family_names():
        raise InputError(
            f'There is no model family "{name}": choose from {", ".join(family_names())}, '
            "or update Recovery Curves."
        )
    if name not in _families:
        import_module(f".{name}.family", __package__)
    return _families[name]


def fit_modules() -> list[str]:
    """Those that define each built-in `Fit` and `Posterior`, and that a fit has to load."""
    families = map(find_family, BUILT_IN)
    return [name for each in families for name in (each.__module__, *each.lazy_modules)]
