"""Chains that advance together, a short stretch at a time."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy.special import ndtri

from ....arrays import Floats, Ints
from .draws import Draws, States
from .jumps import small_levels
from .kernel import Kernel
from .territories import Hops

# Scores times iterations in one call of the engine: it bounds memory and the wait for progress.
STRETCH_WORK = 100_000
# Iterations between two changes of the step size, and between two jumps or hops.
SHORT_STRETCH = 3


@dataclass(eq=False)
class Chains:
    """With one kernel they keep to its territory. With every territory's, they roam.

    `on_stretch` is told the iterations, and the gradients per chain, of each stretch.
    """

    rng: Generator
    threads: int
    on_stretch: Callable[[int, float], None]
    kernels: list[Kernel]
    states: States
    hops: Hops | None = None

    def __post_init__(self) -> None:
        self.levels = small_levels(self.kernels[0].problem)

    def advance(self, draws: Draws, iterations: int) -> None:
        """Add to `draws`, with nothing adapting."""
        problem = self.kernels[0].problem
        size = len(problem.score) + 3 * problem.n_patients
        longest = int(np.clip(STRETCH_WORK // size, 10, 100))
        if self.levels or len(self.kernels) > 1:
            longest = SHORT_STRETCH
        for done in range(0, iterations, longest):
            self._stretch(draws, min(longest, iterations - done))

    def adapt_step(self, iterations: int, target: float) -> Draws:
        """Move the one kernel's step size toward a mean acceptance of `target`."""
        (kernel,), draws = self.kernels, Draws()
        for number in range(-(-iterations // SHORT_STRETCH)):
            acceptance = np.clip(self._stretch(draws, SHORT_STRETCH), 0.01, 0.999)
            # In many dimensions the acceptance is 2Φ(−c·step²).
            factor = np.sqrt(ndtri(target / 2) / ndtri(acceptance / 2))
            kernel.scale_step(np.clip(factor, 0.3, 2) ** (1 / np.sqrt(1 + number)))
        return draws

    def _stretch(self, draws: Draws, length: int) -> float:
        """Gives the mean acceptance."""
        states, places = self.states, self._draw_territories()
        x, u = (np.empty((len(part), length, *part.shape[1:])) for part in (states.x, states.u))
        acceptance = gradients = 0.0
        for place in np.unique(places):
            chains, seed = np.flatnonzero(places == place), int(self.rng.integers(2**31))
            drawn, stretch = self.kernels[place].run(states[chains], length, seed, self.threads)
            x[chains], u[chains] = drawn.x, drawn.u
            acceptance += float(stretch.acceptance.mean()) * len(chains)
            gradients += float(stretch.gradients.sum())
            draws.divergences_in[place] += int(stretch.divergent.sum())
        for iteration in range(length):
            draws.add(x[:, iteration], u[:, iteration])
        self.states = self._moved(States(x[:, -1], u[:, -1]), places)
        self.on_stretch(length, gradients / len(states))
        return acceptance / len(states)

    def _draw_territories(self) -> Ints:
        if len(self.kernels) == 1:
            return np.zeros(len(self.states), dtype=int)
        return self.kernels[0].territory.among.draw(self.states.x, self.rng)

    def _moved(self, states: States, places: Ints) -> States:
        """After each chain's hop and jumps, if there are any."""
        if not self.hops and not self.levels:
            return states
        generators = self.rng.spawn(len(states))
        with ThreadPoolExecutor(self.threads) as pool:
            x, u = zip(*pool.map(self._move, states.x, states.u, places, generators), strict=True)
        return States(np.array(x), np.array(u))

    # A wild proposal may overflow, and is then simply not chosen.
    @np.errstate(all="ignore")
    def _move(self, x: Floats, u: Floats, place: int, rng: Generator) -> tuple[Floats, Floats]:
        if self.hops:
            x, u = self.hops.hop(x, u, place, rng)
        for level in self.levels:
            x, u = level.jump(x, u, rng)
        return x, u
