"""A patient's forecast as a curve, as bars and as a hundred figures.

Shape and weight carry every distinction, so each chart also reads in black and white.
"""

import altair as alt
import numpy as np
import pandas as pd

from ..model.forecast import Forecast
from ..reports.consultation import Consultation
from ..reports.statements import recovers
from ..reports.wording import as_given, exact_time, forecast_score, in_100, rough_time
from .axes import score_y
from .theme import ACCENT, BAND_OPACITY, HEIGHT, INK, MUTED, PRIMARY

# The share of the time axis that is given to the level before treatment.
_BEFORE = 0.1
_PERSON = (
    "M0,-1a.3,.3 0 1 0 .001,0Z"
    "M-.26,-.3H.26Q.5,-.3 .5,-.05V.42H.28V1H-.28V.42H-.5V-.05Q-.5,-.3 -.26,-.3Z"
)
_FIGURE_CELL = (25, 29)


def forecast_chart(
    consultation: Consultation, *, n_examples: int = 0, height: int = HEIGHT
) -> alt.LayerChart:
    forecast, curve = consultation.forecast, consultation.curve
    end = float(curve.time.max())
    x, y = _time_x(forecast, end), _score_y(forecast, "score")
    layers = []
    if consultation.show_range:
        band = alt.Chart(curve).mark_area(color=PRIMARY, opacity=BAND_OPACITY)
        layers.append(band.encode(x, _score_y(forecast, "lower"), y2="upper:Q"))
    if n_examples:
        examples = alt.Chart(forecast.example_curves(n_examples, end))
        thin = examples.mark_line(color=MUTED, strokeWidth=0.8, opacity=0.6)
        layers.append(thin.encode(x, y, detail="curve:N"))
    if forecast.original:
        before = forecast.original.medians(curve.time)
        first = alt.Chart(pd.DataFrame({"time": curve.time, "score": before}))
        layers.append(first.mark_line(color=INK, strokeWidth=2, strokeDash=[6, 5]).encode(x, y))
    line = alt.Chart(_path(forecast, curve, end)).mark_line(color=PRIMARY, strokeWidth=4)
    layers.append(line.encode(x, y, order="step:Q"))
    layers += _landmarks(forecast, end, x, y)
    if forecast.patient.seen:
        own = alt.Chart(pd.DataFrame(forecast.patient.seen, columns=["time", "score"]))
        marks = own.mark_point(shape="diamond", size=170, fill=ACCENT, stroke=INK, opacity=1)
        layers.append(marks.encode(x, y))
    hover = alt.Chart(visit_table(consultation).assign(time=consultation.visits.time))
    targets = hover.mark_rule(strokeWidth=18, opacity=0)
    layers.append(targets.encode(x, tooltip=_tooltips(consultation)))
    return alt.LayerChart(layer=layers, height=height)


def forecast_bars(consultation: Consultation, *, height: int = HEIGHT) -> alt.LayerChart:
    forecast, words = consultation.forecast, visit_table(consultation)
    table = pd.concat([consultation.visits, words], axis=1).assign(floor=forecast.model.scale.low)
    table["visit"] = ["Before", *(f"{time:.6g}" for time in table.time[1:])]
    table["top"] = table[["upper", "median"] if consultation.show_range else ["median"]].max(axis=1)
    title = f"{forecast.model.unit.capitalize()} after treatment"
    x = alt.X("visit:N", sort=None, title=title, axis=alt.Axis(labelAngle=0))
    base = alt.Chart(table).encode(x, tooltip=_tooltips(consultation))
    label = base.mark_text(dy=-11, fontSize=15, fontWeight="bold", color=PRIMARY)
    layers = [
        base.mark_bar(color=PRIMARY, opacity=0.75, width=alt.RelativeBandSize(0.7)).encode(
            _score_y(forecast, "median"), y2="floor:Q"
        ),
        label.encode(_score_y(forecast, "top"), text="likely:N"),
    ]
    if consultation.show_range:
        whiskers = base.mark_rule(strokeWidth=2.5, color=ACCENT)
        layers.append(whiskers.encode(_score_y(forecast, "lower"), y2="upper:Q"))
    return alt.LayerChart(layer=layers, height=height)


