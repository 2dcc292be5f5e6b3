"""The flexible curve's priors, beside the curves that they expect."""

import streamlit as st

from core.charts.fitting import prior_chart, prior_table
from core.cohort.cohort import Cohort
from core.model.fitting import FitRequest
from core.model.flexible.prior_preview import preview_priors
from core.model.flexible.priors import FlexiblePriors
from pages.shared import state
from pages.shared.charts import show_chart
from pages.shared.columns import stacking_columns
from pages.shared.optional_number import optional_number
from pages.shared.text import input_errors

_LABELS = {
    "s_curve": "Freedom of the curve",
    "s_effect": "Freedom of the effects",
    "s_departure": "Freedom of single visits",
    "mu_c": "Typical recovery time",
    "s_c": "Freedom of that time",
    "mu_spread": "Typical spread and noise",
    "s_spread": "Freedom of the spreads",
    "s_correlation": "Freedom of their link",
    "s_noise": "Freedom of the noise",
    "mu_wild": "Odds of a wild answer",
    "s_wild": "Freedom of those odds",
}


def prior_controls(cohort: Cohort) -> None:
    """Raises InputError for a value that is not allowed."""
    model, usual = state.settings().model, FlexiblePriors()
    numbers, picture = stacking_columns([6, 5], "priors", gap="medium")
    with numbers:
        with st.grid(3, min_column_width=130):
            typed = {
                name: optional_number(
                    label,
                    getattr(model.options, name),
                    step=0.05,
                    name=f"flexible-{name}",
                    help=f"`{name}` on the command line. Left empty, it has its default.",
                    placeholder="Auto",
                )
                for name, label in _LABELS.items()
            }
        st.button(
            "Reset the priors",
            on_click=lambda: state.reset_settings(model=model.replace(options=usual)),
            type="tertiary",
            icon=":material/undo:",
        )
    given = {name: value for name, value in typed.items() if value is not None}
    state.update_settings(model=model.replace(options=usual.replace(**given)))
    with picture, input_errors():
        table = prior_table(preview_priors(FitRequest(cohort, state.settings())))
        title = "The curves that the priors expect"
        show_chart(prior_chart(table, cohort), table, "prior-curves", title=title)
        st.caption(
            "What the model expects before the fit, from this cohort's median baseline. Thin lines "
            "are possible patients. Larger freedoms leave more to the data."
        )
