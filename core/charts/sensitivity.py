"""How the curves and the error move with the priors and with error in the baseline."""

import altair as alt
import pandas as pd

from ..checks.accuracy.accuracy import METHODS
from ..checks.estimates import ALL
from ..checks.sensitivity.finding import CURRENT, LARGE, point_name
from ..checks.sensitivity.sweeps import SWEEPS
from ..cohort.cohort import Cohort
from .accuracy import ERROR_TIPS, ERROR_TITLE, by_method, visit_lines, with_error_bars
from .export import Chart
from .marks import THREE_FIGURES, tip
from .theme import group_colour

_SHIFTS = {"shift": "Median curve", "range_shift": "End of its 80% range"}
_AXES = {
    "lambda": "Prior on differences (λ)",
    "s": "Prior on effects (s)",
    "lambda_m": "Prior on noise (λ_M)",
    "baseline_error": "Error in the baseline",
}


def shifts_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    kinds = list(_SHIFTS.values())
    rows = table.rename(columns=_SHIFTS).melt(["prior", "source"], kinds, "group", "points")
    rows = rows.dropna()
    # A fixed reach, so that a negligible shift also looks it.
    reach = max([LARGE * cohort.scale.span, *rows.points])
    x = alt.X("points:Q", title="Largest shift (points)").scale(domain=[0, reach])
    y = alt.Y("prior:N", title=None).scale(domain=list(table.prior))
    base = alt.Chart(rows).encode(x=x.axis(tickCount=6, grid=True), y=y.axis(labelLimit=340))
    tips = [tip("prior:N", "Prior"), tip("points", "Shift", THREE_FIGURES), tip("source:N", "From")]
    bars = base.mark_bar().encode(
        yOffset=alt.YOffset("group:N", sort=kinds), color=group_colour(kinds), tooltip=tips
    )
    # Without words, a missing bar would read as no shift at all.
    unknown = base.properties(data=table[table["shift"].isna()].assign(points=0.0))
    notes = unknown.mark_text(align="left", dx=6, text="Not known until a refit")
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
    rows = by_method(table)
    tried = rows[(rows.sweep == sweep) & (rows.method == "model")]
    tried = tried.assign(group=[f"With {point_name(sweep, value)}" for value in tried.value])
    rows = pd.concat([rows[rows.sweep == CURRENT], tried], ignore_index=True)
    y = alt.Y("mae:Q", title=ERROR_TITLE).scale(zero=False)
    return visit_lines(rows, y, cohort, ERROR_TIPS[:1])


def spread_chart(spread: pd.DataFrame, cohort: Cohort) -> Chart:
    rows = spread.assign(group=[point_name("lambda", value) for value in spread.value])
    y = alt.Y("sd:Q", title="Standard deviation of the level (points)")
    return visit_lines(rows, y, cohort, [tip("sd", "Standard deviation", THREE_FIGURES)])


def _sweep_panel(rows: pd.DataFrame, sweep: str, width: int, *, first: bool) -> Chart:
    digits = ".3~%" if sweep == "baseline_error" else "~g"
    base = alt.Chart(with_error_bars(rows.assign(group=rows.method.map(METHODS)))).encode(
        x=alt.X("value:O", title=_AXES[sweep]).axis(labelAngle=0, format=digits),
        color=group_colour(list(METHODS.values())[:3]),
    )
    y = alt.Y("mae:Q").scale(zero=False).axis(title=ERROR_TITLE if first else None, labels=first)
    tips = [tip("group:N", "Method"), *ERROR_TIPS]
    model = base.transform_filter("datum.method === 'model'")
    return alt.layer(
        model.mark_rule(opacity=0.55).encode(y="low:Q", y2="high:Q"),
        base.mark_line(strokeWidth=2).encode(y=y),
        base.mark_circle(size=60, opacity=1).encode(y=y, tooltip=tips),
    ).properties(width=width, height=240)
