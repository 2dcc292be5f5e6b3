"""What the three Explore pages share."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from core.arrays import Ints
from core.charts.export import Chart
from core.charts.patients import patient_chart, patient_panels
from core.cohort.cohort import Cohort
from core.cohort.features import Covariate
from core.curve.least_squares import PatientCurves
from core.explore.associations import Association, rank_associations
from core.explore.edges import edge_presets, edges_text, parse_edges, usual_edges
from core.explore.single_patients import fit_patient_curves, series_with_curves
from pages.shared import state
from pages.shared.charts import download_table, show_chart
from pages.shared.text import input_errors, plain

CURVE_CAPTION = (
    "The orange point is the baseline, and the line is the patient's own least-squares curve. "
    "It needs three scores."
)
_ROW_HEIGHT, _MOST_ROWS = 35, 14
_cached = partial(st.cache_resource, scope="session", hash_funcs={Cohort: lambda each: each.digest})


def show_headline(sentence: str) -> None:
    st.markdown(f"##### {plain(sentence)}", anchors=False)


def show_open_tab(views: Mapping[str, Callable[..., None]], key: str, *arguments: Any) -> None:
    """A tab for each view. Only the open one is computed."""
    tabs = st.tabs(list(views), key=key, on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab, input_errors():
                show(*arguments)


def draw(
    cohort: Cohort, chart: Chart, table: pd.DataFrame, name: str, title: str, **options: Any
) -> Any:
    """As `show_chart`, with the pictures marked if the cohort is simulated."""
    return show_chart(chart, table, name, title=title, simulated=cohort.simulated, **options)


@_cached(max_entries=4, show_spinner="Fitting each patient's curve")
def own_curves(cohort: Cohort, *, allow_gain: bool = False) -> PatientCurves:
    return fit_patient_curves(cohort, allow_gain=allow_gain)


@_cached(max_entries=2, show_spinner=False)
def own_ranking(cohort: Cohort, _fits: PatientCurves) -> tuple[Association, ...]:
    return rank_associations(cohort, _fits)


def show_panels(cohort: Cohort, fits: PatientCurves, patients: Ints, name: str, title: str) -> None:
    series = series_with_curves(cohort, fits, patients)
    chart = patient_chart if len(patients) == 1 else patient_panels
    draw(cohort, chart(cohort, series), series, name, title)


def draw_table(table: pd.DataFrame, name: str, formats: Mapping[str, str] | None = None) -> None:
    """Cells and headings are shown as plain text. `formats` are printf patterns by column."""
    numbers = {
        column: st.column_config.NumberColumn(format=pattern)
        for column, pattern in (formats or {}).items()
    }
    height = _ROW_HEIGHT * (min(len(table), _MOST_ROWS) + 1) + 3
    with st.container(gap=None):
        st.dataframe(table, hide_index=True, column_config=numbers, height=height, placeholder="–")
        download_table(table, name)


def choose_scaled(key: str, *, scaled_first: bool) -> bool:
    options = ["Score", "Share of baseline"]
    choice = st.segmented_control(
        "Show",
        options,
        default=options[scaled_first],
        required=True,
        label_visibility="collapsed",
        key=key,
        persist_state="session",
    )
    return choice == options[1]


def choose_bins(cohort: Cohort, name: str, *, if_empty: str) -> Covariate:
    """For a number, a box of edges and its presets. The edges follow the user between pages."""
    presets = {label: edges_text(edges) for label, edges in edge_presets(cohort, name).items()}
    if not presets:
        return Covariate(name=name)
    usual = edges_text(usual_edges(cohort, name, state.settings().model.covariates))
    # Kept apart from the widgets, whose state belongs to one page.
    kept_key, text_key, preset_key = (
        state.widget_key(f"{part}:{name}:{usual}") for part in ("kept", "edges", "preset")
    )
    session = st.session_state
    session[text_key] = text = session.setdefault(kept_key, usual)
    labels = (session.get(preset_key, ""), *presets)
    session[preset_key] = next((label for label in labels if presets.get(label) == text), None)

    def keep_typed() -> None:
        session[kept_key] = session[text_key]

    def keep_preset() -> None:
        session[kept_key] = presets.get(session[preset_key], "")

    st.text_input(
        "Bin edges",
        key=text_key,
        placeholder=if_empty,
        help="Such as 55, 65. A bin includes its lower edge.",
        on_change=keep_typed,
        width=125,
    )
    st.selectbox(
        "Preset",
        list(presets),
        index=None,
        key=preset_key,
        placeholder="Custom",
        on_change=keep_preset,
        width=145,
    )
    return Covariate(name=name, edges=parse_edges(text))
