"""The error of each parameter, as simulated cohorts grow or are contaminated."""

import altair as alt
import pandas as pd

from ..checks.simulation.design import PARAMETERS
from ..checks.simulation.finding import CURVE
from .export import Chart
from .theme import BAND_OPACITY, HEIGHT, PRIMARY

_NAMES = {
    "z_A": "Lasting loss",
    "z_B": "Early loss",
    "z_C": "Recovery time",
    "b_A": "Effect on lasting loss",
    "b_B": "Effect on early loss",
    "b_C": "Effect on time",
    "phi_A": "Spread of lasting loss",
    "phi_B": "Spread of early loss",
    "phi_C": "Spread of time",
    "phi_M": "Noise in a score",
    "theta": "Boundary answers",
    "p": "Best among those",
}


def recovery_chart(table: pd.DataFrame, *, signed: bool = False) -> Chart:
    """The mean error with one standard deviation over the data sets."""
    rows = _recovery_rows(table, "signed" if signed else "unsigned")
    return _by_parameter(rows, _size_axis(table), "Signed error" if signed else "Unsigned error")


def contamination_chart(table: pd.DataFrame) -> Chart:
    """The signed error with the posterior's quartiles."""
    return _by_parameter(_contamination_rows(table), _noise_axis(table), "Signed error")


def curve_error_chart(table: pd.DataFrame) -> Chart:
    """How far the fitted curve lies from the true one, from either simulation's table."""
    if "noise" in table:
        rows, x = _contamination_rows(table), _noise_axis(table)
    else:
        rows, x = _recovery_rows(table, "unsigned"), _size_axis(table)
    layers = _layers(x, "Error of the curve (points)")
    return alt.layer(*layers, data=rows[rows.parameter == CURVE]).properties(height=HEIGHT - 60)


def _recovery_rows(table: pd.DataFrame, kind: str) -> pd.DataFrame:
    mean, sd = table[kind], table[f"{kind}_sd"].fillna(0)
    low = mean - sd if kind == "signed" else (mean - sd).clip(lower=0)
    return table.assign(across=table.patients, error=mean, low=low, high=mean + sd)


def _contamination_rows(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(across=table.noise, error=table.signed, low=table.q25, high=table.q75)


def _size_axis(table: pd.DataFrame) -> alt.X:
    scale = alt.Scale(type="log", nice=False, padding=8)
    return alt.X("across:Q", title="Patients", scale=scale, axis=_ticks(table.patients))


def _noise_axis(table: pd.DataFrame) -> alt.X:
    scale = alt.Scale(nice=False, padding=8)
    return alt.X("across:Q", title="Noise patients", scale=scale, axis=_ticks(table.noise))


def _ticks(counts: pd.Series) -> alt.Axis:
    return alt.Axis(values=sorted(map(int, counts.unique())), format=",d", labelOverlap="greedy")


def _by_parameter(rows: pd.DataFrame, x: alt.X, title: str) -> Chart:
    labels = {name: f"{_NAMES[name]} ({name})" for name in PARAMETERS}
    rows = rows[rows.parameter != CURVE]
    rows = rows.assign(label=rows.parameter.astype(str).map(labels))
    panel = alt.layer(*_layers(x, None), data=rows).properties(width=205, height=95)
    facet = alt.Facet("label:N", title=None, sort=list(labels.values()))
    heading = alt.Title(title, fontSize=14, fontWeight=400)
    return panel.facet(facet, columns=3, title=heading).resolve_scale(y="independent")


def _layers(x: alt.X, title: str | None) -> list[alt.Chart]:
    base = alt.Chart().encode(x=x)
    y = alt.Y("error:Q", title=title, axis=alt.Axis(tickCount=3, minExtent=52))
    tips = [
        alt.Tooltip("across:Q", title="Patients", format=","),
        alt.Tooltip("error:Q", title="Error", format=".3~g"),
        alt.Tooltip("data_sets:Q", title="Data sets"),
    ]
    return [
        base.mark_area(opacity=BAND_OPACITY, color=PRIMARY).encode(y="low:Q", y2="high:Q"),
        alt.Chart().mark_rule(strokeDash=[4, 4], opacity=0.5).encode(y=alt.datum(0)),
        base.mark_line(color=PRIMARY, strokeWidth=2).encode(y=y),
        base.mark_circle(color=PRIMARY, size=45, opacity=1).encode(y=y, tooltip=tips),
    ]
