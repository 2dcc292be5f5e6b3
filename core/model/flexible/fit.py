"""A fit of the flexible curve, with each patient's own course."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...cohort.cohort import Cohort
from ..fitted import Fit
from .posterior import FlexiblePosterior
from .simulate import draw_scores


@dataclass(frozen=True, eq=False)
class FlexibleFit(Fit):
    """Row i of `own` (draws by patients by late level and dip) belongs to draw i of `draws`."""

    draws: FlexiblePosterior
    columns: Floats
    own: Floats

    def replicate(
        self, cohort: Cohort, rows: slice, copies: int, rng: np.random.Generator
    ) -> Floats:
        chosen, patient = np.arange(copies) * len(self.own) // copies, cohort.patient[rows]
        return draw_scores(
            self.draws.design,
            self.draws.population[chosen],
            cohort.time[rows],
            self.columns[patient],
            self.own[chosen[:, None], patient],
            rng,
        )
