"""Who stops answering, and whether they were doing worse when they stopped."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ..cohort.cohort import Cohort
from .averages import mean_intervals, reported_scores, well_attended_visits
from .group_test import Difference
from .strata import SMALL_GROUP, Strata

STAYED, STOPPED = "Stayed", "Stopped answering"
ATTENDANCE = ("Answered", "Missed, but answered later", "No further answer")
# With this many visits, missing only the last is more likely a missed survey than a departure.
_LONG_SCHEDULE = 6
_FEWEST_TO_COMPARE = 5
_CLEAR = 0.05
# The share who left, times how far behind they were, as a share of the scale.
_SMALLEST_BIAS = 0.01


@dataclass(frozen=True, eq=False)
class Dropout:
    """Patients have stopped if they gave no score at or after the visit `cutoff`.

    `leavers` has patient, visit, value (the last score) and stayers (their mean at that visit).
    `means` is like `strata_means`: every score of those who stayed, and the last of the others.
    `gap` is the leavers' last scores less the stayers' at the same visits, in score points.
    """

    cutoff: float
    strata: Strata
    attendance: pd.DataFrame
    leavers: pd.DataFrame
    means: pd.DataFrame
    gap: Difference | None


def find_dropout(cohort: Cohort) -> Dropout:
    visits = well_attended_visits(cohort)
    cutoff = float(visits[-2 if len(visits) >= _LONG_SCHEDULE else -1])
    scores = reported_scores(cohort)
    last = scores.groupby("patient").tail(1)
    stopped = (last["visit"] < cutoff).to_numpy()
    strata = Strata("Follow-up", (STAYED, STOPPED), stopped.astype(np.intp))
    stayers = scores[~stopped[scores["patient"].to_numpy()]]
    expected = stayers.groupby("visit")["value"].mean()
    leavers = last[stopped].assign(stayers=last["visit"][stopped].map(expected))
    both = pd.concat([stayers.assign(group=STAYED), last[stopped].assign(group=STOPPED)])
    means = mean_intervals(both, ["group", "visit"])
    means["small"] = means["n"] < SMALL_GROUP
    gap = _gap(leavers.dropna(), stayers)
    return Dropout(cutoff, strata, _attendance(scores, last), leavers, means, gap)


def worse_off_leavers(cohort: Cohort) -> float:
    """The share who stopped, if they were clearly doing worse by enough to matter, or else 0."""
    dropout, scale = find_dropout(cohort), cohort.scale
    if dropout.gap is None or not dropout.gap.two_sided_p < _CLEAR:
        return 0.0
    behind = dropout.gap.estimate * (1 if scale.higher_is_worse else -1)
    # A few leavers who happen to lack a skewed scale's rare scores look both worse and more alike
    # than they are. So they must also stand out against the spread of everyone's scores.
    spread = dropout.leavers["visit"].map(reported_scores(cohort).groupby("visit")["value"].var())
    share = len(dropout.leavers) / cohort.n_patients
    stayed = cohort.n_patients - len(dropout.leavers)
    by_chance = ndtr(-behind / np.sqrt(spread.mean() * (1 / len(spread) + 1 / stayed)))
    return share if by_chance < _CLEAR and share * behind >= _SMALLEST_BIAS * scale.span else 0.0


def _attendance(scores: pd.DataFrame, last: pd.DataFrame) -> pd.DataFrame:
    """The columns visit, status and patients."""
    answered = scores.groupby("visit").size()
    gone = pd.Series(np.searchsorted(np.sort(last["visit"]), answered.index), answered.index)
    counts = dict(zip(ATTENDANCE, (answered, len(last) - answered - gone, gone), strict=True))
    return pd.DataFrame(counts).reset_index().melt("visit", None, "status", "patients")


def _gap(leavers: pd.DataFrame, stayers: pd.DataFrame) -> Difference | None:
    if min(len(leavers), stayers["patient"].nunique()) < _FEWEST_TO_COMPARE:
        return None
    gaps = (leavers["value"] - leavers["stayers"]).to_numpy()
    # The stayers' means are uncertain too, and the same stayers stand behind each visit's.
    by_visit = stayers.groupby("visit")["value"]
    weight = stayers["visit"].map(leavers["visit"].value_counts(normalize=True)).fillna(0)
    pull = weight * (stayers["value"] - by_visit.transform("mean")) / by_visit.transform("size")
    variance = gaps.var(ddof=1) / len(gaps) + (pull.groupby(stayers["patient"]).sum() ** 2).sum()
    return Difference(float(gaps.mean()), float(np.sqrt(variance)))
