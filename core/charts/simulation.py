"""The error of each parameter, as simulated cohorts grow or are contaminated."""

import altair as alt
import pandas as pd

from ..checks.simulation.design import PARAMETERS
from ..checks.simulation.finding import CURVE
from .export import Chart
from .marks import band, tip
from .theme import HEIGHT, PRIMARY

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
    kind = "signed" if signed else "unsigned"
    return _by_parameter(*_by_size(table, kind), f"{kind.capitalize()} error")


def contamination_chart(table: pd.DataFrame) -> Chart:
    """The signed error with the posterior's quartiles."""
    return _by_parameter(*_by_noise(table), "Signed error")


def curve_error_chart(table: pd.DataFrame) -> Chart:
    """How far the fitted curve lies from the true one, from either simulation's table."""
    rows, x = _by_noise(table) if "noise" in table else _by_size(table, "unsigned")
    chart = _errors(rows[rows.parameter == CURVE], x, "Error of the curve (points)")
    return chart.properties(height=HEIGHT - 60)


def _by_size(table: pd.DataFrame, kind: str) -> tuple[pd.DataFrame, alt.X]:
    mean, sd = table[kind], table[f"{kind}_sd"].fillna(0)
    low = mean - sd if kind == "signed" else (mean - sd).clip(lower=0)
    rows = table.assign(across=table.patients, error=mean, low=low, high=mean + sd)
    return rows, alt.X("across:Q", title="Patients").scale(type="log", nice=False, padding=8)


def _by_noise(table: pd.DataFrame) -> tuple[pd.DataFrame, alt.X]:
    rows = table.assign(across=table.noise, error=table.signed, low=table.q25, high=table.q75)
    return rows, alt.X("across:Q", title="Noise patients").scale(nice=False, padding=8)


def _by_parameter(rows: pd.DataFrame, x: alt.X, title: str) -> Chart:
    labels = {name: f"{_NAMES[name]} ({name})" for name in PARAMETERS}
    rows = rows[rows.parameter != CURVE]
    rows = rows.assign(label=rows.parameter.astype(str).map(labels))
    panel = _errors(rows, x, None).properties(width=205, height=95)
    facet = alt.Facet("label:N", title=None, sort=list(labels.values()))
    heading = alt.Title(title, fontSize=14, fontWeight=400)
    return panel.facet(facet, columns=3, title=heading).resolve_scale(y="independent")


def _errors(rows: pd.DataFrame, x: alt.X, title: str | None) -> alt.LayerChart:
    ticks = sorted(map(int, rows.across.unique()))
    base = alt.Chart().encode(x=x.axis(values=ticks, format=",d", labelOverlap="greedy"))
    y = alt.Y("error:Q", title=title).axis(tickCount=3, minExtent=52)
    count, error = tip("across", "Patients", ","), tip("error", "Error", ".3~g")
    points = base.mark_circle(color=PRIMARY, size=45, opacity=1)
    layers = [
        band(base, "low", "high"),
        alt.Chart().mark_rule(strokeDash=[4, 4], opacity=0.5).encode(y=alt.datum(0)),
        base.mark_line(color=PRIMARY, strokeWidth=2).encode(y=y),
        points.encode(y=y, tooltip=[count, error, tip("data_sets", "Data sets")]),
    ]
    return alt.LayerChart(data=rows, layer=layers)
