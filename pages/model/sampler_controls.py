"""The engine, the length of the run, and the seed."""

import streamlit as st

from core.model.engines import open_engine
from core.model.settings import PAPER_SAMPLER, EngineName, SamplerSettings
from pages.shared import state
from pages.shared.optional_number import optional_number

_ENGINES: dict[EngineName, str] = {"stanli": "Built in (stanli)", "cmdstan": "CmdStan"}


def sampler_controls() -> None:
    """Raises InputError for a value that is not allowed, or an engine that is not installed."""
    settings = state.settings()
    sampler = settings.sampler
    summary = st.empty()
    with st.container(horizontal=True):
        st.button("Run until it converges", on_click=_use, args=(SamplerSettings(),))
        st.button(
            "Use the paper's sampler",
            on_click=_use,
            args=(PAPER_SAMPLER,),
            help=_describe(PAPER_SAMPLER),
        )
    with st.grid(4):
        engine = st.selectbox(
            "Engine",
            list(_ENGINES),
            list(_ENGINES).index(sampler.engine),
            format_func=_ENGINES.__getitem__,
            key=state.widget_key("engine"),
            help="Both run the same Stan program. CmdStan must be installed separately.",
        )
        chains = _whole("Chains", sampler.chains)
        warmup = _optional("Warm-up per chain", sampler.warmup)
        draws = _optional("Draws per chain", sampler.draws)
        max_draws = _whole("Most draws per chain", sampler.max_draws)
        min_ess = _whole("Effective draws needed", sampler.min_ess)
        max_rhat = st.number_input(
            "Highest R-hat allowed",
            value=sampler.max_rhat,
            step=0.005,
            format="%g",
            key=state.widget_key("max-rhat"),
        )
        seed = _whole("Seed", settings.seed)
    changed = sampler.replace(
        engine=engine,
        chains=chains,
        warmup=warmup,
        draws=draws,
        max_draws=max_draws,
        min_ess=min_ess,
        max_rhat=max_rhat,
    )
    state.update_settings(sampler=changed, seed=seed)
    summary.markdown(_describe(changed))
    if engine != "stanli":
        open_engine(engine)


def _describe(sampler: SamplerSettings) -> str:
    if sampler.draws is None:
        return (
            f"{sampler.chains} chains run until they converge, for at most "
            f"{sampler.max_draws:,} draws each."
        )
    warmup = f", after {sampler.warmup:,} of warm-up" if sampler.warmup else ""
    return f"{sampler.chains} chains run for exactly {sampler.draws:,} draws each{warmup}."


def _whole(label: str, value: int) -> int:
    return st.number_input(label, value=value, step=1, key=state.widget_key(label))


def _optional(label: str, value: int | None) -> int | None:
    return optional_number(label, value, step=100, name=label, placeholder="Automatic")


def _use(preset: SamplerSettings) -> None:
    state.reset_settings(sampler=preset.replace(engine=state.settings().sampler.engine))
