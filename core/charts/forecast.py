"""A patient's forecast as a curve, as bars and as a hundred figures.

Shape and weight carry every distinction, so each chart also reads in black and white.
"""

from functools import partial
from typing import NamedTuple

import altair as alt
import numpy as np
import pandas as pd

from ..cohort.score_text import forecast_score
from ..forecast.consultation import Consultation
from ..forecast.forecast import Forecast
from ..forecast.milestones import Point
from ..text.numbers import as_given, count_in_100, in_100
from ..text.times import exact_time, rough_time
from .axes import score_y
from .curve_lines import UNSEEN_DASH
from .theme import ACCENT, BAND_OPACITY, HEIGHT, INK, MUTED, PRIMARY

# The share of the time axis that is given to the level before treatment.
_BEFORE = 0.1
# The share of the score axis in which a label beneath the curve would meet the time axis.
_NEAR_AXIS = 0.12
_PERSON = (
    "M0,-1a.3,.3 0 1 0 .001,0Z"
    "M-.26,-.3H.26Q.5,-.3 .5,-.05V.42H.28V1H-.28V.42H-.5V-.05Q-.5,-.3 -.26,-.3Z"
)
_LIGHT, _DARK = np.array([232, 240, 249]), np.array([26, 90, 156])
_SMALLEST_LABELLED = 6
_COLUMNS, _ROWS, _ROW_HEIGHT = 20, 5, 38


class _Label(NamedTuple):
    time: float
    score: float
    text: str
    dy: int
    dx: int = 0


def forecast_chart(
    consultation: Consultation, *, n_examples: int = 0, height: int = HEIGHT
) -> alt.LayerChart:
    """Every layer's table has a time and a score, so that the axes are given only once."""
    forecast, whole = consultation.forecast, consultation.curve
    end, last = float(whole.time.max()), forecast.model.summary.last_visit
    curve, layers = whole[whole.time <= last], []
    if consultation.show_range:
        band = alt.Chart(curve[["time", "upper"]].assign(score=curve.lower))
        # One visit makes no area.
        mark = band.mark_area if len(curve) > 1 else partial(band.mark_rule, strokeWidth=22)
        layers.append(mark(color=PRIMARY, opacity=BAND_OPACITY).encode(alt.Y2("upper:Q")))
    if n_examples:
        examples = forecast.example_curves(n_examples)
        thin = alt.Chart(examples[examples.time <= last])
        thin = thin.mark_line(color=MUTED, strokeWidth=0.8, opacity=0.45)
        layers.append(thin.encode(alt.Detail("curve:N")))
    if forecast.original:
        before = curve[["time"]].assign(score=forecast.original.line(curve.time.to_numpy()))
        layers.append(alt.Chart(before).mark_line(color=INK, strokeWidth=2, strokeDash=[6, 5]))
    layers += [*_lines(forecast, whole), *_landmarks(forecast, end)]
    if forecast.patient.seen:
        layers.append(_diamonds(pd.DataFrame(forecast.patient.seen, columns=["time", "score"])))
    visits = consultation.visits
    hover = visit_table(consultation).assign(time=visits.time, score=visits["median"])
    targets = alt.Chart(hover.dropna()).mark_circle(size=1600, opacity=0)
    layers.append(targets.encode(tooltip=_tooltips(consultation)))
    axes = alt.FacetedEncoding(x=_time_x(forecast, end), y=_score_y(forecast))
    return _layered(layers, axes, height)


