"""Who stops answering, and whether they were doing worse when they stopped."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..cohort.cohort import Cohort
from .averages import mean_intervals, reported_scores, well_attended_visits
from .group_test import Difference
from .strata import SMALL_GROUP, Strata

STAYED, STOPPED = "Stayed", "Stopped answering"
ATTENDANCE = ("Answered", "Missed, but answered later", "No further answer")
# With this many visits, missing only the last is more likely a missed survey than a departure.
_LONG_SCHEDULE = 6
_FEWEST_TO_COMPARE = 5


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
