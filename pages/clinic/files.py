"""The downloads that leave the app: the handout, the model file and the settings."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.checks.summary import measured_accuracy
from core.cohort.cohort import Cohort
from core.forecast.consultation import Consultation
from core.model.fitted import RecoveryModel
from core.model.model_file import dump_models, require_anonymous_levels
from core.model.provenance import LONGEST_SOURCE, Provenance
from core.model.settings_file import dump_settings
from core.model.study_settings import StudySettings
from core.reports.handout import handout_pdf, handout_preview
from core.reports.model_facts import model_facts
from core.reports.typesetting import PAPERS, Paper
from core.workspace.shown_fits import ShownModel
from pages.shared import state
from pages.shared.text import input_errors, plain


def with_provenance(shown: ShownModel) -> RecoveryModel:
    """A model fitted here, with its description and its accuracy. An opened one has its own."""
    model = shown.model
    if shown.cohort is None:
        return model
    return replace(
        model,
        provenance=model.provenance.replace(source=_stored_source(shown.cohort)),
        accuracy=measured_accuracy(state.workspace().store, shown.cohort, model.settings),
    )


def ask_which(models: list[RecoveryModel]) -> RecoveryModel | None:
    """Of the models in one file."""
    if len(models) == 1:
        return models[0]
    named = {model.outcome: model for model in models}
    return named.get(st.selectbox("Outcome", list(named), index=None) or "")


def show_model_facts(model: RecoveryModel) -> None:
    facts = model_facts(model).items()
    st.markdown("\n".join(f"- **{label}:** {plain(text)}" for label, text in facts))


def ask_source(cohort: Cohort) -> None:
    # A form, since a download would not wait for text that has only just been typed.
    form = st.form("source", border=False)
    with form, st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input(
            "Where these patients came from",
            _stored_source(cohort),
            placeholder="The registry or hospital, and the years",
            help="Printed on every handout and report, and saved in the model file.",
            max_chars=LONGEST_SOURCE,
            key=_source_key(cohort),
        )
        saving = st.form_submit_button("Save")
    if saving:
        with input_errors():
            state.workspace().store.save(_source_key(cohort), Provenance.checked(source=typed))
            st.toast("The source is saved with the model.", icon=":material/check:")


def ask_patient_word(shown: ShownModel) -> str:
    """A setting of the study. For a model from a file, a change lasts for this session."""
    own = shown.cohort is not None
    current = (state.settings() if own else shown.model.settings).patient_word
    typed = st.text_input(
        "Word for the patients",
        current,
        max_chars=30,
        key=state.widget_key("patient-word" if own else f"patient-word-{current}"),
        persist_state="session",
    )
    word = typed.strip() or current
    if own and word != current:
        state.update_settings(patient_word=word)
    return word


def ask_paper() -> Paper:
    return st.segmented_control(
        "Paper",
        PAPERS,
        default=PAPERS[0],
        required=True,
        format_func=str.capitalize,
        key="paper",
        label_visibility="collapsed",
        persist_state="session",
    )


def handout_button(consultation: Consultation, label: str) -> None:
    # A download button would not wait for a value that has only just been typed, and would print
    # the one before it. An ordinary button does wait.
    if st.button(label, type="primary", icon=":material/print:"):
        _show_handout(consultation)


@st.dialog("The patient's handout", width="medium")
def _show_handout(consultation: Consultation) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        paper = ask_paper()
        st.download_button(
            "Download the handout",
            partial(handout_pdf, consultation, paper),
            file_name="recovery-forecast.pdf",
            mime="application/pdf",
            on_click="ignore",
            type="primary",
            icon=":material/download:",
        )
    with st.spinner("Laying out the page"):
        preview = handout_preview(consultation, paper)
    st.container(border=True).image(preview, alt="The handout, as it will be printed")


def model_download(shown: ShownModel) -> None:
    model = with_provenance(shown)
    with input_errors():
        require_anonymous_levels(model)
        st.download_button(
            "Download the model file",
            partial(dump_models, model),
            file_name="recovery-model.json",
            mime="application/json",
            on_click="ignore",
            icon=":material/download:",
            help="A clinic can open it with no data. It holds nothing about any single patient.",
        )


def settings_download(shown: ShownModel | None = None) -> None:
    """The whole study's, unless `shown` was made with others."""
    if shown and not (shown.cohort and shown.current):
        settings = StudySettings.of(shown.model.settings)
    else:
        settings = state.workspace().outcomes.settled(with_model=True)
    st.download_button(
        "Download the settings",
        partial(dump_settings, settings),
        file_name="recovery-settings.json",
        mime="application/json",
        on_click="ignore",
        icon=":material/download:",
        help="Open it on the Start page, or give it to a command as `--settings`.",
    )


def _stored_source(cohort: Cohort) -> str:
    stored = state.workspace().store.load(_source_key(cohort), Provenance)
    return stored.source if stored else ""


def _source_key(cohort: Cohort) -> str:
    return f"source-{cohort.anonymous.digest}"