def visit_table(consultation: Consultation) -> pd.DataFrame:
    """The text columns when, likely and range, with a row for each of the consultation's visits."""
    model = consultation.forecast.model
    rows = [("Before treatment", as_given(consultation.forecast.patient.baseline), "")]
    for time, *scores in consultation.visits[["time", "median", "lower", "upper"]].to_numpy()[1:]:
        median, lower, upper = (forecast_score(score, model.scale) for score in scores)
        rows.append((exact_time(time, model.unit), median, f"{lower} to {upper}"))
    return pd.DataFrame(rows, columns=["when", "likely", "range"])


def icon_array(chance: float, *, columns: int = 10) -> alt.LayerChart:
    """A hundred figures, filled in reading order for those who reach the goal."""
    position, rows = np.arange(100), 100 // columns
    reached = position < in_100(chance)
    table = pd.DataFrame({"column": position % columns, "row": position // columns})
    table["meaning"] = np.where(reached, "Reaches the goal", "Does not reach the goal")
    channels = (
        alt.X("column:Q", axis=None, scale=alt.Scale(domain=[-0.5, columns - 0.5], nice=False)),
        alt.Y("row:Q", axis=None, scale=alt.Scale(domain=[rows - 0.5, -0.5], nice=False)),
        alt.Tooltip("meaning:N"),
    )
    layers = [
        alt.Chart(table[chosen])
        .mark_point(shape=_PERSON, size=600, fill=fill, stroke=stroke, strokeWidth=1, opacity=1)
        .encode(*channels)
        for chosen, fill, stroke in [(reached, PRIMARY, PRIMARY), (~reached, "transparent", MUTED)]
        if chosen.any()
    ]
    width, height = columns * _FIGURE_CELL[0], rows * _FIGURE_CELL[1]
    return alt.LayerChart(layer=layers, width=width, height=height)


def _path(forecast: Forecast, curve: pd.DataFrame, end: float) -> pd.DataFrame:
    """Level until treatment, straight down, and then the curve."""
    baseline = forecast.patient.baseline
    path = {"time": [-_BEFORE * end, 0, *curve.time], "score": [baseline] * 2 + [*curve["median"]]}
    return pd.DataFrame(path).reset_index(names="step")


def _landmarks(forecast: Forecast, end: float, x: alt.X, y: alt.Y) -> list[alt.Chart]:
    """The baseline and the three statements' numbers, written where the curve passes them."""
    marks, scale, baseline = forecast.milestones, forecast.model.scale, forecast.patient.baseline
    # Labels go on the side that the curve has left or will never reach.
    worse = -1 if scale.higher_is_worse else 1
    labels = [
        (-_BEFORE * end / 2, baseline, as_given(baseline), "center", 0, -17 * worse),
        (0, marks.lowest, forecast_score(marks.lowest, scale), "right", -11, 3 * worse),
        (marks.final_time, marks.final, forecast_score(marks.final, scale), "center", 0, -17),
    ]
    if recovers(forecast):
        text = f"half-way at {rough_time(marks.half_time, forecast.model.unit)}"
        labels.append(
            (marks.half_time, (marks.lowest + marks.final) / 2, text, "left", 9, 13 * worse)
        )
    table = pd.DataFrame([label[:3] for label in labels], columns=["time", "score", "text"])
    layers = [alt.Chart(table).mark_circle(size=130, color=PRIMARY, opacity=1).encode(x, y)]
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
        layers.append(mark.encode(x, y, text="text:N"))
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


def _score_y(forecast: Forecast, field: str) -> alt.Y:
    y = score_y(field, forecast.model.scale, None)
    y["title"] = (
        f"Score ({'lower' if forecast.model.scale.higher_is_worse else 'higher'} is better)"
    )
    return y


def _tooltips(consultation: Consultation) -> list[alt.Tooltip]:
    tips = [alt.Tooltip("when:N", title="When"), alt.Tooltip("likely:N", title="Likely score")]
    return [*tips, alt.Tooltip("range:N", title="Range")] if consultation.show_range else tips
