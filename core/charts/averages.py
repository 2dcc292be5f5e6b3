"""The cohort's average curve, with the number who answered beneath it."""

import altair as alt
import numpy as np
import pandas as pd

from ..cohort.cohort import Cohort
from ..explore.averages import average_curve
from ..explore.strata import SMALL_GROUP
from .axes import SHARE_OF_BASELINE, visit_x
from .export import Chart
from .means import mean_layers, prepare_means
from .theme import PRIMARY

_HEIGHT = 370
# In pixels, and a digit's width as a share of the time axis.
_COUNTS_BELOW, _LINE_HEIGHT, _DIGIT = 66, 13, 0.0095
_COUNT_LINES = 3


def average_chart(cohort: Cohort, *, scaled: bool = False) -> Chart:
    table = average_curve(cohort, scaled=scaled)
    table = prepare_means(table.assign(small=table["n"] < SMALL_GROUP), cohort, share=scaled)
    title = SHARE_OF_BASELINE if scaled else None
    means = mean_layers(table, cohort, title, stroke=alt.value(PRIMARY))
    layers = [means.encode(color=alt.value(PRIMARY)), *_counts(table, cohort)]
    return alt.LayerChart(layer=layers, height=_HEIGHT)


def _counts(table: pd.DataFrame, cohort: Cohort) -> list[alt.Chart]:
    counts = table[["visit", "n"]].assign(line=_count_lines(table, cohort.visits[-1])).dropna()
    below = alt.ExprRef(f"{_COUNTS_BELOW} + {_LINE_HEIGHT} * datum.line")
    numbers = alt.Chart(counts).mark_text(y="height", dy=below)
    label = alt.Chart(counts[:1]).mark_text(
        text="Answered", x=0, y="height", dy=_COUNTS_BELOW, align="right"
    )
    return [numbers.encode(x=visit_x(cohort), text="n:Q"), label]


def _count_lines(table: pd.DataFrame, last: float) -> list[float]:
    """Each number takes the first line with room for it. Without one, its tooltip must do."""
    ends, lines = np.full(_COUNT_LINES, -np.inf), []
    for visit, n in zip(table["visit"] / last, table["n"], strict=True):
        half = _DIGIT * (len(str(n)) + 0.5) / 2
        free = np.flatnonzero(ends <= visit - half)
        lines.append(float(free[0]) if len(free) else np.nan)
        ends[free[:1]] = visit + half
    return lines
