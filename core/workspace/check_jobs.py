"""Checks as the app's background jobs. A page and its worker build the same one."""

from typing import Any, Literal

from ..checks.accuracy.boundary_forms import BoundaryFormsCheck
from ..checks.accuracy.validation import AccuracyCheck, with_filter_switched
from ..checks.comparison.comparison import ComparisonCheck
from ..checks.display import record_result
from ..checks.multi_fit import MultiFitCheck
from ..checks.sensitivity.reweighting import refit_task
from ..checks.sensitivity.sweeps import Grids, SensitivityCheck
from ..checks.simulation.design import Design
from ..checks.simulation.simulation import SimulationCheck
from ..cohort.cohort import Cohort
from ..cohort.filters import apply_filters
from ..errors import InputError
from ..record import Record
from ..running import archive
from ..running.batch import FitTally, run_batch
from .job import Request, Work

RESULT_FILE = "result.npz"
CheckKind = Literal["accuracy", "remedy", "sensitivity", "simulation", "comparison"]


class Order(Record):
    """An accuracy check's job holds the cohort before the filters, and the others the one after."""

    kind: CheckKind
    compare_filter: bool = False
    grids: Grids = Grids()
    design: Design = Design()


class Refits(Record):
    changes: tuple[str, ...]


def check_of(request: Request, *, in_full: bool = True) -> tuple[MultiFitCheck[Any], Cohort | None]:
    """The check, and the patients whom its result describes. Not `in_full`, it sums up quickly."""
    order, settings = request.parameters(Order), request.settings
    match order.kind:
        case "accuracy":
            cohort = apply_filters(request.cohort, settings.filters).cohort
            other = with_filter_switched(request.cohort, settings) if order.compare_filter else None
            return AccuracyCheck(cohort, settings, other, with_updating=in_full), cohort
        case "comparison":
            return ComparisonCheck(request.cohort, settings, in_full=in_full), request.cohort
        case "remedy":
            return BoundaryFormsCheck(request.cohort, settings), request.cohort
        case "sensitivity":
            return SensitivityCheck(request.cohort, settings, order.grids), request.cohort
        case "simulation":
            return SimulationCheck(order.design, settings), None


def study_task(work: Work) -> None:
    """Runs any check. Its name is that of the stored folders, so it stays."""
    check, cohort = check_of(work)
    result = check.run(work.store, work.progress)
    archive.save(work.folder / RESULT_FILE, result)
    record_result(work.store, result, cohort, work.settings)
    _offer_retry(result.tally)


def refit_priors_task(work: Work) -> None:
    order = work.parameters(Refits)
    tasks = [refit_task(work.cohort, work.settings, change) for change in order.changes]
    _offer_retry(run_batch(tasks, work.store, work.progress))


def _offer_retry(tally: FitTally) -> None:
    """A job that ends in an error can be started again, and then repeats only the failed fits."""
    if tally.failed:
        raise InputError(f"{len(tally.failed)} of {tally.total} fits failed. {tally.failed[0]}")
