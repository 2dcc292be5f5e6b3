"""Chains that advance together through an engine, a short stretch at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Floats
from ..engines.interface import Engine, Run
from .problem import Problem
from .program import PROGRAM, stan_data
from .whitening import Whitening

# Patients' draws are large, so only about this many are kept from each call of `advance`.
PATIENT_DRAWS = 400
# Scores times iterations in one call of the engine: it bounds memory and the wait for progress.
STRETCH_WORK = 200_000


@dataclass(frozen=True)
class Tuning:
    """All that warm-up learns, with where the chains stand. It changes speed, never answers."""

    whitening: Whitening
    step_size: float
    x: Floats
    u: Floats


@dataclass(frozen=True)
class Draws:
    """`x` is chains by draws. `u` is for the draws numbered in `kept` only."""

    x: Floats
    kept: Floats
    u: Floats
    divergences: int
    acceptance: float
    gradients: int

    def __len__(self) -> int:
        return int(self.x.shape[1])

    def then(self, later: Self) -> Self:
        return type(self)(
            x=np.concatenate([self.x, later.x], axis=1),
            kept=np.concatenate([self.kept, later.kept + len(self)]),
            u=np.concatenate([self.u, later.u], axis=1),
            divergences=self.divergences + later.divergences,
            acceptance=(self.acceptance * len(self) + later.acceptance * len(later))
            / (len(self) + len(later)),
            gradients=self.gradients + later.gradients,
        )

    def with_patients(self) -> tuple[Floats, Floats]:
        """The matching draws of x and u, with the chains one after another."""
        x = self.x[:, self.kept.astype(int)]
        return x.reshape(-1, x.shape[-1]), self.u.reshape(-1, *self.u.shape[2:])


class Chains:
    def __init__(
        self,
        problem: Problem,
        engine: Engine,
        tuning: Tuning,
        rng: np.random.Generator,
        threads: int,
        on_iterations: Callable[[int], None],
    ) -> None:
        self.problem, self.step_size = problem, tuning.step_size
        self._engine, self._rng, self._threads = engine, rng, threads
        self._on_iterations = on_iterations
        self._x, self._u = tuning.x, tuning.u
        self.rewhiten(tuning.whitening)

    @property
    def tuning(self) -> Tuning:
        return Tuning(self.whitening, self.step_size, self._x, self._u)

    def rewhiten(self, whitening: Whitening) -> None:
        self.whitening = whitening
        self._sample = self._engine(PROGRAM, stan_data(self.problem, whitening))

    def tune_step(self, iterations: int, acceptance: float) -> None:
        self._stretch(1, 1, iterations, acceptance)

    def advance(self, iterations: int) -> Draws:
        size = len(self.problem.score) + 3 * self.problem.n_patients
        longest = int(np.clip(STRETCH_WORK // size, 20, 200))
        thin = max(1, iterations * len(self._x) // PATIENT_DRAWS)
        draws = self._stretch(min(longest, iterations), thin)
        while len(draws) < iterations:
            draws = draws.then(self._stretch(min(longest, iterations - len(draws)), thin))
        return draws

    def _stretch(self, length: int, thin: int, tuning: int = 0, acceptance: float = 0.8) -> Draws:
        problem, whitening = self.problem, self.whitening
        starts = [
            {"w": whitening.whiten_population(x), "e": whitening.whiten_patients(problem, x, u)}
            for x, u in zip(self._x, self._u, strict=True)
        ]
        stretch = self._sample(
            Run(
                starts=starts,
                draws=length,
                step_size=self.step_size,
                inverse_metric=np.ones(problem.n_population + 3 * problem.n_patients),
                seed=int(self._rng.integers(2**31)),
                threads=self._threads,
                tuning=tuning,
                acceptance=acceptance,
            )
        )
        x, e = whitening.population(stretch.parameters["w"]), stretch.parameters["e"]
        kept = np.arange(length - 1, -1, -thin)[::-1]
        u = np.array(
            [[whitening.patients(problem, x[c, i], e[c, i]) for i in kept] for c in range(len(x))]
        )
        self._x, self._u = x[:, -1], u[:, -1]
        self.step_size = float(np.median(stretch.step_size))
        self._on_iterations(tuning + length)
        return Draws(
            x=x,
            kept=kept.astype(float),
            u=u,
            divergences=int(stretch.divergent.sum()),
            acceptance=float(stretch.acceptance.mean()),
            gradients=int(stretch.gradients.sum()),
        )
