"""The studies as the app's background jobs. A page and its worker build the same Study."""

from pathlib import Path
from typing import Any, Literal

from ..cohort.cohort import Cohort
from ..cohort.filters import apply_filters
from ..errors import InputError
from ..jobs import archive
from ..jobs.job import Request, Work
from ..jobs.study import Ledger, run_study
from ..jobs.study_store import StudyStore
from ..record import Record
from .filter_effect import with_filter_switched
from .remedy import RemedyStudy
from .reweighting import refit_task
from .sensitivity import Grids, SensitivityStudy
from .simulation import SimulationStudy
from .simulation_design import Design
from .study import Study
from .summaries import record_result
from .validation import AccuracyStudy

RESULT_FILE = "result.npz"
StudyKind = Literal["accuracy", "remedy", "sensitivity", "simulation"]


class Order(Record):
    """`store` is the visitor's folder of finished fits, which all of the studies share.

    The job of an accuracy study holds the cohort before the filters, and the others the one after.
    """

    kind: StudyKind
    store: Path
    compare_filter: bool = False
    grids: Grids = Grids()
    design: Design = Design()


class Refits(Record):
    store: Path
    changes: tuple[str, ...]


def study_of(request: Request, *, in_full: bool = True) -> tuple[Study[Any], Cohort | None]:
    """The study, and the patients whom its result describes. Not `in_full`, it sums up quickly."""
    order, settings = request.parameters(Order), request.settings
    match order.kind:
        case "accuracy":
            cohort = apply_filters(request.cohort, settings.filters).cohort
            other = with_filter_switched(request.cohort, settings) if order.compare_filter else None
            return AccuracyStudy(cohort, settings, other, with_updating=in_full), cohort
        case "remedy":
            return RemedyStudy(request.cohort, settings), request.cohort
        case "sensitivity":
            return SensitivityStudy(request.cohort, settings, order.grids), request.cohort
        case "simulation":
            return SimulationStudy(order.design, settings), None


def study_task(work: Work) -> None:
    store, (study, cohort) = StudyStore(work.parameters(Order).store), study_of(work)
    result = study.run(store, work.progress)
    archive.save(work.folder / RESULT_FILE, result)
    record_result(store, result, cohort, work.settings)
    _offer_retry(result.ledger)


def refit_priors_task(work: Work) -> None:
    order = work.parameters(Refits)
    tasks = [refit_task(work.cohort, work.settings, change) for change in order.changes]
    _offer_retry(run_study(tasks, StudyStore(order.store), work.progress))


def _offer_retry(ledger: Ledger) -> None:
    """A job that ends in an error can be started again, and then repeats only the failed fits."""
    if ledger.failed:
        raise InputError(f"{len(ledger.failed)} of {ledger.total} fits failed. {ledger.failed[0]}")
