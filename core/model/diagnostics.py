"""From the chains' draws to a verdict."""

import numpy as np

from ..arrays import Floats
from .paper.meanings import parameter_meanings
from .paper.population import Population, parameter_names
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
    population: Population,
    columns: tuple[str, ...],
    divergences: int,
    rule: SamplerSettings,
) -> Verdict:
    """The verdict on `population`, whose draws are `rule.chains` runs one after another."""
    measures = measure(population.values.reshape(rule.chains, -1, population.values.shape[1]))
    names = parameter_names(columns, population.boundary)
    meanings = parameter_meanings(columns, population.boundary)
    parameters = tuple(
        ParameterDiagnosis(name=name, meaning=meaning, rhat=rhat, ess_bulk=bulk, ess_tail=tail)
        for name, meaning, (rhat, bulk, tail) in zip(names, meanings, measures.T, strict=True)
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
        advice = tuple(_remedies(worst if lacking.max() > 1 else None, rule))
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


def _remedies(worst: ParameterDiagnosis | None, rule: SamplerSettings) -> list[str]:
    if rule.draws is not None:
        return ["Leave the number of draws open, so that the fit runs until it converges."]
    if worst is not None and worst.name.startswith("b_"):
        simpler = "Try the fit without that covariate, merge its small groups, or lower s."
    else:
        simpler = (
            "Try fewer covariates or a firmer prior (a lower s), and check that the average "
            "curve drops and then recovers."
        )
    return [simpler, f"Or allow more than {rule.max_draws:,} draws per chain."]
