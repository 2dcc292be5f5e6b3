"""The choices that define the model, and those that say how to sample it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from ..cohort.features import Covariate
from ..errors import InputError
from ..record import Record

Share = Annotated[float, Field(gt=0, lt=1)]
PriorWidth = Annotated[float, Field(ge=0.001, le=100)]
PriorRate = Annotated[float, Field(ge=0.001, le=10_000)]
BoundaryForm = Literal["constant", "curve"]
EngineName = Literal["stanli", "cmdstan"]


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
