"""The schedule of a fit: warm up, then sample until the rule is met or the budget is spent."""

import numpy as np

from ....progress import Progress
from ...diagnostics import load_arviz, measure, shortfall
from ...fitting import FitRequest
from ..population import Population
from .coordinates import to_population
from .draws import Draws
from .problem import Problem
from .tuner import RELEARNINGS, Tuned, Tuner

# A draw that takes more gradients than this counts as several, so that the budget bounds time.
GRADIENTS_PER_DRAW = 64
# With fewer effective draws per draw than this, it is quicker to retune than to carry on.
POOR_EFFICIENCY = 0.02


class Schedule:
    """One fit. Whatever adapts does so between runs, and only the last run is the answer."""

    def __init__(self, problem: Problem, request: FitRequest, earlier: Tuned | None = None) -> None:
        rule, self.tuner = request.settings.sampler, Tuner(problem, request, self._count)
        self._problem, self._rule, self._progress = problem, rule, request.progress
        self._earlier = earlier if rule.warmup is None else None
        self._boundary_seed = int(self.tuner.rng.integers(2**31))
        n_modes = len(self.tuner.modes)
        self._stage = "Warming up" if n_modes == 1 else "Exploring separate answers"
        self._ahead: float = n_modes * self.tuner.warmup + (rule.draws or rule.min_ess)
        self._fraction = self._spent = 0.0

    def run(self) -> Draws:
        load_arviz()
        rule, tuner = self._rule, self.tuner
        self._chains = (self._earlier and tuner.resume(self._earlier)) or tuner.warm_up()
        self._stage, self._spent = "Sampling", 0.0
        if rule.draws is None:
            return self._sample_until_converged()
        draws = Draws()
        self._ahead = rule.draws
        self._chains.advance(draws, rule.draws)
        return draws

    def population(self, draws: Draws) -> Population:
        """The same for the same draws, so that a fit stops on the numbers that it is judged by."""
        rng = np.random.default_rng(self._boundary_seed)
        return to_population(np.concatenate(draws.x), self._problem, rng)

    @property
    def tuned(self) -> Tuned:
        return Tuned(self._chains.kernels[0].tuning, self._chains.states)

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
            if can_restart and (draws.divergences or (slow and self._may_relearn(draws))):
                self._stage = "Sampling again, more carefully"
                self.tuner.learn_from_failure(self._chains, draws)
                draws, more = Draws(), 2 * shortest
            else:
                more = int(len(draws) * np.clip(1.1 * lacking - 1, 0.1, 0.25))

    def _extend(self, draws: Draws, iterations: int) -> None:
        """Stops early at the end of the budget, or once a divergence has spoilt the run."""
        self._ahead, end = 1.3 * iterations, len(draws) + iterations
        while len(draws) < end:
            self._chains.advance(draws, min(32, end - len(draws)))
            left = self._rule.max_draws - self._spent
            if left <= 0 or (draws.divergences and left > len(draws) >= 64):
                return

    def _may_relearn(self, draws: Draws) -> bool:
        failed = self.tuner.failed_runs
        return failed < RELEARNINGS and len(draws) >= 400 * int(2**failed)

    def _count(self, iterations: int, gradients: float) -> None:
        """The bar covers a share of what is left, so it never goes back when a run is extended."""
        self._spent += max(iterations, gradients / GRADIENTS_PER_DRAW)
        self._fraction += (1 - self._fraction) * iterations / max(self._ahead, 8 * iterations)
        self._ahead -= iterations
        self._progress(Progress(self._stage, self._fraction))
