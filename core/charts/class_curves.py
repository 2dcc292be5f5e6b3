"""Each class's curves as small multiples, and their medians as trends."""

from collections.abc import Collection, Sequence
from enum import StrEnum

import altair as alt
import numpy as np
import pandas as pd

from ..arrays import Floats
from ..cohort.score_text import score_decimals
from ..forecast.groups.curves import ClassCurve, ClassCurves
from ..forecast.groups.members import find_feature
from .axes import score_title, score_y, share_y, time_x
from .curve_lines import FIRST_STEP_AFTER, UNSEEN_DASH, example_lines, through_the_drop
from .export import Chart
from .theme import ACCENT, BAND_OPACITY, INK, PRIMARY, group_colour, group_shape

WIDTH = 860
_MAX_COLUMNS = 4
_AXIS_WIDTH, _GAP = 60, 18
_HIGHEST_SHARE = 2.0
_AFTER = f"datum.step >= {FIRST_STEP_AFTER}"


class Part(StrEnum):
    """What a class's panel can show. The values are their names on screen."""

    MEDIAN = "Typical patient"
    RANGE = "8 in 10 patients"
    EXAMPLES = "Possible curves"
    OBSERVED = "Observed median"
    SCORES = "Every score"
    REGRESSION = "Scaled regression"


DEFAULT_PARTS = (Part.EXAMPLES, Part.OBSERVED, Part.REGRESSION)
NEEDS_DATA = (Part.OBSERVED, Part.SCORES, Part.REGRESSION)

# Each part's colour and symbol in the legend.
_KEY = {
    Part.MEDIAN: (PRIMARY, "M-1.4,-.28H1.4V.28H-1.4Z"),
    Part.RANGE: (f"{PRIMARY}40", "square"),
    Part.EXAMPLES: (f"{PRIMARY}80", "M-1.4,-.1H1.4V.1H-1.4Z"),
    Part.OBSERVED: (INK, "circle"),
    Part.SCORES: (f"{INK}90", "M-.4,0a.4,.4 0 1 0 .8,0a.4,.4 0 1 0 -.8,0"),
    Part.REGRESSION: (ACCENT, "M-1.4,-.2H-.3V.2H-1.4ZM.3,-.2H1.4V.2H.3Z"),
}


def class_chart(
    curves: ClassCurves, parts: Collection[Part] = DEFAULT_PARTS, width: int = WIDTH
) -> Chart:
    """A panel for each class. The median is always drawn, with whichever `parts` are available."""
    panels = ["\n".join(curves.describe(curve)) or "All patients" for curve in curves.classes]
    rows = pd.concat(
        _class_rows(curves, curve, {Part.MEDIAN, *parts}).assign(panel=panel)
        for curve, panel in zip(curves.classes, panels, strict=True)
    )
    columns = _columns(len(panels))
    if len(curves.by) > 1 and not curves.left_out:
        across = len(find_feature(curves.model, curves.by[-1]).levels)
        columns = across if 1 < across <= _MAX_COLUMNS else columns
    top = _top(curves, rows)
    rows = rows[~(rows["value"] > top)] if curves.scaled else rows
    base = _base(curves, columns, top)
    shown = [part for part in Part if (rows["part"] == part).any()]
    layers = _class_layers(curves, base, shown)
    return _panels(alt.LayerChart(data=rows, layer=layers), curves, panels, columns, width)


