"""What every check that needs fits of its own has in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Generic, TypeVar

from ..cohort.cohort import Cohort
from ..errors import InputError
from ..model.fitted import RecoveryModel
from ..model.fitting import fit_model
from ..model.settings import Settings
from ..progress import ReportProgress, ignore_progress
from ..running.batch import FitTally, FitTask, read_tally, run_batch
from ..running.store import ResultStore
from .short_fits import CHAINS

Result = TypeVar("Result")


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
        *,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> Result:
        tally = run_batch(self.tasks, store, progress, workers=workers, scheduler=scheduler)
        result = self._summarise(store, tally)
        if result is None:
            raise InputError(" ".join(("Too few fits finished to give a result.", *tally.warnings)))
        return result


def needed_part(cohort: Cohort, settings: Settings) -> Cohort:
    """What a task may carry to another machine: no identifiers, and only the model's covariates."""
    used = cohort.covariates.columns.isin([each.name for each in settings.model.covariates])
    return replace(cohort.anonymous, covariates=cohort.covariates.loc[:, used])


def fit_one(cohort: Cohort, settings: Settings) -> tuple[RecoveryModel, str | None]:
    """A fit, and how it missed its rule, if it did."""
    # With its chains side by side, a study's last fit does not leave a core idle.
    model = fit_model(cohort, settings, threads=CHAINS).model
    return model, None if model.verdict.converged else model.verdict.headline
