"""The one chart that stands for each check in a report."""

from ..checks.summary import CheckSummary
from ..cohort.cohort import Cohort
from .accuracy import errors_chart
from .export import Chart
from .predictive import boundary_chart, remedy_chart, statistics_chart
from .sensitivity import shifts_chart, sweeps_chart
from .simulation import contamination_chart, recovery_chart


def summary_chart(summary: CheckSummary, cohort: Cohort) -> Chart:
    match summary.name:
        case "accuracy":
            return errors_chart(summary.table, cohort)
        case "predictive":
            return statistics_chart(summary.table)
        case "boundary":
            return boundary_chart(summary.table, cohort)
        case "remedy":
            return remedy_chart(summary.table, cohort)
        case "reweighting":
            return shifts_chart(summary.table, cohort)
        case "sensitivity":
            return sweeps_chart(summary.table)
        case "recovery":
            return recovery_chart(summary.table)
        case "contamination":
            return contamination_chart(summary.table)
