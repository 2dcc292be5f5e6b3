"""The paper's model as a family. All settings import this, so the rest is imported on demand."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ...cohort.scale import Scale
from ...text.numbers import as_given
from ..family import Family
from ..fitted import Fit
from ..posterior import Posterior
from .options import PaperOptions

if TYPE_CHECKING:
    from ..fitting import FitRequest


class PaperFamily(Family):
    name = "paper"
    title = "the paper's model"
    lazy_modules = (f"{__package__}.fit",)
    Options = PaperOptions
    alternative = "flexible"
    checks = (
        *Family.checks,
        *("remedy", "reweighting", "sensitivity", "recovery", "contamination", "learning"),
    )
    prior_changes = {
        "Weaker on the effects (s × 2)": (("s_a", "s_b", "s_c"), 2.0),
        "Stronger on the effects (s ÷ 2)": (("s_a", "s_b", "s_c"), 0.5),
        "Weaker on patients' differences (λ ÷ 2)": (("lambda_a", "lambda_b", "lambda_c"), 0.5),
        "Stronger on patients' differences (λ × 2)": (("lambda_a", "lambda_b", "lambda_c"), 2.0),
        "Weaker on the noise (λ_M ÷ 2)": (("lambda_m",), 0.5),
        "Stronger on the noise (λ_M × 2)": (("lambda_m",), 2.0),
    }
    tied_priors = {
        "lambda": ("lambda_a", "lambda_b", "lambda_c"),
        "s": ("s_a", "s_b", "s_c"),
        "lambda_m": ("lambda_m",),
    }

    def fit(self, request: FitRequest) -> Fit:
        from .fit import sample

        return sample(request)

    def sketch(self, request: FitRequest) -> Posterior:
        from .fit import sketch

        return sketch(request)

    def load(self, values: Floats, details: dict[str, Any]) -> Posterior:
        from .posterior import PaperPosterior

        options = PaperOptions.checked(**details)
        draws = PaperPosterior(values, options.boundary, options.priors)
        chances = draws.boundary_values if options.boundary == "constant" else np.zeros(1)
        if np.any(abs(draws.phi - 0.5) >= 0.5) or np.any(abs(chances - 0.5) > 0.5):
            raise ValueError("a spread or a chance lies outside 0 to 1")
        return draws

    def limits(self, cohort: Cohort) -> tuple[str, ...]:
        from ...explore.shape import shape_faults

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
