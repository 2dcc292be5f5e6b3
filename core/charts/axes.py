"""Axes in the instrument's and the file's own units."""

from collections.abc import Iterable

import altair as alt

from ..cohort.scale import Scale
from ..text.times import TimeUnit

SHARE_OF_BASELINE = "Share of baseline"
_MAX_VISIT_TICKS = 14


def score_title(scale: Scale, outcome: str) -> str:
    return f"{outcome} (higher is worse)" if scale.higher_is_worse else outcome


def score_y(field: str, scale: Scale, outcome: str | None) -> alt.Y:
    """For a field in the instrument's units, over its full range. No `outcome`, no title."""
    return alt.Y(
        f"{field}:Q",
        title=None if outcome is None else score_title(scale, outcome),
        scale=alt.Scale(domain=[scale.low, scale.high], nice=False, zero=False),
        axis=alt.Axis(tickCount=5),
    )


def share_y(field: str, title: str | None = SHARE_OF_BASELINE, top: float = 1.0) -> alt.Y:
    """For scaled scores and other shares, as percentages from 0 to at least 100."""
    return alt.Y(
        f"{field}:Q",
        title=title,
        scale=alt.Scale(domain=[0, max(1.0, float(top))], nice=False),
        axis=alt.Axis(format=".0%", tickCount=5),
    )


def time_x(
    field: str, unit: TimeUnit, last: float, visits: Iterable[float] = (), *, titled: bool = True
) -> alt.X:
    """From a little before treatment to `last`, with ticks at the `visits` if they are few."""
    ticks = [0.0, *(float(visit) for visit in visits if visit > 0)]
    axis = alt.Axis(format=".6~g", labelOverlap="greedy", labelFlush=False, labelSeparation=3)
    if 1 < len(ticks) <= _MAX_VISIT_TICKS:
        axis["values"] = ticks
    else:
        axis["tickCount"] = 5
    return alt.X(
        f"{field}:Q",
        title=f"{unit.capitalize()} since treatment" if titled else None,
        scale=alt.Scale(domain=[-0.03 * float(last), 1.02 * float(last)], nice=False, zero=False),
        axis=axis,
    )
