"""Choosing the model family."""

import streamlit as st

from core.cohort.cohort import Cohort
from core.model.family import BUILT_IN, find_family
from core.text.words import capitalised
from pages.shared import state
from pages.shared.text import input_errors, plain


def family_control(cohort: Cohort) -> None:
    model = state.settings().model
    names = list(dict.fromkeys([*BUILT_IN, model.family]))
    # The key follows the setting, since the suggestion can change it too.
    key = state.widget_key(f"family-{model.family}")
    st.radio(
        "**Model**",
        names,
        names.index(model.family),
        format_func=lambda name: capitalised(find_family(name).title),
        horizontal=True,
        key=key,
        on_change=lambda: _use(st.session_state[key]),
        help="The paper's model drops and then climbs to at most the baseline. The flexible curve "
        "can follow any course on any scale. The Compare page tests both on your patients.",
    )
    st.caption(plain(state.outcome().suggestion(cohort).reason))


def offer_family(name: str | None) -> None:
    """One button that fits that family, unless it is the one in use."""

    def refit() -> None:
        _use(str(name))
        with input_errors():
            state.start_fit()

    if name and name != state.settings().model.family and state.cohort():
        label = f"Fit {find_family(name).title} instead"
        st.button(label, on_click=refit, type="primary", icon=":material/swap_horiz:")


def _use(name: str) -> None:
    state.reset_settings(model=state.settings().model.with_family(name))
