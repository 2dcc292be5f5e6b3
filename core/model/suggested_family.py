"""Which family suits a cohort, judged from its scores before any fit."""

from typing import NamedTuple

import numpy as np

from ..cohort.cohort import Cohort
from ..explore.shape import shape_faults
from ..text.numbers import in_100

# The paper's model takes these for rare slips. At the rate of its own simulation, 10 in 100, they
# do no harm unless they follow the recovery.
_MANY_AT_AN_END = 0.15
_MANY_ABOVE_BASELINE = 0.25
# As a share of the range: beyond what the noise in two answers makes.
_CLEAR_GAIN = 0.1
_FEW_VALUES = 12
_FEWEST_SCORES = 20


class Suggestion(NamedTuple):
    family: str
    reason: str


def suggest_family(cohort: Cohort) -> Suggestion:
    """The paper's model, unless the scores visibly break one of its assumptions."""
    if breach := _breach(cohort):
        return Suggestion("flexible", f"The flexible curve suits these scores, because {breach}.")
    return Suggestion(
        "paper",
        "The paper's model suits these scores: they drop, recover toward the baseline, and "
        "seldom lie at an end of the scale.",
    )


def _breach(cohort: Cohort) -> str | None:
    if (values := len(np.unique(cohort.score))) <= min(_FEW_VALUES, len(cohort.score) / 3):
        return f"they take only {values} different values"
    visit, counts = np.unique(cohort.visit, return_inverse=True, return_counts=True)[1:]
    enough = counts >= min(_FEWEST_SCORES, counts.max())

    def worst_visit(marked: np.ndarray) -> float:
        return float((np.bincount(visit, marked) / counts)[enough].max())

    for end, name in ((1, "best"), (0, "worst")):
        if (share := worst_visit(cohort.score == end)) > _MANY_AT_AN_END:
            return f"at one visit {in_100(share)} in 100 answers are the {name} possible score"
    for fault in shape_faults(cohort):
        return {
            "no drop": "their average shows no clear drop",
            "later decline": "their average declines later on",
            "ends above baseline": "their average ends better than the baseline",
        }[fault.kind]
    if (
        share := worst_visit(cohort.score > cohort.baseline[cohort.patient] + _CLEAR_GAIN)
    ) > _MANY_ABOVE_BASELINE:
        return f"at one visit {in_100(share)} in 100 patients are clearly better than before"
    return None
