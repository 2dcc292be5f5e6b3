"""A fit's population parameters as tables, for those who want to look inside."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .fitted import RecoveryModel

TRACE_POINTS = 300


def parameter_table(model: RecoveryModel) -> pd.DataFrame:
    """Each parameter's meaning, median and 95% interval, with its diagnostics where it has any."""
    lower, median, upper = np.quantile(model.posterior.values, [0.025, 0.5, 0.975], axis=0)
    meanings = model.posterior.parameters(model.features.column_names)
    table = pd.DataFrame(meanings.items(), columns=["parameter", "meaning"])
    table = table.assign(median=median, lower=lower, upper=upper)
    if diagnoses := model.verdict.parameters:
        for name in ("rhat", "ess_bulk", "ess_tail"):
            table[name] = [getattr(each, name) for each in diagnoses]
    return table


def slowest_parameters(model: RecoveryModel, count: int) -> list[str]:
    """Those with the fewest effective draws, whose traces would show trouble first."""
    ranked = sorted(model.verdict.parameters, key=lambda each: min(each.ess_bulk, each.ess_tail))
    return [each.name for each in ranked[:count]]


def trace_table(model: RecoveryModel, names: Sequence[str]) -> pd.DataFrame:
    """The columns parameter, chain, draw and value, thinned to at most TRACE_POINTS per chain."""
    chains = model.draws_by_chain
    kept = np.arange(0, chains.shape[1], -(-chains.shape[1] // TRACE_POINTS))
    index = pd.MultiIndex.from_product(
        [np.arange(1, model.chains + 1), kept + 1, list(names)],
        names=["chain", "draw", "parameter"],
    )
    values = chains[:, kept][:, :, [model.parameter_names.index(name) for name in names]]
    return pd.DataFrame({"value": values.ravel()}, index=index).reset_index()
