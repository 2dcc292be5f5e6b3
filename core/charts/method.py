"""The charts that explain the method: a labelled curve, and a density."""

from collections.abc import Iterator
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from ..model.curve_band import curve_times
from ..model.paper.illustration import LAST_MONTH, Illustration
from .curve_lines import FIRST_STEP_AFTER, through_the_drop
from .export import Chart
from .marks import tip
from .theme import ACCENT, BAND_OPACITY, HEIGHT, INK, MUTED, PRIMARY

_LEAD = 0.12
_EARLY_AT, _LASTING_AT = -1.2, LAST_MONTH - 1
# In score points: a loss smaller than this has no room for its label.
_ROOM = 5

_X = (
    alt.X("time:Q", title="Months since treatment")
    .scale(domain=[-_LEAD * LAST_MONTH, LAST_MONTH], nice=False)
    .axis(values=list(range(0, int(LAST_MONTH) + 1, 12)))
)
_Y = alt.Y("value:Q", title="Score").scale(domain=[0, 100]).axis(tickCount=5, grid=False)


def illustration_table(example: Illustration) -> pd.DataFrame:
    times = curve_times(LAST_MONTH, tuple(np.arange(LAST_MONTH)))
    return through_the_drop(times, example.scores(times), _LEAD)


def illustration_chart(
    example: Illustration, *, letters: bool = True, height: int = HEIGHT
) -> Chart:
    """The curve, with each of its four numbers marked. `letters` adds S, A, B and C."""
    tips = [tip("time", "Month", ".1f"), tip("value", "Score", ".0f")]
    curve = alt.Chart(illustration_table(example)).encode(x=_X, y=_Y)
    levels = pd.DataFrame({"time": 0.0, "end": LAST_MONTH, "value": [example.s, example.long_term]})
    after = curve.transform_filter(f"datum.step >= {FIRST_STEP_AFTER}")
    return alt.layer(
        after.mark_area(color=PRIMARY, opacity=BAND_OPACITY / 2),
        alt.Chart(levels).mark_rule(color=MUTED, strokeDash=[4, 4]).encode(x=_X, x2="end:Q", y=_Y),
        curve.mark_line(color=PRIMARY, strokeWidth=4).encode(order="step:Q", tooltip=tips),
        *_annotations(example, letters),
    ).properties(height=height)


def density_chart(table: pd.DataFrame, mode: float, title: str) -> Chart:
    """From `density_table`, with the mode marked."""
    x = alt.X("value:Q", title=title).scale(nice=False).axis(tickCount=6)
    y = alt.Y("density:Q", title="How likely").axis(labels=False, ticks=False, grid=False)
    tips = [alt.Tooltip("value:Q", format=".2f"), alt.Tooltip("density:Q", format=".3~r")]
    density = alt.Chart(table).encode(x=x, y=y, tooltip=tips)
    peak = alt.Chart(table[table["value"] == mode]).encode(x=x, y=y)
    return alt.layer(
        density.mark_area(color=PRIMARY, opacity=BAND_OPACITY),
        density.mark_line(color=PRIMARY),
        peak.mark_rule(color=ACCENT, strokeWidth=2, strokeDash=[4, 3]),
    ).properties(height=220)


def _annotations(example: Illustration, letters: bool) -> Iterator[alt.Chart]:
    def at(time: float, value: float, **more: float | str) -> alt.Chart:
        return alt.Chart(pd.DataFrame([{"time": time, "value": value, **more}])).encode(x=_X, y=_Y)

    def label(name: str, letter: str, time: float, value: float, **place: Any) -> alt.Chart:
        row = at(time, value, text=f"{name} ({letter})" if letters else name).encode(text="text:N")
        return row.mark_text(color=INK, fontSize=14, fontWeight=600, **place)

    def span(time: float, low: float, high: float) -> alt.Chart:
        rule = at(time, low, high=high).mark_rule(color=ACCENT, strokeWidth=3, strokeCap="round")
        return rule.encode(y2="high:Q")

    s, level, lowest = example.s, example.long_term, example.lowest
    yield label("Baseline", "S", -_LEAD * LAST_MONTH, s, align="left", dx=4, dy=-14)
    if s - level >= _ROOM:
        yield span(_LASTING_AT, level, s)
        yield label("Lasting loss", "A", _LASTING_AT, (s + level) / 2, align="right", dx=-10)
    if level - lowest >= _ROOM:
        time, half = example.half_time, (level + lowest) / 2
        yield span(_EARLY_AT, lowest, level)
        yield label("Early loss", "B", _EARLY_AT, half, angle=270, dy=-14)
        yield at(time, half).mark_circle(color=ACCENT, size=150, opacity=1)
        yield label("Half recovered", "C × 0.69", time, half, align="left", dx=12, dy=10)
