"""Comparing two sets of draws."""

import numpy as np
from arviz_stats.base import array_stats


def assert_same_posterior(one, other):
    """Each parameter's mean and standard deviation agree within their Monte Carlo errors."""
    both = [population.values.reshape(4, -1, one.values.shape[1]) for population in (one, other)]
    for method, statistic in (("mean", np.mean), ("sd", np.std)):
        errors = [array_stats.mcse(x, chain_axis=0, draw_axis=1, method=method) for x in both]
        gap = statistic(one.values, axis=0) - statistic(other.values, axis=0)
        assert (abs(gap) < 4 * np.hypot(*errors)).all()
        assert (np.hypot(*errors) < 0.2 * one.values.std(axis=0)).all(), "too noisy to tell"
