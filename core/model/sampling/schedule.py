"""The schedule of a fit: warm up, then sample until the rule is met or the budget is spent."""

from functools import partial

import numpy as np

from ...progress import Progress, ReportProgress
from ..diagnostics import measure, shortfall
from ..engines.interface import Engine
from ..population import Population
from ..settings import SamplerSettings
from .chains import Chains, Tuning
from .coordinates import to_population
from .draws import Draws, States
from .hops import hops_are_affordable
from .problem import Problem
from .starts import draw_starts, find_modes
from .whitening import Whitening

WARMUP = 128
FIRST_WINDOW = 16
FIRST_STEP = 0.15
ACCEPTANCE = 0.83
CAREFUL_ACCEPTANCE = 0.95
# No one whitening suits several modes, so only short steps are safe in all of them.
HOPPING_ACCEPTANCE = 0.98
SMALLER_STEP = 0.65
# A draw that takes more gradients than this counts as several, so that the budget bounds time.
GRADIENTS_PER_DRAW = 64
# With fewer effective draws per draw than this, it is quicker to regroup than to carry on.
POOR_EFFICIENCY = 0.04
REGROUPINGS = 4
HISTORY_DRAWS = 2000
# How far a change of prior may move the posterior, in its own widths, for a warm start to suit.
WARM_DRIFT = 1.5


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
        warm: Tuning | None = None,
    ) -> None:
        self._problem, self._rule, self._rng, self._progress = problem, rule, rng, progress
        self._new_chains = partial(Chains, problem, engine, rng, threads, self._count)
        self._warm = warm if rule.warmup is None else None
        self._stage, self._fraction = "Warming up", 0.0
        self._ahead: float = (rule.warmup or WARMUP) + (rule.draws or rule.min_ess)
        self._spent = 0.0
        self.modes = find_modes(problem)
        self._boundary_seed = int(rng.integers(2**31))
        self._scouted: list[States] = []
        self._failed: list[States] = []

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

    def _warm_chains(self) -> Chains | None:
        """The last fit's chains, unless the new prior has moved the posterior too far."""
        if self._warm is None or len(self.modes) > 1:
            return None
        chains = self._new_chains(self._warm)
        recent = chains.adapt_step(FIRST_WINDOW, self._acceptance(chains)).states
        w, _ = self._warm.whitening.whiten(self._problem, recent.x, recent.u)
        return chains if np.abs(w.mean(axis=0)).max() < WARM_DRIFT else None

    def _fresh_chains(self) -> Chains:
        modes = self.modes
        chains = self._chains_from(modes, self._rule.chains)
        if len(modes) > 1 and hops_are_affordable(self._problem):
            self._stage = "Exploring separate answers"
            self._ahead *= 4
            # Two chains go to each mode alone, so that hops know it however small it is.
            self._scouted = [self._warm_up(self._chains_from([mode], 2), WARMUP) for mode in modes]
            chains.learn_hops(self._scouted)
        latest = self._warm_up(chains, self._rule.warmup or WARMUP)
        if chains.hops:
            chains.learn_hops([*self._scouted, latest])
        return chains

    def _chains_from(self, modes: list[Whitening], count: int) -> Chains:
        starts = draw_starts(self._problem, modes, count, self._rng)
        metric = np.ones(3 * self._problem.n_patients)
        return self._new_chains(Tuning(modes[0], metric, FIRST_STEP, starts))

    def _warm_up(self, chains: Chains, iterations: int) -> States:
        """Windows of doubling length, each using what the last one learnt. Gives the longest."""
        left, window = iterations - FIRST_WINDOW, FIRST_WINDOW
        while left > 0:
            window = window if left >= 3 * window else left
            states = chains.adapt_step(window, self._acceptance(chains)).states
            chains.learn_geometry(states)
            left, window = left - window, 2 * window
        chains.adapt_step(FIRST_WINDOW, self._acceptance(chains))
        return states

    def _acceptance(self, chains: Chains) -> float:
        if chains.hops:
            return HOPPING_ACCEPTANCE
        # A run of a fixed length cannot start again after a divergence.
        careful = self._rule.draws or self._failed or chains.levels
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
                more = int(len(draws) * np.clip(1.1 * lacking - 1, 0.12, 0.4))

    def _extend(self, draws: Draws, iterations: int) -> None:
        """Stops early at the end of the budget, or once a divergence has spoilt the run."""
        self._ahead, end = 1.3 * iterations, len(draws) + iterations
        while len(draws) < end:
            self.chains.advance(draws, min(32, end - len(draws)))
            left = self._rule.max_draws - self._spent
            if left <= 0 or (draws.divergences and left > len(draws) >= 64):
                return

    def _may_regroup(self, draws: Draws) -> bool:
        return len(self._failed) < REGROUPINGS and len(draws) >= 400 * 2 ** len(self._failed)

    def _regroup(self, draws: Draws) -> None:
        """Learn from a run that failed, before the next one."""
        chains, step = self.chains, self.chains.tuning.step_size
        self._stage = "Sampling again, more carefully"
        if len(self._failed) >= REGROUPINGS:
            chains.scale_step(SMALLER_STEP)
            return
        self._failed.append(draws.states.at_most(HISTORY_DRAWS))
        chains.learn_geometry(States.joined(self._failed))
        slow = not draws.divergences
        wants_hops = chains.hops or (slow and not chains.short_trajectories)
        chains.short_trajectories &= not slow
        if wants_hops and hops_are_affordable(self._problem):
            chains.learn_hops([*self._scouted, *self._failed])
        chains.adapt_step(2 * FIRST_WINDOW, self._acceptance(chains))
        if draws.divergences:
            chains.scale_step(min(1, 0.8 * step / chains.tuning.step_size))

    def _count(self, iterations: int, gradients: float) -> None:
        """The bar covers a share of what is left, so it never goes back when a run is extended."""
        self._spent += max(iterations, gradients / GRADIENTS_PER_DRAW)
        self._fraction += (1 - self._fraction) * iterations / max(self._ahead, 8 * iterations)
        self._ahead -= iterations
        self._progress(Progress(self._stage, self._fraction))
