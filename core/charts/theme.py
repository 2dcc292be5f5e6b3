"""The colours and type of every chart.

Each colour is of middling lightness, so one palette serves the light page, the dark page and paper.
Users' text enters a chart only as a title or as a value in a table. Field names are always our
own, because Vega reads dots and brackets in them as a path and copies them into expressions.
"""

from collections.abc import Sequence
from itertools import cycle, islice
from typing import Any

import altair as alt

PALETTE = ("#2273c3", "#d58103", "#14a884", "#8a537a", "#c94c59", "#a486ba", "#9c5204", "#b58d49")
PRIMARY, ACCENT = PALETTE[:2]
INK = "#757d8b"
MUTED = "#9aa2ae"
BAND_OPACITY = 0.2
HEIGHT = 340

# Five shapes against eight colours: forty groups pass before a pairing repeats.
_SHAPES = ("circle", "square", "triangle-up", "diamond", "triangle-down")
_PAPER_TEXT = "#262b33"

SCREEN_STYLE: dict[str, Any] = {
    "view": {"stroke": None},
    # A mark's spoken description is an expression built from the axis titles, which users supply.
    # Screen readers get the chart's title and its table instead.
    "aria": False,
    "mark": {"color": PRIMARY},
    "line": {"strokeWidth": 2.5, "strokeJoin": "round"},
    "rule": {"color": INK},
    "text": {"color": INK, "fontSize": 12},
    "range": {"category": list(PALETTE)},
    "padding": {"left": 2, "top": 6, "right": 6, "bottom": 2},
    "axis": {"labelFontSize": 13, "titleFontSize": 14, "titleFontWeight": 400, "titlePadding": 8},
    "axisX": {"grid": False, "labelPadding": 6},
    "axisY": {"labelFlush": False, "labelPadding": 6},
    "legend": {
        "orient": "top",
        "titleOrient": "left",
        "titlePadding": 12,
        "padding": 0,
        "offset": 12,
        "labelFontSize": 13,
        "titleFontSize": 13,
        "labelLimit": 320,
        "titleLimit": 260,
        "columnPadding": 18,
        "symbolOpacity": 1,
    },
    "header": {"labelFontSize": 13, "titleFontSize": 14, "labelLimit": 300},
    "title": {"anchor": "start", "fontSize": 16, "subtitleFontSize": 13, "subtitleColor": INK},
}
# On screen the app's theme supplies these, in light or dark.
PAPER_STYLE: dict[str, Any] = {
    "background": "white",
    "font": "Helvetica, Arial, Liberation Sans, sans-serif",
    "axis": {
        "labelColor": _PAPER_TEXT,
        "titleColor": _PAPER_TEXT,
        "gridColor": "#e6e9ee",
        "domainColor": MUTED,
        "tickColor": MUTED,
    },
    "axisY": {"domain": False, "ticks": False},
    "legend": {"labelColor": _PAPER_TEXT, "titleColor": _PAPER_TEXT},
    "header": {"labelColor": _PAPER_TEXT, "titleColor": _PAPER_TEXT},
    "title": {"color": _PAPER_TEXT, "offset": 12},
}


def group_colour(levels: Sequence[str], title: str | None = None) -> alt.Color:
    """A colour by position. Pass every level, drawn or not, and each keeps its colour."""
    return alt.Color("group:N", title=title, **_by_level(levels, PALETTE))


def group_shape(levels: Sequence[str], title: str | None = None) -> alt.Shape:
    """Point shapes to go with `group_colour`, which tell groups apart in black and white."""
    return alt.Shape("group:N", title=title, **_by_level(levels, _SHAPES))


def with_count(level: str, n: int) -> str:
    return f"{level} (n = {n:,})"


def _by_level(levels: Sequence[str], looks: Sequence[str]) -> dict[str, Any]:
    scale = alt.Scale(domain=list(levels), range=list(islice(cycle(looks), len(levels))))
    longest = max(map(len, levels), default=1)
    return {"scale": scale, "legend": alt.Legend(columns=max(1, 100 // (min(longest, 45) + 5)))}
