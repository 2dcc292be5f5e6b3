"""Tuning the chains: from the pilots, from an earlier fit, or from a run that failed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...engines import open_engine
from ...fitting import FitRequest
from .chains import Chains
from .draws import Draws, States
from .jumps import calm_levels
from .kernel import Kernel, Tuning
from .pilot import draw_starts, find_modes
from .problem import Problem
from .territories import Hops, Territories, Territory, hops_are_affordable

WARMUP = 128
FIRST_WINDOW = 16
FIRST_STEP = 0.15
ACCEPTANCE = 0.83
CAREFUL_ACCEPTANCE = 0.95
# A run over several modes is long, so it is dear to lose it to one divergence.
ROAMING_ACCEPTANCE = 0.98
SMALLER_STEP = 0.65
# Iterations after warm-up in each territory, from which the hops are learnt.
SURVEY = 96
# After learning from this many failed runs, only smaller steps are left to try.
RELEARNINGS = 4
HISTORY_DRAWS = 2000
# How far a change of prior may move the posterior, in its own widths, for a warm start to suit.
WARM_DRIFT = 1.5


@dataclass(frozen=True)
class Tuned:
    """A tuning, and where the chains stood."""

    tuning: Tuning
    states: States


class Tuner:
    def __init__(
        self, problem: Problem, request: FitRequest, on_stretch: Callable[[int, float], None]
    ) -> None:
        self._problem, self._rule = problem, request.settings.sampler
        self.rng = np.random.default_rng(request.settings.seed)
        self._new_kernel = partial(
            Kernel, problem, open_engine(self._rule.engine, request.progress)
        )
        self._new_chains = partial(Chains, self.rng, request.threads, on_stretch)
        self.modes = find_modes(problem)
        self.territories = Territories.around(self.modes, problem)
        self.warmup = self._rule.warmup or WARMUP
        self.failed_runs = 0
        self._known: list[list[States]] = [[] for _ in self.modes]
        self._has_diverged = False

    def resume(self, earlier: Tuned) -> Chains | None:
        """An earlier fit's chains, unless the new prior has moved the posterior too far."""
        if len(self.modes) > 1:
            return None
        kernel = self._new_kernel(Territory(self.territories, 0), earlier.tuning)
        chains = self._new_chains([kernel], earlier.states)
        recent = self._adapt_step(chains, FIRST_WINDOW)
        whitening = earlier.tuning.whitening
        drift = calm_levels(self._problem, (recent.x - whitening.centre).T).mean(axis=1)
        return chains if np.abs(np.linalg.solve(whitening.root, drift)).max() < WARM_DRIFT else None

    def warm_up(self) -> Chains:
        """Each territory on its own. The chains then take the territories in turn."""
        scouts = [self._warm_up_in(number) for number in range(len(self.modes))]
        if len(scouts) == 1:
            return scouts[0]
        for known, scout in zip(self._known, scouts, strict=True):
            survey = Draws()
            scout.advance(survey, SURVEY)
            known.append(survey.states)
        starts = [scouts[c % len(scouts)].states[c : c + 1] for c in range(self._rule.chains)]
        kernels = [scout.kernels[0] for scout in scouts]
        chains = self._new_chains(kernels, States.joined(starts), self._learn_hops())
        chains.advance(Draws(), 2 * FIRST_WINDOW)
        return chains

    def learn_from_failure(self, chains: Chains, draws: Draws) -> None:
        """Retune where the run diverged, or everywhere if it was only slow."""
        self.failed_runs += 1
        self._has_diverged |= draws.divergences > 0
        states = draws.states.at_most(HISTORY_DRAWS)
        places = self.territories.draw(states.x, self.rng)
        for number, kernel in enumerate(chains.kernels):
            diverged = draws.divergences_in[number] > 0
            if self.failed_runs > RELEARNINGS:
                kernel.scale_step(SMALLER_STEP if diverged else 1)
                continue
            self._known[number].append(states[np.flatnonzero(places == number)])
            if diverged or not draws.divergences:
                self._retune(kernel, States.joined(self._known[number]), diverged)
        chains.hops = self._learn_hops()

    def _warm_up_in(self, territory: int) -> Chains:
        """Windows of doubling length, each using what the last one learnt."""
        mode = self.modes[territory]
        tuning = Tuning(mode, np.ones(3 * self._problem.n_patients), FIRST_STEP)
        kernel = self._new_kernel(Territory(self.territories, territory), tuning)
        starts = draw_starts(self._problem, mode, self._rule.chains, self.rng)
        chains = self._new_chains([kernel], starts)
        left, window = self.warmup - FIRST_WINDOW, FIRST_WINDOW
        while left > 0:
            window = window if left >= 3 * window else left
            kernel.learn_geometry(self._adapt_step(chains, window))
            left, window = left - window, 2 * window
        self._adapt_step(chains, FIRST_WINDOW)
        return chains

    def _retune(self, kernel: Kernel, known: States, diverged: bool) -> None:
        step = kernel.tuning.step_size
        kernel.learn_geometry(known)
        if not diverged:
            kernel.short_trajectories = False
        chains = self._new_chains([kernel], known.at_most(self._rule.chains))
        self._adapt_step(chains, 2 * FIRST_WINDOW)
        if diverged:
            kernel.scale_step(min(1, 0.8 * step / kernel.tuning.step_size))

    def _learn_hops(self) -> Hops | None:
        if len(self.modes) == 1 or not hops_are_affordable(self._problem):
            return None
        return Hops(self._problem, self.territories, list(map(States.joined, self._known)))

    def _adapt_step(self, chains: Chains, iterations: int) -> States:
        # A run of a fixed length cannot start again after a divergence.
        careful = self._rule.draws or self._has_diverged or chains.levels
        usual = CAREFUL_ACCEPTANCE if careful else ACCEPTANCE
        target = ROAMING_ACCEPTANCE if len(self.modes) > 1 else usual
        return chains.adapt_step(iterations, target).states
