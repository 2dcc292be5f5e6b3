"""From the chains' draws to a verdict."""

from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from importlib import import_module
from types import ModuleType

import numpy as np

from ..arrays import Floats
from .posterior import Posterior
from .settings import SamplerSettings
from .verdict import ParameterDiagnosis, Verdict, word_verdict

# Stands for an R-hat that is infinite or undefined, as it is when a chain never moved.
STUCK_RHAT = 99.0


@cache
def load_arviz() -> Future[ModuleType]:
    """The import takes a second, so a sampler starts it in a thread, once its own are done."""
    return ThreadPoolExecutor(1).submit(import_module, "arviz_stats.base")


def measure(draws: Floats) -> Floats:
    """Rank-normalised R-hat, bulk ESS and tail ESS, of chains by draws by parameters."""
    array_stats = load_arviz().result().array_stats
    axes = {"chain_axis": 0, "draw_axis": 1}
    with np.errstate(all="ignore"):
        rhat = array_stats.rhat(draws, **axes)
        bulk = array_stats.ess(draws, **axes)
        tail = array_stats.ess(draws, method="tail", prob=(0.05, 0.95), **axes)
    return np.stack([np.fmin(rhat, STUCK_RHAT), np.nan_to_num(bulk), np.nan_to_num(tail)])


def shortfall(measures: Floats, rule: SamplerSettings) -> Floats:
    """For each parameter, about how many times longer the run must be. Up to 1 meets the rule."""
    rhat, bulk, tail = measures
    by_ess = rule.min_ess / np.maximum(np.minimum(bulk, tail), 1)
    return np.maximum(by_ess, np.where(rhat > rule.max_rhat, (rhat - 1) / (rule.max_rhat - 1), 0))


def judge(
    posterior: Posterior,
    columns: tuple[str, ...],
    divergences: int,
    rule: SamplerSettings,
) -> Verdict:
    """The verdict on `posterior`, whose draws are `rule.chains` runs one after another."""
    measures = measure(posterior.values.reshape(rule.chains, -1, posterior.values.shape[1]))
    meanings = posterior.parameters(columns).items()
    parameters = tuple(
        ParameterDiagnosis(name=name, meaning=meaning, rhat=rhat, ess_bulk=bulk, ess_tail=tail)
        for (name, meaning), (rhat, bulk, tail) in zip(meanings, measures.T, strict=True)
    )
    lacking = shortfall(measures, rule)
    worst = parameters[int(lacking.argmax())] if lacking.max() > 1 else None
    simpler = posterior.advice(worst.name if worst else "")
    return word_verdict(parameters, worst, divergences, rule, simpler)