def forecast_bars(consultation: Consultation, *, height: int = HEIGHT) -> alt.LayerChart:
    forecast, visits = consultation.forecast, consultation.visits
    table = visit_table(consultation).assign(
        visit=["Before", *(f"{time:.6g}" for time in visits.time[1:])]
    )
    own = visits.time.map(dict(forecast.patient.seen))
    top = pd.concat([own, visits["upper" if consultation.show_range else "median"]], axis=1)
    bars = alt.Chart(table.assign(score=visits["median"], floor=forecast.model.scale.low))
    labels = alt.Chart(table.assign(score=top.max(axis=1).clip(lower=visits["median"])))
    layers = [
        bars.mark_bar(color=PRIMARY, opacity=0.45, width=alt.RelativeBandSize(0.7)).encode(
            alt.Y2("floor:Q"), tooltip=_tooltips(consultation)
        ),
        labels.mark_text(dy=-15, fontSize=15, fontWeight="bold", color=PRIMARY).encode(
            alt.Text("likely:N")
        ),
    ]
    if consultation.show_range:
        whiskers = alt.Chart(table.assign(score=visits.lower, upper=visits.upper))
        layers.append(whiskers.mark_rule(strokeWidth=3, color=INK).encode(alt.Y2("upper:Q")))
    if forecast.patient.seen:
        layers.append(_diamonds(table.assign(score=own).dropna()))
    axes = alt.FacetedEncoding(x=_visit_x(consultation, list(table.visit)), y=_score_y(forecast))
    return _layered(layers, axes, height)


def visit_table(consultation: Consultation) -> pd.DataFrame:
    """The text columns when, likely, range and own, for each of the consultation's visits."""
    model, patient = consultation.forecast.model, consultation.forecast.patient
    own = dict(patient.seen)
    rows = [("Before treatment", as_given(patient.baseline), "", "")]
    for time, *scores in consultation.visits[["time", "median", "lower", "upper"]].to_numpy()[1:]:
        median, lower, upper = (forecast_score(score, model.scale) for score in scores)
        likely = (median, f"{lower} to {upper}") if model.summary.covers(time) else ("", "")
        rows.append((exact_time(time, model.unit), *likely, as_given(own.get(time, ""))))
    return pd.DataFrame(rows, columns=["when", "likely", "range", "own"])


def chance_bars(consultation: Consultation, *, height: int = HEIGHT) -> alt.LayerChart:
    """For a scale of few values: a hundred patients at each visit, the best score at the bottom."""
    chances = consultation.value_chances.iloc[:, ::-1]
    names, visits = _value_names(consultation)[::-1], [f"{time:.6g}" for time in chances.index]
    shares = 100 * chances.to_numpy()
    table = pd.DataFrame(
        {
            "visit": np.repeat(visits, len(names)),
            "value": names * len(visits),
            "top": shares.cumsum(axis=1).ravel().clip(max=100),
            "share": shares.ravel(),
            "text": [count_in_100(chance) for chance in chances.to_numpy().ravel()],
        }
    )
    table["bottom"] = (table.top - table.share).clip(lower=0)
    # From dark to light, which also reads in black and white.
    darkness = np.linspace(1, 0, len(names))
    shades = [_shade(each) for each in darkness]
    colour = alt.Color("value:N", title="Score", sort=names).scale(domain=names, range=shades)
    tips = [alt.Tooltip("value:N", title="Score"), alt.Tooltip("text:N", title="In 100")]
    bars = alt.Chart(table).mark_bar(width=alt.RelativeBandSize(0.8), stroke=MUTED, strokeWidth=0.5)
    layers = [bars.encode(alt.Y2("bottom:Q"), colour, tooltip=tips)]
    roomy = table[table.share >= _SMALLEST_LABELLED]
    is_dark = roomy.value.map(dict(zip(names, darkness > 0.55, strict=True))).astype(bool)
    for rows, ink in [(roomy[is_dark], "white"), (roomy[~is_dark], "black")]:
        middles = alt.Chart(rows.assign(top=rows.top - rows.share / 2))
        labels = middles.mark_text(color=ink, fontSize=14, fontWeight="bold")
        layers += [labels.encode(alt.Text("text:N"))] if len(rows) else []
    y = alt.Y("top:Q", title="In every 100").scale(domain=[0, 100]).axis(tickCount=5)
    return _layered(layers, alt.FacetedEncoding(x=_visit_x(consultation, visits), y=y), height)


