"""Numbers and times as they read in a sentence."""

from collections.abc import Sequence

from ..cohort.scale import Scale, TimeUnit


def at_visit(visit: float, unit: TimeUnit) -> str:
    """Such as "month 12"."""
    return f"{unit.removesuffix('s')} {visit:.4g}" if visit else "baseline"


def own_baseline(scale: Scale) -> str:
    """What a scaled score is a share of. Where higher is worse, that is not the score itself."""
    return "their baseline function" if scale.higher_is_worse else "their baseline"


def score_decimals(scale: Scale) -> int:
    """Enough to show a hundredth of the range, or thereabouts."""
    return 0 if scale.span >= 50 else 1 if scale.span >= 5 else 2


def score_text(score: float, scale: Scale, extra_decimals: int = 0) -> str:
    return number_text(score, score_decimals(scale) + extra_decimals)


def number_text(number: float, decimals: int) -> str:
    return f"{number:z,.{decimals}f}".replace("-", "−")


def p_text(p: float) -> str:
    if p < 0.001:
        return "p < 0.001"
    return f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"


def patients_text(n: int) -> str:
    return "1 patient" if n == 1 else f"{n:,} patients"


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
