"""Stock NUTS in whitened coordinates: warm up, then sample until the rule is met."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats
from ...progress import Progress, ReportProgress
from ..diagnostics import measure, shortfall
from ..engines.interface import Engine, Run
from ..settings import SamplerSettings
from .pilot import find_whitening
from .program import PROGRAM, Problem, Whitening

# The draws for which each patient's own course is kept.
PATIENT_DRAWS = 200
# Scores times iterations in one call of the engine: it bounds memory and the wait for progress.
_STRETCH_WORK = 150_000
# From this many scores the posterior is close to normal, and short paths serve.
_LARGE = 800
_SHORT_DEPTH, _FULL_DEPTH = 3, 7
# On a short path, the population takes steps of this many standard deviations. It has too few
# dimensions to cost much acceptance.
_STRIDE = 0.43
# With fewer effective draws per draw than this, it is quicker to retune than to carry on.
_POOR_ON_SHORT_PATHS, _POOR = 0.1, 0.02
# A direction that is wider still is curved, and stretching it would only cost a smaller step.
_MOST_STRETCH = 1.5
# A draw that takes more gradients than this counts as several, so that the budget bounds time.
_GRADIENTS_PER_DRAW = 64


@dataclass
class Draws:
    """`x` is iterations by chains by coordinates. The patients' `e` is kept at some iterations."""

    x: list[Floats] = field(default_factory=list)
    e: dict[int, Floats] = field(default_factory=dict)
    divergences: int = 0
    spacing: int = 1

    def __len__(self) -> int:
        return len(self.x)

    def add(self, x: Floats, e: Floats) -> None:
        if len(self) % self.spacing == 0:
            self.e[len(self)] = e.copy()
        self.x.append(x)
        if len(self.e) * len(e) >= 2 * PATIENT_DRAWS:
            self.spacing *= 2
            self.e = {at: kept for at, kept in self.e.items() if at % self.spacing == 0}

    @property
    def by_chain(self) -> Floats:
        """Rows of coordinates, with the chains one after another."""
        return np.concatenate(np.stack(self.x, axis=1))

    @property
    def with_patients(self) -> tuple[Floats, Floats]:
        x, e = np.concatenate([self.x[at] for at in self.e]), np.concatenate([*self.e.values()])
        rows = np.unique(np.arange(PATIENT_DRAWS) * len(x) // PATIENT_DRAWS)
        return x[rows], e[rows]


class Sampler:
    """One fit. Whatever adapts does so between runs, and only the last run is the answer."""

    def __init__(
        self,
        problem: Problem,
        rule: SamplerSettings,
        engine: Engine,
        seed: int,
        threads: int,
        progress: ReportProgress,
    ) -> None:
        self._problem, self._rule, self._engine = problem, rule, engine
        self._rng, self._threads, self._progress = np.random.default_rng(seed), threads, progress
        self._short_paths = len(problem.time) >= _LARGE
        self._warmup = rule.warmup or (50 if self._short_paths else 150)
        self._acceptance = 0.8 if self._short_paths else 0.88
        self._stage, self._fraction, self._spent = "Warming up", 0.0, 0.0
        self._ahead: float = self._warmup + (rule.draws or rule.min_ess)
        progress(Progress(self._stage, 0.0))
        self._whiten(find_whitening(problem, engine))
        self._x = self.whitening.coordinates(
            self._rng.normal(size=(rule.chains, problem.n_population))
        )
        self._e = self._rng.normal(size=(rule.chains, len(problem.columns), 2))
        self._step = 1.2 * (problem.n_population + self._e[0].size) ** -0.25

    def run(self) -> Draws:
        self._adapt_step(self._warmup // 5)
        self._retune(self._adapt_step(self._warmup * 3 // 5), self._warmup // 5)
        self._stage, self._spent = "Sampling", 0.0
        if self._rule.draws is None:
            return self._sample_until_converged()
        draws = Draws()
        while len(draws) < self._rule.draws:
            self._stretch(draws, self._rule.draws - len(draws))
        return draws

    def _sample_until_converged(self) -> Draws:
        rule, draws, retunings = self._rule, Draws(), 0
        shortest = max(32, rule.min_ess * 5 // (2 * rule.chains))
        length = shortest
        while True:
            self._ahead = 1.3 * (length - len(draws))
            while len(draws) < length and self._spent < rule.max_draws:
                self._stretch(
                    draws, min(length - len(draws), math.ceil(rule.max_draws - self._spent))
                )
            values = self._problem.population(draws.by_chain).values
            measures = measure(values.reshape(rule.chains, len(draws), -1))
            lacking, left = float(shortfall(measures, rule).max()), rule.max_draws - self._spent
            # Starting again is only worth it while the budget allows as long a run as this one.
            can_restart = left > max(len(draws), shortest) + self._warmup
            if left <= 0 or (lacking <= 1 and not (draws.divergences and can_restart)):
                return draws
            poor = _POOR_ON_SHORT_PATHS if self._short_paths else _POOR
            slow = measures[1:].min() < poor * len(values) and len(draws) >= 250 * 4**retunings
            if can_restart and (draws.divergences or slow):
                self._stage, retunings = "Sampling again, more carefully", retunings + 1
                self._acceptance += (1 - self._acceptance) * (0.5 if draws.divergences else 0.25)
                self._short_paths = False
                self._retune(draws, max(self._warmup // 3, 20))
                draws, length = Draws(), shortest
            else:
                length = int(len(draws) * np.clip(1.1 * lacking, 1.15, 1.4))

    def _whiten(self, whitening: Whitening) -> None:
        self.whitening = whitening
        self._program = self._engine(PROGRAM, self._problem.stan_data(whitening))

    def _retune(self, draws: Draws, iterations: int) -> None:
        """Centre on the draws, and stretch the directions in which they are wider beyond chance."""
        x, root = draws.by_chain, self.whitening.root
        centre = x.mean(axis=0)
        variances, directions = np.linalg.eigh(np.cov(np.linalg.solve(root, (x - centre).T)))
        # The largest eigenvalue that standard normals would show (Marchenko and Pastur).
        by_chance = (1 + np.sqrt(2 * len(centre) / len(x))) ** 2
        root = root @ directions * np.sqrt(np.clip(variances / by_chance, 1, _MOST_STRETCH**2))
        self._whiten(Whitening(centre, root, self._problem.stand_ins(centre)))
        self._adapt_step(iterations)

    def _adapt_step(self, iterations: int) -> Draws:
        draws, length = Draws(), max(4, -(-iterations // 3))
        while len(draws) < iterations:
            seen = np.clip(self._stretch(draws, min(length, iterations - len(draws))), 0.01, 0.999)
            # In many dimensions the acceptance is 2Φ(−c·step²).
            factor = np.sqrt(ndtri(self._acceptance / 2) / ndtri(seen / 2))
            self._step *= np.clip(factor, 0.4, 2) ** 0.7
        return draws

    def _stretch(self, draws: Draws, most: int) -> float:
        """Add up to `most` iterations to `draws`, and give their mean acceptance."""
        length = min(most, int(np.clip(_STRETCH_WORK // len(self._problem.time), 20, 200)))
        w = np.linalg.solve(self.whitening.root, (self._x - self.whitening.centre).T).T
        pace = np.clip(_STRIDE / self._step, 1, 3) if self._short_paths else 1.0
        run = Run(
            starts=[{"w": each, "e": e} for each, e in zip(w, self._e, strict=True)],
            draws=length,
            step_size=float(self._step),
            inverse_metric=np.append(np.full(w.shape[1], pace**2), np.ones(self._e[0].size)),
            max_depth=_SHORT_DEPTH if self._short_paths else _FULL_DEPTH,
            seed=int(self._rng.integers(2**31)),
            threads=self._threads,
        )
        stretch = self._program.sample(run)
        x, e = self.whitening.coordinates(stretch.parameters["w"]), stretch.parameters["e"]
        for iteration in range(length):
            draws.add(x[:, iteration], e[:, iteration])
        draws.divergences += int(stretch.divergent.sum())
        self._x, self._e = x[:, -1], e[:, -1].copy()
        self._count(length, float(stretch.gradients.sum()) / len(x))
        return float(stretch.acceptance.mean())

    def _count(self, iterations: int, gradients: float) -> None:
        """The bar covers a share of what is left, so it never goes back when a run is extended."""
        self._spent += max(iterations, gradients / _GRADIENTS_PER_DRAW)
        self._fraction += (1 - self._fraction) * iterations / max(self._ahead, 3 * iterations)
        self._ahead -= iterations
        self._progress(Progress(self._stage, self._fraction))
