"""A forecast for the patient in the room."""

from pathlib import Path

import streamlit as st

from core.forecast.cautions import cautions_beside_verdict, selection_note
from core.forecast.consultation import Consultation
from core.forecast.forecast import forecast
from core.forecast.statements import evidence_sentence, progress_sentence, scale_sentence
from pages.clinic import forecast_views as views
from pages.clinic import patient_inputs as inputs
from pages.clinic.files import ask_patient_word, handout_button, show_model_facts, with_provenance
from pages.shared.columns import stacking_columns
from pages.shared.require import require_model
from pages.shared.text import input_errors, plain

BEFORE, FOLLOW_UP, COMPARE = "Before treatment", "At follow-up", "Two scenarios"

st.html(Path(__file__).with_suffix(".css"))
shown = require_model()
model = with_provenance(shown)


# Both layouts draw every control first, so that a mistake in any of them can still be corrected.
def show_one(at_follow_up: bool) -> list[Consultation]:
    """Gives the consultation, unless its goal cannot be used."""
    entry, course = stacking_columns([1, 3], "course")
    goal_entry, chance = stacking_columns([1, 3], "chance")
    with entry, st.container(border=True):
        patient = inputs.ask_patient(model)
        seen = inputs.ask_scores(model) if at_follow_up else ()
    with entry, st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
        look = inputs.ask_look(model)
    with goal_entry, st.container(border=True), inputs.boxes():
        # The scores are checked below, where a mistake in them is shown.
        unchecked = patient.model_copy(update={"seen": seen})
        goal, word = inputs.ask_goal(model, unchecked), ask_patient_word(shown)

    with course, input_errors():
        result = forecast(model, patient.replace(seen=seen))
        consultation = Consultation(result, goal, word, look.show_range)
        views.show_cautions(consultation.own_cautions)
        views.show_progress(progress_sentence(result, word))
        views.show_statements(consultation)
        views.show_course(consultation, look, "forecast")
        views.show_key(consultation, look)
        with chance, input_errors():
            views.show_chance(consultation)
            st.markdown(plain(evidence_sentence(result, word)))
            return [consultation]
    return []


def show_two() -> list[Consultation]:
    entries = stacking_columns(2, "entries", border=True)
    with entries[0]:
        st.markdown("**Scenario A**")
        first = inputs.ask_patient(model)
    with entries[1]:
        st.markdown("**Scenario B**")
        second = inputs.ask_patient(model, like=first)
    courses = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        look = inputs.ask_look(model)
    with inputs.boxes():
        goal, word = inputs.ask_goal(model, first), ask_patient_word(shown)
    chances = st.container()

    with courses, input_errors():
        both = [
            Consultation(forecast(model, each), goal, word, look.show_range)
            for each in (first, second)
        ]
        views.show_courses(both[0], both[1], look)
        views.show_key(both[0], look)
        with chances, input_errors():
            views.show_chances(both[0], both[1])
            return both
    return []


simulated = ":orange-badge[Simulated data] " if model.simulated else ""
st.markdown(simulated + plain(scale_sentence(model)))
views.show_cautions(cautions_beside_verdict(model))
toolbar = st.container(horizontal=True, vertical_alignment="center")
with toolbar:
    occasion = inputs.ask_occasion(model, [BEFORE, FOLLOW_UP, COMPARE])
    st.button(
        "Next patient",
        on_click=inputs.forget_patient,
        type="tertiary",
        icon=":material/restart_alt:",
        help="Clears all that was entered. None of it is ever stored.",
    )
    st.space("stretch")

consultations = show_two() if occasion == COMPARE else show_one(occasion == FOLLOW_UP)
labels = ["Handout A", "Handout B"] if occasion == COMPARE else ["Make the handout"]
with toolbar:
    for consultation, label in zip(consultations, labels, strict=False):
        handout_button(consultation, label)

st.caption(
    f"{plain(selection_note(model) or '')} The model has not been clinically validated: "
    "it supports a conversation, and cannot say what will happen to one person."
)
with st.expander("About this model", icon=":material/info:"):
    show_model_facts(model)
