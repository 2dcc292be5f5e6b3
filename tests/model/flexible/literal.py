"""The model's equations in SciPy, one score at a time."""

import numpy as np
from scipy import stats


def named(posterior, row, columns=("x",)):
    return dict(zip(posterior.parameters(columns), posterior.values[row], strict=True))


def effects(p, part):
    return np.array([value for name, value in p.items() if name.startswith(f"b_{part}")])


def departures(p):
    return [value for name, value in p.items() if name.startswith("departure")]


def patient_prior(p, x):
    covariance = p["rho"] * p["sd_late"] * p["sd_dip"]
    return stats.multivariate_normal(
        [effects(p, "late") @ x, effects(p, "dip") @ x],
        [[p["sd_late"] ** 2, covariance], [covariance, p["sd_dip"] ** 2]],
    )


def latent_level(p, timeline, time, a, d):
    first, last = timeline.start, timeline.knots[-1]
    at_last = np.exp(-(last - first) / p["C"])
    r = (np.exp(-(max(time, first) - first) / p["C"]) - at_last) / (1 - at_last)
    departure = np.interp(np.log(time), np.log(timeline.knots), [0, *departures(p), 0])
    return p["late"] - p["dip"] * r + departure + a - d * r


def chance_between(p, level, low, high, worst, best):
    """Of a score between two cuts, which may take in the `worst` score or the `best`."""
    ordinary = stats.norm.cdf(high, level, p["sigma"]) - stats.norm.cdf(low, level, p["sigma"])
    share = stats.norm.cdf(high) - stats.norm.cdf(low)
    wild = p["wild_worst"] * worst + p["wild_best"] * best + 0.005 * share
    return (ordinary + wild) / (1.005 + p["wild_worst"] + p["wild_best"])


def score_chance(p, design, time, score, a, d):
    (low,), (high,) = design.cuts.intervals(np.array([score]))
    level = latent_level(p, design.timeline, time, a, d)
    return chance_between(p, level, low, high, score == 0, score == 1)


def unconstrained(p):
    """The parameters on the scales where the priors are stated."""
    return np.array(
        [
            *(p["late"], p["dip"]),
            *np.log([p["C"], p["sd_late"], p["sd_dip"], p["sigma"]]),
            np.arctanh(p["rho"]),
            *np.log([p["wild_worst"], p["wild_best"]]),
            *effects(p, "late"),
            *effects(p, "dip"),
            *departures(p),
        ]
    )


def log_prior(p, priors):
    n_effects = 2 * len(effects(p, "late"))
    means = [0, 0, np.log(priors.mu_c), *[np.log(priors.mu_spread)] * 3, 0]
    means += [np.log(priors.mu_wild)] * 2 + [0] * n_effects
    sds = [priors.s_curve] * 2 + [priors.s_c, priors.s_spread, priors.s_spread, priors.s_noise]
    sds += [priors.s_correlation] + [priors.s_wild] * 2 + [priors.s_effect] * n_effects
    normal = stats.norm.logpdf(unconstrained(p)[: len(means)], means, sds).sum()
    return normal + stats.t.logpdf(departures(p), 3, 0, priors.s_departure).sum()
