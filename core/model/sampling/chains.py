"""Chains that advance together through an engine, a short stretch at a time."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats
from ..engines.interface import Engine, Run
from .draws import Draws, States
from .hops import Hops
from .jumps import small_levels
from .problem import Problem
from .program import PROGRAM, stan_data
from .repilot import repilot, soften
from .whitening import Whitening

# Scores times iterations in one call of the engine: it bounds memory and the wait for progress.
STRETCH_WORK = 100_000
# Iterations between two changes of the step size, and between two jumps or hops.
SHORT_STRETCH = 3
GRADIENT_DRAWS = 400
MAX_DEPTH = 8
# A standard normal turns back at π. Falling just short of it is cheaper than doubling past it.
LONG_ENOUGH = 2.6


@dataclass(frozen=True)
class Tuning:
    """All that warm-up learns, with where the chains stand. It changes speed, never answers."""

    whitening: Whitening
    patient_metric: Floats
    step_size: float
    states: States


class Chains:
    """`on_stretch` is told the iterations, and the gradients per chain, of each stretch."""

    def __init__(
        self,
        problem: Problem,
        engine: Engine,
        rng: np.random.Generator,
        threads: int,
        on_stretch: Callable[[int, float], None],
        tuning: Tuning,
    ) -> None:
        self.problem, self.tuning = problem, tuning
        self.hops: Hops | None = None
        self.short_trajectories = True
        self._engine, self._rng, self._threads, self._on_stretch = engine, rng, threads, on_stretch
        self.levels = small_levels(problem)
        self._posterior = engine(PROGRAM, stan_data(problem, tuning.whitening))

    def advance(self, draws: Draws, iterations: int) -> None:
        """Add to `draws`, with nothing adapting."""
        size = len(self.problem.score) + 3 * self.problem.n_patients
        longest = int(np.clip(STRETCH_WORK // size, 10, 100))
        if self.levels or self.hops:
            longest = SHORT_STRETCH
        for done in range(0, iterations, longest):
            self._stretch(draws, min(longest, iterations - done))

    def adapt_step(self, iterations: int, target: float) -> Draws:
        """Move the step size, which the chains share, toward a mean acceptance of `target`."""
        draws = Draws()
        for number in range(-(-iterations // SHORT_STRETCH)):
            acceptance = np.clip(self._stretch(draws, SHORT_STRETCH), 0.01, 0.999)
            # In many dimensions the acceptance is 2Φ(−c·step²).
            factor = np.sqrt(ndtri(target / 2) / ndtri(acceptance / 2))
            self.scale_step(np.clip(factor, 0.3, 2) ** (1 / np.sqrt(1 + number)))
        return draws

    def scale_step(self, factor: float) -> None:
        self.tuning = replace(self.tuning, step_size=float(self.tuning.step_size * factor))

    def learn_geometry(self, states: States) -> None:
        problem = self.problem
        whitening = repilot(problem, states, self.tuning.whitening)
        some = states.at_most(GRADIENT_DRAWS)
        w, e = whitening.whiten(problem, some.x, some.u)
        # Stan stores a matrix by columns.
        positions = np.hstack([w, e.swapaxes(1, 2).reshape(len(e), -1)])
        gradients = self._engine(PROGRAM, stan_data(problem, whitening)).gradients(positions)
        whitening, metric = soften(whitening, gradients)
        self.tuning = replace(self.tuning, whitening=whitening, patient_metric=metric)
        self._posterior = self._engine(PROGRAM, stan_data(problem, whitening))

    def learn_hops(self, earlier: list[States]) -> None:
        self.hops = Hops(self.problem, States.joined(earlier), self.levels, self._rng)

    def _stretch(self, draws: Draws, length: int) -> float:
        """Gives the mean acceptance."""
        problem, tuning = self.problem, self.tuning
        w, e = tuning.whitening.whiten(problem, tuning.states.x, tuning.states.u)
        stretch = self._posterior.sample(
            Run(
                starts=[{"w": w[chain], "e": e[chain]} for chain in range(len(w))],
                draws=length,
                step_size=tuning.step_size,
                inverse_metric=np.concatenate([np.ones(w.shape[1]), tuning.patient_metric]),
                max_depth=self._depth(),
                seed=int(self._rng.integers(2**31)),
                threads=self._threads,
            )
        )
        x, u = tuning.whitening.unwhiten(problem, stretch.parameters["w"], stretch.parameters["e"])
        for iteration in range(length):
            draws.add(x[:, iteration], u[:, iteration])
        draws.divergences += int(stretch.divergent.sum())
        self.tuning = replace(tuning, states=self._moved(States(x[:, -1], u[:, -1])))
        self._on_stretch(length, float(stretch.gradients.sum()) / len(w))
        return float(stretch.acceptance.mean())

    def _depth(self) -> int:
        enough = int(np.ceil(np.log2(1 + LONG_ENOUGH / self.tuning.step_size)))
        return min(enough, MAX_DEPTH) if self.short_trajectories else MAX_DEPTH

    def _moved(self, states: States) -> States:
        """After each chain's hops and jumps, if there are any."""

        def move(x: Floats, u: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
            # A wild proposal may overflow, and is then simply not chosen.
            with np.errstate(all="ignore"):
                if self.hops:
                    x, u = self.hops.hop(x, u, rng)
                for level in self.levels:
                    x, u = level.jump(x, u, rng)
            return x, u

        if not self.hops and not self.levels:
            return states
        with ThreadPoolExecutor(self._threads) as pool:
            return States.of(pool.map(move, states.x, states.u, self._rng.spawn(len(states))))
