"""Single patients' scores and curves, and those who stop answering."""

import altair as alt
import pandas as pd

from ..cohort.cohort import Cohort
from ..explore.averages import average_curve
from ..explore.dropout import ATTENDANCE, STAYED, Dropout
from .axes import outcome_y, score_title, score_y, time_x, visit_x
from .export import Chart
from .marks import tip, visit_tip, where
from .means import INTERVAL, prepare_means
from .theme import ACCENT, BAND_OPACITY, HEIGHT, INK, MUTED, PRIMARY, group_colour

_PANEL_WIDTH, _PANEL_HEIGHT, _PANEL_COLUMNS = 212, 98, 4


def patient_chart(cohort: Cohort, series: pd.DataFrame) -> Chart:
    """One patient from `series_with_curves`, over the cohort's average."""
    average = average_curve(cohort).rename(columns={"visit": "time", "mean": "score"})
    context = alt.Chart(average).mark_line(color=MUTED, strokeDash=[3, 4], strokeWidth=1.5)
    chart = alt.layer(context, *_series_layers(cohort, point_size=70), data=series)
    name = f"Patient {series['patient'].iloc[0]}"
    title = alt.Title(name, subtitle="Dashed: the cohort's average")
    return chart.encode(*_series_axes(cohort)).properties(height=HEIGHT + 30, title=title)


def patient_panels(cohort: Cohort, series: pd.DataFrame) -> Chart:
    """A small chart for each patient in a table from `series_with_curves`."""
    x = time_x("time", cohort.unit, cohort.time.max()).title(None)
    y = score_y("score", cohort.scale, None).axis(tickCount=3)
    panel = alt.layer(*_series_layers(cohort, point_size=28), data=series).encode(x=x, y=y)
    header = alt.Header(
        title=f"{score_title(cohort.scale, cohort.outcome)}, by {cohort.unit} since treatment",
        titleOrient="bottom",
        titleFontWeight=400,
        labelPadding=2,
        labelLimit=_PANEL_WIDTH,
    )
    panel = panel.properties(width=_PANEL_WIDTH, height=_PANEL_HEIGHT)
    return panel.facet(alt.Facet("patient:N", header=header), columns=_PANEL_COLUMNS, spacing=14)


def series_chart(cohort: Cohort, series: pd.DataFrame) -> Chart:
    """Many patients from `series_table`, a thin line each."""
    opacity = max(0.2, min(0.8, 3 / series["patient"].nunique() ** 0.5))
    return (
        alt.Chart(series, height=HEIGHT)
        .mark_line(strokeWidth=1.2, opacity=opacity, point={"size": 14, "opacity": opacity})
        .encode(*_series_axes(cohort), detail="patient:N", tooltip=_score_tips(cohort))
    )


def attendance_chart(cohort: Cohort, attendance: pd.DataFrame) -> Chart:
    table = attendance.assign(order=attendance["status"].map(ATTENDANCE.index))
    x = alt.X("visit:O", title=f"Visit, in {cohort.unit} since treatment")
    colour = alt.Color("status:N").scale(domain=list(ATTENDANCE), range=[PRIMARY, MUTED, ACCENT])
    return (
        alt.Chart(table, height=HEIGHT)
        .mark_bar()
        .encode(
            x=x.axis(labelAngle=0, format=".6~g", labelOverlap="greedy"),
            y=alt.Y("patients:Q", title="Patients").axis(tickCount=5, tickMinStep=1),
            color=colour.legend(title=None, columns=2),
            order="order:Q",
            tooltip=[
                visit_tip(cohort),
                tip("status:N", "Status"),
                tip("patients", "Patients", ","),
            ],
        )
    )


def last_scores_chart(cohort: Cohort, dropout: Dropout) -> Chart:
    """The last scores of those who stopped, against the mean of those who stayed."""
    counts, means = dropout.strata.counts, dropout.means
    labels = [f"Stayed (n = {counts[0]:,})", f"Stopped: their last score (n = {counts[1]:,})"]
    table = prepare_means(means[means["visit"] > 0], cohort, share=False, by=["group"])
    stayed = table["group"] == STAYED
    table["group"] = stayed.map({True: labels[0], False: labels[1]})
    score, count = tip("mean", "Mean score", ".1f"), tip("n", "Patients")
    tips = [tip("group:N", "Group"), visit_tip(cohort), score, count]
    layers = [
        alt.Chart(table[stayed]).mark_area(opacity=BAND_OPACITY).encode(*INTERVAL),
        alt.Chart(table[stayed]).mark_line(),
        alt.Chart(table[~stayed]).mark_rule(opacity=0.5, strokeWidth=1.5).encode(*INTERVAL),
        alt.Chart(table).mark_circle(size=55, opacity=1).encode(tooltip=tips),
    ]
    chart, colour = alt.LayerChart(layer=layers, height=HEIGHT), group_colour(labels)
    return chart.encode(visit_x(cohort), outcome_y(cohort, "mean"), colour.legend(columns=1))


def _series_axes(cohort: Cohort) -> tuple[alt.X, alt.Y]:
    return time_x("time", cohort.unit, cohort.time.max(), cohort.visits), outcome_y(cohort, "score")


def _series_layers(cohort: Cohort, point_size: int) -> list[alt.Chart]:
    colour = alt.ColorValue(INK, condition={"test": "datum.kind == 'baseline'", "value": ACCENT})
    curve = where("datum.kind == 'curve'").mark_line(strokeWidth=2, clip=True)
    scores = where("datum.kind != 'curve'").mark_circle(size=point_size, opacity=1)
    return [curve, scores.encode(color=colour, tooltip=_score_tips(cohort))]


def _score_tips(cohort: Cohort) -> list[alt.Tooltip]:
    time = tip("time", cohort.unit.capitalize(), ".3~f")
    return [tip("patient:N", "Patient"), time, tip("score", "Score", ".2~f")]
