"""The flow of patients through the filters, as a clinical paper draws it."""

import textwrap

import altair as alt
import numpy as np

from ..cohort.filters import Filtered
from ..text.words import patients_text
from .export import Chart
from .theme import INK, MUTED, PRIMARY

_WIDTH = 420
_BOX_WIDTH, _BOX_HEIGHT, _STEP = 180, 42, 112
_STEM, _BRANCH = 44, 84
_LINE_LETTERS = 46


def flow_chart(filtered: Filtered) -> Chart:
    """A box for the patients left after each step, and beside the stem those whom it removed."""
    flow = filtered.flow
    top = _STEP * np.arange(len(flow)) + 1
    rows = flow.assign(
        top=top,
        bottom=top + _BOX_HEIGHT,
        middle=top + _BOX_HEIGHT / 2,
        above=top - _STEP + _BOX_HEIGHT,
        branch=top - (_STEP - _BOX_HEIGHT) / 2,
        left=[patients_text(n) for n in flow["remaining"]],
        gone=[f"{n:,} removed" for n in flow["removed"]],
        why=[textwrap.shorten(step, _LINE_LETTERS, placeholder="…") for step in flow["step"]],
        strength=np.where(flow.index == len(flow) - 1, 0.2, 0.05),
    )
    boxes = alt.Chart(rows).encode(tooltip=["step:N", "removed:Q", "remaining:Q"])
    steps = boxes.properties(data=rows[1:])
    stem = steps.encode(x=alt.value(_STEM))
    branch = steps.encode(x=alt.value(_BRANCH), y=_y("branch"))
    sides = boxes.encode(x=alt.value(1), x2=alt.value(_BOX_WIDTH), y=_y("top"), y2="bottom:Q")
    frames = sides.encode(fillOpacity=alt.FillOpacity("strength:Q", scale=None))
    counts = boxes.encode(x=alt.value(_BOX_WIDTH / 2), y=_y("middle"), text="left:N")
    arrows = stem.encode(y=_y("top"))
    gone, why = branch.encode(text="gone:N"), branch.encode(text="why:N")
    return alt.layer(
        frames.mark_rect(fill=PRIMARY, stroke=PRIMARY, strokeWidth=1, cornerRadius=8),
        counts.mark_text(fontSize=17, fontWeight=600, color=PRIMARY),
        stem.mark_rule(color=MUTED).encode(y=_y("above"), y2="top:Q"),
        stem.mark_rule(color=MUTED).encode(x2=alt.value(_BRANCH), y=_y("branch")),
        arrows.mark_point(
            shape="triangle-down", filled=True, color=MUTED, opacity=1, size=70, yOffset=-4
        ),
        gone.mark_text(align="left", dx=8, dy=-9, fontSize=15, fontWeight=600, color=INK),
        why.mark_text(align="left", dx=8, dy=10, fontSize=14, color=INK),
    ).properties(width=_WIDTH, height=int(top[-1]) + _BOX_HEIGHT + 12)


def _y(field: str) -> alt.Y:
    """In pixels from the top."""
    return alt.Y(f"{field}:Q", scale=None, axis=None)
