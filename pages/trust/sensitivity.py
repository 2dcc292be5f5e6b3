"""Sensitivity: would other priors, or a less exact baseline, change the answer?"""

from contextlib import suppress

import streamlit as st

from core.charts import sensitivity as charts
from core.checks.display import record_result, sensitivity_display, shifts_display
from core.checks.sensitivity.reweighting import PriorShifts, ReweightingCheck
from core.checks.sensitivity.sweeps import SWEEPS, Grids, Sensitivity
from core.cohort.cohort import Cohort
from core.files import StorageError
from core.workspace.check_jobs import Order, Refits, refit_priors_task
from core.workspace.shown_fits import ShownFit
from pages.shared import state
from pages.shared.charts import show_chart
from pages.shared.columns import stacking_columns
from pages.shared.jobs import job_panel
from pages.shared.require import require_cohort, require_fit
from pages.trust.check_runs import check_panel, last_order, show_tally
from pages.trust.findings import numbers_input, parse_numbers, show_finding, show_table

_GRIDS = {
    "lambdas": ("Tied λ", "Larger values expect patients to be more alike."),
    "s": ("Tied s", "Larger values allow larger effects of the covariates."),
    "lambda_m": ("λ of the noise", "Larger values expect less noise in a score."),
    "baseline_error": ("Baseline error", "Standard deviations, as shares of the score's range."),
}


def show_quick_answer(shown: ShownFit) -> None:
    cohort, model, store, memo = (
        shown.cohort,
        shown.model,
        state.workspace().store,
        state.outcome().memo,
    )
    check = memo.get("reweighting", model.posterior, lambda: ReweightingCheck(cohort, model))
    order = Refits(changes=check.unreliable)
    job = state.job(refit_priors_task, "Refits under other priors", cohort, order, model.settings)

    def compute() -> PriorShifts:
        with st.spinner("Reweighting the fit"):
            shifts = check.result(store)
        assert shifts is not None
        with suppress(StorageError):
            record_result(store, shifts, cohort, model.settings)
        return shifts

    shifts = memo.get("prior shifts", (check, job.status().state), compute)
    show_finding(shifts.finding, simulated=cohort.simulated)
    if shifts.tally.finished < shifts.tally.total or job.status().active:
        job_panel(job, "Refit where needed")
    chart, title = charts.shifts_chart(shifts.table, cohort), "The curves under other priors"
    show_chart(chart, shifts.table, "prior-shifts", title=title, simulated=cohort.simulated)
    st.caption(
        "A prior is what the model assumes before it sees any scores. Each was made half and twice "
        "as strong. Bars show how far the forecast moves for the most affected class of patients."
    )
    with st.expander("How this was found"):
        st.write(
            "The fit's draws are reweighted to each prior, with Pareto smoothing. Where Pareto k "
            "is above 0.7, or few draws carry the weight, only a refit can tell."
        )
        show_table(shifts_display(shifts.table))


def choose_grids() -> Grids:
    last, unused = last_order("sensitivity").grids, Grids.unused_by(state.settings().family)
    if state.demo_mode():
        return Grids.checked(**unused)
    offered = {name: words for name, words in _GRIDS.items() if name not in unused}
    with st.expander("Values to try", icon=":material/tune:"):
        *columns, final = stacking_columns(len(offered) + 1, "grids")
        typed = {}
        for column, (name, (label, meaning)) in zip(columns, offered.items(), strict=True):
            with column:
                typed[name] = numbers_input(label, getattr(last, name), f"grid-{name}", meaning)
        count = final.number_input("Data sets per error", 1, 100, last.data_sets, key="grid-sets")
    grids = {name: parse_numbers(text) for name, text in typed.items()}
    return Grids.checked(**grids, **unused, data_sets=count)


def show_sweeps(result: Sensitivity, cohort: Cohort) -> None:
    table, simulated = result.table, cohort.simulated
    show_finding(result.finding, simulated=simulated)
    title = "Cross-validated error over each grid"
    show_chart(charts.sweeps_chart(table), table, "sensitivity", title=title, simulated=simulated)
    st.caption("Bars are one standard error. A level line means that the choice hardly matters.")
    show_table(sensitivity_display(table))
    views = {SWEEPS[sweep]: sweep for sweep in SWEEPS if sweep in set(table.sweep)}
    spread = "Spread of the forecast as the tied λ varies"
    view = st.selectbox("Visit by visit", [*views, *([spread] if len(result.spread) else [])])
    if view == spread:
        chart, rows = charts.spread_chart(result.spread, cohort), result.spread
    else:
        chart = charts.sweep_by_visit_chart(table, views[view], cohort)
        rows = table[table.sweep == views[view]]
    show_chart(chart, rows, "sensitivity-by-visit", title=view, simulated=simulated)
    show_tally(result.tally)


cohort = require_cohort()
state.settings().family.require("sensitivity")
quick, full = st.tabs(["Quick answer", "Full study"], key="sensitivity-tab", on_change="rerun")
if quick.open:
    with quick:
        show_quick_answer(require_fit())
else:
    with full:
        check_panel(
            Order(kind="sensitivity", grids=choose_grids()),
            cohort,
            "Run the study",
            Sensitivity,
            show_sweeps,
            introduction="The model is cross-validated afresh at each value, and with noise added "
            "to the baselines. That takes minutes, and you can use other pages meanwhile.",
        )
