"""Whether the cohort's average drops, climbs back and stays below its baseline, in words."""

from dataclasses import dataclass
from itertools import combinations
from typing import Literal

from ..cohort.cohort import Cohort
from ..cohort.score_text import score_text
from ..text.times import at_visit
from .averages import largest_fall, scores_by_visit

# As shares of the instrument's range.
_SMALLEST_DROP, _SMALLEST_FAULT = 0.01, 0.05


@dataclass(frozen=True)
class ShapeFault:
    kind: Literal["no drop", "later decline", "ends above baseline"]
    sentence: str


def shape_faults(cohort: Cohort) -> tuple[ShapeFault, ...]:
    """Each way in which the average departs from a recovery curve. None, if it is one."""
    if not cohort.n_patients:
        return ()
    scores, scale, unit, faults = scores_by_visit(cohort), cohort.scale, cohort.unit, []
    visits = list(scores)[1:]
    if not largest_fall(scores, [(0.0, visit) for visit in visits], _SMALLEST_DROP):
        sentence = "The average score shows no clear worsening after treatment: there is no drop."
        faults.append(ShapeFault("no drop", sentence))
    if fall := largest_fall(scores, list(combinations(visits, 2)), _SMALLEST_FAULT):
        sentence = (
            "The average score declines later: it worsens by "
            f"{score_text(fall.size * scale.span, scale)} points from {at_visit(fall.start, unit)} "
            f"to {at_visit(fall.end, unit)}, where a recovery curve can only improve."
        )
        faults.append(ShapeFault("later decline", sentence))
    if gain := largest_fall(scores, [(visits[-1], 0.0)], _SMALLEST_FAULT):
        sentence = (
            f"The average score ends {'better than' if scale.higher_is_worse else 'above'} "
            f"baseline, by {score_text(gain.size * scale.span, scale)} points at "
            f"{at_visit(gain.start, unit)}, where a recovery curve can at best return to it."
        )
        faults.append(ShapeFault("ends above baseline", sentence))
    return tuple(faults)
