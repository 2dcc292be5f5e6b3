"""The schedule of a fit: warm up, then sample until the rule is met or the budget is spent."""

import numpy as np

from ...progress import Progress, ReportProgress
from ..diagnostics import measure, shortfall
from ..engines.interface import Engine
from ..settings import SamplerSettings
from .chains import Chains, Tuning
from .draws import Draws, States
from .hops import hops_are_affordable
from .pilot import default_start, run_pilot
from .problem import Problem
from .starts import scattered_starts

WARMUP = 128
FIRST_WINDOW = 16
FIRST_STEP = 0.15
ACCEPTANCE = 0.85
CAREFUL_ACCEPTANCE = 0.97
SMALLER_STEP = 0.65
# A draw that takes more gradients than this counts as several, so that the budget bounds time.
GRADIENTS_PER_DRAW = 64
# With fewer effective draws per draw than this, it is quicker to regroup than to carry on.
POOR_EFFICIENCY = 0.06
REGROUPINGS = 4
HISTORY_DRAWS = 4000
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
        self._rule, self._progress = rule, progress
        self._stage, self._fraction = "Warming up", 0.0
        self._spent = 0.0
        self._history: States | None = None
        self._regroupings = 0
        self._warm = warm is not None and rule.warmup is None
        tuning = warm if warm and self._warm else _first_tuning(problem, rule.chains, rng)
        self._ahead = (rule.warmup or WARMUP) + (rule.draws or rule.min_ess)
        self.chains = Chains(problem, engine, tuning, rng, threads, self._count)

    def run(self) -> Draws:
        rule = self._rule
        if not (self._warm and self._warm_start_suits()):
            self._warm_up(rule.warmup or WARMUP)
        self._stage, self._spent = "Sampling", 0.0
        if rule.draws is None:
            return self._sample_until_converged()
        draws = Draws()
        self._ahead = rule.draws
        self.chains.advance(draws, rule.draws)
        return draws

    def _warm_start_suits(self) -> bool:
        recent = self.chains.adapt_step(FIRST_WINDOW, ACCEPTANCE).states[FIRST_WINDOW // 2 :]
        w, _ = self.chains.tuning.whitening.whiten(self.chains.problem, recent.x, recent.u)
        return bool(np.abs(w.mean(axis=0)).max() < WARM_DRIFT)

    def _warm_up(self, iterations: int) -> None:
        """Windows of doubling length, each of which starts from what the last one learnt."""
        # A run of a fixed length cannot start again after a divergence.
        target = CAREFUL_ACCEPTANCE if self._rule.draws else ACCEPTANCE
        left, window = iterations - FIRST_WINDOW, FIRST_WINDOW
        while left > 0:
            window = window if left >= 3 * window else left
            self.chains.learn_geometry(self.chains.adapt_step(window, target).states)
            left, window = left - window, 2 * window
        self.chains.adapt_step(FIRST_WINDOW, target)

    def _sample_until_converged(self) -> Draws:
        rule, draws = self._rule, Draws()
        shortest = max(32, rule.min_ess // 2)
        more = shortest
        while True:
            self._extend(draws, more)
            measures = measure(draws.x)
            lacking = float(shortfall(measures, rule).max())
            left = rule.max_draws - self._spent
            if (lacking <= 1 and not draws.divergences) or left <= 0:
                return draws
            # Starting again is only worth it while the budget allows as long a run as this one.
            can_restart = left > max(len(draws), shortest)
            slow = measures[1:].min() < POOR_EFFICIENCY * rule.chains * len(draws)
            if can_restart and (draws.divergences or (slow and self._may_regroup(draws))):
                self._regroup(draws)
                draws, more = Draws(), shortest * 2 ** min(self._regroupings, 2)
            else:
                more = int(len(draws) * np.clip(1.1 * lacking - 1, 0.15, 1))

    def _extend(self, draws: Draws, iterations: int) -> None:
        """Stops early at the end of the budget, or once a divergence has spoilt the run."""
        self._ahead, end = 1.3 * iterations, len(draws) + iterations
        while len(draws) < end:
            self.chains.advance(draws, min(32, end - len(draws)))
            left = self._rule.max_draws - self._spent
            if left <= 0 or (draws.divergences and left > len(draws) >= 64):
                return

    def _may_regroup(self, draws: Draws) -> bool:
        return self._regroupings < REGROUPINGS and len(draws) >= 200 * 2**self._regroupings

    def _regroup(self, draws: Draws) -> None:
        """Learn from a run that failed, before the next one."""
        chains, states = self.chains, draws.states
        self._stage = "Sampling again, more carefully"
        history = self._history.then(states) if self._history else states
        self._history = history.at_most(HISTORY_DRAWS)
        if self._regroupings < REGROUPINGS:
            step = chains.tuning.step_size
            chains.learn_geometry(self._history)
            if self._regroupings and hops_are_affordable(chains.problem):
                chains.learn_hops(self._history)
            chains.adapt_step(2 * FIRST_WINDOW, CAREFUL_ACCEPTANCE if self._regroupings else 0.93)
            if draws.divergences and self._regroupings:
                chains.scale_step(min(1, 0.8 * step / chains.tuning.step_size))
        else:
            chains.scale_step(SMALLER_STEP)
        self._regroupings += 1

    def _count(self, iterations: int, gradients: float) -> None:
        """The bar covers a share of what is left, so it never goes back when a run is extended."""
        self._spent += max(iterations, gradients / GRADIENTS_PER_DRAW)
        self._fraction += (1 - self._fraction) * iterations / max(self._ahead, 8 * iterations)
        self._ahead -= iterations
        self._progress(Progress(self._stage, self._fraction))


def _first_tuning(problem: Problem, n_chains: int, rng: np.random.Generator) -> Tuning:
    whitening = run_pilot(problem, default_start(problem))
    metric = np.ones(3 * problem.n_patients)
    return Tuning(whitening, metric, FIRST_STEP, scattered_starts(problem, n_chains, rng))
