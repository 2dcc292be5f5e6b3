"""The paper's boundary answers against ones that follow the curve, by cross-validation."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ...cohort.cohort import Cohort
from ...model.paper.options import BoundaryForm
from ...model.settings import Settings
from ...running.batch import FitTally, FitTask
from ...running.store import ResultStore
from ..estimates import clustered_mean
from ..finding import Finding
from ..multi_fit import MultiFitCheck
from .cross_validation import CrossValidation, FoldResult, HeldOut
from .finding import remedy_finding
from .held_out import MAIN_LEVEL

FORMS: dict[BoundaryForm, str] = {"constant": "Paper's form", "curve": "Follows the curve"}


@dataclass(frozen=True, eq=False)
class BoundaryComparison:
    """`table` has a row per form. `shares` has the boundary answers forecast at each visit.

    The log score is the mean log density given to held-out scores, so higher is better.
    """

    finding: Finding
    table: pd.DataFrame
    shares: pd.DataFrame
    tally: FitTally


@dataclass(frozen=True, eq=False)
class BoundaryFormsCheck(MultiFitCheck[BoundaryComparison]):
    cohort: Cohort
    settings: Settings

    @cached_property
    def _validations(self) -> list[CrossValidation]:
        self.settings.family.require("remedy")
        return [
            CrossValidation(self.cohort, self.settings.with_options(boundary=form), name)
            for form, name in FORMS.items()
        ]

    @property
    def tasks(self) -> list[FitTask[FoldResult]]:
        """Fold by fold, so that pairs can be compared early."""
        pairs = zip(*(validation.tasks for validation in self._validations), strict=True)
        return [task for pair in pairs for task in pair]

    def _summarise(self, store: ResultStore, tally: FitTally) -> BoundaryComparison | None:
        first, second = (set(each.finished(store)) for each in self._validations)
        paper, remedy = (each.held_out(store, first & second) for each in self._validations)
        return compare_forms(paper, remedy, tally) if paper and remedy else None


def compare_forms(paper: HeldOut, remedy: HeldOut, tally: FitTally) -> BoundaryComparison:
    patient, scale = paper.cohort.patient, paper.cohort.scale
    log_ratio = paper.by_score(remedy.forecasts.log_density - paper.forecasts.log_density)
    both = dict(zip(FORMS, (paper, remedy), strict=True))
    table = pd.DataFrame([{"boundary": form, **_overall(held)} for form, held in both.items()])
    added_error = clustered_mean(remedy.error() - paper.error(), patient)
    finding = remedy_finding(clustered_mean(log_ratio, patient), added_error, table, scale)
    shares = pd.concat([_shares(form, held) for form, held in both.items()], ignore_index=True)
    return BoundaryComparison(finding.given(tally), table, shares, tally)


def _overall(held: HeldOut) -> dict[str, float]:
    forecasts = held.forecasts
    width = (forecasts.upper - forecasts.lower)[:, MAIN_LEVEL] * held.cohort.scale.span
    return {**held.overall, "width": width.mean(), "log_score": forecasts.log_density.mean()}


def _shares(form: BoundaryForm, held: HeldOut) -> pd.DataFrame:
    forecasts = held.forecasts
    ends = {"floor": (0, forecasts.floor_chance), "ceiling": (1, forecasts.ceiling_chance)}
    visit = held.cohort.visit[held.rows]
    scores = pd.concat(
        pd.DataFrame({"boundary": end, "visit": visit, "observed": held.score == at, "forecast": p})
        for end, (at, p) in ends.items()
    )
    return scores.groupby(["boundary", "visit"], as_index=False).mean().assign(form=form)
