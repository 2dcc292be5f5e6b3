"""How unlikely a patient's own scores are. Ties count, so a score at an end can be ordinary."""

import numpy as np
from scipy.special import gammaincc, xlogy

from ..arrays import Bools, Floats
from ..model.prediction import ROUNDING, Prediction, ScoreDistribution

RAREST = 0.005


def rare_scores(expected: ScoreDistribution, scores: Floats) -> Bools:
    """Each that hardly anyone matches or passes, on one side or the other."""
    return np.minimum(expected.at_most(scores), expected.chance_of_at_least(scores)) < RAREST


def is_rare_course(original: Prediction, updated: Prediction, time: float) -> bool:
    """Whether his scores together put his level at `time` where hardly anyone's is."""
    his, levels = updated.level_quantiles([time], [0.5]).item(), original.levels([time])[:, 0]
    sides = levels <= his + ROUNDING, levels >= his - ROUNDING
    return bool(min(original.weights[side].sum() for side in sides) < RAREST)


def unexplained_side(updated: ScoreDistribution, scores: Floats) -> int:
    """−1 if the latest scores run worse than a forecast that knows them, 1 if better, or else 0.

    This is Fisher's combination of their ranks, for every run of two or more that ends at the last.
    """
    below, at_most = updated.below(scores)[::-1], updated.at_most(scores)[::-1]
    lengths = np.arange(1, len(scores) + 1)
    for side, low, high in [(-1, below, at_most), (1, 1 - at_most, 1 - below)]:
        if (gammaincc(lengths, _mean_surprise(low, high).cumsum())[1:] < RAREST).any():
            return side
    return 0


def _mean_surprise(low: Floats, high: Floats) -> Floats:
    """The mean of −log(rank), for a rank that a tie leaves anywhere from `low` to `high`."""
    low = np.maximum(low, 0)
    high = np.maximum(high, low + ROUNDING)
    return np.asarray(1 - (xlogy(high, high) - xlogy(low, low)) / (high - low), dtype=float)
