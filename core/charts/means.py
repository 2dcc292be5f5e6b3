"""Means by visit with their intervals: the layers that the average and strata charts share."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..cohort.cohort import Cohort
from .axes import score_y, share_y, time_x
from .theme import BAND_OPACITY

# Beyond this share of baseline, an interval runs off the chart rather than squeeze the means.
_TALLEST_INTERVAL = 1.5


def drawable(
    table: pd.DataFrame, cohort: Cohort, *, share: bool, by: Sequence[str] = ()
) -> pd.DataFrame:
    """Add to a table of means what `mean_layers` draws: `low`, `high`, `banded` and `opening`."""
    limits = (0, _top(table)) if share else (cohort.scale.low, cohort.scale.high)
    keys = [table[key] for key in by] or [pd.Series(0, index=table.index)]
    solid = (table["visit"] > 0) & ~table["small"]
    return table.assign(
        low=table["lower"].clip(*limits),
        high=table["upper"].clip(*limits),
        banded=solid & (solid.groupby(keys, observed=True).transform("sum") > 1),
        opening=table.groupby(keys, observed=True).cumcount() < 2,
    )


def mean_layers(
    table: pd.DataFrame,
    cohort: Cohort,
    *,
    share_title: str | None,
    colours: Mapping[str, Any],
    marks: Mapping[str, Any],
    labels: Sequence[alt.Tooltip] = (),
) -> alt.LayerChart:
    """A `drawable` table as shares, or without `share_title` as scores.

    `colours` are the channels of every layer, and `marks` those that the points add. The line from
    the baseline is dashed, since nobody was asked in between. A small group's point is hollow.
    """
    y = (
        share_y("mean", share_title, _top(table))
        if share_title
        else score_y("mean", cohort.scale, cohort.outcome)
    )
    digits = ".1%" if share_title else ".1f"
    tooltip = [
        *labels,
        alt.Tooltip("visit:Q", title=cohort.unit.capitalize()),
        alt.Tooltip("mean:Q", title=share_title or "Mean score", format=digits),
        alt.Tooltip("lower:Q", title="95% interval from", format=digits),
        alt.Tooltip("upper:Q", title="95% interval to", format=digits),
        alt.Tooltip("n:Q", title="Patients who answered", format=","),
    ]
    interval: dict[str, Any] = {"y": alt.Y("low:Q"), "y2": alt.Y2("high:Q")}
    hollow = alt.FillOpacityValue(1, condition={"test": "datum.small", "value": 0})
    layers = [
        _where("datum.banded").mark_area(opacity=BAND_OPACITY).encode(**interval),
        _where("!datum.banded").mark_rule(opacity=0.35, strokeWidth=1.5).encode(**interval),
        _where("datum.opening").mark_line(strokeDash=[3, 4], strokeWidth=1.5),
        _where("datum.visit > 0").mark_line(),
        alt.Chart()
        .mark_point(size=55, opacity=1, filled=True, strokeWidth=1.5)
        .encode(tooltip=tooltip, fillOpacity=hollow, **marks),
    ]
    x = time_x("visit", cohort.unit, cohort.visits[-1], cohort.visits)
    return alt.LayerChart(data=table, layer=layers).encode(x=x, y=y, **colours)


def _where(condition: str) -> alt.Chart:
    return alt.Chart(transform=[alt.FilterTransform(condition)])


def _top(table: pd.DataFrame) -> float:
    wide_enough = table["upper"][~table["small"]].clip(upper=_TALLEST_INTERVAL)
    return float(np.ceil(20 * np.nanmax([1, *table["mean"], *wide_enough]) - 1e-6) / 20)
