"""A patient's forecast as a curve, as bars and as a hundred figures.

Shape and weight carry every distinction, so each chart also reads in black and white.
"""

import altair as alt
import numpy as np
import pandas as pd

from ..cohort.score_text import forecast_score
from ..forecast.consultation import Consultation
from ..forecast.forecast import Forecast
from ..forecast.statements import recovers
from ..text.numbers import as_given, in_100
from ..text.times import exact_time, rough_time
from .axes import score_y
from .theme import ACCENT, BAND_OPACITY, HEIGHT, INK, MUTED, PRIMARY

# The share of the time axis that is given to the level before treatment.
_BEFORE = 0.1
# The share of the score axis in which a label beneath the curve would meet the time axis.
_NEAR_AXIS = 0.12
_PERSON = (
    "M0,-1a.3,.3 0 1 0 .001,0Z"
    "M-.26,-.3H.26Q.5,-.3 .5,-.05V.42H.28V1H-.28V.42H-.5V-.05Q-.5,-.3 -.26,-.3Z"
)
_COLUMNS, _ROWS, _ROW_HEIGHT = 20, 5, 38


def forecast_chart(
    consultation: Consultation, *, n_examples: int = 0, height: int = HEIGHT
) -> alt.LayerChart:
    """Every layer's table has a time and a score, so that the axes are given only once."""
    forecast, curve = consultation.forecast, consultation.curve
    end = float(curve.time.max())
    layers = []
    if consultation.show_range:
        band = alt.Chart(curve[["time", "upper"]].assign(score=curve.lower))
        layers.append(band.mark_area(color=PRIMARY, opacity=BAND_OPACITY).encode(alt.Y2("upper:Q")))
    if n_examples:
        examples = alt.Chart(forecast.example_curves(n_examples, end))
        thin = examples.mark_line(color=MUTED, strokeWidth=0.8, opacity=0.45)
        layers.append(thin.encode(alt.Detail("curve:N")))
    if forecast.original:
        before = curve[["time"]].assign(score=forecast.original.medians(curve.time))
        layers.append(alt.Chart(before).mark_line(color=INK, strokeWidth=2, strokeDash=[6, 5]))
    line = alt.Chart(_path(forecast, curve, end)).mark_line(color=PRIMARY, strokeWidth=4)
    layers += [line.encode(alt.Order("step:Q")), *_landmarks(forecast, end)]
    if forecast.patient.seen:
        layers.append(_diamonds(pd.DataFrame(forecast.patient.seen, columns=["time", "score"])))
    visits = consultation.visits
    hover = alt.Chart(visit_table(consultation).assign(time=visits.time, score=visits["median"]))
    targets = hover.mark_circle(size=1600, opacity=0)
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
    title = f"{forecast.model.unit.capitalize()} after treatment"
    x = alt.X("visit:N", sort=list(table.visit), title=title, axis=alt.Axis(labelAngle=0))
    axes = alt.FacetedEncoding(x=x, y=_score_y(forecast))
    return _layered(layers, axes, height)


def visit_table(consultation: Consultation) -> pd.DataFrame:
    """The text columns when, likely, range and own, for each of the consultation's visits."""
    model, patient = consultation.forecast.model, consultation.forecast.patient
    own = dict(patient.seen)
    rows = [("Before treatment", as_given(patient.baseline), "", "")]
    for time, *scores in consultation.visits[["time", "median", "lower", "upper"]].to_numpy()[1:]:
        median, lower, upper = (forecast_score(score, model.scale) for score in scores)
        when = exact_time(time, model.unit)
        rows.append((when, median, f"{lower} to {upper}", as_given(own.get(time, ""))))
    return pd.DataFrame(rows, columns=["when", "likely", "range", "own"])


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


def _path(forecast: Forecast, curve: pd.DataFrame, end: float) -> pd.DataFrame:
    """Level until treatment, straight down, and then the curve."""
    baseline = forecast.patient.baseline
    path = {"time": [-_BEFORE * end, 0, *curve.time], "score": [baseline] * 2 + [*curve["median"]]}
    return pd.DataFrame(path).reset_index(names="step")


def _landmarks(forecast: Forecast, end: float) -> list[alt.Chart]:
    """The baseline and the three statements' numbers, written where the curve passes them."""
    marks, scale, baseline = forecast.milestones, forecast.model.scale, forecast.patient.baseline
    # Labels go on the side that the curve has left or will never reach.
    worse = -1 if scale.higher_is_worse else 1

    def offset(score: float, wanted: int) -> int:
        return wanted if score - scale.low > _NEAR_AXIS * scale.span else -max(abs(wanted), 17)

    labels = [
        (
            -_BEFORE * end / 2,
            baseline,
            as_given(baseline),
            "center",
            0,
            offset(baseline, -17 * worse),
        ),
        (0, marks.lowest, forecast_score(marks.lowest, scale), "right", -11, 3 * worse),
        (marks.final_time, marks.final, forecast_score(marks.final, scale), "center", 0, -17),
    ]
    # At follow-up, the patient's own scores and the first forecast take the room for this label.
    if recovers(forecast) and not forecast.original:
        text = f"half-way at {rough_time(marks.half_time, forecast.model.unit)}"
        half = (marks.lowest + marks.final) / 2
        # Above the curve, the label must clear the rise that follows it.
        dy = offset(half, 13 * worse)
        labels.append((marks.half_time, half, text, "left", 9, dy - 9 * (dy * worse < 0)))
    table = pd.DataFrame([label[:3] for label in labels], columns=["time", "score", "text"])
    layers = [alt.Chart(table).mark_circle(size=130, color=PRIMARY, opacity=1)]
    for row, (*_, align, dx, dy) in enumerate(labels):
        is_score = row < 3
        mark = alt.Chart(table.iloc[[row]]).mark_text(
            align=align,  # type: ignore[arg-type]
            dx=dx,
            dy=dy,
            color=PRIMARY,
            fontSize=18 if is_score else 14,
            fontWeight="bold" if is_score else "normal",
        )
        layers.append(mark.encode(alt.Text("text:N")))
    return layers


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
