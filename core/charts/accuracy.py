"""The error of each method, the ranges' coverage, and the gain from updating."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import pandas as pd

from ..checks.accuracy.accuracy import METHODS
from ..checks.accuracy.validation import UPDATE_METHODS
from ..checks.estimates import ALL
from ..cohort.cohort import Cohort
from ..text.times import at_visit
from .axes import visit_x
from .export import Chart
from .marks import THREE_FIGURES, band, tip, visit_tip
from .theme import HEIGHT, INK, PRIMARY, group_colour, group_shape

ERROR_TITLE = "Average miss (points)"
ERROR_TIPS = [tip("mae", "Error", THREE_FIGURES), tip("se", "Standard error", THREE_FIGURES)]
_SHARE: dict[str, Any] = {"scale": {"domain": [0, 1]}, "axis": {"format": ".0%", "tickCount": 5}}


def errors_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    """Each method's error by visit, with one standard error either side."""
    rows, y = with_error_bars(by_method(table)), alt.Y("mae:Q", title=ERROR_TITLE)
    return visit_lines(rows, y, cohort, ERROR_TIPS, list(METHODS.values()))


def differences_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    """The model's error less each other method's, with 95% intervals. Below 0 the model wins."""
    rows = by_method(table).assign(low=table.lower, high=table.upper)
    y = alt.Y("difference:Q", title="Model's error less the other's (points)")
    titles = {"difference": "Difference", "lower": "From", "upper": "To"}
    tips = [tip(field, title, THREE_FIGURES) for field, title in titles.items()]
    zero = alt.Chart(pd.DataFrame({"zero": [0]})).mark_rule(color=PRIMARY).encode(y="zero:Q")
    return zero + visit_lines(rows, y, cohort, tips, list(METHODS.values()))


def coverage_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    """The share of scores inside each range by visit. Dashes mark what the model expects."""
    rows = table[table.by == "visit"]
    rows = rows.assign(
        visit=rows["group"].astype(float),
        group=rows.level.map("{:.0%} range".format),
        low=(rows.coverage - rows.se).clip(lower=0),
        high=(rows.coverage + rows.se).clip(upper=1),
    )
    y = alt.Y("coverage:Q", title="Scores inside the range", **_SHARE)
    tips = [tip("coverage", "Inside", ".0%"), tip("promised", "Expected", ".0%")]
    lines = visit_lines(rows, y, cohort, [*tips, tip("width", "Width", THREE_FIGURES)])
    colour = group_colour(list(rows["group"].unique()))
    dashes = alt.Chart(rows).mark_line(strokeDash=[4, 4], strokeWidth=1.2)
    return lines + dashes.encode(x="visit:Q", y="promised:Q", color=colour)


def calibration_chart(table: pd.DataFrame) -> Chart:
    """A right model lies on the diagonal, and one whose ranges are too narrow lies below it."""
    x = alt.X("level:Q", title="Size of the range", **_SHARE)
    y = alt.Y("coverage:Q", title="Scores inside it", **_SHARE)
    diagonal = alt.Chart(pd.DataFrame({"level": [0, 1], "coverage": [0, 1]})).encode(x=x, y=y)
    base = alt.Chart(table).encode(x=x)
    tips = [tip("level", "Range", ".0%"), tip("coverage", "Inside", ".1%")]
    return alt.layer(
        band(base),
        diagonal.mark_line(color=INK, strokeDash=[4, 4], strokeWidth=1.2),
        base.mark_line(color=PRIMARY).encode(y=y),
        base.mark_circle(color=PRIMARY, size=60, opacity=1).encode(y=y, tooltip=tips),
    ).properties(height=HEIGHT)


def updating_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    order = [UPDATE_METHODS[name] for name in ("updated", "before", "carried")]
    seen = [f"Seen to {at_visit(cut, cohort.unit)}" for cut in table.seen_to]
    rows = with_error_bars(table.assign(group=table.method.map(UPDATE_METHODS), seen=seen))
    base = alt.Chart(rows).encode(
        x=alt.X("seen:N", title=None, sort=list(rows.seen.unique())).axis(labelAngle=0),
        xOffset=alt.XOffset("group:N", sort=order),
    )
    bars = base.mark_bar().encode(
        y=alt.Y("mae:Q", title="Average miss at later visits (points)"),
        color=group_colour(order),
        tooltip=[tip("group:N", "Forecast"), ERROR_TIPS[0], tip("se", "SE", THREE_FIGURES)],
    )
    errors = base.mark_rule(strokeWidth=2).encode(y="low:Q", y2="high:Q")
    return (bars + errors).properties(height=HEIGHT)


def visit_lines(
    rows: pd.DataFrame,
    y: alt.Y,
    cohort: Cohort,
    tips: Sequence[alt.Tooltip],
    levels: Sequence[str] = (),
) -> alt.LayerChart:
    """A line for each `group` over `visit`, with bars from `low` to `high` where they are given.

    `levels` fixes the groups' colours. Without it, they go by the order of the rows.
    """
    levels = levels or list(rows["group"].unique())
    position = rows["group"].map(levels.index)
    # Side by side, so that one method's bar does not hide another's.
    apart = 0.004 * cohort.visits[-1] if "low" in rows else 0
    rows = rows.assign(place=rows.visit + apart * (position - position.mean()))
    base = alt.Chart(rows).encode(x=visit_x(cohort, "place"), color=group_colour(levels))
    count = [tip("n", "Scores", ",")] if "n" in rows else []
    tooltip = [tip("group:N", "Line"), visit_tip(cohort), *tips, *count]
    points = base.mark_point(filled=True, size=50, opacity=1)
    layers = [
        base.mark_line(strokeWidth=2).encode(y=y),
        points.encode(y=y, shape=group_shape(levels), tooltip=tooltip),
    ]
    if "low" in rows:
        layers.append(base.mark_rule(opacity=0.55).encode(y="low:Q", y2="high:Q"))
    return alt.LayerChart(layer=layers, height=HEIGHT)


def by_method(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of single visits, with each method's name as its `group`."""
    rows = table[table.visit != ALL]
    return rows.assign(visit=rows.visit.astype(float), group=rows.method.map(METHODS))


def with_error_bars(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(low=rows.mae - rows.se, high=rows.mae + rows.se)
