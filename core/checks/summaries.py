"""From each kind of result to the summaries that a report shows."""

from ..cohort.cohort import Cohort
from ..model.settings import Settings
from ..running.store import ResultStore
from . import display
from .accuracy.accuracy import Accuracy
from .accuracy.boundary_forms import BoundaryComparison
from .predictive.finding import boundary_finding, change_finding
from .predictive.predictive import PredictiveCheck
from .sensitivity.reweighting import PriorShifts
from .sensitivity.sweeps import Sensitivity
from .simulation.simulation import Simulation
from .summary import CheckSummary, keep_summary

StudyResult = Accuracy | BoundaryComparison | PriorShifts | Sensitivity | Simulation


def record_result(
    store: ResultStore,
    result: StudyResult | PredictiveCheck,
    cohort: Cohort | None,
    settings: Settings,
) -> None:
    for summary in summaries_of(result):
        keep_summary(store, summary, cohort, settings)


def summaries_of(result: StudyResult | PredictiveCheck) -> list[CheckSummary]:
    match result:
        case Accuracy():
            text = display.accuracy_display(result)
            return [
                CheckSummary("accuracy", result.finding, result.table, text, result.sampled_enough)
            ]
        case PredictiveCheck():
            return _of_predictive_check(result)
        case BoundaryComparison():
            text = display.remedy_display(result.table)
            return [CheckSummary("remedy", result.finding, result.shares, text, result.tally.clean)]
        case PriorShifts():
            text = display.shifts_display(result.table)
            return [
                CheckSummary("reweighting", result.finding, result.table, text, result.tally.clean)
            ]
        case Sensitivity():
            text = display.sensitivity_display(result.table)
            return [
                CheckSummary("sensitivity", result.finding, result.table, text, result.tally.clean)
            ]
        case Simulation():
            return _of_simulation(result)


def _of_predictive_check(check: PredictiveCheck) -> list[CheckSummary]:
    statistics = display.statistics_display(check)
    boundary = display.boundary_display(check.boundary_table, check.cohort.unit)
    return [
        CheckSummary("predictive", change_finding(check), check.statistics_table, statistics),
        CheckSummary("boundary", boundary_finding(check), check.boundary_table, boundary),
    ]


def _of_simulation(result: Simulation) -> list[CheckSummary]:
    summaries, tally = [], result.tally
    if finding := result.recovery_finding:
        text = display.simulation_display(result.recovery, "patients", "unsigned")
        finding = finding.given(tally)
        summaries.append(CheckSummary("recovery", finding, result.recovery, text, tally.clean))
    if finding := result.contamination_finding:
        text = display.simulation_display(result.contamination, "noise", "signed")
        finding = finding.given(tally)
        summaries.append(
            CheckSummary("contamination", finding, result.contamination, text, tally.clean)
        )
    return summaries
