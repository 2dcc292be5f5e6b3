"""Single patients' scores and curves, and those who stop answering."""

from typing import Any

import altair as alt
import pandas as pd

from ..cohort.cohort import Cohort
from ..explore.averages import average_curve
from ..explore.dropout import ATTENDANCE, STAYED, Dropout
from .axes import score_title, score_y, time_x
from .export import Chart
from .means import drawable
from .theme import ACCENT, BAND_OPACITY, HEIGHT, INK, MUTED, PRIMARY, group_colour

_PANEL_WIDTH, _PANEL_HEIGHT, _PANEL_COLUMNS = 212, 98, 4


def patient_chart(cohort: Cohort, series: pd.DataFrame) -> Chart:
    """One patient from `series_with_curves`, over the cohort's average."""
    average = average_curve(cohort).rename(columns={"visit": "time", "mean": "score"})
    context = alt.Chart(average).mark_line(color=MUTED, strokeDash=[3, 4], strokeWidth=1.5)
    layers = [context, *_series_layers(cohort, point_size=70)]
    title = alt.Title(
        f"Patient {series['patient'].iloc[0]}", subtitle="Dashed: the cohort's average"
    )
    return alt.LayerChart(data=series, layer=layers, height=HEIGHT + 30, title=title).encode(
        x=time_x("time", cohort.unit, cohort.time.max(), cohort.visits),
        y=score_y("score", cohort.scale, cohort.outcome),
    )


def patient_panels(cohort: Cohort, series: pd.DataFrame) -> Chart:
    """A small chart for each patient in a table from `series_with_curves`."""
    y = score_y("score", cohort.scale, None)
    y["axis"] = alt.Axis(tickCount=3)
    layers = _series_layers(cohort, point_size=28)
    panel = alt.LayerChart(
        data=series, layer=layers, width=_PANEL_WIDTH, height=_PANEL_HEIGHT
    ).encode(x=time_x("time", cohort.unit, cohort.time.max(), titled=False), y=y)
    header = alt.Header(
        title=f"{score_title(cohort.scale, cohort.outcome)}, by {cohort.unit} since treatment",
        titleOrient="bottom",
        titleFontWeight=400,
        labelPadding=2,
        labelLimit=_PANEL_WIDTH,
    )
    return panel.facet(alt.Facet("patient:N", header=header), columns=_PANEL_COLUMNS, spacing=14)


def series_chart(cohort: Cohort, series: pd.DataFrame) -> Chart:
    """Many patients from `series_table`, a thin line each."""
    opacity = max(0.2, min(0.8, 3 / series["patient"].nunique() ** 0.5))
    return (
        alt.Chart(series, height=HEIGHT)
        .mark_line(strokeWidth=1.2, opacity=opacity, point={"size": 14, "opacity": opacity})
        .encode(
            x=time_x("time", cohort.unit, cohort.time.max(), cohort.visits),
            y=score_y("score", cohort.scale, cohort.outcome),
            detail=alt.Detail("patient:N"),
            tooltip=_score_tooltip(cohort),
        )
    )


def attendance_chart(dropout: Dropout) -> Chart:
    unit = dropout.cohort.unit.capitalize()
    table = dropout.attendance.assign(order=dropout.attendance["status"].map(ATTENDANCE.index))
    colours = alt.Scale(domain=list(ATTENDANCE), range=[PRIMARY, MUTED, ACCENT])
    visits = alt.Axis(labelAngle=0, format=".6~g", labelOverlap="greedy")
    return (
        alt.Chart(table, height=HEIGHT)
        .mark_bar()
        .encode(
            x=alt.X("visit:O", title=f"Visit, in {unit.lower()} since treatment", axis=visits),
            y=alt.Y("patients:Q", title="Patients", axis=alt.Axis(tickCount=5, tickMinStep=1)),
            color=alt.Color("status:N", scale=colours, legend=alt.Legend(title=None, columns=2)),
            order=alt.Order("order:Q"),
            tooltip=[
                alt.Tooltip("visit:Q", title=unit),
                alt.Tooltip("status:N", title="Status"),
                alt.Tooltip("patients:Q", title="Patients", format=","),
            ],
        )
    )


def last_scores_chart(dropout: Dropout) -> Chart:
    """The last scores of those who stopped, against the mean of those who stayed."""
    cohort, counts = dropout.cohort, dropout.strata.counts
    labels = [f"Stayed (n = {counts[0]:,})", f"Stopped: their last score (n = {counts[1]:,})"]
    table = drawable(dropout.means[dropout.means["visit"] > 0], cohort, share=False, by=["group"])
    stayed = table["group"] == STAYED
    table["group"] = stayed.map({True: labels[0], False: labels[1]})
    interval: dict[str, Any] = {"y": alt.Y("low:Q"), "y2": alt.Y2("high:Q")}
    tooltip = [
        alt.Tooltip("group:N", title="Group"),
        alt.Tooltip("visit:Q", title=cohort.unit.capitalize()),
        alt.Tooltip("mean:Q", title="Mean score", format=".1f"),
        alt.Tooltip("n:Q", title="Patients"),
    ]
    layers = [
        alt.Chart(table[stayed]).mark_area(opacity=BAND_OPACITY).encode(**interval),
        alt.Chart(table[stayed]).mark_line(),
        alt.Chart(table[~stayed]).mark_rule(opacity=0.5, strokeWidth=1.5).encode(**interval),
        alt.Chart(table).mark_circle(size=55, opacity=1).encode(tooltip=tooltip),
    ]
    colour = group_colour(labels)
    colour["legend"] = alt.Legend(columns=1)
    return alt.LayerChart(layer=layers, height=HEIGHT).encode(
        x=time_x("visit", cohort.unit, cohort.visits[-1], cohort.visits),
        y=score_y("mean", cohort.scale, cohort.outcome),
        color=colour,
    )


def _series_layers(cohort: Cohort, point_size: int) -> list[alt.Chart]:
    colour = alt.ColorValue(INK, condition={"test": "datum.kind == 'baseline'", "value": ACCENT})
    return [
        alt.Chart().transform_filter("datum.kind == 'curve'").mark_line(strokeWidth=2, clip=True),
        alt.Chart()
        .transform_filter("datum.kind != 'curve'")
        .mark_circle(size=point_size, opacity=1)
        .encode(color=colour, tooltip=_score_tooltip(cohort)),
    ]


def _score_tooltip(cohort: Cohort) -> list[alt.Tooltip]:
    return [
        alt.Tooltip("patient:N", title="Patient"),
        alt.Tooltip("time:Q", title=cohort.unit.capitalize(), format=".3~f"),
        alt.Tooltip("score:Q", title="Score", format=".2~f"),
    ]
