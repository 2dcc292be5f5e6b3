"""Means by visit with their intervals: the layers that the average and strata charts share."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..cohort.cohort import Cohort
from .axes import outcome_y, share_y, visit_x
from .marks import tip, visit_tip, where
from .theme import BAND_OPACITY

INTERVAL = (alt.Y("low:Q"), alt.Y2("high:Q"))
# Beyond this share of baseline, an interval runs off the chart rather than squeeze the means.
_TALLEST_INTERVAL = 1.5


def prepare_means(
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
    table: pd.DataFrame, cohort: Cohort, share_title: str | None, **points: Any
) -> alt.LayerChart:
    """A table from `prepare_means` as shares, or without `share_title` as scores.

    `points` are further channels of the points. The line from the baseline is dashed, since nobody
    was asked in between. A small group's point is hollow.
    """
    y = share_y("mean", share_title, _top(table)) if share_title else outcome_y(cohort, "mean")
    digits = ".1%" if share_title else ".1f"
    tips = [
        *([tip("group:N", "Group")] if "group" in table else []),
        visit_tip(cohort),
        tip("mean", share_title or "Mean score", digits),
        tip("lower", "95% interval from", digits),
        tip("upper", "95% interval to", digits),
        tip("n", "Patients who answered", ","),
    ]
    hollow = alt.FillOpacityValue(1, condition={"test": "datum.small", "value": 0})
    dots = alt.Chart().mark_point(size=55, opacity=1, filled=True, strokeWidth=1.5)
    layers = [
        where("datum.banded").mark_area(opacity=BAND_OPACITY).encode(*INTERVAL),
        where("!datum.banded").mark_rule(opacity=0.35, strokeWidth=1.5).encode(*INTERVAL),
        where("datum.opening").mark_line(strokeDash=[3, 4], strokeWidth=1.5),
        where("datum.visit > 0").mark_line(),
        dots.encode(tooltip=tips, fillOpacity=hollow, **points),
    ]
    return alt.LayerChart(data=table, layer=layers).encode(x=visit_x(cohort), y=y)


def _top(table: pd.DataFrame) -> float:
    wide_enough = table["upper"][~table["small"]].clip(upper=_TALLEST_INTERVAL)
    return float(np.ceil(20 * np.nanmax([1, *table["mean"], *wide_enough]) - 1e-6) / 20)
