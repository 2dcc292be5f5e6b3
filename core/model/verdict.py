"""Whether a fit can be relied on, in numbers and in plain words."""

from typing import Literal

from ..record import Record


class ParameterDiagnosis(Record):
    name: str
    meaning: str
    rhat: float
    ess_bulk: float
    ess_tail: float


class Verdict(Record):
    """`headline` is one sentence. `advice` says what went wrong and what to try, if anything.

    `cautions` are reasons to doubt the forecasts however well the sampler converged.
    """

    status: Literal["converged", "not converged", "provisional"]
    headline: str
    advice: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    divergences: int = 0
    parameters: tuple[ParameterDiagnosis, ...] = ()

    @property
    def converged(self) -> bool:
        return self.status == "converged"
