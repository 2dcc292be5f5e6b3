"""The paper's model's own controls: its boundary form, and its priors beside their curves."""

from typing import cast

import streamlit as st

from core.charts.fitting import prior_chart, prior_table
from core.cohort.cohort import Cohort
from core.curve.shape import CURVE_PARAMETERS
from core.model.paper.options import BoundaryForm, PaperOptions, Priors
from core.model.paper.prior_preview import preview_priors
from core.model.paper.priors import resolve_priors
from pages.shared import state
from pages.shared.charts import show_chart
from pages.shared.columns import stacking_columns
from pages.shared.optional_number import optional_number
from pages.shared.text import input_errors

_MU_HELP = "The typical value before any fit. Left empty, it comes from the average curve."
_S_HELP = "How far the typical value and the covariates' effects may stray. Larger is freer."
_LAMBDA_HELP = "How alike similar patients are expected to be. Larger is more alike."
_NOISE_HELP = "How closely scores are expected to follow a curve. Larger is closer."


_BOUNDARY_FORMS: dict[BoundaryForm, str] = {
    "constant": "Equally likely at every visit, as in the paper",
    "curve": "Likelier where the curve is near that end",
}


def boundary_control() -> None:
    model = state.settings().model
    form = st.radio(
        "**Answers at the very bottom or top of the scale**",
        list(_BOUNDARY_FORMS),
        list(_BOUNDARY_FORMS).index(_options().boundary),
        format_func=_BOUNDARY_FORMS.__getitem__,
        horizontal=True,
        key=state.widget_key("boundary"),
        help="Choose the second if many patients give the worst possible score just after "
        "treatment. The Checks page says whether that is needed.",
    )
    state.update_settings(model=model.with_options(boundary=form))


def prior_controls(cohort: Cohort) -> None:
    """Raises InputError for a value that is not allowed."""
    model = state.settings().model
    numbers, picture = stacking_columns([6, 5], "priors", gap="medium")
    with numbers:
        typed = _numbers(_options(), resolve_priors(Priors(), cohort), cohort)
        st.button("Reset the priors", on_click=_reset, type="tertiary", icon=":material/undo:")
    model = model.with_options(**typed)
    state.update_settings(model=model)
    with picture, input_errors():
        table = prior_table(preview_priors(cohort, model.covariates, _options()))
        title = "The curves that the priors expect"
        show_chart(prior_chart(table, cohort), table, "prior-curves", title=title)
        st.caption(
            "What the model expects before the fit, from this cohort's median baseline. Thin lines "
            "are possible patients. Dots are scores scattered around the thick line."
        )


def _numbers(priors: Priors, from_data: Priors, cohort: Cohort) -> dict[str, float | None]:
    typed: dict[str, float | None] = {}

    def ask(field: str, label: str, tip: str, step: float) -> None:
        value, key = getattr(priors, field), state.widget_key(field)
        typed[field] = st.number_input(
            label, value=value, step=step, format="%g", key=key, help=tip
        )

    for (letter, name), usual in zip(CURVE_PARAMETERS.items(), from_data.mu, strict=True):
        mu, s, rate = (f"{symbol}_{letter.lower()}" for symbol in ("mu", "s", "lambda"))
        unit = f"in {cohort.unit}" if letter == "C" else "a share from 0 to 1"
        st.markdown(f"**{name} ({letter})**, {unit}")
        with st.grid(3, min_column_width=130):
            typed[mu] = optional_number(
                f"Typical (μ_{letter})",
                getattr(priors, mu),
                step=1.0 if letter == "C" else 0.05,
                name=mu,
                help=_MU_HELP,
                placeholder=f"Auto: {usual:.3g}",
            )
            ask(s, f"Freedom (s_{letter})", _S_HELP, 0.25)
            ask(rate, f"Likeness (λ_{letter})", _LAMBDA_HELP, 5.0)
    st.markdown("**Noise in the scores**")
    with st.grid(3, min_column_width=130):
        ask("lambda_m", "Closeness (λ_M)", _NOISE_HELP, 5.0)
    return typed


def _reset() -> None:
    state.reset_settings(model=state.settings().model.with_options(**dict(Priors())))


def _options() -> PaperOptions:
    return cast(PaperOptions, state.settings().model.options)
