"""Simulation: does the method find a truth that is known?"""

import streamlit as st

from core.charts.simulation import contamination_chart, curve_error_chart, recovery_chart
from core.checks.simulation.design import PRESETS, Design
from core.checks.simulation.simulation import Simulation
from core.model.settings import SamplerSettings, Settings
from core.workspace.check_jobs import Order
from pages.shared import state
from pages.shared.charts import show_chart
from pages.trust.check_runs import check_panel, last_order, show_tally
from pages.trust.findings import numbers_input, parse_numbers, show_finding

_NAMES = {
    "small": "Small (a minute or two)",
    "reduced": "Reduced: up to 1,000 patients",
    "paper-recovery": "The paper's recovery study: 700 fits of up to 5,000 patients",
    "paper-contamination": "The paper's contamination study: 5,000 patients",
    "last": "The design that you last ran",
}
_INTRODUCTION = (
    "This tests the method and not your data. Cohorts are made up from a known truth and fitted, "
    "to see whether more patients bring the fit closer, and what careless answers do to it."
)


def choose_design() -> Design:
    last = last_order("simulation").design
    designs = PRESETS if last in PRESETS.values() else {**PRESETS, "last": last}
    position = list(designs.values()).index(last)
    with st.expander("Design", icon=":material/tune:"):
        name = st.selectbox("Start from", designs, position, _NAMES.__getitem__, key="design")
        start = designs[name]
        wide, narrow = st.columns([3, 1])
        with wide:
            sizes = numbers_input("Cohort sizes", start.sizes, f"sizes-{name}", "For recovery.")
        sets = narrow.number_input("Data sets of each", 1, 1000, start.data_sets, key=f"n-{name}")
        wide, middle, narrow = st.columns([2, 1, 1])
        with wide:
            noise = numbers_input(
                "Noise patients", start.noise, f"noise-{name}", "They answer at random."
            )
        clean = middle.number_input(
            "Added to a cohort of", 10, 50_000, start.clean, key=f"clean-{name}"
        )
        repeats = narrow.number_input("Data sets", 1, 1000, start.noise_data_sets, key=f"m-{name}")
        st.caption(
            "The paper's designs take hours. The simulate command can run them on a cluster."
        )
    return Design.checked(
        sizes=parse_numbers(sizes),
        data_sets=sets,
        clean=clean,
        noise=parse_numbers(noise),
        noise_data_sets=repeats,
    )


def show_recovery(result: Simulation) -> None:
    table, title = result.recovery, "Error as the cohort grows"
    show_chart(curve_error_chart(table), table, "recovery", title=title, simulated=True)
    st.caption("The mean over the data sets, with one standard deviation either side.")
    with st.expander("Each parameter"):
        chart = recovery_chart(table, signed=st.toggle("Keep the sign of the error"))
        show_chart(chart, table, "recovery-by-parameter", title=title, simulated=True)


def show_contamination(result: Simulation) -> None:
    table, title = result.contamination, "Error as noise patients are added"
    show_chart(curve_error_chart(table), table, "contamination", title=title, simulated=True)
    with st.expander("Each parameter, with the posterior's quartiles"):
        chart = contamination_chart(table)
        show_chart(chart, table, "contamination-by-parameter", title=title, simulated=True)


def show_simulation(result: Simulation, _: None) -> None:
    show_finding(result.finding, simulated=True)
    parts = {"More patients": show_recovery} if result.recovery_finding else {}
    if result.contamination_finding:
        parts["Careless answers"] = show_contamination
    tabs = st.tabs(list(parts), key="simulation-tab", on_change="rerun")
    for tab, part in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab:
                part(result)
    show_tally(result.tally)


settings = state.settings()
check_panel(
    Order(kind="simulation", design=Design() if state.demo_mode() else choose_design()),
    None,
    "Run the simulation",
    Simulation,
    show_simulation,
    introduction=_INTRODUCTION,
    settings=Settings(seed=settings.seed, sampler=SamplerSettings(engine=settings.sampler.engine)),
)
