"""The priors: μ from the cohort's average shape, and the population before any scores."""

import numpy as np
from scipy.special import log_expit, logit

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...errors import InputError
from .options import BoundaryForm, Priors
from .population import Population

# A full score over a small baseline gives a ratio of 10, which would drag the whole average.
RATIO_CAP = 2.0
SHARE_LIMITS = (0.02, 0.98)
# Each γ is exponential with mean 10, and each α is logistic: its chance is uniform, as θ is.
BOUNDARY_SLOPE_RATE = 0.1


def resolve_priors(priors: Priors, cohort: Cohort) -> Priors:
    """`priors` with every μ that the user left open taken from the average shape."""
    unset = [name for name in ("mu_a", "mu_b", "mu_c") if getattr(priors, name) is None]
    if not unset:
        return priors
    fitted = dict(zip(("mu_a", "mu_b", "mu_c"), average_shape(cohort), strict=True))
    return priors.replace(**{name: fitted[name] for name in unset})


def average_shape(cohort: Cohort) -> tuple[float, float, float]:
    """The least-squares A, B and C of the mean scaled score per visit."""
    usable = ~np.isnan(cohort.scaled_score)
    if not usable.any():
        raise InputError(
            "Every baseline is the worst possible score, so there is nothing to recover: "
            "check the range, and whether higher scores are worse."
        )
    visits, position = np.unique(cohort.visit[usable], return_inverse=True)
    ratios = np.minimum(cohort.scaled_score[usable], RATIO_CAP)
    means = np.bincount(position, ratios) / np.bincount(position)

    # Given B and C the best A is a ratio, so zooming in on a grid of the two finds the global
    # minimum. Where few visits leave a flat valley, a faint pull picks its middle.
    limits = np.array([SHARE_LIMITS, np.log([visits[0] / 2, visits[-1]])])
    middle, window = limits.mean(axis=1), limits
    for _ in range(8):
        b, log_c = np.meshgrid(*np.linspace(window[:, 0], window[:, 1], 61).T)
        regained = 1 - b[..., None] * np.exp(-visits / np.exp(log_c)[..., None])
        a = np.clip(1 - regained @ means / (regained**2).sum(axis=-1), *SHARE_LIMITS)
        error = (((1 - a[..., None]) * regained - means) ** 2).sum(axis=-1)
        pull = 1e-9 if len(visits) >= 3 else 1e-2
        best = np.argmin(error + pull * ((b - middle[0]) ** 2 + (log_c - middle[1]) ** 2))
        centre = np.array([[b.flat[best]], [log_c.flat[best]]])
        reach = np.diff(window) / 8 * [-1, 1]
        window = np.clip(centre + reach, limits[:, :1], limits[:, 1:])
    return float(a.flat[best]), float(b.flat[best]), float(np.exp(log_c.flat[best]))


def prior_centres(priors: Priors) -> Floats:
    """The prior means of z."""
    mu_a, mu_b, mu_c = priors.mu
    return np.array([logit(mu_a), logit(mu_b), np.log(mu_c)])


def draw_prior(
    priors: Priors,
    n_columns: int,
    n_draws: int,
    rng: np.random.Generator,
    boundary: BoundaryForm = "constant",
) -> Population:
    s, rates = np.array(priors.s), np.array(priors.lambdas)
    z = rng.normal(prior_centres(priors), s, (n_draws, 3))
    b = rng.normal(0, s[:, None], (n_draws, 3, n_columns))
    phi = -np.log1p(rng.random((n_draws, 4)) * np.expm1(-rates)) / rates
    if boundary == "constant":
        return Population.of(z, b, phi, rng.random((n_draws, 2)))
    slopes = rng.exponential(1 / BOUNDARY_SLOPE_RATE, (n_draws, 2))
    return Population.of(z, b, phi, np.hstack([rng.logistic(size=(n_draws, 2)), slopes]), boundary)


def log_prior(population: Population, priors: Priors) -> Floats:
    """The normalised log prior density of each draw."""
    s, rates = np.array(priors.s), np.array(priors.lambdas)
    offsets = (population.z - prior_centres(priors))[:, :, None]
    standard = np.concatenate([offsets, population.b], axis=2) / s[:, None]
    normal = -0.5 * standard**2 - np.log(s[:, None] * np.sqrt(2 * np.pi))
    spreads = np.log(rates / -np.expm1(-rates)) - rates * population.phi
    total = normal.sum(axis=(1, 2)) + spreads.sum(axis=1)
    if population.boundary == "curve":
        alpha, gamma = np.hsplit(population.boundary_values, 2)
        total += (log_expit(alpha) + log_expit(-alpha)).sum(axis=1)
        total += (np.log(BOUNDARY_SLOPE_RATE) - BOUNDARY_SLOPE_RATE * gamma).sum(axis=1)
    return total
