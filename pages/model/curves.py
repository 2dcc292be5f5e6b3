"""Curves: each class of patient's recovery, and the trends across classes."""

import streamlit as st

from core.charts.class_curves import Part, class_chart, trend_chart
from core.forecast.groups.curves import ClassCurves, class_curves
from core.forecast.groups.effects import covariate_effects
from core.forecast.groups.findings import (
    EFFECTS_NOTE,
    class_finding,
    class_notes,
    class_summary,
    effects_summary,
    trend_finding,
)
from core.workspace.shown_fits import ShownModel
from pages.clinic.files import model_download
from pages.model.advice import caveat, show_advice
from pages.model.curve_controls import CurveView, choose_view
from pages.shared import navigation, state
from pages.shared.charts import download_table, show_chart
from pages.shared.require import require_model
from pages.shared.text import plain

# What a laptop has room for. A narrower page shrinks the chart.
_WIDTH = 1040
_READING = (
    "The thick line is the typical (median) patient of the class. Each thin line is one patient "
    "whom the model finds just as likely. They show the underlying level, and single scores "
    "scatter around it."
)
_REGRESSION = " The scaled regression is a simpler method that treats each visit on its own."


def curves_of(shown: ShownModel, view: CurveView) -> ClassCurves:
    def compute() -> ClassCurves:
        only = dict(view.only)
        return class_curves(shown.model, shown.cohort, view.by, only=only, scaled=view.scaled)

    inputs = (shown.model.posterior, view.by, view.only, view.scaled)
    return state.outcome().memo.get("class curves", inputs, compute)


def show_classes(curves: ClassCurves, view: CurveView, title: str) -> None:
    chart, simulated = class_chart(curves, view.parts, _WIDTH), curves.model.simulated
    show_chart(chart, curves.table(), "class-curves", title=title, simulated=simulated)
    has_regression = Part.REGRESSION in view.parts
    st.caption(_READING + (_REGRESSION if has_regression else ""))


def show_trends(curves: ClassCurves, title: str) -> None:
    along = curves.by[0]
    if len(curves.by) > 1:
        other = dict(zip(curves.by, reversed(curves.by), strict=True))
        along = st.segmented_control(
            "Compare",
            curves.by,
            default=along,
            required=True,
            format_func=lambda name: f"{plain(name)}, within each {plain(other[name])}",
            label_visibility="collapsed",
        )
    st.markdown(plain(trend_finding(curves, along)))
    chart, simulated = trend_chart(curves, along, _WIDTH), curves.model.simulated
    show_chart(chart, curves.table(), "trends", title=title, simulated=simulated)
    st.caption(
        "Each line is a class's typical patient, dashed where the class is very small. A gap "
        "between lines is an association in this cohort, not a proven effect."
    )


def show_effects(shown: ShownModel) -> None:
    model = shown.model
    effects = state.outcome().memo.get(
        "effects", (model.posterior,), lambda: covariate_effects(model, shown.cohort)
    )
    st.dataframe(effects_summary(effects, model), hide_index=True, height="content")
    st.caption(EFFECTS_NOTE)
    download_table(effects, "effects")


def show_numbers(curves: ClassCurves) -> None:
    st.dataframe(class_summary(curves), hide_index=True, height="content")
    download_table(curves.table(), "class-table")


shown = require_model(provisional=True)
model = shown.model
show_advice(model.verdict)
for limit in model.family.limits(shown.cohort) if shown.cohort else ():
    st.warning(f"**The model may not suit this outcome.** {plain(limit)}")
finding = st.container()
view = choose_view(model, has_data=shown.cohort is not None)
curves = curves_of(shown, view)

among = ", ".join(f"{name}: {level}" for name, level in view.only)
label = ":orange-badge[Simulated data] " if model.simulated else ""
label += f":blue-badge[Only {plain(among)}] " if among else ""
finding.markdown(f"{label}**{plain(class_finding(curves))}**")
suffix = (f", {among}" if among else "") + caveat(shown)

if view.by:
    classes, trends, effects, numbers = st.tabs(
        ["Each class", "Trends", "Effects", "Table"], key="curves-tab", on_change="rerun"
    )
    if classes.open:
        with classes:
            show_classes(curves, view, f"Recovery by class{suffix}")
    elif trends.open:
        with trends:
            show_trends(curves, f"Trends in recovery{suffix}")
    elif effects.open:
        with effects:
            show_effects(shown)
    else:
        with numbers:
            show_numbers(curves)
else:
    show_classes(curves, view, f"Recovery{suffix}")
    show_numbers(curves)
if notes := class_notes(curves, every_score=Part.SCORES in view.parts):
    st.caption(plain(" ".join(notes)))

if model.verdict.status != "provisional":
    with st.container(horizontal=True):
        if st.button("Forecast for one patient", type="primary", icon=":material/person:"):
            st.switch_page(navigation.FORECAST)
        if shown.cohort is not None:
            model_download(shown)
