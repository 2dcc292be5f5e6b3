"""The paper's two simulations: their truth, their sizes, and their cohorts."""

from dataclasses import replace
from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from ...cohort.cohort import Cohort
from ...cohort.features import Covariate
from ...errors import InputError
from ...model.paper.options import PaperOptions
from ...model.paper.population import Population, parameters
from ...model.paper.priors import prior_centres
from ...model.paper.simulate import simulate_cohort
from ...model.settings import ModelSettings
from ...record import Record, within

PRIORS = PaperOptions(mu_a=0.4, mu_b=0.7, mu_c=5)
MODEL = ModelSettings(covariates=(Covariate(name="x1"),), options=PRIORS)
TRUTH = Population.of(
    z=prior_centres(PRIORS)[None],
    b=np.array([[[1.0], [2.0], [3.0]]]),
    phi=np.full((1, 4), 0.01),
    boundary_values=np.array([[0.1, 0.3]]),
)
PARAMETERS = tuple(name.removesuffix("[x]") for name in parameters(("x",), "constant"))
# The paper gives no baselines. These span all that its low-baseline filter lets through.
BASELINES = (0.1, 1.0)

_Size = Annotated[int, within(10, 50_000, "A cohort's size", whole=True)]
_Noise = Annotated[int, within(0, 50_000, "The number of noise patients", whole=True)]
_DataSets = Annotated[int, within(1, 1000, "The number of data sets", whole=True)]


class Design(Record):
    """Recovery fits `data_sets` cohorts of each of `sizes`. Contamination adds each count of
    `noise` patients to `noise_data_sets` cohorts of `clean` patients. Either list may be empty."""

    sizes: tuple[_Size, ...] = Field(default=(25, 75, 225), max_length=20)
    data_sets: _DataSets = 4
    clean: _Size = 75
    noise: tuple[_Noise, ...] = Field(default=(0, 4, 15), max_length=20)
    noise_data_sets: _DataSets = 2

    @model_validator(mode="after")
    def _has_something_to_compare(self) -> Self:
        if not self.sizes and not self.noise:
            raise InputError("Both lists are empty: give cohort sizes, noise patients, or both.")
        if len(set(self.sizes)) == 1:
            raise InputError("One cohort size shows no trend: give two or more, or none.")
        if set(self.noise) == {0}:
            raise InputError("No noise patients are added: give a number above 0, or no numbers.")
        return self

    @property
    def cohorts(self) -> list[tuple[int, int, int]]:
        """The clean patients, noise patients and data set of each fit, one data set at a time."""
        counts = sorted({0, *self.noise}) if self.noise else []
        wanted = {(n, 0, k) for n in self.sizes for k in range(self.data_sets)}
        wanted |= {(self.clean, m, k) for m in counts for k in range(self.noise_data_sets)}
        return sorted(wanted, key=lambda each: (each[2], -each[0], each[1]))


_PAPER_SIZES = (50, 100, 250, 500, 1000, 2500, 5000)
PRESETS = {
    "small": Design(),
    "reduced": Design(
        sizes=_PAPER_SIZES[:5],
        data_sets=5,
        clean=500,
        noise=(0, 10, 25, 50, 100),
        noise_data_sets=1,
    ),
    "paper-recovery": Design(sizes=_PAPER_SIZES, data_sets=100, noise=()),
    # The paper's text does not list its numbers of noise patients.
    "paper-contamination": Design(
        sizes=(), clean=5000, noise=(0, 50, 100, 250, 500, 1000), noise_data_sets=1
    ),
}


def simulated_cohort(clean: int, noise: int, data_set: int, seed: int) -> Cohort:
    """A data set's clean patients are the same whatever number of noise patients follows them."""
    sound, noisy = (
        _drawn(n, np.random.default_rng([seed, clean, data_set, part]))
        for part, n in enumerate((clean, noise))
    )
    uniform = np.random.default_rng([seed, clean, data_set, 2]).random(len(noisy.score))
    return replace(
        sound,
        ids=tuple(str(number) for number in range(clean + noise)),
        baseline=np.append(sound.baseline, noisy.baseline),
        covariates=pd.concat([sound.covariates, noisy.covariates], ignore_index=True),
        patient=np.append(sound.patient, clean + noisy.patient),
        time=np.append(sound.time, noisy.time),
        visit=np.append(sound.visit, noisy.visit),
        score=np.append(sound.score, uniform),
    )


def _drawn(n: int, rng: np.random.Generator) -> Cohort:
    return simulate_cohort(TRUTH, rng.uniform(*BASELINES, n), rng.normal(size=(n, 1)), rng)
