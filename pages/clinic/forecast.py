"""A forecast for the patient in the room."""

from dataclasses import replace

import streamlit as st

from core.model.forecast import forecast
from core.reports.cautions import accuracy_cautions, selection_note
from core.reports.consultation import Consultation
from core.reports.statements import (
    accuracy_sentence,
    evidence_sentence,
    origin_sentence,
    progress_sentence,
    scale_sentence,
)
from pages.clinic import forecast_views as views
from pages.clinic.files import ask_paper, ask_patient_word, handout_download, with_provenance
from pages.clinic.patient_inputs import (
    ask_goal,
    ask_patient,
    ask_scores,
    forget_patient,
    patient_key,
)
from pages.shared.require import require_model
from pages.shared.text import plain

N_EXAMPLES = 40
BEFORE, FOLLOW_UP, COMPARE = "Before treatment", "At follow-up", "Two scenarios"

shown = require_model()
model = with_provenance(shown)
simulated = ":orange-badge[Simulated data] " if model.simulated else ""
st.markdown(simulated + plain(scale_sentence(model)))

with st.container(border=True):
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        occasion = st.segmented_control(
            "Occasion",
            [BEFORE, FOLLOW_UP, COMPARE],
            default=BEFORE,
            required=True,
            key=patient_key(model, "occasion"),
            label_visibility="collapsed",
            persist_state="session",
        )
        st.button(
            "Next patient",
            on_click=forget_patient,
            type="tertiary",
            icon=":material/restart_alt:",
            help="Clears all that was entered. None of it is ever stored.",
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if occasion == COMPARE:
            st.markdown("**Scenario A**", width=90)
        patient = ask_patient(model)
    if occasion == FOLLOW_UP:
        patient = patient.replace(seen=ask_scores(model))
    if occasion == COMPARE:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.markdown("**Scenario B**", width=90)
            alternative = ask_patient(model, like=patient)

# The controls are drawn first, so that a mistake in any of them can still be corrected.
findings = st.container()
with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
    view = st.segmented_control(
        "View", views.VIEWS, default="Curve", required=True, label_visibility="collapsed"
    )
    show_range = st.toggle("Show the range", value=True)
    examples = st.toggle("Show individual curves", disabled=view != "Curve")
st.subheader("The chance of reaching a goal", anchor=False)
with st.container(horizontal=True):
    goal = ask_goal(model)
    word = ask_patient_word(shown)

consultation = Consultation(forecast(model, patient), goal, word, show_range)
scenarios = [consultation]
n_examples = N_EXAMPLES if examples else 0
with findings:
    views.show_cautions(accuracy_cautions(model))
    if occasion == COMPARE:
        scenarios.append(replace(consultation, forecast=forecast(model, alternative)))
        views.show_comparison(consultation, scenarios[1], view, n_examples)
    else:
        views.show_cautions(consultation.own_cautions)
        if progress := progress_sentence(consultation.forecast, word):
            st.info(plain(progress), icon=":material/update:")
        views.show_statements(consultation)
        views.show_course(consultation, view, n_examples, "forecast")
    views.show_key(consultation, view, n_examples)

if occasion == COMPARE:
    for column, letter, scenario in zip(st.columns(2, border=True), "AB", scenarios, strict=True):
        with column:
            st.markdown(f"**Scenario {letter}**")
            views.show_chance(scenario, columns=10)
else:
    views.show_chance(consultation)
    st.markdown(plain(evidence_sentence(consultation.forecast, word)))

with st.container(horizontal=True):
    paper = ask_paper()
    labels = ["Handout for scenario A", "Handout for scenario B"]
    for scenario, label in zip(scenarios, labels, strict=False):
        handout_download(scenario, paper, label if occasion == COMPARE else "Download the handout")

notes = [origin_sentence(model), accuracy_sentence(model), selection_note(model)]
st.caption(
    f"{plain(' '.join(filter(None, notes)))} The model has not been clinically validated: "
    "it supports a conversation, and cannot say what will happen to one person."
)
