"""How far the curves would move under other priors, from the draws of the existing fit.

Each draw is weighted by the ratio of the two priors, with Pareto smoothing (Vehtari, Simpson,
Gelman, Yao and Gabry). Where its diagnostic finds the weights unreliable, the model is refitted.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...cohort.cohort import Cohort
from ...model.fitted import RecoveryModel
from ...model.posterior import Posterior
from ...model.prediction import effective_size
from ...model.settings import Settings
from ...record import Record
from ...running.batch import FitResult, FitTally, FitTask
from ...running.keys import ResultKey
from ...running.store import ResultStore
from ..finding import Finding
from ..multi_fit import MultiFitCheck, fit_one, needed_part
from .finding import shifts_finding

MAX_PARETO_K = 0.7
MIN_EFFECTIVE_DRAWS = 100
_QUANTILES = np.array([0.1, 0.5, 0.9])
_CURVES = 32_000
_MAX_PATIENTS, _MAX_TIMES = 24, 5


@dataclass(frozen=True, eq=False)
class PriorShifts:
    """`table`: prior, pareto_k, source, and the largest shift in score points of a median curve
    (`shift`) and of an end of its 80% range (`range_shift`). A shift is NaN until a needed refit.
    """

    finding: Finding
    table: pd.DataFrame
    tally: FitTally


@dataclass(frozen=True, eq=False)
class Refit(FitResult):
    posterior: Posterior


@dataclass(frozen=True, eq=False)
class Reweighted:
    weights: Floats
    pareto_k: float

    @property
    def reliable(self) -> bool:
        limit = min(MAX_PARETO_K, 1 - 1 / np.log10(len(self.weights)))
        return self.pareto_k <= limit and effective_size(self.weights) >= MIN_EFFECTIVE_DRAWS


def reweight(posterior: Posterior, fitted: Record, wanted: Record) -> Reweighted:
    from arviz_stats.base import array_stats

    log_ratio = posterior.log_prior(wanted) - posterior.log_prior(fitted)
    try:
        # This function is written for leave-one-out, and negates what it is given.
        log_weights, pareto_k = array_stats.psislw(-log_ratio)
    except ValueError:  # A stuck chain leaves no tail to fit.
        return Reweighted(np.full(len(posterior), 1 / len(posterior)), np.inf)
    return Reweighted(np.exp(log_weights), float(pareto_k))


@dataclass(frozen=True, eq=False)
class ReweightingCheck(MultiFitCheck[PriorShifts]):
    """`model` is the fit of `cohort`. The only tasks are the refits that turn out to be needed."""

    cohort: Cohort
    model: RecoveryModel

    @cached_property
    def _scenarios(self) -> dict[str, Reweighted]:
        self.model.family.require("reweighting")
        fitted = self.model.settings.model.options
        return {
            name: reweight(self.model.posterior, fitted, _scaled(fitted, *change))
            for name, change in self.model.family.prior_changes.items()
        }

    @property
    def unreliable(self) -> tuple[str, ...]:
        return tuple(name for name, each in self._scenarios.items() if not each.reliable)

    @property
    def tasks(self) -> list[FitTask[Refit]]:
        return [refit_task(self.cohort, self.model.settings, name) for name in self.unreliable]

    def _summarise(self, store: ResultStore, tally: FitTally) -> PriorShifts:
        posterior = self.model.posterior
        weights = [np.ones(len(posterior)), *(each.weights for each in self._scenarios.values())]
        fitted, *reweighted = self._quantiles(posterior, np.array(weights))
        rows = []
        for (name, scenario), moved in zip(self._scenarios.items(), reweighted, strict=True):
            source = "reweighting"
            if not scenario.reliable:
                source, moved = "needs a refit", np.full_like(moved, np.nan)
                if refit := refit_task(self.cohort, self.model.settings, name).result(store):
                    evenly = np.ones((1, len(refit.posterior)))
                    source, moved = "refit", self._quantiles(refit.posterior, evenly)[0]
            low, middle, high = np.abs(moved - fitted).max(axis=1) * self.cohort.scale.span
            rows.append((name, scenario.pareto_k, source, middle, np.maximum(low, high)))
        table = pd.DataFrame(rows, columns=["prior", "pareto_k", "source", "shift", "range_shift"])
        return PriorShifts(shifts_finding(table, self.cohort.scale, tally), table, tally)

    def _quantiles(self, posterior: Posterior, weights: Floats) -> Floats:
        """Weightings by _QUANTILES by points on the curves of the typical patients.

        All weightings share one set of curves, so that chance does not pass for a shift.
        """
        rng = np.random.default_rng(self.model.settings.seed)
        draws = np.tile(np.arange(len(posterior)), -(-_CURVES // len(posterior)))
        repeated, weights = posterior[draws], weights[:, draws]
        features = self.model.features.matrix(self.cohort.characteristics)
        times, points = self.cohort.visits[_spaced(len(self.cohort.visits), _MAX_TIMES)], []
        for patient in self._typical_patients(features):
            baseline = self.cohort.baseline[patient]
            for level in repeated.one_patients_courses(features[patient], baseline, times, rng).T:
                order = np.argsort(level)
                ranks = np.cumsum(weights[:, order], axis=1)
                points.append([level[order[np.searchsorted(r, _QUANTILES * r[-1])]] for r in ranks])
        return np.moveaxis(np.array(points), 0, -1)

    def _typical_patients(self, features: Floats) -> Ints:
        """The middle patient of each class. Of many classes, a spread from common to rare."""
        classes = self.model.features.classes(self.cohort.characteristics).assign(_all=0)
        members = classes.groupby(list(classes.columns), observed=True).indices.values()
        # Four times the baseline has a spread like that of a standardised feature.
        places = np.column_stack([features, 4 * self.cohort.baseline])
        offsets = [(each, places[each] - np.median(places[each], axis=0)) for each in members]
        middles = [each[np.abs(offset).sum(axis=1).argmin()] for each, offset in offsets]
        ordered = np.array(middles)[np.argsort((features[middles] ** 2).sum(axis=1))]
        return ordered[_spaced(len(ordered), _MAX_PATIENTS)]


def refit_task(cohort: Cohort, settings: Settings, change: str) -> FitTask[Refit]:
    """Under the main fit's own rule, since it is compared with that fit."""
    options = _scaled(settings.model.options, *settings.family.prior_changes[change])
    model = settings.model.replace(options=options)
    changed = Settings(model=model, sampler=settings.sampler, seed=settings.seed)
    cohort = needed_part(cohort, settings)
    key = ResultKey("refit", cohort, changed)
    return FitTask(key, change, partial(_refit, cohort, changed), Refit)


def _scaled(priors: Record, names: tuple[str, ...], factor: float) -> Record:
    # Not validated: a prior at the limit of what may be typed can still be halved or doubled.
    return priors.model_copy(update={name: getattr(priors, name) * factor for name in names})


def _spaced(count: int, most: int) -> Ints:
    return np.unique(np.linspace(0, count - 1, most).round().astype(int))


def _refit(cohort: Cohort, settings: Settings) -> Refit:
    model, shortfall = fit_one(cohort, settings)
    # The changed priors may lie beyond their limits, and would then be refused when loaded.
    usual = {name: type(each)() for name, each in vars(model.posterior).items() if name == "priors"}
    return Refit(shortfall, replace(model.posterior, **usual))
