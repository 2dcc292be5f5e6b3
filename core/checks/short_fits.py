"""The shorter fit that a study can afford, and the rule that it must still meet."""

import numpy as np

from ..model.settings import Settings

# Warm-up is paid for by the chain, and would be nearly half of so short a fit with four.
CHAINS = 2
MAX_RHAT = 1.05
MIN_ESS = 100
# At this share of the standard error, Monte Carlo error widens an interval by under 1%.
MONTE_CARLO_SHARE = 0.1
RULE = (
    f"Each fit of a study runs {CHAINS} chains until every population parameter has R-hat at most "
    f"{MAX_RHAT} and at least {MIN_ESS} effective draws, with no divergences. The Monte Carlo "
    f"error of a cross-validated error must also be under {MONTE_CARLO_SHARE:.0%} of its standard "
    "error."
)


def short_fit_settings(settings: Settings, *place: int) -> Settings:
    """For the fit at `place` in a study, which gets a seed of its own."""
    sampler = settings.sampler
    short = sampler.replace(
        chains=CHAINS,
        warmup=None,
        draws=None,
        max_rhat=max(sampler.max_rhat, MAX_RHAT),
        min_ess=min(sampler.min_ess, MIN_ESS),
    )
    seed = np.random.SeedSequence([settings.seed, *place]).generate_state(1)[0]
    return Settings(model=settings.model, sampler=short, seed=int(seed))
