"""Fitting cohorts whose truth is known: does error shrink with size, and grow with noise?"""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...model.fitted import RecoveryModel
from ...model.paper.population import Population
from ...model.paper.simulate import PAPER_VISITS
from ...model.settings import Settings
from ...running.batch import FitResult, FitTally, FitTask
from ...running.keys import ResultKey
from ...running.store import ResultStore
from ..finding import Finding
from ..multi_fit import MultiFitCheck, fit_one, short_fit_settings
from .design import MODEL, PARAMETERS, TRUTH, Design, simulated_cohort
from .finding import CURVE, contamination_finding, recovery_finding, simulation_finding

_QUANTILES = {"q05": 0.05, "q25": 0.25, "error": 0.5, "q75": 0.75, "q95": 0.95}
# Noise patients can make a fit very slow, and one such fit must not hold up the whole design.
_MAX_DRAWS = 2000
_CURVE_FEATURES = np.array([[-1.0], [0.0], [1.0]])


@dataclass(frozen=True, eq=False)
class Estimates(FitResult):
    """Posterior quantiles (rows) of each parameter's signed error, and then of the curve's."""

    errors: Floats


@dataclass(frozen=True, eq=False)
class Simulation:
    """An error is the posterior median less the truth. Either table may be empty.

    `recovery`: patients, parameter, data_sets, the mean and standard deviation of the signed and
    of the unsigned error, and the share of 90% intervals that hold the truth.
    `contamination`: patients, noise, parameter, data_sets, and the signed error with its posterior
    quartiles, each averaged over the data sets.
    """

    finding: Finding
    recovery: pd.DataFrame
    contamination: pd.DataFrame
    recovery_finding: Finding | None
    contamination_finding: Finding | None
    tally: FitTally


@dataclass(frozen=True, eq=False)
class SimulationCheck(MultiFitCheck[Simulation]):
    """Only the seed and the sampler of `settings` are used."""

    design: Design
    settings: Settings

    @cached_property
    def _tasks(self) -> dict[tuple[int, int, int], FitTask[Estimates]]:
        seed, tasks = self.settings.seed, {}
        # A small cohort of the same making keys the results, without drawing every large one.
        sample = simulated_cohort(10, 1, 0, seed)
        sampler = self.settings.sampler
        sampler = sampler.replace(max_draws=min(sampler.max_draws, _MAX_DRAWS))
        shared = self.settings.replace(model=MODEL, sampler=sampler)
        for place in self.design.cohorts:
            clean, noise, data_set = place
            settings = short_fit_settings(shared, *place)
            with_noise = f" and {noise:,} of noise" if noise else ""
            label = f"{clean:,} patients{with_noise}, data set {data_set + 1}"
            key = ResultKey("simulation", sample, settings, place)
            work = partial(_estimate, place, seed, settings)
            tasks[place] = FitTask(key, label, work, Estimates, cost=clean + noise + 30)
        return tasks

    @property
    def tasks(self) -> list[FitTask[Estimates]]:
        return list(self._tasks.values())

    def _summarise(self, store: ResultStore, tally: FitTally) -> Simulation | None:
        results = {place: task.result(store) for place, task in self._tasks.items()}
        fits = [_fit_rows(place, result) for place, result in results.items() if result]
        return summarise_fits(pd.concat(fits), self.design, tally) if fits else None


def summarise_fits(fits: pd.DataFrame, design: Design, tally: FitTally) -> Simulation | None:
    """From a row for each parameter of each finished fit."""
    grown = fits[fits.patients.isin(design.sizes) & (fits.data_set < design.data_sets)]
    grown = grown[grown.noise == 0]
    mixed = fits[(fits.patients == design.clean) & (fits.data_set < design.noise_data_sets)]
    mixed = mixed if design.noise else mixed.iloc[:0]
    findings = recovery_finding(grown), contamination_finding(mixed)
    if not any(findings):
        return None
    grown = grown.assign(size_of=grown.error.abs(), held=(grown.q05 <= 0) & (grown.q95 >= 0))
    recovery = grown.groupby(["patients", "parameter"], observed=True, as_index=False).agg(
        data_sets=("error", "size"),
        signed=("error", "mean"),
        signed_sd=("error", "std"),
        unsigned=("size_of", "mean"),
        unsigned_sd=("size_of", "std"),
        coverage=("held", "mean"),
    )
    recovery["coverage"] = recovery.coverage.where(recovery.parameter != CURVE)
    keys = ["patients", "noise", "parameter"]
    contamination = mixed.groupby(keys, observed=True, as_index=False).agg(
        data_sets=("error", "size"),
        signed=("error", "mean"),
        q25=("q25", "mean"),
        q75=("q75", "mean"),
    )
    finding = simulation_finding(*findings).given(tally)
    return Simulation(finding, recovery, contamination, *findings, tally)


def on_raw_feature(model: RecoveryModel) -> Population:
    """The draws as they would be had the feature not been standardised, as in the truth."""
    feature, draws = model.features.features[0], Population(model.posterior.values)
    slopes = draws.b / feature.scales[0]
    z = draws.z - slopes[:, :, 0] * feature.centres[0]
    return Population.of(z, slopes, draws.phi, draws.boundary_values)


def errors_of(draws: Population) -> Floats:
    """The curve's error is that of the median parameters: the mean gap in points, over the visits,
    for patients with a baseline of 100 and a feature of −1, 0 and 1. It has no quantiles."""
    quantiles = np.quantile(draws.values, list(_QUANTILES.values()), axis=0)
    fitted, true = (
        each.modes(_CURVE_FEATURES)[0][:, None].level(100, PAPER_VISITS)
        for each in (Population(np.median(draws.values, axis=0)[None]), TRUTH)
    )
    curve = [np.abs(fitted - true).mean() if q == 0.5 else np.nan for q in _QUANTILES.values()]
    return np.column_stack([quantiles - TRUTH.values, curve])


def _estimate(place: tuple[int, int, int], seed: int, settings: Settings) -> Estimates:
    model, shortfall = fit_one(simulated_cohort(*place, seed), settings)
    return Estimates(shortfall, errors_of(on_raw_feature(model)))


def _fit_rows(place: tuple[int, int, int], estimates: Estimates) -> pd.DataFrame:
    names, (patients, noise, data_set) = [*PARAMETERS, CURVE], place
    keys = {"patients": patients, "noise": noise, "data_set": data_set}
    errors = dict(zip(_QUANTILES, estimates.errors, strict=True))
    return pd.DataFrame({**keys, "parameter": pd.Categorical(names, names), **errors})
