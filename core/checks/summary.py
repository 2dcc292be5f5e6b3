"""The record of which checks a study has had, for its report and its model file."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from ..cohort.cohort import Cohort
from ..model.family import Family
from ..model.provenance import MeasuredAccuracy
from ..model.settings import Settings
from ..running.keys import ResultKey
from ..running.store import ResultStore
from .estimates import ALL
from .finding import Finding
from .multi_fit import FOLDS

CheckName = Literal[
    "accuracy",
    "predictive",
    "boundary",
    "remedy",
    "reweighting",
    "sensitivity",
    "recovery",
    "contamination",
]
CHECK_TITLES: dict[CheckName, str] = {
    "accuracy": "Accuracy in cross-validation",
    "predictive": "Predictive checks of the drop and the recovery",
    "boundary": "Answers at the ends of the scale",
    "remedy": "Boundary answers that follow the curve",
    "reweighting": "The curves under weaker and stronger priors",
    "sensitivity": "Accuracy under other priors and baseline error",
    "recovery": "Simulation: recovering a known truth",
    "contamination": "Simulation: patients who answer at random",
}
_CAPTIONS: dict[CheckName, str] = {
    "accuracy": "Mean absolute error for held-out patients, with one standard error either side.",
    "predictive": "The cohort's averages, and the 95% range of those in replicated cohorts.",
    "boundary": "The share of worst and best possible answers, and its 95% range in replicates.",
    "remedy": "The share of worst and best possible answers, as forecast for unseen patients.",
    "reweighting": "The largest shift of any class's median curve, and of its 80% range.",
    "sensitivity": "Cross-validated error at each value tried, beside the simpler methods.",
    "recovery": "Mean unsigned error of the posterior median, with one standard deviation.",
    "contamination": "Signed error of the posterior median, with the posterior's quartiles.",
}
_SIMULATIONS = ("recovery", "contamination")


@dataclass(frozen=True, eq=False)
class CheckSummary:
    """`table` holds the numbers behind the check's chart, and nothing about a single patient."""

    name: CheckName
    finding: Finding
    table: pd.DataFrame
    display_table: pd.DataFrame
    converged: bool = True

    @property
    def title(self) -> str:
        return CHECK_TITLES[self.name]

    @property
    def caption(self) -> str:
        return _CAPTIONS[self.name]


def checks_of(family: Family) -> dict[CheckName, str]:
    """The title of each check that a report on this family can hold."""
    return {name: title for name, title in CHECK_TITLES.items() if name in family.checks}


def keep_summary(
    store: ResultStore, summary: CheckSummary, cohort: Cohort | None, settings: Settings
) -> None:
    """A later run of the same check, such as one with other grids, replaces an earlier one."""
    store.save(_key(summary.name, cohort, settings), summary)


def finished_checks(
    store: ResultStore, cohort: Cohort, settings: Settings
) -> dict[CheckName, CheckSummary]:
    keys = (_key(name, cohort, settings) for name in checks_of(settings.family))
    return {found.name: found for key in keys if (found := store.load(key, CheckSummary))}


def measured_accuracy(
    store: ResultStore, cohort: Cohort, settings: Settings
) -> MeasuredAccuracy | None:
    summary = store.load(_key("accuracy", cohort, settings), CheckSummary)
    if summary is None:
        return None
    overall = summary.table[summary.table.visit == ALL].set_index("method")
    return MeasuredAccuracy(
        folds=FOLDS,
        mae=overall.mae["model"],
        se=None if pd.isna(overall.se["model"]) else overall.se["model"],
        coverage=overall.coverage["model"],
        average_mae=overall.mae["average"],
        regression_mae=overall.mae["regression"],
        converged=summary.converged,
        status=summary.finding.status,
        headline=summary.finding.headline,
    )


def _key(name: CheckName, cohort: Cohort | None, settings: Settings) -> ResultKey:
    if name in _SIMULATIONS:
        cohort, settings = None, Settings(seed=settings.seed)
    elif name == "remedy":
        # The comparison of the two boundary forms belongs to a study that uses either.
        settings = settings.with_options(boundary="constant")
    return ResultKey(f"summary-{name}", cohort and cohort.anonymous, settings)
