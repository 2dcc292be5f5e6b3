"""The error of each method, the ranges' coverage, and the gain from updating."""

from collections.abc import Sequence
from typing import TypeVar

import altair as alt
import pandas as pd

from ..checks.accuracy.accuracy import METHODS
from ..checks.accuracy.updating import UPDATE_METHODS
from ..checks.estimates import ALL
from ..cohort.cohort import Cohort
from ..text.times import at_visit
from .axes import time_x
from .export import Chart
from .theme import BAND_OPACITY, HEIGHT, INK, PRIMARY, group_colour, group_shape

ERROR_TITLE = "Average miss (points)"
Channel = TypeVar("Channel", alt.X, alt.Y)


def errors_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    """Each method's error by visit, with one standard error either side."""
    rows = _by_visit(table).assign(low=table.mae - table.se, high=table.mae + table.se)
    y = alt.Y("mae:Q", title=ERROR_TITLE)
    tips = [_points("mae", "Error"), _points("se", "Standard error")]
    return visit_lines(
        rows.assign(group=rows.method.map(METHODS)), list(METHODS.values()), y, cohort, tips
    )


def differences_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    """The model's error less each other method's, with 95% intervals. Below 0 the model wins."""
    rows = _by_visit(table).assign(low=table.lower, high=table.upper)
    y = alt.Y("difference:Q", title="Model's error less the other's (points)")
    tips = [_points("difference", "Difference"), _points("lower", "From"), _points("upper", "To")]
    rows = rows.assign(group=rows.method.map(METHODS))
    zero = alt.Chart(pd.DataFrame({"zero": [0]})).mark_rule(color=PRIMARY).encode(y="zero:Q")
    return zero + visit_lines(rows, list(METHODS.values()), y, cohort, tips)


def coverage_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    """The share of scores inside each range by visit. Dashes mark what the model expects."""
    rows = table[table.by == "visit"]
    rows = rows.assign(
        visit=rows["group"].astype(float),
        group=rows.level.map("{:.0%} range".format),
        low=(rows.coverage - rows.se).clip(lower=0),
        high=(rows.coverage + rows.se).clip(upper=1),
    )
    levels = list(rows["group"].unique())
    y = _share(alt.Y, "coverage", "Scores inside the range")
    tips = [
        alt.Tooltip("coverage:Q", title="Inside", format=".0%"),
        alt.Tooltip("promised:Q", title="Expected", format=".0%"),
        _points("width", "Width"),
    ]
    promised = (
        alt.Chart(rows)
        .mark_line(strokeDash=[4, 4], strokeWidth=1.2)
        .encode(x="visit:Q", y="promised:Q", color=group_colour(levels))
    )
    return visit_lines(rows, levels, y, cohort, tips) + promised


def calibration_chart(table: pd.DataFrame) -> Chart:
    """A right model lies on the diagonal, and one whose ranges are too narrow lies below it."""
    ends = pd.DataFrame({"level": [0, 1], "coverage": [0, 1]})
    x, y = (
        _share(alt.X, "level", "Size of the range"),
        _share(alt.Y, "coverage", "Scores inside it"),
    )
    diagonal = alt.Chart(ends).mark_line(color=INK, strokeDash=[4, 4], strokeWidth=1.2)
    base = alt.Chart(table).encode(x=x)
    tips = [
        alt.Tooltip("level:Q", title="Range", format=".0%"),
        alt.Tooltip("coverage:Q", title="Inside", format=".1%"),
    ]
    return alt.layer(
        base.mark_area(opacity=BAND_OPACITY, color=PRIMARY).encode(y="lower:Q", y2="upper:Q"),
        diagonal.encode(x=x, y=y),
        base.mark_line(color=PRIMARY).encode(y=y),
        base.mark_circle(color=PRIMARY, size=60, opacity=1).encode(y=y, tooltip=tips),
    ).properties(height=HEIGHT)


def updating_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    order = [UPDATE_METHODS[name] for name in ("updated", "before", "carried")]
    rows = table.assign(
        group=table.method.map(UPDATE_METHODS),
        seen=[f"Seen to {at_visit(cut, cohort.unit)}" for cut in table.seen_to],
        low=table.mae - table.se,
        high=table.mae + table.se,
    )
    base = alt.Chart(rows).encode(
        x=alt.X("seen:N", title=None, sort=list(rows.seen.unique()), axis=alt.Axis(labelAngle=0)),
        xOffset=alt.XOffset("group:N", sort=order),
    )
    bars = base.mark_bar().encode(
        y=alt.Y("mae:Q", title="Average miss at later visits (points)"),
        color=group_colour(order),
        tooltip=[
            alt.Tooltip("group:N", title="Forecast"),
            _points("mae", "Error"),
            _points("se", "SE"),
        ],
    )
    errors = base.mark_rule(strokeWidth=2).encode(y="low:Q", y2="high:Q")
    return (bars + errors).properties(height=HEIGHT)


def visit_lines(
    rows: pd.DataFrame,
    levels: Sequence[str],
    y: alt.Y,
    cohort: Cohort,
    tips: Sequence[alt.Tooltip],
    legend: str | None = None,
) -> alt.LayerChart:
    """A line for each `group` over `visit`, with bars from `low` to `high` where they are given."""
    last = float(cohort.visits[-1])
    position = rows["group"].map({level: n for n, level in enumerate(levels)})
    # Side by side, so that one method's bar does not hide another's.
    apart = 0.004 * last if "low" in rows else 0
    rows = rows.assign(place=rows.visit + apart * (position - position.mean()))
    base = alt.Chart(rows).encode(
        x=time_x("place", cohort.unit, last, cohort.visits), color=group_colour(levels, legend)
    )
    tooltip = [
        alt.Tooltip("group:N", title=legend or "Line"),
        alt.Tooltip("visit:Q", title=cohort.unit.capitalize()),
        *tips,
        *([alt.Tooltip("n:Q", title="Scores", format=",")] if "n" in rows else []),
    ]
    layers = [
        base.mark_line(strokeWidth=2).encode(y=y),
        base.mark_point(filled=True, size=50, opacity=1).encode(
            y=y, shape=group_shape(levels, legend), tooltip=tooltip
        ),
    ]
    if "low" in rows:
        layers.append(base.mark_rule(opacity=0.55).encode(y="low:Q", y2="high:Q"))
    return alt.LayerChart(layer=layers, height=HEIGHT)


def _by_visit(table: pd.DataFrame) -> pd.DataFrame:
    rows = table[table.visit != ALL]
    return rows.assign(visit=rows.visit.astype(float))


def _points(field: str, title: str) -> alt.Tooltip:
    return alt.Tooltip(f"{field}:Q", title=title, format=".3~r")


def _share(channel: type[Channel], field: str, title: str) -> Channel:
    scale, axis = alt.Scale(domain=[0, 1]), alt.Axis(format=".0%", tickCount=5)
    return channel(f"{field}:Q", title=title, scale=scale, axis=axis)