def trend_chart(curves: ClassCurves, along: str, width: int = WIDTH) -> Chart:
    """A median for each level of `along`, in a panel for each level of the other covariate."""
    position, levels = curves.by.index(along), find_feature(curves.model, along).levels
    blocks = []
    for curve in curves.classes:
        names, level = curves.describe(curve), curve.levels[position]
        panel = "\n".join(names[:position] + names[position + 1 :]) or "All patients"
        line = _line(curves, curve, curve.band.median).assign(panel=panel, group=level)
        blocks.append(line.assign(n=curve.size.label, few=curve.size.few, slot=levels.index(level)))
    rows = pd.concat(blocks)
    panels = list(dict.fromkeys(rows["panel"]))
    columns = 2 if len(panels) == 4 else min(len(panels), 3)

    colour = group_colour(levels, along)
    base = _base(curves, columns, 1.0).encode(color=colour)
    dashes = alt.Scale(domain=[False, True], range=[[1, 0], [3, 4]])
    tips = [alt.Tooltip("group:N", title=along), alt.Tooltip("n:N", title="Patients")]
    layers = [
        *_lead_in(curves, base, 2.5),
        base.transform_filter(_AFTER)
        .mark_line()
        .encode(order="step:Q", strokeDash=alt.StrokeDash("few:N", scale=dashes, legend=None)),
        base.transform_filter("datum.visit")
        .mark_point(filled=True, size=34, opacity=1)
        .encode(shape=group_shape(levels, along), tooltip=[*tips, *_tips(curves, Part.MEDIAN)]),
        # Each line's n, in its colour, down the right of its panel.
        alt.Chart()
        .transform_filter("datum.step == 0")
        .mark_text(
            align="left", baseline="top", x="width", y=0, dx=6, dy=alt.expr("15 * datum.slot")
        )
        .encode(text="n:N", color=colour),
    ]
    room = 6 * int(rows["n"].str.len().max()) + 10
    lines = alt.LayerChart(data=rows, layer=layers)
    return _panels(lines, curves, panels, columns, width - room * columns, aspect=0.9)


def _class_rows(curves: ClassCurves, curve: ClassCurve, parts: Collection[Part]) -> pd.DataFrame:
    band = _line(curves, curve, curve.band.lower).assign(
        upper=_line(curves, curve, curve.band.upper)["value"]
    )
    median = _line(curves, curve, curve.band.median).assign(
        lower=band["value"], upper=band["upper"]
    )
    blocks = {
        Part.MEDIAN: median.assign(n=curve.size.label, few=curve.size.few),
        Part.RANGE: band[band["step"] >= FIRST_STEP_AFTER],
        Part.EXAMPLES: example_lines(curve.band.times, curve.band.examples),
    }
    if curve.observed:
        by_visit = curve.observed.by_visit.rename(columns={"visit": "time", "n": "answered"})
        blocks[Part.OBSERVED] = by_visit[["time", "answered"]].assign(value=by_visit["median"])
        blocks[Part.REGRESSION] = by_visit[["time"]].assign(value=by_visit["regression"])
        blocks[Part.SCORES] = curve.observed.scores
    return pd.concat(
        block.assign(part=part.value) for part, block in blocks.items() if part in parts
    )


def _line(curves: ClassCurves, curve: ClassCurve, values: Floats) -> pd.DataFrame:
    line = through_the_drop(curve.band.times, values)
    return line.assign(visit=line["time"].isin(curves.visits))


def _class_layers(curves: ClassCurves, base: alt.Chart, shown: Sequence[Part]) -> list[alt.Chart]:
    def only(part: Part) -> alt.Chart:
        return base.transform_filter(alt.FieldEqualPredicate(field="part", equal=part.value))

    names = [part.value for part in shown]
    colours, symbols = zip(*(_KEY[part] for part in shown), strict=True)
    legend = alt.Legend(title=None, symbolSize=130, symbolStrokeWidth=0)
    number = _number_format(curves)
    limits = [
        alt.Tooltip("lower:Q", title="8 in 10, from", format=number),
        alt.Tooltip("upper:Q", title="to", format=number),
    ]
    answered = alt.Tooltip("answered:Q", title="Patients who answered")
    median = only(Part.MEDIAN)
    return [
        only(Part.RANGE).mark_area(color=PRIMARY, opacity=BAND_OPACITY).encode(y2="upper:Q"),
        only(Part.EXAMPLES)
        .mark_line(color=PRIMARY, strokeWidth=0.9, opacity=0.38)
        .encode(detail="line:N"),
        only(Part.SCORES)
        .mark_circle(color=INK, size=11, opacity=0.5)
        .encode(tooltip=_tips(curves, "Score")),
        only(Part.REGRESSION)
        .mark_line(color=ACCENT, strokeWidth=1.8, strokeDash=[5, 3])
        .encode(tooltip=_tips(curves, Part.REGRESSION)),
        *_lead_in(curves, median, 3),
        median.transform_filter(_AFTER).mark_line(color=PRIMARY, strokeWidth=3),
        *(_lone_visit(only(Part.RANGE), median) if len(curves.visits) == 1 else []),
        median.transform_filter("datum.visit")
        .mark_circle(size=220, opacity=0)
        .encode(tooltip=[*_tips(curves, Part.MEDIAN), *limits]),
        # The legend hangs on this layer, which is present even when it has no points.
        only(Part.OBSERVED)
        .mark_point(filled=True, size=30, opacity=1)
        .encode(
            color=alt.Color("part:N", legend=legend).scale(domain=names, range=list(colours)),
            shape=alt.Shape("part:N", legend=legend).scale(domain=names, range=list(symbols)),
            tooltip=[*_tips(curves, Part.OBSERVED), answered],
        ),
        alt.Chart()
        .transform_filter("datum.part == 'Typical patient' && datum.step == 0")
        .mark_text(align="right", baseline="top", x="width", y=3)
        .encode(text="n:N"),
    ]


