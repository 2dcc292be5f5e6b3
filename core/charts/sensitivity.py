"""How the curves and the error move with the priors and with error in the baseline."""

import altair as alt
import pandas as pd

from ..checks.accuracy.accuracy import METHODS
from ..checks.estimates import ALL
from ..checks.sensitivity.reweighting import LARGE
from ..checks.sensitivity.sweeps import SWEEPS
from ..checks.sensitivity.sweeps_finding import CURRENT, point_name
from ..cohort.cohort import Cohort
from .accuracy import ERROR_TITLE, visit_lines
from .export import Chart
from .theme import group_colour

_SHIFTS = {"shift": "Median curve", "range_shift": "End of its 80% range"}
_AXES = {
    "lambda": "Prior on differences (λ)",
    "s": "Prior on effects (s)",
    "lambda_m": "Prior on noise (λ_M)",
    "baseline_error": "Error in the baseline",
}


def shifts_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    rows = table.melt(["prior", "source"], list(_SHIFTS), "group", "points").dropna()
    rows["group"] = rows["group"].map(_SHIFTS)
    # A fixed reach, so that a negligible shift also looks it.
    reach = max([LARGE * cohort.scale.span, *rows.points])
    y = alt.Y(
        "prior:N",
        title=None,
        scale=alt.Scale(domain=list(table.prior)),
        axis=alt.Axis(labelLimit=340),
    )
    x = alt.X(
        "points:Q",
        title="Largest shift (points)",
        scale=alt.Scale(domain=[0, reach]),
        axis=alt.Axis(tickCount=6, grid=True),
    )
    bars = (
        alt.Chart(rows)
        .mark_bar()
        .encode(
            x=x,
            y=y,
            yOffset=alt.YOffset("group:N", sort=list(_SHIFTS.values())),
            color=group_colour(list(_SHIFTS.values())),
            tooltip=[
                alt.Tooltip("prior:N", title="Prior"),
                alt.Tooltip("points:Q", title="Shift", format=".3~r"),
                alt.Tooltip("source:N", title="From"),
            ],
        )
    )
    # Without words, a missing bar would read as no shift at all.
    unknown = alt.Chart(table[table["shift"].isna()].assign(points=0.0))
    notes = unknown.mark_text(align="left", dx=6, text="Not known until a refit").encode(x=x, y=y)
    return (bars + notes).properties(height=300)


def sweeps_chart(table: pd.DataFrame) -> Chart:
    """The overall error along each sweep, beside the simpler methods."""
    overall = table[table.visit == ALL]
    current, panels = overall[overall.sweep == CURRENT], []
    sweeps = [sweep for sweep in SWEEPS if sweep in set(overall.sweep)]
    width = min(340, 720 // len(sweeps))
    for sweep in sweeps:
        rows = overall[overall.sweep == sweep]
        if sweep == "baseline_error":
            rows = pd.concat([current.assign(value=0.0), rows])
        else:
            others = current[current.method != "model"]
            rows = pd.concat([rows, *(others.assign(value=value) for value in rows.value)])
        panels.append(_sweep_panel(rows, sweep, width, first=sweep == sweeps[0]))
    return alt.hconcat(*panels).resolve_scale(y="shared")


def sweep_by_visit_chart(table: pd.DataFrame, sweep: str, cohort: Cohort) -> Chart:
    """The paper's figure: the error at each visit, with a line for each value."""
    rows = table[table.visit != ALL]
    tried = rows[(rows.sweep == sweep) & (rows.method == "model")]
    as_set = rows[rows.sweep == CURRENT]
    rows = pd.concat(
        [
            as_set.assign(group=as_set.method.map(METHODS)),
            tried.assign(group=[f"With {point_name(sweep, value)}" for value in tried.value]),
        ],
        ignore_index=True,
    )
    levels = list(rows["group"].unique())
    tips = [alt.Tooltip("mae:Q", title="Error", format=".3~r")]
    y = alt.Y("mae:Q", title=ERROR_TITLE, scale=alt.Scale(zero=False))
    return visit_lines(rows.assign(visit=rows.visit.astype(float)), levels, y, cohort, tips)


def spread_chart(spread: pd.DataFrame, cohort: Cohort) -> Chart:
    rows = spread.assign(group=[point_name("lambda", value) for value in spread.value])
    y = alt.Y("sd:Q", title="Standard deviation of the level (points)")
    tips = [alt.Tooltip("sd:Q", title="Standard deviation", format=".3~r")]
    return visit_lines(rows, list(rows["group"].unique()), y, cohort, tips)


def _sweep_panel(rows: pd.DataFrame, sweep: str, width: int, *, first: bool) -> Chart:
    rows = rows.assign(
        group=rows.method.map(METHODS), low=rows.mae - rows.se, high=rows.mae + rows.se
    )
    axis = alt.Axis(labelAngle=0, format=".3~%" if sweep == "baseline_error" else "~g")
    base = alt.Chart(rows).encode(
        x=alt.X("value:O", title=_AXES[sweep], axis=axis),
        color=group_colour(list(METHODS.values())[:3]),
    )
    shared = alt.Axis(title=ERROR_TITLE if first else None, labels=first)
    y = alt.Y("mae:Q", axis=shared, scale=alt.Scale(zero=False))
    tips = [
        alt.Tooltip("group:N", title="Method"),
        alt.Tooltip("mae:Q", title="Error", format=".3~r"),
        alt.Tooltip("se:Q", title="Standard error", format=".3~r"),
    ]
    return alt.layer(
        base.transform_filter("datum.method === 'model'")
        .mark_rule(opacity=0.55)
        .encode(y="low:Q", y2="high:Q"),
        base.mark_line(strokeWidth=2).encode(y=y),
        base.mark_circle(size=60, opacity=1).encode(y=y, tooltip=tips),
    ).properties(width=width, height=240)
