"""Patients' own estimates against a covariate, and the ranking of all such pairs."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from ..cohort.cohort import Cohort
from ..curve.shape import CURVE_PARAMETERS
from ..explore.scatter import Scatter
from .axes import share_y
from .export import ON_CANVAS, Chart
from .theme import ACCENT, MUTED, PRIMARY

BOX, CLICK = "box", "click"
RANKED_BARS = 18
_HEIGHT = 310
_STATUS = ("Determined", "Not determined")


def scatter_chart(
    cohort: Cohort, scatter: Scatter, edges: Sequence[float] = (), *, selectable: bool = False
) -> Chart:
    """If `selectable`, its selections are BOX, of value and estimate, and CLICK, of position."""
    drawn = scatter.drawn
    points = drawn.assign(
        status=np.where(drawn["determined"], *_STATUS),
        jitter=np.random.default_rng(0).uniform(-1, 1, cohort.n_patients)[drawn["position"]],
    )
    name = CURVE_PARAMETERS[scatter.letter]
    digits = ".3~r" if scatter.letter == "C" else ".0%"
    legend = alt.Legend(title=None, orient="bottom", offset=6, labelFontSize=12)
    dots = (
        alt.Chart(points)
        .mark_point(size=30 if len(points) < 500 else 12, filled=True)
        .encode(
            opacity=alt.OpacityValue(0.55, condition={"test": "datum.determined", "value": 0.7}),
            color=alt.Color("status:N", scale=_by_status(PRIMARY, MUTED), legend=legend),
            shape=alt.Shape("status:N", scale=_by_status("circle", "cross"), legend=legend),
            x=_covariate_x(scatter),
            y=_estimate_y(cohort, scatter),
            tooltip=[
                alt.Tooltip("patient:N", title="Patient"),
                alt.Tooltip("value:N" if scatter.levels else "value:Q", title=scatter.covariate),
                alt.Tooltip("estimate:Q", title=name, format=digits),
                alt.Tooltip("status:N", title="Estimate"),
            ],
        )
    )
    if scatter.levels:
        dots = dots.encode(xOffset=alt.XOffset("jitter:Q", scale=alt.Scale(domain=[-1.3, 1.3])))
    if selectable:
        dots = dots.add_params(
            alt.selection_interval(BOX, encodings=["x", "y"]),
            alt.selection_point(CLICK, fields=["position"]),
        )
    summary = _quartiles(scatter, digits) if scatter.levels else _trend(scatter, edges)
    return alt.layer(dots, *summary, height=_HEIGHT, usermeta=ON_CANVAS)


def ranking_chart(ranking: pd.DataFrame) -> Chart:
    """The top of a `ranking_table`."""
    top = ranking[:RANKED_BARS]
    top = top.assign(
        pair=top["covariate"] + " and " + top["estimate"].str.lower(),
        verdict=np.where(top["clear"], "Clear", "Could be chance"),
    )
    verdicts = alt.Scale(domain=["Clear", "Could be chance"], range=[PRIMARY, MUTED])
    base = alt.Chart(top).encode(
        x=alt.X(
            "strength:Q",
            title="Strength of the rank association",
            scale=alt.Scale(domain=[0, 1]),
            axis=alt.Axis(tickCount=5),
        ),
        y=alt.Y("pair:N", sort=None, title=None, axis=alt.Axis(labelLimit=320)),
        tooltip=[
            alt.Tooltip("pair:N", title="Pair"),
            alt.Tooltip("direction:N", title="The estimate"),
            alt.Tooltip("strength:Q", title="Strength", format=".2f"),
            alt.Tooltip("n:Q", title="Patients"),
            alt.Tooltip("p:Q", title="p, uncorrected", format=".2~g"),
        ],
    )
    bars = base.mark_bar(height=15).encode(color=alt.Color("verdict:N", scale=verdicts, title=None))
    figures = base.mark_text(align="left", dx=5).encode(text=alt.Text("strength:Q", format=".2f"))
    return alt.layer(bars, figures, height=110 + 23 * len(top))


def _by_status(determined: str, not_determined: str) -> alt.Scale:
    return alt.Scale(domain=list(_STATUS), range=[determined, not_determined])


def _covariate_x(scatter: Scatter) -> alt.X:
    if not scatter.levels:
        scale = alt.Scale(zero=False, nice=False, padding=8)
        axis = alt.Axis(tickCount=5, format="~f")
        return alt.X("value:Q", title=scatter.covariate, scale=scale, axis=axis)
    crowded = len(scatter.levels) * max(map(len, scatter.levels)) > 28
    return alt.X(
        "value:N",
        title=scatter.covariate,
        scale=alt.Scale(domain=list(scatter.levels)),
        axis=alt.Axis(labelAngle=-35 if crowded else 0, labelLimit=90, labelOverlap=False),
    )


def _estimate_y(cohort: Cohort, scatter: Scatter) -> alt.Y:
    name = CURVE_PARAMETERS[scatter.letter]
    if scatter.letter != "C":
        return share_y("estimate", name)
    # Only an undetermined time can lie beyond these, and it is drawn on the edge.
    low, high = cohort.time.min() / 2.5, cohort.time.max() * 1.5
    powers = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)))
    ticks = [float(tick) for tick in np.outer(powers, [1, 3]).flat if low <= tick <= high]
    return alt.Y(
        "estimate:Q",
        title=f"{name}, in {cohort.unit}",
        scale=alt.Scale(type="log", domain=[low, high], clamp=True, nice=False),
        axis=alt.Axis(values=ticks, format=".6~g"),
    )


def _trend(scatter: Scatter, edges: Sequence[float]) -> list[alt.Chart]:
    values, cuts = scatter.points["value"], pd.DataFrame({"value": edges}, dtype=float)
    cuts = cuts[cuts["value"].between(values.min(), values.max())]
    line = alt.Chart(scatter.summary).mark_line(color=ACCENT, strokeWidth=3.5)
    return [
        alt.Chart(cuts).mark_rule(strokeDash=[3, 4]).encode(x=alt.X("value:Q")),
        line.encode(x=alt.X("value:Q"), y=alt.Y("estimate:Q")),
    ]


def _quartiles(scatter: Scatter, digits: str) -> list[alt.Chart]:
    base = alt.Chart(scatter.summary).encode(
        x=alt.X("value:N"),
        tooltip=[
            alt.Tooltip("value:N", title=scatter.covariate),
            alt.Tooltip("upper:Q", title="Upper quartile", format=digits),
            alt.Tooltip("median:Q", title="Median", format=digits),
            alt.Tooltip("lower:Q", title="Lower quartile", format=digits),
            alt.Tooltip("n:Q", title="Patients"),
        ],
    )
    width = min(44, 130 // len(scatter.levels))
    counts = base.mark_text(y=-9, fontSize=11)
    count = "'n = ' + datum.n" if len(scatter.levels) <= 4 else "datum.n"
    return [
        base.mark_bar(size=width, filled=False, stroke=ACCENT, strokeWidth=2).encode(
            y=alt.Y("lower:Q"), y2=alt.Y2("upper:Q")
        ),
        base.mark_tick(size=width, color=ACCENT, thickness=4, opacity=1).encode(
            y=alt.Y("median:Q")
        ),
        counts.transform_calculate(count=count).encode(text=alt.Text("count:N")),
    ]