def _lead_in(curves: ClassCurves, line: alt.Chart, width: float) -> list[alt.Chart]:
    """The baseline, and a dotted link across the time before the first visit, which nobody saw."""
    before = line.transform_filter(f"!({_AFTER})").mark_line(strokeWidth=width)
    link = line.transform_filter(f"abs(datum.step - {FIRST_STEP_AFTER - 0.5}) < 1")
    dotted = link.mark_line(strokeWidth=1.5, strokeDash=UNSEEN_DASH, strokeCap="round")
    return [before, dotted] if len(curves.visits) > 1 else [before]


def _lone_visit(band: alt.Chart, median: alt.Chart) -> list[alt.Chart]:
    """One time makes no line and no area."""
    return [
        band.mark_rule(color=PRIMARY, strokeWidth=12, opacity=BAND_OPACITY).encode(y2="upper:Q"),
        median.transform_filter(_AFTER).mark_circle(color=PRIMARY, size=130, opacity=1),
    ]


def _base(curves: ClassCurves, columns: int, top: float) -> alt.Chart:
    model, ticks = curves.model, curves.visits if columns == 1 else ()
    x = time_x("time", model.unit, curves.visits[-1], ticks)
    if curves.scaled:
        return alt.Chart().encode(x=x, y=share_y("value", None, top))
    return alt.Chart().encode(x=x, y=score_y("value", model.scale, None))


def _panels(
    layers: alt.LayerChart,
    curves: ClassCurves,
    panels: Sequence[str],
    columns: int,
    width: int,
    aspect: float = 0.68,
) -> Chart:
    panel_width = (width - _AXIS_WIDTH) // columns - _GAP
    outcome = score_title(curves.model.scale, curves.model.outcome)
    header = alt.Header(
        title=f"{curves.model.outcome}, as a share of baseline" if curves.scaled else outcome,
        titleAnchor="start",
        titlePadding=12,
        labelExpr="split(datum.value, '\\n')",
        labelAnchor="start",
        labelPadding=5,
        labelLimit=panel_width,
    )
    return (
        layers.properties(
            width=panel_width,
            height=min(320 if len(panels) <= columns else 210, round(aspect * panel_width)),
        )
        .facet(facet=alt.Facet("panel:N", sort=list(panels), header=header), columns=columns)
        .properties(spacing=_GAP)
    )


def _columns(n_panels: int) -> int:
    return n_panels if n_panels <= 3 else {4: 2, 5: 3, 6: 3, 9: 3}.get(n_panels, _MAX_COLUMNS)


def _top(curves: ClassCurves, rows: pd.DataFrame) -> float:
    """The scaled axis makes room for observed medians above baseline, but not for every outlier."""
    highest = rows.loc[rows["part"] != Part.SCORES, "value"].max()
    if (rows["part"] == Part.SCORES).any():
        highest = max(highest, rows.loc[rows["part"] == Part.SCORES, "value"].quantile(0.99))
    return float(np.clip(highest, 1, _HIGHEST_SHARE))


def _number_format(curves: ClassCurves) -> str:
    return ".0%" if curves.scaled else f".{score_decimals(curves.model.scale)}f"


def _tips(curves: ClassCurves, what: str) -> list[alt.Tooltip]:
    return [
        alt.Tooltip("time:Q", title=curves.model.unit.capitalize(), format=".3~f"),
        alt.Tooltip("value:Q", title=str(what), format=_number_format(curves)),
    ]