def chance_table(consultation: Consultation) -> pd.DataFrame:
    """As text: a row for each visit, and how many in 100 give each score, the best first."""
    chances, unit = consultation.value_chances, consultation.forecast.model.unit
    table = chances.map(lambda chance: f"{count_in_100(chance)} in 100")
    table = table.set_axis([f"Score {name}" for name in _value_names(consultation)], axis=1)
    table = table.iloc[:, ::-1].rename(index=lambda time: exact_time(time, unit))
    return table.reset_index(names="When")


def icon_array(chance: float) -> alt.LayerChart:
    """A hundred figures, filled in reading order for those who reach the goal."""
    position = np.arange(100)
    reached = position < in_100(chance)
    table = pd.DataFrame({"column": position % _COLUMNS, "row": position // _COLUMNS})
    table["meaning"] = np.where(reached, "Reaches the goal", "Does not reach the goal")
    layers = [
        alt.Chart(table[chosen]).mark_point(
            shape=_PERSON, size=760, fill=fill, stroke=stroke, strokeWidth=1, opacity=1
        )
        for chosen, fill, stroke in [(reached, PRIMARY, PRIMARY), (~reached, "transparent", MUTED)]
        if chosen.any()
    ]
    places = alt.FacetedEncoding(
        x=alt.X("column:Q", axis=None, scale=alt.Scale(domain=[-0.5, _COLUMNS - 0.5], nice=False)),
        y=alt.Y("row:Q", axis=None, scale=alt.Scale(domain=[_ROWS - 0.5, -0.5], nice=False)),
        tooltip=alt.Tooltip("meaning:N"),
    )
    return _layered(layers, places, _ROWS * _ROW_HEIGHT)


def _layered(layers: list[alt.Chart], axes: alt.FacetedEncoding, height: int) -> alt.LayerChart:
    # Given the layers at once, Altair would copy them all in search of parameters, which is slow.
    chart = alt.LayerChart(height=height)
    chart.layer, chart.encoding = [*layers], axes
    return chart


def _diamonds(table: pd.DataFrame) -> alt.Chart:
    return alt.Chart(table).mark_point(
        shape="diamond", size=190, fill=ACCENT, stroke=INK, opacity=1
    )


def _lines(forecast: Forecast, curve: pd.DataFrame) -> list[alt.Chart]:
    """Solid for the baseline and from the first visit to the last, and dotted where nobody saw."""
    summary, baseline = forecast.model.summary, forecast.patient.baseline
    line = curve[["time"]].assign(score=curve["median"])
    before = pd.DataFrame({"time": [-_BEFORE * line.time.max(), 0], "score": baseline})

    def stretches(*parts: pd.DataFrame) -> alt.Chart:
        table = pd.concat(part.assign(stretch=number) for number, part in enumerate(parts))
        return alt.Chart(table).encode(alt.Detail("stretch:N"))

    seen = stretches(before, line[line.time <= summary.last_visit])
    layers = [seen.mark_line(color=PRIMARY, strokeWidth=4)]
    if summary.first_visit < summary.last_visit:
        unseen = stretches(pd.concat([before[1:], line[:1]]), line[line.time >= summary.last_visit])
        layers.append(unseen.mark_line(color=PRIMARY, strokeDash=UNSEEN_DASH, strokeCap="round"))
    return layers


def _landmarks(forecast: Forecast, end: float) -> list[alt.Chart]:
    """The baseline and the headlines' numbers, written where the curve passes them."""
    marks, scale, baseline = forecast.milestones, forecast.model.scale, forecast.patient.baseline

    def label(point: Point, below: bool, text: str = "") -> _Label:
        below = below and point.score - scale.low > _NEAR_AXIS * scale.span
        text = text or forecast_score(point.score, scale)
        return _Label(point.time, point.score, text, dy=18 if below else -17)

    # Labels go on the side that the curve has left or will never reach.
    turns = marks.course in ("dips", "peaks")
    rises = (marks.middle if marks.middle and turns else marks.final).score > marks.first.score
    labels = [label(Point(-_BEFORE * end / 2, baseline), False, as_given(baseline))]
    points = [(marks.first, rises), (marks.final, False)]
    if marks.middle and turns and marks.middle.time > forecast.patient.latest_time:
        points.append((marks.middle, not rises))
    # A headline quotes the patient's own score where he gave one, and none if it is withheld.
    own = dict(forecast.patient.seen)
    for point, below in dict(points).items():
        if point.time not in own and not forecast.unexplained_side:
            labels.append(label(point, below))
    # At follow-up, the patient's own scores and the first forecast take the room for this label.
    if marks.middle and not turns and not forecast.original:
        text = f"half-way at {rough_time(marks.middle.time, forecast.model.unit)}"
        half = label(marks.middle, rises, text)
        labels.append(half._replace(dx=9, dy=13 if half.dy > 0 else -13 - 9 * rises))
    table = pd.DataFrame(labels)[["time", "score", "text"]]
    layers = [alt.Chart(table).mark_circle(size=130, color=PRIMARY, opacity=1)]
    for row, each in enumerate(labels):
        mark = alt.Chart(table.iloc[[row]]).mark_text(
            align="left" if each.dx else "center",
            dx=each.dx,
            dy=each.dy,
            color=PRIMARY,
            fontSize=14 if each.dx else 18,
            fontWeight="normal" if each.dx else "bold",
        )
        layers.append(mark.encode(alt.Text("text:N")))
    return layers


def _value_names(consultation: Consultation) -> list[str]:
    worst, *middle, best = (f"{value:.4g}" for value in consultation.value_chances.columns)
    return [f"{worst} (worst)", *middle, f"{best} (best)"]


def _shade(darkness: float) -> str:
    return "#{:02x}{:02x}{:02x}".format(*np.round(_LIGHT + darkness * (_DARK - _LIGHT)).astype(int))


def _visit_x(consultation: Consultation, visits: list[str]) -> alt.X:
    title = f"{consultation.forecast.model.unit.capitalize()} after treatment"
    return alt.X("visit:N", sort=visits, title=title, axis=alt.Axis(labelAngle=0))


def _time_x(forecast: Forecast, end: float) -> alt.X:
    unit = forecast.model.unit
    # People count months in half-years and days in weeks.
    natural = {"months": (1, 2, 3, 6, 12, 24), "days": (1, 2, 7, 14, 28), "weeks": (1, 2, 4, 8, 26)}
    steps = [step for step in natural.get(unit, ()) if 3 <= end / step <= 9]
    axis = alt.Axis(labelExpr="datum.value < 0 ? '' : datum.value ? datum.label : 'Treatment'")
    axis["format"], axis["labelOverlap"] = ".6~g", "greedy"
    if steps:
        axis["values"] = np.arange(0, end + 1e-9, steps[0]).tolist()
    else:
        axis["tickCount"] = 6
    scale = alt.Scale(domain=[-_BEFORE * end, 1.03 * end], nice=False, zero=False)
    return alt.X("time:Q", title=f"{unit.capitalize()} after treatment", scale=scale, axis=axis)


def _score_y(forecast: Forecast) -> alt.Y:
    y = score_y("score", forecast.model.scale, None)
    y["title"] = (
        f"Score ({'lower' if forecast.model.scale.higher_is_worse else 'higher'} is better)"
    )
    return y


def _tooltips(consultation: Consultation) -> list[alt.Tooltip]:
    tips = [alt.Tooltip("when:N", title="When"), alt.Tooltip("likely:N", title="Likely score")]
    return [*tips, alt.Tooltip("range:N", title="Range")] if consultation.show_range else tips
