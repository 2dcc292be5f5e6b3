"""What all checks that need fits of their own share, and the shorter fit that they can afford."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Generic, TypeVar

import numpy as np

from ..cohort.cohort import Cohort
from ..errors import InputError
from ..model.fitted import RecoveryModel
from ..model.fitting import fit_model
from ..model.settings import Settings
from ..progress import ReportProgress, ignore_progress
from ..running.batch import FitTally, FitTask, read_tally, run_batch
from ..running.store import ResultStore

Result = TypeVar("Result")
# Warm-up is paid for by the chain, and would be nearly half of so short a fit with four.
CHAINS = 2
MAX_RHAT = 1.05
MIN_ESS = 100
# At this share of the standard error, Monte Carlo error widens an interval by under 1%.
MONTE_CARLO_SHARE = 0.1
RULE = (
    f"Each fit of a study runs {CHAINS} chains until every population parameter has R-hat at most "
    f"{MAX_RHAT} and at least {MIN_ESS} effective draws, with no divergences. The Monte Carlo "
    f"error of a cross-validated error must also be under {MONTE_CARLO_SHARE:.0%} of its standard "
    "error."
)
FOLDS = 5


class MultiFitCheck(ABC, Generic[Result]):
    """A list of fits, and how to sum up those that have finished."""

    @property
    @abstractmethod
    def tasks(self) -> Sequence[FitTask[Any]]: ...

    @abstractmethod
    def _summarise(self, store: ResultStore, tally: FitTally) -> Result | None: ...

    def result(self, store: ResultStore) -> Result | None:
        """From the fits that have finished so far, or None if they are too few."""
        return self._summarise(store, read_tally(self.tasks, store))

    def run(
        self,
        store: ResultStore,
        progress: ReportProgress = ignore_progress,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> Result:
        tally = run_batch(self.tasks, store, progress, workers, scheduler)
        result = self._summarise(store, tally)
        if result is None:
            raise InputError(" ".join(("Too few fits finished to give a result.", *tally.warnings)))
        return result


def short_fit_settings(settings: Settings, *place: int) -> Settings:
    """For the fit at `place` in a check, which gets a seed of its own."""
    sampler = settings.sampler
    short = sampler.replace(
        chains=CHAINS,
        warmup=None,
        draws=None,
        max_rhat=max(sampler.max_rhat, MAX_RHAT),
        min_ess=min(sampler.min_ess, MIN_ESS),
    )
    seed = np.random.SeedSequence([settings.seed, *place]).generate_state(1)[0]
    return Settings(model=settings.model, sampler=short, seed=int(seed))


def needed_part(cohort: Cohort, settings: Settings) -> Cohort:
    """What a task may carry to another machine: no identifiers, and only the model's covariates."""
    used = cohort.covariates.columns.isin([each.name for each in settings.model.covariates])
    return replace(cohort.anonymous, covariates=cohort.covariates.loc[:, used])


def fit_one(cohort: Cohort, settings: Settings) -> tuple[RecoveryModel, str | None]:
    """A fit, and how it missed its rule, if it did."""
    # With its chains side by side, a check's last fit does not leave a core idle.
    model = fit_model(cohort, settings, threads=CHAINS, check=False).model
    return model, None if model.verdict.converged else model.verdict.headline
