"""The charts of the Fit page: the prior's curves, and the chains' traces."""

import altair as alt
import pandas as pd

from ..cohort.cohort import Cohort
from ..model.curve_band import PriorPreview
from .axes import score_y, time_x
from .curve_lines import example_lines, through_the_drop
from .export import Chart
from .theme import HEIGHT, INK, PRIMARY, group_colour


def prior_table(preview: PriorPreview) -> pd.DataFrame:
    band = preview.band
    parts = {
        "median": through_the_drop(band.times, band.median),
        "curve": example_lines(band.times, band.examples),
        "score": preview.scores,
    }
    return pd.concat([rows.assign(part=part) for part, rows in parts.items()], ignore_index=True)


def prior_chart(table: pd.DataFrame, cohort: Cohort) -> Chart:
    def part(name: str) -> alt.Chart:
        return alt.Chart(table[table["part"] == name]).encode(
            x=time_x("time", cohort.unit, cohort.visits[-1]),
            y=score_y("value", cohort.scale, cohort.outcome),
            tooltip=[
                alt.Tooltip("time:Q", title=cohort.unit.capitalize(), format=".3~r"),
                alt.Tooltip("value:Q", title="Score", format=".3~r"),
            ],
        )

    return alt.layer(
        part("curve").mark_line(color=PRIMARY, strokeWidth=1, opacity=0.45).encode(detail="line:N"),
        part("score").mark_circle(color=INK, size=16, opacity=0.7),
        part("median").mark_line(color=PRIMARY, strokeWidth=3).encode(order="step:Q"),
    ).properties(height=HEIGHT)


def trace_chart(traces: pd.DataFrame) -> Chart:
    """From `trace_table`: a panel for each parameter, and a line for each chain."""
    table = traces.assign(group=traces["chain"].astype(str))
    header = alt.Header(title=None, labelAnchor="start", labelPadding=2, labelLimit=360)
    return (
        alt.Chart(table)
        .mark_line(strokeWidth=0.8, opacity=0.8)
        .encode(
            x=alt.X("draw:Q", title="Draw").scale(nice=False).axis(tickCount=5),
            y=alt.Y("value:Q", title=None).scale(zero=False).axis(tickCount=4),
            color=group_colour(list(table["group"].unique()), "Chain"),
            tooltip=["chain:O", "draw:Q", alt.Tooltip("value:Q", format=".3~r")],
        )
        .properties(width=360, height=110)
        .facet(alt.Facet("parameter:N", sort=None, header=header), columns=2)
        .resolve_scale(y="independent")
    )
