"""The paper's model as a family."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...cohort.scale import Scale
from ...explore.shape import shape_faults
from ...text.numbers import as_given
from ..family import Family
from ..fitted import Fit
from ..fitting import FitRequest
from .fit import sample, sketch
from .options import PaperOptions
from .posterior import PaperPosterior


class PaperFamily(Family):
    name = "paper"
    title = "the paper's model"
    Options = PaperOptions
    checks = (
        *Family.checks,
        *("remedy", "reweighting", "sensitivity", "recovery", "contamination", "learning"),
    )

    def fit(self, request: FitRequest) -> Fit:
        return sample(request)

    def sketch(self, request: FitRequest) -> PaperPosterior:
        return sketch(request)

    def load(self, values: Floats, details: dict[str, Any]) -> PaperPosterior:
        options = PaperOptions.checked(**details)
        draws = PaperPosterior(values, options.boundary, options.priors)
        chances = draws.boundary_values if options.boundary == "constant" else np.zeros(1)
        if np.any(abs(draws.phi - 0.5) >= 0.5) or np.any(abs(chances - 0.5) > 0.5):
            raise ValueError("a spread or a chance lies outside 0 to 1")
        return draws

    def limits(self, cohort: Cohort) -> tuple[str, ...]:
        return tuple(fault.sentence for fault in shape_faults(cohort))

    def cautions(
        self, options: PaperOptions, scale: Scale, baseline: float, scores: Floats
    ) -> list[str]:
        cautions = []
        if scores[-1] > baseline:
            cautions.append(
                "The latest score is better than the baseline, which the model's curve never is."
            )
        if options.boundary == "constant" and np.isin(scores, (0, 1)).any():
            cautions.append(
                f"This model treats a score of exactly {as_given(scale.low)} or "
                f"{as_given(scale.high)} as a one-off answer, so it does not move the forecast."
            )
        return cautions
