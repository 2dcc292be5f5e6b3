"""Telling the user when the scores have more than one explanation."""

import numpy as np

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...cohort.features import FeatureSet
from .options import BoundaryForm
from .population import parameters
from .sampling.jumps import LARGEST_SMALL_LEVEL
from .sampling.whitening import Whitening

NEGLIGIBLE_SHARE = 0.001


def separate_modes_notes(
    modes: list[Whitening],
    shares: Floats,
    columns: tuple[str, ...],
    boundary: BoundaryForm,
    converged: bool,
) -> tuple[str, ...]:
    """From the pilots' modes and their `shares` of the draws. There is none if one has all."""
    if 1 - shares.max() < NEGLIGIBLE_SHARE:
        return ()
    centres = np.array([mode.centre for mode in modes])
    widths = np.mean([np.linalg.norm(mode.root, axis=1) for mode in modes], axis=0)

    # x lists z beside its slopes, and the meanings list every z first.
    coefficients = np.arange(3 * (1 + len(columns))).reshape(3, -1)
    rest = np.arange(coefficients.size, centres.shape[1])
    order = np.concatenate([coefficients[:, 0], coefficients[:, 1:].ravel(), rest])
    gaps = np.ptp(centres[np.argsort(shares)[-2:]], axis=0) / widths
    meaning = list(parameters(columns, boundary).values())[int(gaps[order].argmax())]
    finding = f"These scores have more than one explanation, with separate answers for {meaning}."
    if not converged:
        return (f"{finding} The fit could not weigh them: a firmer prior may settle it.",)
    share = "over 99%" if shares.max() > 0.99 else f"about {shares.max():.0%}"
    return (f"{finding} The curves weigh each by its probability, {share} for the likeliest.",)


def small_level_notes(cohort: Cohort, features: FeatureSet) -> tuple[str, ...]:
    classes = features.classes(cohort.characteristics)
    small = [
        f'"{feature.name}" {level}'
        for feature in features.features
        if feature.kind != "number"
        for level, count in classes[feature.name].value_counts(sort=False).items()
        if 0 < count <= LARGEST_SMALL_LEVEL and count < cohort.n_patients
    ]
    if not small:
        return ()
    return (
        f"Very few patients have {' or '.join(small)}, and quite different curves could explain "
        "their scores. Forecasts for them are vague: consider merging them with another group.",
    )
