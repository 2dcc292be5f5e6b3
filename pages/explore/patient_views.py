"""The tabs of the Patients page."""

import numpy as np
import streamlit as st

from core.arrays import Ints
from core.charts.averages import average_chart
from core.charts.patients import attendance_chart, last_scores_chart, patient_chart
from core.cohort.cohort import Cohort
from core.cohort.filters import KEPT
from core.explore.averages import average_curve
from core.explore.baseline_table import baseline_table, patient_facts
from core.explore.comparison_text import dropout_sentence, leavers_table
from core.explore.dropout import find_dropout
from core.explore.findings import sample_note, scaled_note
from core.explore.single_patients import DOZEN, find_patient, next_dozen, series_with_curves
from core.text.words import patients_text
from pages.explore.widgets import (
    CURVE_CAPTION,
    choose_scaled,
    draw,
    draw_table,
    own_curves,
    show_panels,
)
from pages.shared import state
from pages.shared.text import plain


def show_average(cohort: Cohort) -> None:
    scaled = choose_scaled("average-scaled", scaled_first=False)
    chart, table = average_chart(cohort, scaled=scaled), average_curve(cohort, scaled=scaled)
    title = f"Average {cohort.outcome}{', as a share of baseline' if scaled else ''}"
    draw(cohort, chart, table, "average-scaled" if scaled else "average", title)
    st.caption(
        "The mean and its 95% interval at each visit, among those who answered. A hollow point "
        f"has fewer than ten answers. {scaled_note(cohort) if scaled else ''}"
    )


def show_dozen(cohort: Cohort) -> None:
    shown = _twelve_of(np.arange(cohort.n_patients), "dozen")
    title = sample_note(len(shown), cohort.n_patients)
    show_panels(cohort, own_curves(cohort), shown, "patients", title)
    st.caption(CURVE_CAPTION)


def show_one(cohort: Cohort) -> None:
    filtered = state.filtered()
    everyone = filtered.everyone if filtered else cohort
    typed = st.text_input(
        "Patient's identifier", cohort.ids[0], key=state.widget_key("patient"), width=260
    )
    patient = find_patient(everyone, typed)
    removed_by = filtered.removed_by[patient] if filtered else KEPT
    if filtered and removed_by != KEPT:
        st.info(f"A filter removed this patient: {plain(filtered.steps[removed_by].reason)}.")
    source = cohort if removed_by == KEPT else everyone
    patient = source.ids.index(everyone.ids[patient])
    fits = own_curves(cohort) if source is cohort else own_curves(everyone, allow_gain=True)
    series = series_with_curves(source, fits, np.array([patient]))
    left, right = st.columns([5, 3])
    with left:
        title = f"Patient {source.ids[patient]}"
        draw(cohort, patient_chart(cohort, series), series, "patient", title)
    with right:
        draw_table(patient_facts(source, fits, patient), "patient-facts")
    st.caption(CURVE_CAPTION)


def show_removed(cohort: Cohort) -> None:
    filtered = state.filtered()
    if filtered is None or filtered.kept.all():
        st.write("No filter removed anyone.")
        return
    everyone = filtered.everyone
    choices = {
        f"{step.reason} ({patients_text(step.removed)})": position
        for position, step in enumerate(filtered.steps)
        if step.removed
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        label = st.selectbox("Filter", list(choices), label_visibility="collapsed", width=400)
        removed = np.flatnonzero(filtered.removed_by == choices[label])
        shown = _twelve_of(removed, f"removed-{choices[label]}")
    show_panels(everyone, own_curves(everyone, allow_gain=True), shown, "removed", label)
    st.caption(f"{CURVE_CAPTION} Here it may end better than the baseline.")
    st.write(f"The filters removed {patients_text(len(filtered.removed))} in all:")
    draw_table(filtered.removed, "removed-patients")


def show_dropout(cohort: Cohort) -> None:
    dropout = find_dropout(cohort)
    st.write(plain(dropout_sentence(cohort, dropout)))
    grid = st.grid(2, min_column_width=360)
    with grid.cell():
        chart = attendance_chart(cohort, dropout.attendance)
        draw(cohort, chart, dropout.attendance, "attendance", "Who answered at each visit")
    if dropout.leavers.empty:
        return
    with grid.cell():
        title = "Last scores of those who stopped answering"
        draw(cohort, last_scores_chart(cohort, dropout), dropout.means, "last-scores", title)
    st.caption(
        "Means with 95% intervals. A patient treated too recently to have reached the later "
        "visits also counts as having stopped."
    )
    draw_table(baseline_table(cohort, dropout.strata), "stayed-and-stopped")
    with st.expander("The patients who stopped"):
        formats = {"Last score": "%.1f", "Stayers' mean then": "%.1f"}
        draw_table(leavers_table(cohort, dropout), "stopped", formats)


def _twelve_of(patients: Ints, name: str) -> Ints:
    """Draws the button for twelve more, and says whether this is a sample."""
    key = state.widget_key(f"turn-{name}")
    turn = st.session_state.get(key, 0)
    if len(patients) > DOZEN:
        with st.container(horizontal=True, vertical_alignment="center"):
            turn += st.button("Twelve more", icon=":material/shuffle:")
            st.caption(sample_note(DOZEN, len(patients)))
    st.session_state[key] = turn
    return next_dozen(patients, turn, state.settings().seed)
