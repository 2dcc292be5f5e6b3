"""The traces and the parameter table of a finished fit."""

import streamlit as st

from core.charts.fitting import trace_chart
from core.model.fitted import RecoveryModel
from core.model.parameter_table import parameter_table, slowest_parameters, trace_table
from core.record import digest
from pages.shared.charts import download_table, show_chart

_TRACES_AT_FIRST, _MOST_TRACES = 4, 12


def show_details(model: RecoveryModel) -> None:
    names = st.multiselect(
        "Traces",
        model.parameter_names,
        slowest_parameters(model, _TRACES_AT_FIRST),
        max_selections=_MOST_TRACES,
        key=f"traces-{digest(model.verdict)}",
        help="At first, the parameters with the fewest effective draws. In a sound fit the "
        "chains overlap, and none of them drifts.",
    )
    if names:
        traces = trace_table(model, names)
        title = "The chains' traces"
        show_chart(trace_chart(traces), traces, "traces", title=title, simulated=model.simulated)
    table, number = parameter_table(model), st.column_config.NumberColumn
    st.dataframe(
        table,
        hide_index=True,
        column_config={
            "parameter": "Parameter",
            "meaning": st.column_config.TextColumn("Meaning", width=340),
            "median": number("Median", format="%.3f"),
            "lower": number("2.5%", format="%.3f"),
            "upper": number("97.5%", format="%.3f"),
            "rhat": number("R-hat", format="%.3f"),
            "ess_bulk": number("Bulk ESS", format="%d"),
            "ess_tail": number("Tail ESS", format="%d"),
        },
    )
    download_table(table, "parameters")
    st.caption(
        f"{model.chains} chains gave {len(model.posterior):,} draws in all, with "
        f"{model.verdict.divergences:,} divergent. "
        f"{model.posterior.methods(model).parameters_note}"
    )
