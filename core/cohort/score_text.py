"""Scores as they read in a sentence: finely for a researcher, and roundly for a patient."""

from ..text.numbers import number_text
from .scale import Scale


def own_baseline(scale: Scale) -> str:
    """What a scaled score is a share of. Where higher is worse, that is not the score itself."""
    return "their baseline function" if scale.higher_is_worse else "their baseline"


def score_decimals(scale: Scale) -> int:
    """Enough to show a hundredth of the range, or thereabouts."""
    return 0 if scale.span >= 50 else 1 if scale.span >= 5 else 2


def score_text(score: float, scale: Scale, extra_decimals: int = 0) -> str:
    return number_text(score, score_decimals(scale) + extra_decimals)


def patient_decimals(scale: Scale) -> int:
    """Whole points on any questionnaire that has enough of them."""
    return 0 if scale.span >= 15 else 1 if scale.span >= 3 else 2


def rounded(score: float, scale: Scale) -> float:
    return round(float(score), patient_decimals(scale))


def forecast_score(score: float, scale: Scale) -> str:
    return number_text(score, patient_decimals(scale))
