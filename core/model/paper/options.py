"""The choices that define the paper's model."""

from typing import Annotated, Literal

from pydantic import Field

from ...record import Record
from ..family import PriorWidth

Share = Annotated[float, Field(gt=0, lt=1)]
PriorRate = Annotated[float, Field(ge=0.001, le=10_000)]
BoundaryForm = Literal["constant", "curve"]


class Priors(Record):
    """The paper's hyperparameters. A μ left as None comes from the cohort's average shape."""

    mu_a: Share | None = None
    mu_b: Share | None = None
    mu_c: Annotated[float, Field(gt=0)] | None = None
    s_a: PriorWidth = 1.0
    s_b: PriorWidth = 1.0
    s_c: PriorWidth = 1.0
    lambda_a: PriorRate = 10.0
    lambda_b: PriorRate = 10.0
    lambda_c: PriorRate = 10.0
    lambda_m: PriorRate = 10.0

    @property
    def mu(self) -> tuple[float, float, float]:
        if self.mu_a is None or self.mu_b is None or self.mu_c is None:
            raise ValueError("μ is not settled until resolve_priors has seen a cohort")
        return self.mu_a, self.mu_b, self.mu_c

    @property
    def s(self) -> tuple[float, float, float]:
        return self.s_a, self.s_b, self.s_c

    @property
    def lambdas(self) -> tuple[float, float, float, float]:
        return self.lambda_a, self.lambda_b, self.lambda_c, self.lambda_m


class PaperOptions(Priors):
    """`boundary` is "constant" as in the paper, or "curve" for answers that follow the level."""

    boundary: BoundaryForm = "constant"

    @property
    def priors(self) -> Priors:
        return Priors.model_construct(**self.model_dump(exclude={"boundary"}))
