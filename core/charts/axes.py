"""Axes in the instrument's and the file's own units."""

from collections.abc import Iterable

import altair as alt

from ..cohort.cohort import Cohort
from ..cohort.scale import Scale
from ..text.times import TimeUnit

SHARE_OF_BASELINE = "Share of baseline"
_MAX_VISIT_TICKS = 14


def score_title(scale: Scale, outcome: str) -> str:
    return f"{outcome} (higher is worse)" if scale.higher_is_worse else outcome


def score_y(field: str, scale: Scale, outcome: str | None) -> alt.Y:
    """For a field in the instrument's units, over its full range. No `outcome`, no title."""
    y = alt.Y(f"{field}:Q", title=None if outcome is None else score_title(scale, outcome))
    return y.scale(domain=[scale.low, scale.high], nice=False, zero=False).axis(tickCount=5)


def outcome_y(cohort: Cohort, field: str) -> alt.Y:
    return score_y(field, cohort.scale, cohort.outcome)


def share_y(field: str, title: str | None = SHARE_OF_BASELINE, top: float = 1.0) -> alt.Y:
    """For scaled scores and other shares, as percentages from 0 to at least 100."""
    y = alt.Y(f"{field}:Q", title=title).axis(format=".0%", tickCount=5)
    return y.scale(domain=[0, max(1.0, float(top))], nice=False)


def time_x(field: str, unit: TimeUnit, last: float, visits: Iterable[float] = ()) -> alt.X:
    """From a little before treatment to `last`, with ticks at the `visits` if they are few."""
    ticks = [0.0, *(float(visit) for visit in visits if visit > 0)]
    axis = alt.Axis(format=".6~g", labelOverlap="greedy", labelFlush=False, labelSeparation=3)
    if 1 < len(ticks) <= _MAX_VISIT_TICKS:
        axis["values"] = ticks
    else:
        axis["tickCount"] = 5
    x = alt.X(f"{field}:Q", title=f"{unit.capitalize()} since treatment", axis=axis)
    return x.scale(domain=[-0.03 * float(last), 1.02 * float(last)], nice=False, zero=False)


def visit_x(cohort: Cohort, field: str = "visit") -> alt.X:
    return time_x(field, cohort.unit, cohort.visits[-1], cohort.visits)
