"""The paper's boundary answers against ones that follow the curve, by cross-validation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...cohort.cohort import Cohort
from ...cohort.scale import Scale
from ...cohort.score_text import score_text
from ...model.paper.options import BoundaryForm
from ...model.settings import Settings
from ...running.batch import FitTally, FitTask
from ...running.store import ResultStore
from ..estimates import Estimate, clustered_mean
from ..finding import Finding, Status
from ..multi_fit import MultiFitCheck
from .coverage import inside_ranges
from .cross_validation import CrossValidation, FoldResult, HeldOut
from .held_out import MAIN_LEVEL

FORMS: dict[BoundaryForm, str] = {"constant": "Paper's form", "curve": "Follows the curve"}
# As a share of the instrument's range: the least change in error that counts.
_MATERIAL = 0.005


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
    patient = paper.cohort.patient
    log_ratio = paper.by_score(remedy.forecasts.log_density - paper.forecasts.log_density)
    both = dict(zip(FORMS, (paper, remedy), strict=True))
    table = pd.concat([_overall(form, held) for form, held in both.items()], ignore_index=True)
    added_error = clustered_mean(remedy.error() - paper.error(), patient)
    finding = _finding(clustered_mean(log_ratio, patient), added_error, table, paper.cohort.scale)
    return BoundaryComparison(
        finding=finding.given(tally),
        table=table,
        shares=pd.concat([_shares(form, held) for form, held in both.items()], ignore_index=True),
        tally=tally,
    )


def _finding(
    log_gain: Estimate, added_error: Estimate, table: pd.DataFrame, scale: Scale
) -> Finding:
    gain, harm = log_gain.clear_sign(), added_error.clear_sign(at_least=_MATERIAL * scale.span)
    status: Status
    if gain > 0 and harm <= 0:
        status, headline = "pass", "The remedy forecasts unseen patients better: use it."
    elif gain > 0:
        status = "caution"
        headline = (
            "The remedy gives better chances and ranges for unseen patients, "
            "but its central curve misses by a little more."
        )
    elif gain < 0 or harm > 0:
        status, headline = "fail", "The remedy forecasts unseen patients worse: do not use it."
    else:
        status = "caution"
        headline = "The remedy gives no clearly better chances for unseen patients' scores."
    odds = np.exp([log_gain.mean, log_gain.lower, log_gain.upper])
    widths = [score_text(width, scale) for width in table.width]
    return Finding(
        status=status,
        headline=headline,
        details=(
            f"Its 80% range is {widths[1]} points wide and holds {table.coverage[1]:.0%} of the "
            f"scores, against {widths[0]} points and {table.coverage[0]:.0%} in the paper's form.",
            f"It finds a typical observed score {odds[0]:.2f} times as likely (95% interval "
            f"{odds[1]:.2f} to {odds[2]:.2f}).",
            f"The error of its central curve is {'' if harm else 'much the same: '}"
            f"{'larger' if added_error.mean > 0 else 'smaller'} by {added_error.in_words()}.",
        ),
    )


def _overall(form: BoundaryForm, held: HeldOut) -> pd.DataFrame:
    error, forecasts = clustered_mean(held.error(), held.cohort.patient), held.forecasts
    width = (forecasts.upper - forecasts.lower)[:, MAIN_LEVEL] * held.cohort.scale.span
    row = {
        "boundary": form,
        "n": error.n,
        "mae": error.mean,
        "se": error.se,
        "coverage": np.nanmean(inside_ranges(held)[:, MAIN_LEVEL]),
        "width": width.mean(),
        "log_score": forecasts.log_density.mean(),
    }
    return pd.DataFrame([row])


def _shares(form: BoundaryForm, held: HeldOut) -> pd.DataFrame:
    ends = {
        "floor": (0, held.forecasts.floor_chance),
        "ceiling": (1, held.forecasts.ceiling_chance),
    }
    visit = held.cohort.visit[held.rows]
    scores = pd.concat(
        pd.DataFrame(
            {"boundary": end, "visit": visit, "observed": held.score == value, "forecast": chance}
        )
        for end, (value, chance) in ends.items()
    )
    return scores.groupby(["boundary", "visit"], as_index=False).mean().assign(form=form)
