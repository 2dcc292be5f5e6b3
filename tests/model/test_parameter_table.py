import numpy as np
import pytest

from core.model.parameter_table import (
    TRACE_POINTS,
    parameter_table,
    slowest_parameters,
    trace_table,
)


def test_each_row_describes_its_own_parameter(small_fit):
    model = small_fit.model
    table = parameter_table(model).set_index("parameter")
    row = table.loc["b_A[x1]"]
    expected = np.percentile(model.posterior.b[:, 0, 0], [2.5, 50, 97.5])
    assert list(row[["lower", "median", "upper"]]) == pytest.approx(expected)
    assert row.meaning == 'the effect of "x1" on lasting loss'
    assert slowest_parameters(model, 1) == [table[["ess_bulk", "ess_tail"]].min(axis=1).idxmin()]


def test_traces_keep_each_chains_draws_apart_and_in_order(small_fit):
    model = small_fit.model
    traces = trace_table(model, ["phi_M", "z_A"]).query("parameter == 'phi_M'")
    length = len(model.posterior) // model.chains
    rows = (traces.chain - 1) * length + traces.draw - 1
    assert list(traces.value) == list(model.posterior.phi[rows, 3])
    assert traces.chain.nunique() == model.chains
    assert traces.groupby("chain").size().max() <= TRACE_POINTS
