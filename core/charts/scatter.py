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
from .marks import THREE_FIGURES, tip
from .theme import ACCENT, MUTED, PRIMARY

BOX, CLICK = "box", "click"
RANKED_BARS = 18
_HEIGHT = 310
_STATUS, _VERDICTS = ["Determined", "Not determined"], ["Clear", "Could be chance"]


def scatter_chart(
    cohort: Cohort, scatter: Scatter, edges: Sequence[float] = (), *, selectable: bool = False
) -> Chart:
    """If `selectable`, its selections are BOX, of value and estimate, and CLICK, of position."""
    drawn = scatter.drawn
    points = drawn.assign(
        status=np.where(drawn["determined"], *_STATUS),
        jitter=np.random.default_rng(0).uniform(-1, 1, cohort.n_patients)[drawn["position"]],
    )
    digits = THREE_FIGURES if scatter.parameter == "C" else ".0%"
    legend = alt.Legend(title=None, orient="bottom", offset=6, labelFontSize=12)
    dots = alt.Chart(points).mark_point(size=30 if len(points) < 500 else 12, filled=True)
    dots = dots.encode(
        opacity=alt.OpacityValue(0.55, condition={"test": "datum.determined", "value": 0.7}),
        color=alt.Color("status:N", legend=legend).scale(domain=_STATUS, range=[PRIMARY, MUTED]),
        shape=alt.Shape("status:N", legend=legend).scale(domain=_STATUS, range=["circle", "cross"]),
        x=_covariate_x(scatter),
        y=_estimate_y(cohort, scatter),
        tooltip=[
            tip("patient:N", "Patient"),
            tip("value:N" if scatter.levels else "value", scatter.covariate),
            tip("estimate", CURVE_PARAMETERS[scatter.parameter], digits),
            tip("status:N", "Estimate"),
        ],
    )
    if scatter.levels:
        dots = dots.encode(alt.XOffset("jitter:Q").scale(domain=[-1.3, 1.3]))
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
    pair = top["covariate"] + " and " + top["estimate"].str.lower()
    x = alt.X("strength:Q", title="Strength of the rank association")
    base = alt.Chart(top.assign(pair=pair, verdict=np.where(top["clear"], *_VERDICTS))).encode(
        x=x.scale(domain=[0, 1]).axis(tickCount=5),
        y=alt.Y("pair:N", sort=None, title=None).axis(labelLimit=320),
        tooltip=[
            tip("pair:N", "Pair"),
            tip("direction:N", "The estimate"),
            tip("strength", "Strength", ".2f"),
            tip("n", "Patients"),
            tip("p", "p, uncorrected", ".2~g"),
        ],
    )
    colour = alt.Color("verdict:N", title=None).scale(domain=_VERDICTS, range=[PRIMARY, MUTED])
    figures = base.mark_text(align="left", dx=5).encode(text=alt.Text("strength:Q", format=".2f"))
    return alt.layer(base.mark_bar(height=15).encode(colour), figures, height=110 + 23 * len(top))


def _covariate_x(scatter: Scatter) -> alt.X:
    if not scatter.levels:
        x = alt.X("value:Q", title=scatter.covariate).scale(zero=False, nice=False, padding=8)
        return x.axis(tickCount=5, format="~f")
    crowded = len(scatter.levels) * max(map(len, scatter.levels)) > 28
    x = alt.X("value:N", title=scatter.covariate).scale(domain=list(scatter.levels))
    return x.axis(labelAngle=-35 if crowded else 0, labelLimit=90, labelOverlap=False)


def _estimate_y(cohort: Cohort, scatter: Scatter) -> alt.Y:
    name = CURVE_PARAMETERS[scatter.parameter]
    if scatter.parameter != "C":
        return share_y("estimate", name)
    # Only an undetermined time can lie beyond these, and it is drawn on the edge.
    low, high = cohort.time.min() / 2.5, cohort.time.max() * 1.5
    powers = 10.0 ** np.arange(np.floor(np.log10(low)), np.ceil(np.log10(high)))
    ticks = [float(tick) for tick in np.outer(powers, [1, 3]).flat if low <= tick <= high]
    y = alt.Y("estimate:Q", title=f"{name}, in {cohort.unit}").axis(values=ticks, format=".6~g")
    return y.scale(type="log", domain=[low, high], clamp=True, nice=False)


def _trend(scatter: Scatter, edges: Sequence[float]) -> list[alt.Chart]:
    values, cuts = scatter.points["value"], pd.DataFrame({"value": edges}, dtype=float)
    cuts = cuts[cuts["value"].between(values.min(), values.max())]
    rules = alt.Chart(cuts).mark_rule(strokeDash=[3, 4])
    line = alt.Chart(scatter.summary).mark_line(color=ACCENT, strokeWidth=3.5)
    return [rules.encode(x="value:Q"), line.encode(x="value:Q", y="estimate:Q")]


def _quartiles(scatter: Scatter, digits: str) -> list[alt.Chart]:
    titles = {"upper": "Upper quartile", "median": "Median", "lower": "Lower quartile"}
    quartiles = (tip(field, title, digits) for field, title in titles.items())
    tips = [tip("value:N", scatter.covariate), *quartiles, tip("n", "Patients")]
    base = alt.Chart(scatter.summary).encode(x="value:N", tooltip=tips)
    width = min(44, 130 // len(scatter.levels))
    count = "'n = ' + datum.n" if len(scatter.levels) <= 4 else "datum.n"
    box = base.encode(y="lower:Q", y2="upper:Q")
    return [
        box.mark_bar(size=width, filled=False, stroke=ACCENT, strokeWidth=2),
        base.mark_tick(size=width, color=ACCENT, thickness=4, opacity=1).encode(y="median:Q"),
        base.mark_text(y=-9, fontSize=11).transform_calculate(count=count).encode(text="count:N"),
    ]
