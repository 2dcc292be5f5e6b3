"""What a study leaves behind: its report, its model file and its settings."""

from functools import partial

import streamlit as st

from core.checks.summary import checks_of, finished_checks
from core.reports.methods import methods_paragraph
from core.reports.study import study_report_pdf
from pages.clinic.files import (
    ask_paper,
    ask_source,
    model_download,
    settings_download,
    show_model_facts,
    with_provenance,
)
from pages.shared import state
from pages.shared.columns import stacking_columns
from pages.shared.require import require_model

_BADGES = {
    "pass": ":green-badge[Passed]",
    "caution": ":orange-badge[Caution]",
    "fail": ":red-badge[Failed]",
    None: ":gray-badge[Not run]",
}

shown = require_model()
if shown.cohort is not None:
    ask_source(shown.cohort)
model, filtered = with_provenance(shown), state.filtered()

with st.container(border=True):
    st.subheader("Study report", anchor=False)
    st.markdown(
        "The flow of patients, their characteristics and strata, the model and its convergence, "
        "the class curves, the checks and a methods paragraph."
    )
    if shown.cohort is None:
        st.info("A study report needs the patients' scores, and a model file holds none.")
    elif not shown.current or filtered is None:
        st.info("Fit again first, so that the report describes the present data and settings.")
    else:
        checks = finished_checks(state.workspace().store, shown.cohort, model.settings)
        account = intake.account if (intake := state.intake()) else None
        titles = checks_of(model.family)
        done = [check.title for check in checks.values()]
        st.markdown(
            f"**Checks run: {len(done)} of {len(titles)}.** They are on the Trust pages, "
            "and the report lists any that have not been run."
        )
        with st.grid(2, min_column_width=360, gap="xxsmall"):
            for name, title in titles.items():
                badge = _BADGES[checks[name].finding.status if name in checks else None]
                st.markdown(f"{badge} {title}")
        with st.container(horizontal=True):
            paper = ask_paper()
            st.download_button(
                "Download the study report",
                partial(study_report_pdf, model, filtered, checks, paper, account),
                file_name="recovery-study-report.pdf",
                mime="application/pdf",
                on_click="ignore",
                type="primary",
                icon=":material/description:",
            )
        with st.expander("The methods paragraph, to copy"):
            reference = model.posterior.methods(model).reference
            text = f"{methods_paragraph(model, filtered, done)}\n\n{reference}"
            st.code(text, language=None, wrap_lines=True)

for_clinic, for_repeating = stacking_columns(2, "files", border=True)
with for_clinic:
    st.subheader("Model file", anchor=False)
    st.markdown(
        "Hand this to a clinic: it gives forecasts and class curves with no data. It holds no "
        "identifier or score of any patient, and no count under five."
    )
    model_download(shown)
with for_repeating:
    st.subheader("Settings", anchor=False)
    st.markdown(
        "Every choice in this study, to repeat it here or on the command line. Keep it with the "
        "data: it quotes any value that was used to select patients."
    )
    settings_download(shown)
with st.expander("What the model file says of itself", expanded=shown.cohort is None):
    show_model_facts(model)
