"""Who stops answering, and whether they were doing worse when they stopped."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..cohort.cohort import Cohort
from ..text.numbers import p_text
from ..text.times import at_visit
from ..text.words import patients_text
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

    cohort: Cohort
    cutoff: float
    strata: Strata
    attendance: pd.DataFrame
    leavers: pd.DataFrame
    means: pd.DataFrame
    gap: Difference | None

    @property
    def sentence(self) -> str:
        stopped, when = len(self.leavers), at_visit(self.cutoff, self.cohort.unit)
        if not stopped:
            return f"Nobody stopped answering: every patient gave a score at {when} or later."
        count = (
            f"{stopped:,} of {patients_text(self.cohort.n_patients)} "
            f"({stopped / self.cohort.n_patients:.0%}) stopped answering before {when}."
        )
        if self.gap is None or np.isnan(self.gap.z):
            return f"{count} There are too few scores to compare them with those who stayed."
        size = f"{self.gap.text(1, 'points')}, {p_text(self.gap.two_sided_p)}"
        others = "those of patients who stayed, at the same visits"
        if self.gap.two_sided_p >= 0.05:
            return f"{count} Their last scores did not clearly differ from {others}: {size}."
        was_better = (self.gap.estimate > 0) != self.cohort.scale.higher_is_worse
        side, bias = ("better", "worse") if was_better else ("worse", "better")
        return (
            f"{count} Their last scores were {side} than {others}: {size}. "
            f"Late averages may therefore look {bias} than the truth."
        )

    @property
    def leavers_table(self) -> pd.DataFrame:
        ids = [self.cohort.ids[patient] for patient in self.leavers["patient"]]
        table = self.leavers.assign(patient=ids)
        last_visit = f"Last visit ({self.cohort.unit})"
        return table.set_axis(["Patient", last_visit, "Last score", "Stayers' mean then"], axis=1)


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
    return Dropout(
        cohort=cohort,
        cutoff=cutoff,
        strata=strata,
        attendance=_attendance(scores, last),
        leavers=leavers,
        means=means.assign(small=means["n"] < SMALL_GROUP),
        gap=_gap(leavers.dropna(), stayers),
    )


def _attendance(scores: pd.DataFrame, last: pd.DataFrame) -> pd.DataFrame:
    """The columns visit, status and patients."""
    answered = scores.groupby("visit").size()
    gone = pd.Series(np.searchsorted(np.sort(last["visit"]), answered.index), answered.index)
    counts = dict(zip(ATTENDANCE, (answered, len(last) - answered - gone, gone), strict=True))
    return pd.DataFrame(counts).reset_index().melt("visit", None, "status", "patients")


def _gap(leavers: pd.DataFrame, stayers: pd.DataFrame) -> Difference | None:
    if min(len(leavers), stayers["patient"].nunique()) < _FEWEST_TO_COMPARE:
        return None
    gaps = leavers["value"] - leavers["stayers"]
    # The stayers' means are uncertain too, and the same stayers stand behind each visit's.
    by_visit = stayers.groupby("visit")["value"]
    weight = stayers["visit"].map(leavers["visit"].value_counts(normalize=True)).fillna(0)
    pull = weight * (stayers["value"] - by_visit.transform("mean")) / by_visit.transform("size")
    variance = (
        gaps.to_numpy().var(ddof=1) / len(gaps)
        + (pull.groupby(stayers["patient"]).sum() ** 2).sum()
    )
    return Difference(float(gaps.mean()), float(np.sqrt(variance)))
