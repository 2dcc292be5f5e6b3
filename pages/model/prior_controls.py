"""Every hyperparameter, beside the curves that the priors expect."""

import streamlit as st

from core.charts.fitting import prior_chart, prior_table
from core.cohort.cohort import Cohort
from core.errors import InputError
from core.model.curve import CURVE_PARAMETERS
from core.model.prior_preview import preview_priors
from core.model.priors import resolve_priors
from core.model.settings import Priors
from pages.shared import state
from pages.shared.charts import show_chart
from pages.shared.optional_number import optional_number
from pages.shared.text import input_errors

_MU_HELP = "The typical value before any fit. Left empty, it comes from the average curve."
_S_HELP = "How far the typical value and the covariates' effects may stray. Larger is freer."
_LAMBDA_HELP = "How alike similar patients are expected to be. Larger is more alike."


def prior_controls(cohort: Cohort) -> None:
    """Raises InputError for a value that is not allowed."""
    model = state.settings().model
    numbers, picture = st.columns([5, 6], gap="medium")
    with numbers:
        typed = _numbers(model.priors, resolve_priors(Priors(), cohort), cohort)
        st.button("Reset the priors", on_click=_reset, type="tertiary", icon=":material/undo:")
    model = model.replace(priors=Priors.checked(**typed))
    state.update_settings(model=model)
    with picture, input_errors():
        table = prior_table(preview_priors(cohort, model))
        title = "The curves that the priors expect"
        show_chart(prior_chart(table, cohort), table, "prior-curves", title=title)
        st.caption(
            "What the model expects before the fit, from this cohort's median baseline. Thin lines "
            "are possible patients. Dots are scores scattered around the thick line."
        )


def _numbers(priors: Priors, from_data: Priors, cohort: Cohort) -> dict[str, float | None]:
    typed: dict[str, float | None] = {}

    def ask(field: str, label: str, tip: str, step: float, placeholder: str | None = None) -> None:
        value = getattr(priors, field)
        typed[field] = optional_number(
            label, value, step=step, name=field, help=tip, placeholder=placeholder
        )

    for (letter, name), usual in zip(CURVE_PARAMETERS.items(), from_data.mu, strict=True):
        unit = f"in {cohort.unit}" if letter == "C" else "a share from 0 to 1"
        st.markdown(f"**{name} ({letter})**, {unit}")
        centre, width, rate = st.columns(3, gap="xsmall")
        with centre:
            step = 1.0 if letter == "C" else 0.05
            ask(f"mu_{letter.lower()}", f"μ_{letter}", _MU_HELP, step, f"{usual:.3g} (auto)")
        with width:
            ask(f"s_{letter.lower()}", f"s_{letter}", _S_HELP, 0.25)
        with rate:
            ask(f"lambda_{letter.lower()}", f"λ_{letter}", _LAMBDA_HELP, 5.0)
    words, rate = st.columns([2, 1], gap="xsmall", vertical_alignment="center")
    words.markdown("**Noise in the scores**")
    with rate:
        ask("lambda_m", "λ_M", "How closely scores should follow a curve. Larger is closer.", 5.0)
    for field, value in typed.items():
        if value is None and not field.startswith("mu"):
            raise InputError(f"The prior {field} is empty: type a number, or reset the priors.")
    return typed


def _reset() -> None:
    settings = state.settings()
    state.replace_settings(settings.replace(model=settings.model.replace(priors=Priors())))
