"""The schedule of a fit: warm up, then sample until the rule is met or the budget is spent."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...progress import Progress, ReportProgress
from ..diagnostics import measure, shortfall
from ..engines.interface import Engine
from ..population import Population
from ..settings import SamplerSettings
from .chains import Chains
from .coordinates import to_population
from .draws import Draws, States
from .hops import Hops, hops_are_affordable
from .jumps import calm_levels
from .kernel import Kernel, Tuning
from .problem import Problem
from .starts import draw_starts, find_modes
from .territories import Territories, Territory
from .whitening import Whitening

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
# A draw that takes more gradients than this counts as several, so that the budget bounds time.
GRADIENTS_PER_DRAW = 64
# With fewer effective draws per draw than this, it is quicker to regroup than to carry on.
POOR_EFFICIENCY = 0.02
REGROUPINGS = 4
HISTORY_DRAWS = 2000
# How far a change of prior may move the posterior, in its own widths, for a warm start to suit.
WARM_DRIFT = 1.5


@dataclass(frozen=True)
class Warm:
    """A tuning, and where the chains stood."""

    tuning: Tuning
    states: States


class Schedule:
    """One fit. Whatever adapts does so between runs, and only the last run is the answer."""

    def __init__(
        self,
        problem: Problem,
        rule: SamplerSettings,
        engine: Engine,
        rng: np.random.Generator,
        threads: int,
        progress: ReportProgress,
        warm: Warm | None = None,
    ) -> None:
        self._problem, self._rule, self._rng, self._progress = problem, rule, rng, progress
        self._new_kernel = partial(Kernel, problem, engine)
        self._new_chains = partial(Chains, rng, threads, self._count)
        self._warm = warm if rule.warmup is None else None
        self._stage, self._fraction = "Warming up", 0.0
        self.modes = find_modes(problem)
        self.territories = Territories.around(self.modes, problem)
        self._ahead: float = (rule.warmup or WARMUP) * len(self.modes) + (
            rule.draws or rule.min_ess
        )
        self._spent = 0.0
        self._boundary_seed = int(rng.integers(2**31))
        self._known: list[list[States]] = [[] for _ in self.modes]
        self._failures, self._has_diverged = 0, False

    def run(self) -> Draws:
        rule = self._rule
        self.chains = self._warm_chains() or self._fresh_chains()
        self._stage, self._spent = "Sampling", 0.0
        if rule.draws is None:
            return self._sample_until_converged()
        draws = Draws()
        self._ahead = rule.draws
        self.chains.advance(draws, rule.draws)
        return draws

    def population(self, draws: Draws) -> Population:
        """The same for the same draws, so that a fit stops on the numbers that it is judged by."""
        rng = np.random.default_rng(self._boundary_seed)
        return to_population(np.concatenate(draws.x), self._problem, rng)

    @property
    def warm(self) -> Warm:
        return Warm(self.chains.kernels[0].tuning, self.chains.states)

    def _warm_chains(self) -> Chains | None:
        """The last fit's chains, unless the new prior has moved the posterior too far."""
        if self._warm is None or len(self.modes) > 1:
            return None
        kernel = self._new_kernel(Territory(self.territories, 0), self._warm.tuning)
        chains = self._new_chains([kernel], self._warm.states)
        recent = chains.adapt_step(FIRST_WINDOW, self._acceptance(chains)).states
        whitening = self._warm.tuning.whitening
        drift = calm_levels(self._problem, (recent.x - whitening.centre).T).mean(axis=1)
        return chains if np.abs(np.linalg.solve(whitening.root, drift)).max() < WARM_DRIFT else None

    def _fresh_chains(self) -> Chains:
        if len(self.modes) == 1:
            return self._warm_up(0, self.modes[0])
        self._stage = "Exploring separate answers"
        scouts = [self._warm_up(number, mode) for number, mode in enumerate(self.modes)]
        for known, chains in zip(self._known, scouts, strict=True):
            survey = Draws()
            chains.advance(survey, SURVEY)
            known.append(survey.states)
        starts = [scouts[c % len(scouts)].states[c : c + 1] for c in range(self._rule.chains)]
        kernels = [chains.kernels[0] for chains in scouts]
        chains = self._new_chains(kernels, States.joined(starts), self._learn_hops())
        chains.advance(Draws(), 2 * FIRST_WINDOW)
        return chains

    def _warm_up(self, number: int, mode: Whitening) -> Chains:
        """Windows of doubling length, each using what the last one learnt."""
        tuning = Tuning(mode, np.ones(3 * self._problem.n_patients), FIRST_STEP)
        kernel = self._new_kernel(Territory(self.territories, number), tuning)
        starts = draw_starts(self._problem, mode, self._rule.chains, self._rng)
        chains = self._new_chains([kernel], starts)
        left, window = (self._rule.warmup or WARMUP) - FIRST_WINDOW, FIRST_WINDOW
        while left > 0:
            window = window if left >= 3 * window else left
            kernel.learn_geometry(chains.adapt_step(window, self._acceptance(chains)).states)
            left, window = left - window, 2 * window
        chains.adapt_step(FIRST_WINDOW, self._acceptance(chains))
        return chains

    def _learn_hops(self) -> Hops | None:
        if len(self.modes) == 1 or not hops_are_affordable(self._problem):
            return None
        return Hops(self._problem, self.territories, list(map(States.joined, self._known)))

    def _acceptance(self, chains: Chains) -> float:
        if len(self.modes) > 1:
            return ROAMING_ACCEPTANCE
        # A run of a fixed length cannot start again after a divergence.
        careful = self._rule.draws or self._has_diverged or chains.levels
        return CAREFUL_ACCEPTANCE if careful else ACCEPTANCE

    def _sample_until_converged(self) -> Draws:
        rule, draws = self._rule, Draws()
        shortest = max(32, rule.min_ess // 2)
        more = shortest
        while True:
            self._extend(draws, more)
            reported = self.population(draws).values
            measures = measure(reported.reshape(rule.chains, len(draws), -1))
            lacking = float(shortfall(measures, rule).max())
            left = rule.max_draws - self._spent
            # Starting again is only worth it while the budget allows as long a run as this one.
            can_restart = left > max(len(draws), shortest)
            if left <= 0 or (lacking <= 1 and not (draws.divergences and can_restart)):
                return draws
            slow = measures[1:].min() < POOR_EFFICIENCY * rule.chains * len(draws)
            if can_restart and (draws.divergences or (slow and self._may_regroup(draws))):
                self._regroup(draws)
                draws, more = Draws(), 2 * shortest
            else:
                more = int(len(draws) * np.clip(1.1 * lacking - 1, 0.1, 0.25))

    def _extend(self, draws: Draws, iterations: int) -> None:
        """Stops early at the end of the budget, or once a divergence has spoilt the run."""
        self._ahead, end = 1.3 * iterations, len(draws) + iterations
        while len(draws) < end:
            self.chains.advance(draws, min(32, end - len(draws)))
            left = self._rule.max_draws - self._spent
            if left <= 0 or (draws.divergences and left > len(draws) >= 64):
                return

    def _may_regroup(self, draws: Draws) -> bool:
        return self._failures < REGROUPINGS and len(draws) >= 400 * 2**self._failures

    def _regroup(self, draws: Draws) -> None:
        """Learn from a run that failed, before the next one."""
        self._stage = "Sampling again, more carefully"
        self._failures += 1
        self._has_diverged |= draws.divergences > 0
        states = draws.states.at_most(HISTORY_DRAWS)
        places = self.territories.draw(states.x, self._rng)
        for number, kernel in enumerate(self.chains.kernels):
            diverged = draws.divergences_in[number] > 0
            if self._failures > REGROUPINGS:
                kernel.scale_step(SMALLER_STEP if diverged else 1)
                continue
            self._known[number].append(states[np.flatnonzero(places == number)])
            if diverged or not draws.divergences:
                self._retune(kernel, States.joined(self._known[number]), diverged)
        self.chains.hops = self._learn_hops()

    def _retune(self, kernel: Kernel, known: States, diverged: bool) -> None:
        step = kernel.tuning.step_size
        kernel.learn_geometry(known)
        kernel.short_trajectories &= diverged
        chains = self._new_chains([kernel], known.at_most(self._rule.chains))
        chains.adapt_step(2 * FIRST_WINDOW, self._acceptance(chains))
        if diverged:
            kernel.scale_step(min(1, 0.8 * step / kernel.tuning.step_size))

    def _count(self, iterations: int, gradients: float) -> None:
        """The bar covers a share of what is left, so it never goes back when a run is extended."""
        self._spent += max(iterations, gradients / GRADIENTS_PER_DRAW)
        self._fraction += (1 - self._fraction) * iterations / max(self._ahead, 8 * iterations)
        self._ahead -= iterations
        self._progress(Progress(self._stage, self._fraction))
