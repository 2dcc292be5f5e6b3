"""Each population parameter in plain words."""

from ...curve.shape import CURVE_PARAMETERS
from .options import BoundaryForm
from .population import BOUNDARY_PARAMETERS

_BOUNDARY_MEANINGS = {
    "theta": "the chance of a best or worst possible answer",
    "p": "the share of such answers that are the best",
    "alpha_0": "the chance of the worst possible answer",
    "alpha_1": "the chance of the best possible answer",
    "gamma_0": "how the worst possible answer follows the curve",
    "gamma_1": "how the best possible answer follows the curve",
}


def parameter_meanings(columns: tuple[str, ...], boundary: BoundaryForm) -> tuple[str, ...]:
    """In the order of `parameter_names`."""
    parts = [name.lower() for name in CURVE_PARAMETERS.values()]
    return (
        *(f"the typical {part}" for part in parts),
        *(f'the effect of "{column}" on {part}' for part in parts for column in columns),
        *(f"how much patients differ in {part}" for part in parts),
        "the noise in the scores",
        *(_BOUNDARY_MEANINGS[name] for name in BOUNDARY_PARAMETERS[boundary]),
    )
