"""From the chains' draws to a verdict."""

import numpy as np

from ..arrays import Floats
from .posterior import Posterior
from .settings import SamplerSettings
from .verdict import ParameterDiagnosis, Verdict

# Stands for an R-hat that is infinite or undefined, as it is when a chain never moved.
STUCK_RHAT = 99.0
# One of four chains that never overlaps the others gives about 1.5.
APART_RHAT = 1.4
PROVISIONAL = Verdict(
    status="provisional",
    headline="These curves are provisional: a quick approximation, shown while the fit runs.",
)


def measure(draws: Floats) -> Floats:
    """Rank-normalised R-hat, bulk ESS and tail ESS, of chains by draws by parameters."""
    # Importing this takes most of a second, which provisional curves should not wait for.
    from arviz_stats.base import array_stats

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
    worst = parameters[int(lacking.argmax())]
    converged = lacking.max() <= 1 and not divergences
    advice: tuple[str, ...]
    if converged:
        headline = (
            f"The fit converged: {rule.chains} independent runs agree, and every estimate rests "
            f"on at least {int(measures[1:].min()):,} effective draws."
        )
        advice = ()
    else:
        cause = _cause(worst, rule) if lacking.max() > 1 else _divergence_cause(divergences)
        headline = f"The fit did not converge, so do not rely on its curves: {cause}."
        advice = _advice(posterior.advice(worst.name if lacking.max() > 1 else ""), rule)
    return Verdict(
        status="converged" if converged else "not converged",
        headline=headline,
        advice=advice,
        divergences=divergences,
        parameters=parameters,
    )


def _cause(worst: ParameterDiagnosis, rule: SamplerSettings) -> str:
    if worst.rhat > rule.max_rhat:
        quarrel = "settled on separate answers for" if worst.rhat > APART_RHAT else "disagree about"
        return (
            f"its {rule.chains} runs {quarrel} {worst.meaning} "
            f"(R-hat {worst.rhat:.3f}, where {rule.max_rhat:g} is the most allowed)"
        )
    ess = int(min(worst.ess_bulk, worst.ess_tail))
    return f"{worst.meaning} rests on {ess:,} effective draws, and needs {rule.min_ess:,}"


def _divergence_cause(divergences: int) -> str:
    times = "once" if divergences == 1 else f"{divergences:,} times"
    return f"the sampler lost its way (diverged) {times}, and may have missed some likely curves"


def _advice(simpler: str, rule: SamplerSettings) -> tuple[str, ...]:
    if rule.draws is not None:
        return ("Leave the number of draws open, so that the fit runs until it converges.",)
    return simpler, f"Or allow more than {rule.max_draws:,} draws per chain."
